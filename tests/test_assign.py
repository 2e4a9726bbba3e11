"""`mc-course list` and `mc-course assign`."""

import nbformat
import pytest
from nbformat import v4

from course_lib.check import CheckFailed
from course_lib.classroom import cli
from course_lib.classroom.homework.catalogue import chapters, is_test, marks, split
from course_lib.classroom.homework.handout import is_worked
from tests import ROOT
from tests.classroom import answered, cell, table


@pytest.fixture
def assign(tmp_path, capsys):
    def assign(*words):
        status = cli.main(["assign", "--dir", str(tmp_path), *map(str, words)])
        return "" if status == 0 else capsys.readouterr().err

    return assign


def read(folder, step):
    return nbformat.read(folder / step / "hw1" / "hw1.ipynb", as_version=4)


def test_list(capsys):
    assert cli.main(["list"]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert next(line for line in lines if line.startswith("04.3 ")).endswith(" a person")
    assert len(lines) == 1 + sum(len(exercises) for _, exercises in chapters())


def test_release_stands_alone_and_gives_nothing_away(assign, tmp_path):
    assert not assign("hw1", "10.2", "4", "04.1", "05.3")
    release = read(tmp_path, "release")
    sheet = [e.id for _, exercises in chapters() for e in exercises if e.id.startswith("04.")]
    assert [e.id for e in split(release)[1]] == ["10.2", *sheet, "05.3"]
    source, text = read(tmp_path, "source"), "\n".join(c.source for c in release.cells)
    secrets = [c.source for c in source.cells if is_worked(c) or marks(c).get("solution")]
    assert any(map(is_worked, source.cells)) and not any(c.get("outputs") for c in release.cells)
    for secret in ("BEGIN SOLUTION", "HIDDEN", *secrets):
        assert secret not in text
    namespace = {}
    for blank in release.cells:
        if is_test(blank):
            with pytest.raises(CheckFailed):
                exec(blank.source, namespace)
        elif blank.cell_type == "code":
            exec(blank.source, namespace)


def test_the_answers_of_several_sheets_pass_in_one_assignment(assign, tmp_path):
    assert not assign("hw1", "10.2", "04.1", "05.3")
    (tmp_path / "a.ipynb").write_text(nbformat.writes(answered(tmp_path)), encoding="utf-8")
    assert cli.main(["grade", "hw1", str(tmp_path / "a.ipynb"), "--dir", str(tmp_path)]) == 0
    assert table(tmp_path)["a"]["total"] == table(tmp_path)["a"]["max"]


def test_a_whole_sheet_can_be_handed_in_for_a_part_of_it(assign, tmp_path):
    assert not assign("hw1", "04.1", "04.2", "04.3")
    sheet = nbformat.read(ROOT / "exercises" / "04_importance_sampling.ipynb", as_version=4)
    cell(sheet, "ex-04-1-answer").source = cell(answered(tmp_path), "ex-04-1-answer").source
    nbformat.write(sheet, tmp_path / "a.ipynb")
    assert cli.main(["grade", "hw1", str(tmp_path / "a.ipynb"), "--dir", str(tmp_path)]) == 0
    row = table(tmp_path)["a"]
    assert float(row["04.1"]) > 0 and (row["04.2"], row["note"]) == ("0", "")
    assert "04.4" not in (tmp_path / "feedback/a/hw1/hw1.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("step", ["source", "release"])
def test_an_edited_assignment_is_not_overwritten_unasked(assign, tmp_path, step):
    assert not assign("hw1", "03.1") and not assign("hw1", "03.2")
    notebook = read(tmp_path, step)
    notebook.cells[0].source = "Due on Friday"
    nbformat.write(notebook, tmp_path / step / "hw1" / "hw1.ipynb")
    assert "has been edited" in assign("hw1", "03.1")
    assert read(tmp_path, step).cells[0].source == "Due on Friday"
    if step == "source":
        assert not assign("hw1") and read(tmp_path, "release").cells[0].source == "Due on Friday"
    assert not assign("hw1", "03.1", "--force")
    assert "Due on Friday" in (tmp_path / "backups" / "hw1.1.ipynb").read_text(encoding="utf-8")


def test_own_notebook(assign, tmp_path):
    own = nbformat.read(ROOT / "solutions" / "00_start_here.ipynb", as_version=4)
    cell(own, "ex-00-1-statement").source = "## Exercise A1: Mine"
    nbformat.write(own, tmp_path / "mine.ipynb")
    assert not assign("hw1", tmp_path / "mine.ipynb", "03.1")
    assert [e.id for e in split(read(tmp_path, "release"))[1]] == ["A1", "03.1"]
    assert "both called ex-00-1" in assign("hw2", tmp_path / "mine.ipynb", "00")
    own.cells.append(v4.new_code_cell("### BEGIN SOLUTION\n1\n### END SOLUTION"))
    nbformat.write(own, tmp_path / "mine.ipynb")
    assert "nbgrader cannot use" in assign("hw2", tmp_path / "mine.ipynb")


def test_mistakes_get_one_line(assign, tmp_path):
    (tmp_path / "cut.ipynb").write_text("{")
    assert "no chapter or exercise 04.99" in assign("hw1", "04.99")
    assert "Name the assignment" in assign("../hw1", "04")
    assert "Name the assignment" in assign("aux", "04")
    assert "Say what goes in it" in assign("hw1")
    assert "not a readable notebook" in assign("hw1", tmp_path / "cut.ipynb")
    assert not (tmp_path / "source").exists()
