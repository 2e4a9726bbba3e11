"""What nbval does not see: stale exercises, stray outputs, broken links."""

import re

import nbformat
import pytest

from course_lib.check import CheckFailed
from course_lib.classroom.homework.catalogue import is_test, split
from course_lib.classroom.homework.handout import sheet
from course_lib.classroom.server import WIDGET_VIEW
from tests import ROOT
from tests.answers import execute

NAMES = [path.name for path in sorted((ROOT / "notebooks").glob("[0-9]*.ipynb"))]
SAVED = sorted(
    f"{f}/{p.name}" for f in ("notebooks", "solutions") for p in ROOT.glob(f"{f}/*.ipynb")
)


def read(folder, name):
    return nbformat.read(ROOT / folder / name, as_version=4)


@pytest.mark.parametrize("name", NAMES)
def test_exercises_are_the_solutions_without_answers(name):
    exercises = read("exercises", name)
    assert exercises == sheet(read("solutions", name), name), "run: python start.py refresh"
    assert not re.search("BEGIN (SOLUTION|HIDDEN)|Why it works", nbformat.writes(exercises))


@pytest.mark.parametrize("name", NAMES)
def test_untouched_exercises_say_not_attempted(name):
    namespace = {}
    for cell in read("exercises", name).cells:
        if is_test(cell):
            with pytest.raises(CheckFailed, match="not attempted yet"):
                execute(cell.source, namespace)
        elif cell.cell_type == "code":
            execute(cell.source, namespace)


@pytest.mark.parametrize("name", NAMES)
def test_exercises_have_their_numbers_hints_rubrics_checks_and_plots(name):
    _, exercises = split(read("solutions", name))
    assert [e.id for e in exercises] == [f"{name[:2]}.{i + 1}" for i in range(len(exercises))]
    for exercise in exercises:
        assert exercise.kind and exercise.points > 0
        text = "\n".join(cell.source for cell in exercise.cells)
        hints = [c.source.count("<summary>Hint") for c in exercise.cells if "<summary>" in c.source]
        assert hints and max(hints) <= 3, exercise.id
        assert ("**Rubric.**" in text) == exercise.by_hand, exercise.id
        for cell in filter(is_test, exercise.cells):
            assert "BEGIN HIDDEN TESTS" in cell.source and cell.metadata.jupyter.source_hidden
        if re.search(r"(?i)(?<!its )\bplot\b", exercise.cells[0].source):
            outputs = [o for cell in exercise.cells for o in cell.get("outputs", [])]
            assert any("image/png" in o.get("data", {}) for o in outputs), exercise.id
    kinds = [exercise.kind for exercise in exercises]
    assert name < "01" or kinds[-3:] == ["find the bug", "problem", "investigation"]


@pytest.mark.parametrize("path", SAVED)
def test_saved_notebook_is_clean(path):
    folder, name = path.split("/")
    notebook = read(folder, name)
    assert (ROOT / folder / name).stat().st_size < 1_000_000
    assert not re.search(r"(?i)nbval|sys\.path", nbformat.writes(notebook))
    assert "widgets" not in notebook.metadata
    for cell in notebook.cells:
        assert cell.cell_type != "code" or cell.execution_count
        for output in cell.get("outputs", []):
            assert output.output_type != "error" and output.get("name") != "stderr"
            assert WIDGET_VIEW not in output.get("data", {})
            if "image/png" in output.get("data", {}):
                assert cell.metadata.mystnb.image.alt
        for link in re.findall(r"\]\(([^):#]+\.ipynb)", cell.source):
            assert (ROOT / folder / link).exists()
