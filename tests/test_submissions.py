"""Whose file is whose: a student is one row, and a row is one student."""

import json
import os
import zipfile

import pytest

from course_lib.classroom.files import UserError
from course_lib.classroom.grading.intake import download
from tests.classroom import Class, add

BLACKBOARD = "HW 1_{}_attempt_2026-10-0{}-12-00-00{}".format
BRIGHTSPACE = "{}-2557369 - A B - Sep {}, 2026 926 PM/hw1.ipynb".format


@pytest.fixture(scope="module")
def assigned(tmp_path_factory):
    return Class(tmp_path_factory.mktemp("assigned") / "course")


@pytest.fixture
def course(assigned, tmp_path):
    return Class(tmp_path / "course", assigned)


def hand_in(course, names, *flags, status=0):
    """Files that hold their own names, and so need no running."""
    return course.grade({name: name * (name[-1] != "/") for name in names}, *flags, status=status)


def owners(course, names):
    """The files of each row, by their places in the list of names."""
    rows = {row.lstrip("'"): course.kept(row.lstrip("'")) for row in course.rows()}
    return {row: [k for k, n in enumerate(names) if n.encode() in rows[row]] for row in rows}


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (
            ["a.ipynb", "a (1).ipynb", "hw1_b.ipynb", "c.d.pdf", "e-hw1.ipynb.txt", "007.ipynb"],
            {"a": [0, 1], "b": [2], "c.d": [3], "e": [4], "007": [5]},
        ),
        (["hw1.ipynb", "hw1 (1).ipynb"], {"hw1": [0], "hw1 (1)": [1]}),
        (
            ["a/hw1/hw1.ipynb", "b/x.ipynb", "b/.ipynb_checkpoints/x.ipynb", "c/"],
            {"a": [0], "b": [1], "c": []},
        ),
        (["a/hw1.ipynb", "a/notes.ipynb"], {"a": [0, 1]}),
        (["all/a.ipynb", "all/e\u0301 b.ipynb", "__MACOSX/all/._a.ipynb"], {"a": [0], "é b": [1]}),
        (["x/a.ipynb", "x/b.ipynb", "x/hw1.ipynb"], {"a": [0], "b": [1], "hw1": [2]}),
        (["x/a.ipynb", "x/b.ipynb", "notes.txt"], {"a": [0], "b": [1]}),
        (["x/a/hw1.ipynb", "x/b/hw1.ipynb", "marks.csv"], {"a": [0], "b": [1]}),
        (["a.ipynb", "b.ipynb", "data/claims.csv"], {"a": [0], "b": [1]}),
        (["a.ipynb", "late/b.ipynb", "late/a.ipynb"], {"a": [0, 2], "b": [1]}),
        (["Section 1/a.ipynb", "Section 2/b.ipynb"], {"a": [0], "b": [1]}),
        (
            ["a_11_9001_hw1.ipynb", "a_11_9002_hw1-1.ipynb", "a_LATE_12_9003_x_1_2.ipynb"],
            {"a_11": [0, 1], "a_12": [2]},
        ),
        (
            ["anon_aB3xZ_5678_hw1.ipynb", "LATE_anon_12345_5679_a.ipynb", "name_1234_text.html"],
            {"anon_aB3xZ": [0], "anon_12345": [1], "name_1234": [2]},
        ),
        (
            ["hw1_2026_100234_a.ipynb", "hw1_2026_100777_b.ipynb"],
            {"2026_100234_a": [0], "2026_100777_b": [1]},
        ),
        (["a/stat_540_2026_hw1.ipynb", "b/stat_540_2026_hw1.ipynb"], {"a": [0], "b": [1]}),
        (
            [
                "A B_7_assignsubmission_file_/hw1.ipynb",
                "A B_8_assignsubmission_file/x.ipynb",
                "C_9_assignsubmission_file_hw1.ipynb",
                "C_9_assignsubmission_onlinetext/onlinetext.html",
            ],
            {"A B": [0], "A B_8": [1], "C": [2, 3]},
        ),
        (
            [
                *(BLACKBOARD("u", day, end) for day in (1, 2) for end in ("_hw1.ipynb", ".txt")),
                BLACKBOARD("v_w", 1, "_my_work.ipynb"),
                BLACKBOARD("x_w", 1, "_my_work.ipynb"),
            ],
            {"u": [0, 1, 2, 3], "v_w": [4], "x_w": [5]},
        ),
        (
            [BRIGHTSPACE(397063, 24), BRIGHTSPACE(397063, 25), BRIGHTSPACE(5, 24), "index.html"],
            {"A B": [0, 1], "A B_5": [2]},
        ),
        (
            ["../../a.ipynb", "/b.ipynb", "c*?.ipynb", "..\\d.ipynb", "Con.ipynb", "aux/hw1.ipynb"],
            {"a": [0], "b": [1], "c__": [2], "d": [3], "Con_": [4], "aux_": [5]},
        ),
    ],
)
def test_names(course, names, expected):
    said = hand_in(course, names)
    assert owners(course, names) == expected
    for stray in {"notes.txt", "marks.csv", "index.html", "data/claims.csv"} & set(names):
        assert f"{stray} is nobody's" in said and stray.encode() in course.kept()


