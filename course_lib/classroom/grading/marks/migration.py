"""Take over students who are in the gradebook but have no attempts on record.

That is how format 1 left them, with a notebook rebuilt from the answers and the original kept
nowhere. Their marks stand as they are until their files are handed in again.
"""

import re
from contextlib import suppress

from course_lib.classroom.files import keep_copy
from course_lib.classroom.grading.intake.attempts import Attempts, Student
from course_lib.classroom.grading.intake.download import on_disk
from course_lib.classroom.grading.intake.layout import HandIn, in_system, is_batch
from course_lib.classroom.grading.intake.names import Sender
from course_lib.classroom.grading.intake.work import Work, align, parse, read_attempt
from course_lib.classroom.grading.marks import marked
from course_lib.classroom.grading.marks.gradebook import Marks
from course_lib.classroom.grading.paper import Paper
from course_lib.classroom.grading.running.limits import Outcome
from course_lib.classroom.homework.catalogue import is_test
from course_lib.classroom.homework.course import Course, record_of, write_notebook


def _sender(row: str, assignment: str) -> tuple[Sender | None, str]:
    """Format 1 named a row after the file, even where that had a system's id and time in it."""
    found = in_system(row) or in_system(f"{row}_{assignment}.ipynb")
    if found and (found[0].system != "Canvas" or found[0].name == "anon"):
        return found[0], found[1].get("time", "")
    is_misread = is_batch(row, assignment) or re.fullmatch(rf"{re.escape(assignment)}_\d+", row)
    return None if is_misread else Sender(row), ""


def _convert(course: Course, paper: Paper, student: str) -> None:
    """Give the marked notebook its present form, without running anything."""
    path = course.path("autograded", student)
    record, work, outcomes = record_of(path), Work(), {}
    if not path.exists() or record.get("format") == marked.FORMAT:
        return
    keep_copy(path.read_bytes(), course.root / "backups" / student, f"{course.name}.", ".ipynb")
    with suppress(ValueError):
        work.cells = align(parse(on_disk(path, (path.name,))), paper)
    for cell in work.cells:
        if cell.index is not None and is_test(paper.master[cell.index]):
            shown = cell.saved.get("metadata", {}).get("mc_course", {}).get("shown", "")
            outcomes[cell] = Outcome([{"text": shown}])
    notes = record.get("notes", [])
    notebook = marked.write_up(work, outcomes, paper, notes)
    write_notebook(path, notebook, marked.FORMAT, notes=notes, answers=work.answers(paper))


def take_over(course: Course, paper: Paper, attempts: Attempts, marks: Marks) -> None:
    groups: dict[Sender | str, list[tuple[bool, str, str]]] = {}
    for row in marks.students():
        if row not in attempts.students:
            _convert(course, paper, row)
            has_work = bool(record_of(course.path("autograded", row)).get("answers"))
            sender, time = _sender(row, course.name)
            groups.setdefault(sender or row, []).append((has_work, time, row))
    if any(len(rows) > 1 for rows in groups.values()) and (course.root / "gradebook.db").exists():
        content = (course.root / "gradebook.db").read_bytes()
        keep_copy(content, course.root / "backups", "gradebook.", ".db")
    for key, rows in groups.items():
        *spares, student = (row for _, _, row in sorted(rows))
        for spare in reversed(spares):  # each of Blackboard's or Brightspace's attempts had a row
            marks.merge(spare, student)
            print(f"{spare} and {student} are one student, and now have the second's row.")
        attempts.save(Student(student, [key] if isinstance(key, Sender) else []))


def wrote(course: Course, paper: Paper, student: Student, hand_in: HandIn) -> bool:
    """Whether a hand-in has the very answers that were graded for a student who was taken over."""
    answers = record_of(course.path("autograded", student.name)).get("answers")
    if student.attempts or not answers:
        return False
    return answers.items() <= read_attempt(hand_in.files, paper).answers(paper).items()
