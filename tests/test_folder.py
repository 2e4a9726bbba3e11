"""A student's folder through updates of the course."""

import nbformat
import pytest
from nbformat import v4

from course_lib.classroom import cli
from course_lib.classroom.files import UserError, material
from course_lib.classroom.student import folder
from tests.classroom import cell


@pytest.fixture
def course(tmp_path):
    source, own = tmp_path / "source", tmp_path / "mon cours é"
    (source / "notebooks").mkdir(parents=True)

    def release(text):
        for name in ("a", "b"):
            (source / "notebooks" / f"{name}.ipynb").write_text(text)
        folder.update(own, source)
        return {path.name: path.read_text() for path in (own / "notebooks").iterdir()}

    release("one")
    return release, own / "notebooks"


def test_untouched_files_are_refreshed_and_changed_ones_kept(course):
    release, own = course
    (own / "a.ipynb").write_text("mine")
    assert release("one") == {"a.ipynb": "mine", "b.ipynb": "one"}
    assert release("two") == {"a.ipynb": "mine", "a.new.ipynb": "two", "b.ipynb": "two"}
    assert release("three") == {"a.ipynb": "mine", "a.new.ipynb": "three", "b.ipynb": "three"}
    (own / "a.new.ipynb").write_text("mine too")
    files = release("four")
    assert (files["a.new.ipynb"], files["a.new2.ipynb"]) == ("mine too", "four")


@pytest.mark.parametrize("record", ["", "[]", '{"format": 1, "files": 3}', "\ufeff{"])
def test_a_damaged_record_loses_no_work(course, record):
    release, own = course
    (own / "a.ipynb").write_text("mine")
    (own.parent / folder.RECORD).write_text(record, encoding="utf-8")
    assert release("two")["a.ipynb"] == "mine"


def test_a_deleted_file_comes_back(course):
    release, own = course
    (own / "a.ipynb").unlink()
    assert release("one")["a.ipynb"] == "one"


def test_a_newer_format_is_refused(course):
    release, own = course
    (own.parent / folder.RECORD).write_text('{"format": 2}')
    with pytest.raises(UserError, match="newer version"):
        release("two")


def test_bad_options_get_one_line(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert cli.main(["start", str(tmp_path / "file")]) == 1
    assert cli.main(["start", str(tmp_path), "--port", "70000"]) == 1
    errors = capsys.readouterr().err
    assert "is a file" in errors and "--port must be" in errors


def test_progress_reads_the_saved_sheets(tmp_path, capsys):
    folder.update(tmp_path, material())
    path = tmp_path / "exercises" / "01_random_numbers.ipynb"
    sheet = nbformat.read(path, as_version=4)
    tick = v4.new_output("stream", text="✓ right")
    cell(sheet, "ex-01-1-test").outputs = cell(sheet, "ex-01-7-test").outputs = [tick]
    cell(sheet, "ex-01-2-test").outputs = [tick, v4.new_output("error", evalue="✗ wrong")]
    cell(sheet, "ex-01-3-test").outputs = [v4.new_output("error", evalue="not attempted yet")]
    cell(sheet, "ex-01-4-written").source = "Two planes."
    nbformat.write(sheet, path.with_name("my copy.ipynb"))
    path.with_name("cut.ipynb").write_text("{")
    assert cli.main(["progress", str(tmp_path)]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert "cut.ipynb could not be read" in lines[0]
    assert lines[1] == (
        "Sheet 01: passed 01.1; written 01.4; partly passed 01.7; failed 01.2; "
        "untried 01.3 01.5 01.6 01.8"
    )
    assert lines[2].startswith("Sheets not begun: 00 02 ")  # the worked answers do not count
    assert cli.main(["progress", str(tmp_path / "elsewhere")]) == 1
