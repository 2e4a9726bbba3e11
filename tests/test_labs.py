"""Every lab, with each control at both ends."""

import itertools
import re

import pytest
from matplotlib.text import Text

from course_lib import labs
from course_lib.labs.machinery.canvas import Canvas
from course_lib.labs.machinery.controls import slider
from tests import ROOT

NAMES = [name for name in labs.__all__ if name not in ("Lab", "draw_network")]
pytestmark = pytest.mark.filterwarnings("error")


def clipped_labels(lab):
    figure = lab._canvas.figure
    texts = [text for legend in figure.legends for text in legend.findobj(Text)]
    for ax in lab._canvas.axes:
        texts += [ax.title, ax.xaxis.label, ax.yaxis.label, *ax.texts]
    boxes = {text.get_text(): text.get_window_extent() for text in texts if text.get_text()}
    inside = figure.bbox.padded(1).contains
    return [text for text, box in boxes.items() if not (inside(*box.min) and inside(*box.max))]


@pytest.mark.parametrize("name", NAMES)
def test_each_control_changes_the_lab(name):
    lab = getattr(labs, name)()
    start = lab.png, lab.numbers
    for key, control in lab._controls.items():
        default, seen = control.setting, {start}
        for end in control.ends:
            lab.set(**{key: end})
            seen.add((lab.png, lab.numbers))
            assert not clipped_labels(lab)
            assert not re.search(r"\b(nan|inf)\b", lab.numbers)
        assert len(seen) >= len(control.ends), key
        assert lab.set(**{key: default}).numbers == start[1]  # the draws stayed the same
    if lab._seed:
        assert (lab.draw_again().png, lab.numbers) != start


@pytest.mark.parametrize("name", NAMES)
def test_extreme_settings_together(name):
    lab = getattr(labs, name)()
    for ends in itertools.product(*([c.ends[0], c.ends[-1]] for c in lab._controls.values())):
        lab.set(**dict(zip(lab._controls, ends, strict=True)))
        assert lab.numbers and not re.search(r"\b(nan|inf)\b", lab.numbers)


def test_every_lab_is_exported_and_shown_in_a_chapter():
    def found(pattern, paths):
        return {name for p in paths for name in re.findall(pattern, p.read_text(encoding="utf-8"))}

    assert found(r"(?m)^def ([a-z]\w+)\(.*\) -> Lab", ROOT.glob("course_lib/labs/*.py")) == set(
        NAMES
    )
    assert found(r"labs\.(?!draw_)(\w+)\(", ROOT.glob("notebooks/*.ipynb")) == set(NAMES)


def test_a_senseless_setting_gets_a_sentence():
    assert "must be below the modulus" in labs.lcg_lattice().set(m=31, a=40).numbers


def test_a_bug_shows_in_the_lab_and_is_raised():
    lab = labs.Lab("bug", Canvas({}), lambda x: str(1 / x), x=slider("x", [0, 1], 1))
    with pytest.raises(ZeroDivisionError):
        lab.set(x=0)
    assert "ZeroDivisionError" in lab._line.value


def test_set_names_what_is_allowed():
    with pytest.raises(ValueError, match="not one of the controls"):
        labs.lcg_lattice().set(b=1)
    with pytest.raises(ValueError, match="must be one of 31; 64"):
        labs.lcg_lattice().set(m=5)