@pytest.mark.parametrize(
    ("names", "groups"),
    [
        (["A B_101_assignsubmission_file/x.ipynb", "A B_202_assignsubmission_file/x.ipynb"], "0 1"),
        (["late/a.ipynb", "late/b.ipynb"], "0 1"),
        (["a.ipynb", "A.ipynb"], "0 1"),
        (["hw1.ipynb", "late/hw1.ipynb"], "0 1"),
        (["a?.ipynb", "a*.ipynb"], "0 1"),
        (["ba_1_1001_hw1.ipynb", "ba_LATE_1_1002_hw1-1.ipynb", "A B.ipynb"], "012"),
        (["A B_101_assignsubmission_file/x.ipynb", "hw1_A_B.ipynb"], "01"),
        ([BLACKBOARD("u", 1, "_hw1.ipynb"), BLACKBOARD("u", 2, "_new.ipynb")], "01"),
        ([BRIGHTSPACE(1, 24), BRIGHTSPACE(1, 25), BRIGHTSPACE(2, 26)], "01 2"),
    ],
)
def test_whichever_zip_and_in_whatever_order(assigned, tmp_path, names, groups):
    orders = [[names], [[name] for name in names], [[name] for name in reversed(names)]]
    for number, zips in enumerate(orders):
        course = Class(tmp_path / str(number), assigned)
        for files in zips:
            hand_in(course, files)
        found = owners(course, names)
        assert sorted("".join(map(str, own)) for own in found.values()) == groups.split()
        assert len({row.casefold() for row in found}) == len(found)


@pytest.mark.parametrize(
    ("names", "layout", "rows"),
    [
        (["tuesday/a.ipynb"], "files", ["a"]),
        (["a/coins.ipynb"], "folders", ["a"]),
        (["x/a.ipynb", "x/b.ipynb", "y/c.ipynb", "y/d.ipynb"], "files", [*"abcd"]),
        (
            ["stat_2026_1001_a.ipynb", "stat_2026_1002_b.ipynb"],
            "files",
            ["stat_2026_1001_a", "stat_2026_1002_b"],
        ),
        (["s_540_101_a.ipynb", "s_540_102_b.ipynb"], "files", ["s_540_101_a", "s_540_102_b"]),
        (["a_2026_1001_hw1.ipynb"], "canvas", ["a_2026"]),
        (["a_540_1001_x.ipynb", "b_540_1001_x.ipynb"], "files", ["a_540_1001_x", "b_540_1001_x"]),
        (["section1/a.ipynb", "section2/a.ipynb"], "files", ["a"]),
    ],
)
def test_a_doubt_is_raised_before_anything_is_recorded(course, names, layout, rows):
    assert f"--layout {layout}" in hand_in(course, names, status=1)
    assert not {"attempts", "grades", "submitted"} & {p.name for p in course.folder.iterdir()}
    hand_in(course, names, "--layout", layout)
    assert list(course.rows()) == rows


