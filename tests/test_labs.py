"""Every lab, with each control at both ends."""

import itertools
import json
import math
import re

import numpy as np
import pytest
from matplotlib.colors import to_rgba
from matplotlib.text import Text

from course_lib import labs, style
from course_lib.labs.machinery.canvas import Canvas
from course_lib.labs.machinery.controls import slider
from tests import ROOT
from tools.book import calls, thinning

NAMES = [name for name in labs.__all__ if name not in ("Lab", "draw_network")]
TEXTS = {c.name: c.text for path in ROOT.glob("notebooks/*.ipynb") for c in calls.find(path)}
RELEASED = json.loads((ROOT / "tests" / "released_stops.json").read_text(encoding="utf-8"))
# Settings that a question or an answer names in words, as a fraction, or by their distance.
IMPLIED = {
    "rejection_envelope": {"pieces": "16"},
    "gaussian_shift": {"theta": "2 5 8"},
    "binomial_tilt": {"q": "0.04 0.08 0.1 0.12 0.16"},
    "twisted_paths": {"theta": "0.08333 0.1667"},
    "twist_error": {"theta": "0.1667 0.2083"},
    "conditional_sum": {"s": "2 9"},
    "newton_steps": {"count": "0 1 2 3 4 5 6 7 8"},
    "point_sets": {"n": "64 256 1,024"},
}
pytestmark = pytest.mark.filterwarnings("error")


def clipped_labels(lab):
    figure = lab._canvas.figure
    texts = [text for legend in figure.legends for text in legend.findobj(Text)]
    for ax in lab._canvas.axes:
        texts += [ax.title, ax.xaxis.label, ax.yaxis.label, *ax.texts]
    boxes = {text.get_text(): text.get_window_extent() for text in texts if text.get_text()}
    inside = figure.bbox.padded(1).contains
    return [text for text, box in boxes.items() if not (inside(*box.min) and inside(*box.max))]


def contrast(colour, alpha=None):
    """WCAG's ratio, for this colour on white."""
    *rgb, alpha = to_rgba(colour, alpha)
    seen = 1 - alpha * (1 - np.array(rgb))
    linear = np.where(seen <= 0.04045, seen / 12.92, ((seen + 0.055) / 1.055) ** 2.4)
    return 1.05 / (linear @ [0.2126, 0.7152, 0.0722] + 0.05)


def pale_lines(lab):
    """Lines and points under 3:1. A stroke of 10 points or more is a bar, and so an area."""
    lines = [line for ax in lab._canvas.axes for line in ax.lines if line.get_linewidth() < 10]
    return [line for line in lines if contrast(line.get_color(), line.get_alpha()) < 3]


@pytest.fixture(scope="module", params=NAMES)
def made(request):
    lab = getattr(labs, request.param)()
    return request.param, lab, {key: control.setting for key, control in lab._controls.items()}


@pytest.fixture
def name(made):
    return made[0]


@pytest.fixture
def lab(made):
    """Each lab is made once, and goes back to its defaults for each test."""
    return made[1].set(**made[2])


def test_each_control_changes_the_lab(lab):
    start = lab.png, lab.numbers
    for key, control in lab._controls.items():
        default, seen = control.setting, {start}
        for end in control.ends:
            lab.set(**{key: end})
            seen.add((lab.png, lab.numbers))
            assert not clipped_labels(lab) and not pale_lines(lab)
            assert not re.search(r"\b(nan|inf)\b", lab.numbers)
        assert len(seen) >= len(control.ends), key
        assert lab.set(**{key: default}).numbers == start[1]  # the draws stayed the same
    if lab._seeded:
        assert (lab.draw_again().png, lab.numbers) != start


def test_extreme_settings_together(lab):
    for ends in itertools.product(*([c.ends[0], c.ends[-1]] for c in lab._controls.values())):
        lab.set(**dict(zip(lab._controls, ends, strict=True)))
        assert lab.numbers and not re.search(r"\b(nan|inf)\b", lab.numbers)


def test_the_book_keeps_the_default_and_what_the_text_names(name, lab):
    plan = thinning.plan(lab, TEXTS[name])
    for key, control in lab._controls.items():
        stops = list(control.options)
        assert plan.stops[key] == [stop for stop in stops if stop in plan.stops[key]]
        if control.kind == "slider":
            written = set(re.findall(r"\d+(?:[.,]\d+)*", TEXTS[name])) & set(stops)
            stops = {control.setting, *control.ends, *written}
        assert set(stops) <= set(plan.stops[key]), key
    for key, settings in IMPLIED.get(name, {}).items():
        assert set(settings.split()) <= set(plan.stops[key]), key
    assert plan.seeds >= 3 if lab._seeded else plan.seeds == 1
    assert plan.seeds * math.prod(map(len, plan.stops.values())) <= 2000


def test_set_takes_every_stop_of_the_first_release(name, lab):
    assert set(RELEASED) <= set(NAMES)
    for key, stops in RELEASED.get(name, {}).items():
        control, stops = lab._controls[key], stops.split(";")
        for stop in stops:
            control.choose(stop)
        for stop in [stop for stop in stops if stop not in control.options][::25]:
            assert f"{control.label}: {stop}" in repr(lab.set(**{key: stop}))


def test_a_value_between_two_stops_is_drawn_but_not_offered():
    lab = labs.lcg_lattice().set(m=251, a=200)
    assert f"Period {next(k for k in range(1, 251) if pow(200, k, 251) == 1)}." in lab.numbers
    assert "200" not in lab._controls["a"].options


def test_the_colours_of_all_figures_stand_out_on_white():
    assert contrast("black") == pytest.approx(21) and contrast("#777777") == pytest.approx(
        4.48, 0.01
    )
    named = [getattr(style, name) for name in style.__all__ if name.isupper()]
    cycled = style.SETTINGS["axes.prop_cycle"].by_key()["color"]
    assert min(map(contrast, named + cycled)) >= 3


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
    assert "ZeroDivisionError" in lab._view.frame["numbers"]


def test_set_names_what_is_allowed():
    with pytest.raises(ValueError, match="not one of the controls"):
        labs.lcg_lattice().set(b=1)
    with pytest.raises(ValueError, match="must be one of 101; 251"):
        labs.lcg_lattice().set(m=5)
    with pytest.raises(ValueError, match="takes numbers from 0 to 12"):
        labs.network_cut().set(cut=4)
    with pytest.raises(ValueError, match="'x' has no stop at 3"):
        slider("x", [1, 2], 1, keep=[3])


def test_a_lab_written_for_the_first_release():
    from course_lib.labs.base import Lab, Nonsense
    from course_lib.labs.canvas import Canvas
    from course_lib.labs.controls import Subset, menu
    from course_lib.labs.drawing import uniforms

    def draw(kind, chosen, seed):
        if not chosen:
            raise Nonsense("None.")
        return f"{kind} {chosen} {uniforms(seed, 1)[0]}"

    lab = Lab("own", Canvas({}), draw, kind=menu("kind", "ab"), chosen=Subset("chosen", 3, [2]))
    assert lab.set(kind="b").draw_again().numbers == f"b (2,) {uniforms(2, 1)[0]}"
    assert lab.set(chosen=()).numbers == "None." and lab.png.startswith(b"\x89PNG")


def test_the_steepest_lean_stratifies_the_first_normal():
    """It has 12² / (1² + ... + 12²), or 22%, of the variance of a sum of the twelve levels."""
    factor = float(labs.stratified_direction().set(lean=40).numbers.split()[-1].rstrip("."))
    assert 1.15 < factor < 1.4
