"""A class folder as the first version left it, which that version's own code made.

It assigned 04.1 to 04.3 and graded first.zip and second.zip. It took four hand marks from the
table and a comment from the gradebook. One more mark, e's, was typed after its last run.
"""

import sqlite3
import zipfile
from contextlib import closing

import pytest

from tests import ROOT
from tests.classroom import Class
from tests.test_roster import MOODLE

SECOND_TRY = "HW 1_g_attempt_2026-10-02-12-00-00"
MARKS = {
    "A B": "1 2 1.5 4.5",
    "cd_1234": "0.5 2 awaiting 2.5",
    "e": "1 2 0.5 3.5",
    "f": "0 0 0 0",
    SECOND_TRY: "1 2 1 4",  # the hand mark was in the first try's row
    "late": "1 2 2 5",
}


@pytest.fixture
def course(tmp_path):
    with zipfile.ZipFile(ROOT / "tests/data/class_in_format_1.zip") as archive:
        archive.extractall(tmp_path / "course")
    return Class(tmp_path / "course")


def marks(course):
    return {name: " ".join(list(row.values())[1:5]) for name, row in course.rows().items()}


def original(course, name):
    with zipfile.ZipFile(course.folder / "first.zip") as archive:
        return archive.read(name).decode()


def test_it_opens_with_every_mark_and_no_doubled_student(course):
    columns, open_since = list(course.rows()["e"]), course.rows()
    course.grade()
    assert marks(course) == MARKS and list(course.rows()["e"])[: len(columns)] == columns
    for part in ("The proof of A B", "Well put", "✓", "<math"):
        assert part in course.page("A B")
    course.grade({"e.pdf": "%PDF"})
    course.run("grade", "hw1", course.folder / "submitted")
    assert marks(course) == MARKS and "The proof of e." in course.page("e")
    for name in ("first.zip", "second.zip"):
        course.run("grade", "hw1", course.folder / name)
    course.save(open_since)
    course.grade()
    assert marks(course) == MARKS | {"f": "awaiting awaiting awaiting 0"}
    assert original(course, "e.ipynb").encode() in course.kept("e")
    assert not any("earlier answer" in row["by hand"] for row in course.rows().values())


def test_the_row_goes_to_the_namesake_whose_work_it_holds(course):
    own = original(course, "A B_101_assignsubmission_file/hw1.ipynb")
    files = {"A B_100_assignsubmission_file/hw1.ipynb": own.replace("The proof", "Another")}
    course.grade(files | {"A B_101_assignsubmission_file/hw1.ipynb": own})
    assert marks(course) == MARKS | {"A B_100": "1 2 awaiting 3"}


@pytest.mark.parametrize("has_roster", [True, False])
def test_a_namesake_does_not_take_an_old_row_unnoticed(course, has_roster):
    """The first version kept no ids, so only a roster can tell a namesake from a second try."""
    other = original(course, "A B_101_assignsubmission_file/hw1.ipynb").replace("The proof", "X")
    (roster := course.folder / "roster.csv").write_text(MOODLE)
    flags = ["--roster", roster] * has_roster
    course.grade({"A B_202_assignsubmission_file/hw1.ipynb": other}, *flags)
    if has_roster:
        assert marks(course)["A B_202"] == "1 2 awaiting 3" and "The proof" in course.page("A B")
    else:
        assert "was taken to be" in course.rows()["A B"]["note"]
        assert "The proof" in (course.folder / "backups/A B/hw1.1.ipynb").read_text("utf-8")


def test_a_gradebook_without_its_schema_version_gets_one(course):
    def ask(sql):
        with closing(sqlite3.connect(course.folder / "gradebook.db")) as database:
            return database.execute(sql).fetchall()

    version = ask("select * from alembic_version")
    ask("drop table alembic_version")
    course.run("assign", "hw1")
    assert ask("select * from alembic_version") == version


def test_a_newer_format_is_refused(course):
    path = course.folder / "autograded/e/hw1/hw1.ipynb"
    path.write_bytes(path.read_bytes().replace(b'"format": 1', b'"format": 99'))
    assert "newer version" in course.grade(status=1)
