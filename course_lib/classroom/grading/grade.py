"""`mc-course grade`: take in a download, run what is new, and write all that follows from it."""

import hashlib
from argparse import Namespace
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing
from functools import partial
from importlib.metadata import PackageNotFoundError, version

from course_lib.check.running import GRADING_SECONDS
from course_lib.classroom.files import UserError, read_record, write_record
from course_lib.classroom.grading.console import say
from course_lib.classroom.grading.intake.attempts import Attempts, Student
from course_lib.classroom.grading.intake.receive import receive
from course_lib.classroom.grading.intake.work import Work, choose
from course_lib.classroom.grading.marks import migration
from course_lib.classroom.grading.marks.filing import Result, file_result
from course_lib.classroom.grading.marks.gradebook import Marks
from course_lib.classroom.grading.marks.marked import write_up
from course_lib.classroom.grading.marks.table import Table
from course_lib.classroom.grading.marks.verdict import judge
from course_lib.classroom.grading.paper import Paper
from course_lib.classroom.grading.returns.hand_back import hand_back
from course_lib.classroom.grading.running import confinement
from course_lib.classroom.grading.running.limits import Limits, context
from course_lib.classroom.grading.running.run_all import run_all
from course_lib.classroom.homework.course import Course, record_of

DEFAULTS = {"timeout": GRADING_SECONDS, "memory": 2000}


def _grade_one(
    attempts: Attempts, paper: Paper, limits: Limits, student: Student, digest: str
) -> Result:
    place = -1
    try:
        place, work = choose([attempts.files(student, a) for a in student.attempts], paper)
        outcomes = run_all(work, paper, limits) if work.notebook else {}
        verdict = judge(work, outcomes, paper)
        where = f"the files are in attempts/{attempts.folder.name}/{student.name}"
        notebook = write_up(work, outcomes, paper, verdict.notes + [where] * bool(work.notes))
    except Exception as error:  # whatever it is, the rest of the class goes on
        work, digest = Work(notes=[f"could not be graded: {error!r}"], is_unread=True), ""
        verdict = judge(work, {}, paper)
        notebook = write_up(work, {}, paper, verdict.notes)
    number, answers = student.attempts[place].number, work.answers(paper)
    return Result(student, digest, number, work.notebook, answers, verdict, notebook)


def _as_finished(tasks: list[Callable[[], Result]], jobs: int, limits: Limits) -> Iterator[Result]:
    """Only a few submissions are in memory at a time."""
    context()
    pool, running = ThreadPoolExecutor(jobs), set[Future[Result]]()
    try:
        while tasks or running:
            while tasks and len(running) <= jobs:
                running.add(pool.submit(tasks.pop(0)))
            done, running = wait(running, return_when=FIRST_COMPLETED)
            yield from (future.result() for future in done)
    finally:
        limits.stop.set()
        pool.shutdown(cancel_futures=True)


def _version() -> str:
    try:
        return version("monte-carlo-course")
    except PackageNotFoundError:
        return ""


def _run(
    course: Course,
    paper: Paper,
    marks: Marks,
    attempts: Attempts,
    limits: Limits,
    options: Namespace,
) -> None:
    """Everybody for whom anything has changed, whether or not they are in this download."""
    setting, known = (paper.digest(), limits.seconds, limits.memory, _version()), marks.students()
    students = [student for _, student in sorted(attempts.students.items()) if student.attempts]
    tasks: list[Callable[[], Result]] = []
    counter = (f"[{k}/{len(students)}]" for k in range(1, len(students) + 1))
    for student in students:
        files = [attempt.files for attempt in student.attempts]
        digest = hashlib.sha256(ascii((setting, files)).encode()).hexdigest()
        earlier = record_of(course.path("autograded", student.name))
        if options.force or student.name not in known or earlier.get("digest") != digest:
            tasks.append(partial(_grade_one, attempts, paper, limits, student, digest))
        else:
            say(f"{next(counter)} {student.name}: unchanged")
    without_files = set(known) - {student.name for student in students}
    if old := sum(course.path("autograded", name).exists() for name in without_files):
        say(f"{old} keep the marks of an earlier version, until their files are given again.")
    if tasks and (warning := confinement.warning()):
        say(warning)
    with closing(_as_finished(tasks, options.jobs, limits)) as results:  # type: ignore[type-var]
        for result in results:
            state = file_result(course, marks, result, options.submissions)
            say(f"{next(counter)} {result.student.name}: {state[:200]}")


def grade(course: Course, options: Namespace) -> None:
    paper, attempts = Paper(course), Attempts(course.root / "attempts" / course.name)
    if options.submissions and course.root.is_relative_to(options.submissions.resolve()):
        raise UserError("Put the submissions in a folder of their own, apart from the assignments.")
    remembered = attempts.folder / ".settings.json"
    given = {k: v for k in (*DEFAULTS, "column") if (v := getattr(options, k)) is not None}
    settings = read_record(remembered) | given
    seconds, megabytes = map((DEFAULTS | settings).__getitem__, DEFAULTS)
    private = [
        path.resolve() for path in (course.root, options.submissions, options.roster) if path
    ]
    with course.gradebook() as gradebook:
        marks = Marks(course, gradebook, paper)
        table = Table(course, marks, paper.points)
        table.adopt_edits()
        migration.take_over(course, paper, attempts, marks)
        wrote = partial(migration.wrote, course, paper)
        roster = receive(course, options, settings, attempts, wrote)
        write_record(remembered, settings)
        _run(
            course, paper, marks, attempts, Limits(seconds, int(megabytes * 1e6), private), options
        )
        table.adopt_edits()  # it may have been saved in the meantime
        migration.take_over(course, paper, attempts, marks)
        hand_back(course, paper, marks, table, attempts.students, roster)
