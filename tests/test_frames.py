"""Which frames the book draws of a lab, and when it draws them again."""

import dataclasses
import shutil

import pytest

from course_lib import labs
from course_lib.labs.machinery.canvas import Canvas
from course_lib.labs.machinery.controls import menu, slider
from tests import ROOT
from tools.book import fingerprint, thinning
from tools.book.calls import find


def test_numbers_are_found_however_they_are_written():
    text = r"Try 1,000 or $10^{-4}$, then $1/8$ and 2.5. Sixteen do at 30%, and $2{,}500$ too."
    assert {1000, 1e-4, 0.125, 2.5, 16, 0.3, 2500} <= set(thinning.named_numbers(text))


def test_long_sliders_are_thinned_evenly_and_menus_are_not():
    controls = {
        "x": slider("x", range(1001), 333, keep=[998]),
        "y": slider("y", range(100), 50),
        "kind": menu("kind", "abcde"),
    }
    lab = labs.Lab("large", Canvas({}), lambda x, y, kind, seed: "", **controls)
    plan = thinning.plan(lab, "Try 617.")
    x, y = ([int(stop.replace(",", "")) for stop in plan.stops[key]] for key in "xy")
    assert {0, 333, 617, 998, 1000} <= set(x) and {0, 50, 99} <= set(y)
    assert plan.stops["kind"] == list("abcde")
    assert 0.8 * thinning.FRAMES <= plan.seeds * len(x) * len(y) * 5 <= thinning.FRAMES
    assert max(b - a for a, b in zip(x, x[1:], strict=False)) < 2 * 1000 / len(x)


@pytest.mark.parametrize(
    "file, old, new, redrawn",
    [
        ("labs/random_numbers.py", '"Period ', '"Cycle ', {"lcg_lattice"}),
        ("labs/random_numbers.py", "range(8, 19)", "range(8, 18)", "all"),
        ("labs/random_numbers.py", "\nimport numpy", "\n# A comment.\nimport numpy", set()),
        ("generators/lcg.py", "\nclass ", "\nchanged = True\nclass ", "all"),
        ("style.py", "#000000", "#111111", "all"),
        ("labs/inversion.py", "0.001", "0.002", set()),
    ],
)
def test_an_edit_redraws_the_labs_that_depend_on_it(tmp_path, monkeypatch, file, old, new, redrawn):
    library = shutil.copytree(ROOT / "course_lib", tmp_path / "course_lib")
    monkeypatch.setattr(fingerprint, "LIBRARY", library)
    calls = find(ROOT / "notebooks" / "01_random_numbers.ipynb")
    before = {call: fingerprint.fingerprint(call, False) for call in calls}
    source = (library / file).read_text(encoding="utf-8")
    assert old in source
    (library / file).write_text(source.replace(old, new), encoding="utf-8")
    changed = {call.name for call in calls if fingerprint.fingerprint(call, False) != before[call]}
    assert changed == ({call.name for call in calls} if redrawn == "all" else redrawn)


def test_new_words_redraw_nothing_but_a_new_number_does():
    call = find(ROOT / "notebooks" / "01_random_numbers.ipynb")[0]
    same, reworded, renumbered = (
        fingerprint.fingerprint(dataclasses.replace(call, text=call.text + more), False)
        for more in ("", " Look closely.", " Try 174.")
    )
    assert same == reworded != renumbered
    assert same != fingerprint.fingerprint(call, True)
