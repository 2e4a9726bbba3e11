"""File one student's result: in submitted/, in the gradebook and, last, in autograded/."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode

from course_lib.classroom.files import write_whole
from course_lib.classroom.grading.intake.attempts import Student
from course_lib.classroom.grading.intake.download import File
from course_lib.classroom.grading.intake.layout import EXCHANGE_FILES
from course_lib.classroom.grading.marks.gradebook import Marks
from course_lib.classroom.grading.marks.marked import FORMAT
from course_lib.classroom.grading.marks.verdict import Verdict
from course_lib.classroom.homework.course import Course, read_notebook, record_of, write_notebook


@dataclass
class Result:
    student: Student
    digest: str  # of all that the result depends on; "" if grading itself failed
    attempt: int  # the number of the one that counts
    original: File | None
    answers: dict[str, str]  # a digest of each
    verdict: Verdict
    notebook: NotebookNode


def _file_as_submitted(path: Path, student: Student, original: File) -> None:
    """Nothing is replaced that nbgrader collected, or that is not kept elsewhere."""
    if path.exists():
        digest = hashlib.sha256(path.read_bytes()).hexdigest()
        is_kept = any(digest in attempt.files.values() for attempt in student.attempts)
        if path.with_name(EXCHANGE_FILES[0]).exists() or not (
            is_kept or record_of(path).get("is_copy")
        ):
            return
    write_whole(path, original.read())


def file_result(course: Course, marks: Marks, result: Result, download: Path | None) -> str:
    """Once the notebook is written, a resumed run can skip this student. Says how it went."""
    name, verdict = result.student.name, result.verdict
    path, submitted = course.path("autograded", name), course.path("submitted", name)
    earlier = record_of(path)
    if earlier.get("answers") and not result.answers:
        # The marks came from a file that is not on record, or grading broke down this time.
        notes = [*earlier["notes"], *(f"a later attempt: {note}" for note in verdict.notes)]
        earlier |= {"digest": result.digest, "notes": list(dict.fromkeys(notes))}
        write_notebook(path, read_notebook(path), **earlier)
        return "; ".join(["the earlier marks stand", *verdict.notes])
    if result.original and not (download and submitted.is_relative_to(download.resolve())):
        _file_as_submitted(submitted, result.student, result.original)
    marks.record(name, verdict.scores)
    row = marks.row(name)
    outdated = {
        label: row.scores[label]
        for label in row.by_hand
        if earlier.get("answers", {}).get(label) != result.answers.get(label)
        or earlier.get("outdated", {}).get(label, "") == row.scores[label]
    }
    write_notebook(
        path,
        result.notebook,
        FORMAT,
        digest=result.digest,
        attempt=result.attempt,
        answers=result.answers,
        outdated=outdated,
        notes=verdict.notes,
        causes=verdict.causes,
    )
    return "; ".join(["graded", *verdict.notes])
