"""Take in a download and a roster. Nothing is recorded until every file has its student."""

import re
from argparse import Namespace
from collections import defaultdict
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

from course_lib._tables.rows import is_in_code_page, read_cells
from course_lib.classroom.files import UserError
from course_lib.classroom.grading.console import say
from course_lib.classroom.grading.intake.attempts import Attempts, Student
from course_lib.classroom.grading.intake.download import File, opened
from course_lib.classroom.grading.intake.identity import identify
from course_lib.classroom.grading.intake.layout import HandIn, Layout
from course_lib.classroom.grading.intake.names import Sender, spellings
from course_lib.classroom.grading.intake.roster import Roster, as_in_files
from course_lib.classroom.homework.course import Course, record_of


def _roster_rows(path: Path, names: list[str]) -> list[list[str]]:
    """The names met so far tell which code page an old spreadsheet wrote."""
    words = {word for word in re.findall(r"[^\W\d_]+", " ".join(names)) if not word.isascii()}
    try:
        rows = read_cells(path, sorted(words))
    except ValueError as error:
        raise UserError(str(error)) from None
    if is_in_code_page(path.read_bytes()):
        say(f"{path.name} is not in UTF-8. If its names come out wrong, save it as CSV UTF-8.")
    return rows


def _sort_collected(layout: Layout, files: list[File], place: Path, assignment: str) -> None:
    """In submitted/ the folders are named as the rows are, and hold other assignments too."""
    folders = defaultdict(list)
    for file in files:
        is_ours = len(file.parts) == 2 or file.parts[1:2] == (assignment,)
        if file.open and is_ours and not record_of(place / file.name).get("is_copy"):
            folders[file.parts[0]].append(replace(file, parts=file.parts[2:] or file.parts[1:]))
    for name, own in folders.items():
        layout.add_folder(Sender(name, "row"), "", own)
    layout.sort([file for file in files if file.open and len(file.parts) == 1])


def receive(
    course: Course,
    options: Namespace,
    settings: dict[str, Any],
    attempts: Attempts,
    wrote: Callable[[Student, HandIn], bool],
) -> Roster | None:
    """Store what is new, and give the roster, whose rows are kept among the settings."""
    place, students = options.submissions, list(attempts.students.values())
    with opened(place) if place else nullcontext(list[File]()) as files:
        if options.roster:
            names = [*attempts.students, *(file.name for file in files)]
            settings["roster"] = _roster_rows(options.roster, names)
        rows = settings.get("roster")
        roster = None if rows is None else Roster(rows, course.name, settings.get("column"))
        lines = roster.lines if roster else []
        known = {sender for student in students for sender in student.senders}
        known |= {as_in_files(line.sender) for line in lines}
        forms = {form for s in known if s.system != "unnamed" for form in spellings(s.name)}
        forms |= {form for line in lines for form in line.ids}
        layout = Layout(course.name, options.layout, known, lambda n: bool(spellings(n) & forms))
        if place and place.resolve() == course.root / course.directory.submitted_directory:
            _sort_collected(layout, files, place, course.name)
        else:
            layout.sort(files)
        if not layout.hand_ins and (place and not files or not students):
            where = f"in {place}" if place else "yet: name a folder or a zip of them"
            raise UserError(f"There is no submission {where}.")
        for student, hand_in in identify(layout.hand_ins, students, roster, wrote):
            if remark := attempts.keep(student, hand_in, place.suffix == ".ipynb"):
                say(f"{hand_in.place} {remark}.")
        for file in layout.strays:
            say(f"{file.name} is nobody's. It is kept in {attempts.keep_stray(file)}")
    return roster
