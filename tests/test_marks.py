"""Only a person's deliberate edit overrides a mark, and it can be undone."""

import openpyxl
import pytest
from nbgrader.api import Gradebook

from course_lib.classroom import files
from tests.classroom import Class

WRONG = {"double": "def double(x): return 0", "square": "def square(x): return 0"}
LABELS = ["04.1", "04.2", "04.3", "04.9", "04.10"]


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    course = Class(tmp_path_factory.mktemp("graded") / "course")
    right = course.notebook()
    course.grade({"a.ipynb": course.notebook(**WRONG), "Łb.ipynb": right, "007.ipynb": right})
    return course


@pytest.fixture
def course(graded, tmp_path):
    return Class(tmp_path / "course", graded)


def marks(course, student):
    return " ".join(course.rows()[student][column][:3] for column in [*LABELS, "total"])


def in_formgrader(course, student, label, score):
    with Gradebook(f"sqlite:///{course.folder}/gradebook.db", "monte-carlo") as gradebook:
        gradebook.find_grade(label, "hw1", "hw1", student).manual_score = score
        gradebook.db.commit()


@pytest.mark.parametrize("has_keys", [True, False])
def test_a_table_left_open_freezes_no_old_mark(course, has_keys):
    spreadsheet = course.rows()
    course.grade({"a.ipynb": course.notebook()})
    spreadsheet["a"]["04.3"] = "2"
    for row in spreadsheet.values() if not has_keys else []:
        del row["key"]
    course.save(spreadsheet)
    said = course.grade()
    assert marks(course, "a") == "1 2 2 awa 3 8" and course.rows()["a"]["by hand"] == "#04.3"
    assert "04.1: 1 of 1" in course.page("a")
    assert ("may be an old mark" in said) != has_keys


def test_an_edit_is_taken_once_and_two_markers_do_not_undo_each_other(course):
    first, second = course.rows(), course.rows()
    first["a"]["04.3"], second["a"]["04.9"] = "1", "3"
    for spreadsheet in (first, second):
        course.save(spreadsheet)
        course.grade()
    in_formgrader(course, "a", "proof", 2)
    course.save(first)
    course.grade()
    assert marks(course, "a") == "0 0 2 3 3 8"


@pytest.mark.parametrize(
    ("encoding", "delimiter", "heading", "number"),
    [
        ("utf-8", ",", str, "{:.2f}".format),
        ("cp1252", ";", lambda h: f"{float(h):g}".replace(".", ",") if h[0] == "0" else h, str),
        ("utf-16", "\t", str.upper, lambda x: f"{x:.1f}".replace(".", ",")),
        ("utf-8-sig", ";", lambda h: "04. Jan" if h[0] == "0" else h, "{:g}".format),
    ],
)
def test_saving_changes_nothing_but_what_was_typed(course, encoding, delimiter, heading, number):
    rows = dict(reversed(course.rows().items()))
    for row in rows.values():
        row.update({k: number(float(v)) for k, v in row.items() if v.isdigit()})
    rows["007"]["04.10"], rows["Łb"]["04.1"] = "1,5", "0"
    course.save(rows, encoding, delimiter, heading)
    assert "Not taken" not in course.grade()
    assert [row["by hand"] for row in course.rows().values()] == ["#04.10", "", "#04.1"]
    assert [marks(course, s) for s in ("007", "Łb")] == ["1 2 awa awa 1.5 4.5", "0 2 awa awa 3 5"]


def test_marks_typed_in_a_workbook_beside_the_table_count_too(course):
    book, rows = openpyxl.Workbook(), course.rows()
    rows["a"]["04.3"] = 1.5
    for row in [list(rows["a"]), *(list(row.values()) for row in rows.values())]:
        book.active.append(row)
    book.save(course.path.with_suffix(".xlsx"))
    course.grade()
    assert marks(course, "a") == "0 0 1.5 awa 3 4.5"
    course.type("a", "04.3", "2")
    course.grade()
    course.grade()
    assert marks(course, "a") == "0 0 2 awa 3 5"


def test_overrides_are_listed_survive_and_can_be_undone(course):
    in_formgrader(course, "a", "check-2", 1)
    for column, text in [("04.1", "0.5"), ("04.3", "2"), ("04.10", "2.5"), ("penalty", "1")]:
        course.type("a", column, text)
    course.grade()
    said = course.grade({"a.ipynb": course.notebook(share="def share(): return 0", proof="New.")})
    assert marks(course, "a") == "0.5 1 2 awa 2.5 5" and "penalty of 1" in course.page("a")
    for line in ("04.1: 0.5 instead of 1", "04.2: 1 instead of 2", "04.3: 2, given for an earlier"):
        assert f"a, {line}" in said
    for column in [*LABELS, "penalty"]:
        course.type("a", column, "")
    assert "Set by hand" not in course.grade()
    assert marks(course, "a") == "1 2 awa awa 0 3"


@pytest.mark.parametrize(
    ("column", "text", "message"),
    [
        ("total", "2", "type a deduction under penalty"),
        ("04.3", "9", "not a number from 0 to 2"),
        ("04.3", "01. Mai", "not a number"),
        ("note", "See me", "note is not read back"),
        ("my remarks", "Good", "is not one of the table's"),
    ],
)
def test_any_other_edit_is_reported_and_kept(course, column, text, message):
    rows = course.rows()
    rows = {name: {**row, column: row.get(column, "")} for name, row in rows.items()}
    rows["a"][column] = text
    course.save(rows)
    saved = course.path.read_bytes()
    assert message in course.grade()
    assert course.path.with_name("hw1.edited1.csv").read_bytes() == saved
    assert marks(course, "a") == "0 0 awa awa 3 3"


def test_a_table_that_is_ruined_or_gone_costs_no_mark(course):
    course.type("a", "04.3", "1")
    course.grade()
    course.path.write_bytes(b'%PDF "')
    assert "hw1.edited1.csv" in course.grade()
    course.path.unlink()
    course.grade()
    assert marks(course, "a") == "0 0 1 awa 3 4"


def test_a_table_that_windows_has_locked(course, monkeypatch):
    def replace(self, target, replace=files.Path.replace):
        if target == course.path:
            raise PermissionError
        return replace(self, target)

    course.type("a", "04.3", "1")
    with monkeypatch.context() as locked:
        locked.setattr(files.Path, "replace", replace)
        assert "close it" in course.grade({"a.ipynb": course.notebook()}, status=1)
    course.grade()
    assert marks(course, "a") == "1 2 1 awa 3 7"
