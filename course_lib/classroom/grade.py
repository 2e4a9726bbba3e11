"""`mc-course grade`: run every submission, and record the marks in nbgrader's gradebook."""

import hashlib
import threading
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from nbformat import NotebookNode
from nbgrader.api import Gradebook
from nbgrader.utils import determine_grade

from course_lib.classroom import submissions
from course_lib.classroom.feedback import write_feedback
from course_lib.classroom.files import UserError
from course_lib.classroom.homework.catalogue import by_grade_id, marks, split
from course_lib.classroom.homework.course import Course, read_notebook, write_notebook
from course_lib.classroom.homework.handout import is_worked, student_version
from course_lib.classroom.marked import mark
from course_lib.classroom.runner import Limits, context
from course_lib.classroom.table import Table
from course_lib.classroom.work import Work, read_work


def _record_of(path: Path) -> dict[str, object]:
    try:
        return read_notebook(path).metadata.get("mc_course", {})
    except (OSError, UserError):
        return {}


def _save(
    course: Course, gradebook: Gradebook, student: str, notebook: NotebookNode, **record: object
) -> None:
    """The notebook is written last: once it is there, a resumed run can skip this student."""
    gradebook.update_or_create_student(student)
    with gradebook.db.no_autoflush:  # or SQLAlchemy warns about nbgrader's half-made rows
        gradebook.update_or_create_submission(course.name, student)
    stored = gradebook.find_submission_notebook(course.name, course.name, student)
    cells = by_grade_id(notebook)
    for grade in stored.grades:
        cell = cells[grade.name]
        grade.auto_score = determine_grade(cell)[0] if marks(cell).get("grade") else None
        grade.needs_manual_grade = grade.auto_score is None and grade.manual_score is None
    gradebook.db.commit()
    write_notebook(course.path("autograded", student), notebook, **record)


def _file_as_submitted(course: Course, student: str, notebook: NotebookNode, place: Path) -> None:
    """The formgrader looks in submitted/. Only a copy of our own is ever replaced there."""
    path = course.path("submitted", student)
    is_free = not path.parent.exists() or _record_of(path).get("is_copy")
    if is_free and not path.resolve().is_relative_to(place.resolve()):
        write_notebook(path, notebook, is_copy=True)


def _check_source(course: Course, gradebook: Gradebook, source: NotebookNode) -> None:
    known = {
        cell.name: cell.max_score
        for assignment in gradebook.assignments
        if assignment.name == course.name
        for notebook in assignment.notebooks
        for cell in [*notebook.grade_cells, *notebook.task_cells]
    }
    graded = [marks(cell) for exercise in split(source)[1] for cell in exercise.graded]
    if known != {cell["grade_id"]: cell["points"] for cell in graded}:
        raise UserError(
            f"The source is not the one in the gradebook. First run: mc-course assign {course.name}"
        )


def grade(course: Course, place: Path, limits: Limits, jobs: int, force: bool) -> None:
    if not course.path("source").exists():
        raise UserError(
            f"There is no {course.path('source')}. Grade in the folder where you assigned it."
        )
    if course.root.is_relative_to(place.resolve()):
        raise UserError("Put the submissions in a folder of their own, apart from the assignments.")
    source = read_notebook(course.path("source"))
    source.cells = [cell for cell in source.cells if not is_worked(cell)]
    blank = by_grade_id(student_version(source))
    setting = repr(([cell.source for cell in source.cells], limits, _version()))
    stop = threading.Event()
    context()
    with submissions.find(place, course.name) as students, course.gradebook() as gradebook:
        if not students:
            raise UserError(f"There is no submission in {place}.")
        _check_source(course, gradebook, source)
        table = Table(course, gradebook, split(source)[1])
        table.adopt_edits()
        known = {s.student_id for s in gradebook.assignment_submissions(course.name)}

        def run(student: str) -> tuple[str, str, NotebookNode | None, list[str]]:
            work = read_work(students[student], blank)
            digest = hashlib.sha256(ascii((setting, work)).encode()).hexdigest()
            earlier = _record_of(course.path("autograded", student))
            if not force and student in known and earlier.get("digest") == digest:
                return student, digest, None, []
            files = course.path("source").parent
            try:
                return student, digest, *mark(work, source, blank, files, limits, stop)
            except Exception as error:  # whatever it is, the rest of the class goes on
                failed = Work(notes=[f"could not be graded: {error!r}"])
                return student, "", *mark(failed, source, blank, files, limits, stop)

        def finished(pool: ThreadPoolExecutor) -> Iterator[Future]:
            """Only a few submissions are in memory at a time."""
            waiting = list(students)[::-1]
            running: set[Future] = set()
            while waiting or running:
                while waiting and len(running) <= jobs:
                    running.add(pool.submit(run, waiting.pop()))
                done, running = wait(running, return_when=FIRST_COMPLETED)
                yield from done

        pool = ThreadPoolExecutor(jobs)
        try:
            for count, future in enumerate(finished(pool), start=1):
                student, digest, notebook, notes = future.result()
                if notebook:
                    _file_as_submitted(course, student, notebook, place)
                    _save(course, gradebook, student, notebook, digest=digest, notes=notes)
                state = "; ".join(["graded", *notes])[:150] if notebook else "unchanged"
                line = f"[{count}/{len(students)}] {student}: {state}"
                print("".join(c if c.isprintable() else "?" for c in line), flush=True)
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)
        rows = []
        for row, notebook in table.rows():
            write_feedback(course, row, notebook)
            rows.append(row)
        table.write(rows)


def _version() -> str:
    try:
        return version("monte-carlo-course")
    except PackageNotFoundError:
        return ""