def test_a_file_that_fits_two_namesakes_must_be_renamed(course):
    hand_in(course, [f"A B_{k}_assignsubmission_file/x.ipynb" for k in (7, 8)])
    assert "A B_7.ipynb or A B_8.ipynb" in hand_in(course, ["A B.ipynb"], status=1)
    hand_in(course, ["A B_7.ipynb"])
    assert owners(course, ["A B_7.ipynb"]) == {"A B": [0], "A B_8": []}


def test_a_later_file_with_nothing_to_grade_takes_nothing_away(course):
    course.grade({"a.ipynb": course.notebook()})
    course.type("a", "04.3", "2")
    blank, scratch = json.dumps(course.release()), course.release()
    add("1 + 1")(scratch)
    for name, content in [
        ("a.pdf", "%PDF"),
        ("a.ipynb", blank),
        ("a.ipynb", json.dumps(scratch)),
        ("a.ipynb", blank[:99]),
    ]:
        course.grade({name: content})
        row = course.rows()["a"]
        assert row["total"] == "8" and "a later attempt has nothing to grade" in row["note"]
        assert "My proof." in course.page("a") and content.encode() in course.kept("a")


@pytest.mark.parametrize(
    ("early", "late", "columns"),
    [
        ("a_1_1001_hw1.ipynb", "a_LATE_1_1002_hw1.ipynb", ("yes", "")),
        ("a.ipynb", "late/a.ipynb", ("yes", "")),
        (
            BLACKBOARD("a", 1, "_x.ipynb"),
            BLACKBOARD("a", 2, "_x.ipynb"),
            ("", "2026-10-02 12:00:00"),
        ),
        (BRIGHTSPACE(1, 9), BRIGHTSPACE(1, 10), ("", "2026-09-10 21:26:00")),
    ],
)
def test_the_later_attempt_counts_even_if_it_is_graded_first(course, early, late, columns):
    course.grade({late: course.notebook()})
    assert "is older" in course.grade({early: course.notebook(double="")})
    (row,) = course.rows().values()
    assert (row["04.1"], row["late"], row["handed in"]) == ("1", *columns)


def test_an_old_zip_undoes_nothing_but_a_student_can_go_back(course):
    def dated(day, content):
        return course.download({zipfile.ZipInfo("a.ipynb", (2026, 10, day, 9, 0, 0)): content})

    full, part = course.notebook(), course.notebook(double="")
    downloads = [dated(1, full), dated(2, part), dated(3, full)]
    for place, mark, note in zip(
        [0, 1, 0, 2, 1], "10011", ["", *["04.1"] * 2, "", ""], strict=True
    ):
        course.run("grade", "hw1", downloads[place])
        row = course.rows()["a"]
        assert row["04.1"] == mark
        assert row["note"] == (note and f"only an earlier attempt answers {note}")


def test_a_notebook_that_is_given_by_itself_counts(course):
    course.grade({"a_LATE_1_1002_hw1.ipynb": course.notebook(double="")})
    (path := course.folder / "a_1.ipynb").write_text(course.notebook())
    os.utime(path, (10**9, 10**9))
    course.run("grade", "hw1", path)
    assert [(row["04.1"], row["note"]) for row in course.rows().values()] == [("1", "")]


def test_one_damaged_file_stops_nobody_else(course):
    place = course.download({"a.ipynb": "unharmed", "b.ipynb": "harmed in transit"})
    place.write_bytes(place.read_bytes().replace(b"in transit", b"IN TRANSIT"))
    course.run("grade", "hw1", place)
    assert b"unharmed" in course.kept("a") and "cannot be read" in course.rows()["b"]["note"]


def test_a_zip_that_expands_too_far_or_is_cut_is_refused(course, monkeypatch):
    monkeypatch.setattr(download, "LARGEST_ZIP", 10**6)
    path = course.download(dict.fromkeys(["a.ipynb", "b.ipynb"], " " * 600_000))
    with pytest.raises(UserError, match="would expand"), download.opened(path):
        pass
    path.write_bytes(path.read_bytes()[:200])
    assert "whole zip" in course.run("grade", "hw1", path, status=1)
    assert "no submission yet" in course.grade(status=1)
