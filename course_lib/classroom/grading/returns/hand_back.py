"""Write everything that follows from the gradebook: table, feedback, uploads and summary."""

import zipfile
from collections import Counter, defaultdict
from typing import Any

from course_lib.check.running import NOT_ATTEMPTED
from course_lib.classroom.files import COMMAND, replacing
from course_lib.classroom.grading.console import say
from course_lib.classroom.grading.intake.attempts import Student
from course_lib.classroom.grading.intake.identity import doubts
from course_lib.classroom.grading.intake.roster import Line, Roster
from course_lib.classroom.grading.marks.gradebook import Marks, Row
from course_lib.classroom.grading.marks.table import Table
from course_lib.classroom.grading.paper import Paper
from course_lib.classroom.grading.returns import summary, upload
from course_lib.classroom.grading.returns.feedback import Feedback
from course_lib.classroom.homework.course import Course, read_notebook, record_of

ABSENT = "nothing handed in"


def _annotate(row: Row, student: Student, record: dict[str, Any], line: Line | None) -> None:
    row.is_absent = not student.attempts and not record
    row.notes = record.get("notes", []) + [ABSENT] * row.is_absent
    outdated = record.get("outdated", {})
    row.outdated = [label for label in row.by_hand if outdated.get(label, "") == row.scores[label]]
    for attempt in student.attempts:
        if attempt.number == record.get("attempt"):
            row.late, row.time = "yes" * attempt.late, attempt.time
            if line and line.late and attempt is student.attempts[-1]:
                row.late = line.late


def hand_back(
    course: Course,
    paper: Paper,
    marks: Marks,
    table: Table,
    known: dict[str, Student],
    roster: Roster | None,
) -> None:
    students = [known[name] for name in marks.students()]
    seating, warnings = upload.Seating(roster, students), doubts(students)
    rows, causes = [marks.row(s.name) for s in students], defaultdict[str, Counter[str]](Counter)
    for student, row in zip(students, rows, strict=True):
        record = record_of(course.path("autograded", student.name))
        _annotate(row, student, record, seating.lines.get(student.name))
        row.notes += warnings[student.name] + seating.problems.get(student.name, [])
        for label, own in record.get("causes", {}).items():
            partly = {NOT_ATTEMPTED: "A part not attempted."} if row.scores.get(label) else {}
            causes[label].update({partly.get(cause, cause) for cause in own})
    zeros: dict[str, float | None] = {exercise.id: 0 for exercise in paper.exercises}
    rows += [Row(name, zeros, notes=[ABSENT], is_absent=True) for name in seating.absent]
    rows.sort(key=lambda row: (row.student.casefold(), row.student))
    table.write(rows)
    target, unsent = course.root / "upload" / f"{course.name}.zip", []
    with replacing(target) as file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for row in rows:
            if (path := course.path("autograded", row.student)).exists():
                feedback = Feedback(course, paper, row, read_notebook(path))
                feedback.write()
                line = seating.lines.get(row.student)
                if not upload.add_feedback(archive, known[row.student], line, feedback):
                    unsent.append(row.student)
    say(f"\nMarks: {table.path}", f"Feedback: {course.root / 'feedback'}")
    say(f"Feedback to upload: {target}")
    if unsent:
        say(f"  left out, as Canvas has no notebook to attach it to: {', '.join(unsent)}")
    if roster:
        say(*upload.write_marks(target.with_suffix(".csv"), roster, seating, rows, paper.points))
    if any(None in row.scores.values() for row in rows):
        say(f"To give the marks that are awaited: {COMMAND} mark {course.name}")
    say(*summary.overrides(rows), *summary.by_exercise(paper.exercises, rows, causes))
