"""From the roster that a system exports to the files that it takes back."""

import csv
import io
import zipfile

import nbformat
import openpyxl
import pytest

from course_lib.classroom.homework.catalogue import TEXT_STUB
from tests.classroom import Class

CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Homework 1 (501),Homework 10 (502),Current Score
,,,,,Manual Posting,,
    Points Possible,,,,,22.00,5.00,(read only)
"B, A",11,0071,ab1,One,,4.00,80.00
"B, A",12,0072,ab2,One,,3.00,60.00
"Ð, Č",13,0073,cd,One,,,
"F, E",14,0074,ef,One,EX,,
"H, G",15,0075,gh,One,,,
"Student, Test",99,,x,One,,,
"""
MOODLE = """\
Identifier,"Full name","Email address",Status,Grade,"Maximum Grade","Grade can be changed",\
"Last modified (submission)","Last modified (grade)","Feedback comments"
"Participant 101","A B",a@example.invalid,"Submitted for grading",,100.00,Yes,-,-,
"Participant 202","A B",b@example.invalid,\
"Submitted for grading - 2 hours 5 mins late",,100.00,Yes,-,-,
"Participant 303","C D",c@example.invalid,"No submission",,100.00,Yes,-,-,
"""
GERMAN = (
    MOODLE.replace("Participant ", "Teilnehmer/in")
    .replace("Identifier,", "ID,")
    .replace("Full name", "Vollständiger Name")
    .replace(',Grade,"Maximum Grade"', ",Bewertung,Bestwertung")
    .replace("100.00", '"100,00"')
)
NAMES = ["Aa Bb", "Łc Dd", "Ee Ff"]


@pytest.fixture(scope="module")
def assigned(tmp_path_factory):
    return Class(tmp_path_factory.mktemp("assigned") / "course")


@pytest.fixture
def course(assigned, tmp_path):
    course = Class(tmp_path / "course", assigned)
    course.roster = tmp_path / "roster.csv"
    stub = next(c.source for c in course.release().cells if c.id == "study")
    course.work = course.notebook(proof=TEXT_STUB, findings=TEXT_STUB, study=stub)  # 6 of 11
    return course


def parsed(text):
    return [[cell.strip() for cell in row] for row in csv.reader(io.StringIO(text))]


def uploaded(course):
    with zipfile.ZipFile(course.folder / "upload/hw1.zip") as archive:
        files = {name: archive.read(name).decode() for name in archive.namelist()}
    return parsed((course.folder / "upload/hw1.csv").read_text(encoding="utf-8")), files


def test_canvas(course):
    course.roster.write_text(CANVAS, encoding="utf-8-sig")
    files = {
        "ba_11_9001_hw1.ipynb": course.work,
        "ba_LATE_12_9002_hw1.ipynb": course.notebook(),
        "fe_14_9004_text.html": "<p>Ill</p>",
        "zz_77_9005_hw1.pdf": "%PDF",
    }
    said = course.grade(files, "--roster", course.roster)
    rows = course.rows()
    assert list(rows) == ["ba_11", "ba_12", "fe_14", "hg_15", "zz_77", "ðč_13"]
    assert [rows[s]["late"] for s in ("ba_11", "ba_12")] == ["", "yes"]
    assert (rows["hg_15"]["total"], rows["hg_15"]["note"]) == ("0", "nothing handed in")
    assert "not matched with the roster: zz_77" in said and "scaled from 11" in said
    expected = parsed(CANVAS)
    expected[3][5] = "12"
    assert uploaded(course)[0] == expected
    for student, column, mark in [("ba_12", "04.3", 2), ("ba_12", "04.9", 3), ("hg_15", "04.3", 1)]:
        course.type(student, column, mark)
    said = course.grade({"Č Ð.ipynb": course.work})  # by e-mail; the roster is remembered
    expected[4][5], expected[5][5], expected[7][5] = "22", "12", "2"
    marks, feedback = uploaded(course)
    assert marks == expected and len(course.rows()) == 6
    # Canvas reads the user and the attachment from the first two numbers, and keeps the suffix.
    for user, attachment, points in [("11", "9001", 6), ("12", "9002", 11)]:
        (name,) = (
            n for n in feedback if [p for p in n.split("_") if p.isdigit()] == [user, attachment]
        )
        notebook = nbformat.reads(feedback[name], as_version=4)
        nbformat.validate(notebook)
        assert name.endswith(".ipynb") and f"{points} of 11 points" in notebook.cells[0].source
        assert not any(secret in feedback[name] for secret in ("7654", "model", "marker's"))
    assert "no notebook to attach it to" in said and "Č Ð" in said.partition("attach it to")[2]


@pytest.mark.parametrize(
    ("worksheet", "late"),
    [(MOODLE, "2 hours 5 mins"), (GERMAN, None), (GERMAN.replace('"100,00"', "100"), None)],
    ids=["English", "German", "saved again"],
)
def test_moodle(course, worksheet, late):
    course.roster.write_text(worksheet, encoding="utf-8-sig")
    files = {f"A B_{k}_assignsubmission_file/hw1.ipynb": course.work for k in (202, 101)}
    course.grade(files, "--roster", course.roster)
    course.type("A B_202", "penalty", "0.5")
    course.grade()
    assert list(course.rows()) == ["A B", "A B_202", "C D"]
    assert late in (None, course.rows()["A B_202"]["late"])
    expected, (marks, feedback) = parsed(worksheet), uploaded(course)
    expected[1][4], expected[2][4] = "54.55", "50"
    assert marks == expected
    assert [name.split("_", 4)[1:] for name in feedback] == [
        [k, "assignsubmission", "file", "feedback.html"] for k in ("101", "202")
    ]
    assert "5.5 of 11" in list(feedback.values())[1]


def test_moodles_gradebook(course):
    header = '"First name","Last name","ID number","Email address","Assignment: HW 1 (Real)"\n'
    course.roster.write_text(header + "A,B,,a@example.invalid,-\nC,D,,c@example.invalid,-\n")
    course.grade({"A B_5_assignsubmission_file/x.ipynb": course.work}, "--roster", course.roster)
    assert [row[-1] for row in uploaded(course)[0][1:]] == ["6", "-"]


def workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        "\n".join(NAMES).encode(),
        "\n".join(NAMES).replace(" ", "\xa0").encode(),
        "Name\r\n\r\n".encode("utf-16") + "\r\n".join(NAMES).encode("utf-16-le"),
        "Bb, Aa\nDd, Łc\nFf, Ee\n".encode("cp1250"),
        "Class of 2026;;\nLast name;First name;No.\nBb;Aa;1\nDd;Łc;2\nFf;Ee;3\n;;\n".encode(),
        "".join(f"{name}\tu{k}@example.invalid\n" for k, name in enumerate(NAMES)).encode(),
        workbook([["Student", "ID"], *([name, k] for k, name in enumerate(NAMES))]),
    ],
    ids=["names", "hard spaces", "utf-16", "surname first", "title", "addresses", "workbook"],
)
def test_plain_lists(course, content):
    course.roster.write_bytes(content)
    files = {"aa_bb.ipynb": "", "hw1-Łc Dd.ipynb": "", "stranger.ipynb": ""}
    said = course.grade(files, "--roster", course.roster)
    assert "not matched with the roster: stranger" in said
    assert ("not in UTF-8" in said) == content.startswith(b"Bb, Aa")
    absent = [s for s, row in course.rows().items() if row["note"] == "nothing handed in"]
    assert len(course.rows()) == 4 and [sorted(s.split()) for s in absent] == [["Ee", "Ff"]]
    assert [row[-1] for row in uploaded(course)[0][-3:]] == ["0", "0", ""]
    course.grade({"Bb, Aa.ipynb": "{}", "Ee Ff.ipynb": ""})
    assert len(course.rows()) == 4 and b"{}" in course.kept("aa_bb")


def test_a_roster_that_cannot_be_used_stops_everything(course):
    files = {"ba_11_9001_hw1.ipynb": ""}
    for text, message in [
        ("", "names no student"),
        ("%PDF", "not a table"),
        (CANVAS.replace("Homework", "Sheet"), '"Sheet 1 (501)"'),
    ]:
        course.roster.write_text(text, encoding="utf-8")
        assert message in course.grade(files, "--roster", course.roster, status=1)
        assert not (course.folder / "attempts").exists()
    course.grade(files, "--roster", course.roster, "--column", "sheet 1")
    assert uploaded(course)[0][3][5] == "0"
