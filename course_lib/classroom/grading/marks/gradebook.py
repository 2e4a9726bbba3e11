"""The marks by exercise. nbgrader's gradebook holds them by cell, automatic and by hand apart."""

from dataclasses import dataclass, field

from nbgrader.api import Grade, Gradebook, SubmittedNotebook

from course_lib.classroom.files import COMMAND, UserError
from course_lib.classroom.grading.paper import Paper
from course_lib.classroom.homework.catalogue import Exercise, is_marked_by_hand, marks
from course_lib.classroom.homework.course import Course


@dataclass
class Row:
    """One student's line in the table. A score is None while it awaits a person."""

    student: str
    scores: dict[str, float | None]
    by_hand: dict[str, float | None] = field(default_factory=dict)  # what it would be otherwise
    penalty: float = 0
    part_marked: float = 0  # points already earned in the exercises that still await a mark
    comments: dict[str, str] = field(default_factory=dict)  # by grade_id
    outdated: list[str] = field(default_factory=list)  # marked by hand before the answer changed
    notes: list[str] = field(default_factory=list)
    late: str = ""
    time: str = ""
    is_absent: bool = False

    @property
    def total(self) -> float:
        earned = sum(score or 0 for score in self.scores.values()) + self.part_marked
        return max(earned - self.penalty, 0)


def _score(grade: Grade) -> float | None:
    score = grade.auto_score if grade.manual_score is None else grade.manual_score
    return None if score is None else score + (grade.extra_credit or 0)


def _sum(scores: list[float | None]) -> float | None:
    return None if None in scores else sum(score or 0 for score in scores)


class Marks:
    def __init__(self, course: Course, gradebook: Gradebook, paper: Paper) -> None:
        self._course, self._name, self._gradebook = course, course.name, gradebook
        self.exercises = paper.exercises
        known = {
            cell.name: cell.max_score
            for assignment in gradebook.assignments
            if assignment.name == course.name
            for notebook in assignment.notebooks
            if notebook.name == course.name
            for cell in [*notebook.grade_cells, *notebook.task_cells]
        }
        graded = [marks(c) for c in paper.master if marks(c).get("grade") or marks(c).get("task")]
        if known != {cell["grade_id"]: cell["points"] for cell in graded}:
            raise UserError(
                "The source is not the one in the gradebook. "
                f"First run: {COMMAND} assign {course.name}"
            )

    def students(self) -> list[str]:
        found = self._gradebook.assignment_submissions(self._name)
        return sorted((submission.student_id for submission in found), key=str.casefold)

    def _stored(self, student: str) -> SubmittedNotebook:
        return self._gradebook.find_submission_notebook(self._name, self._name, student)

    def _grades(self, stored: SubmittedNotebook, exercise: Exercise) -> list[Grade]:
        grades = {grade.name: grade for grade in stored.grades}
        return [grades[marks(cell)["grade_id"]] for cell in exercise.graded]

    def record(self, student: str, scores: dict[str, float | None]) -> None:
        """Set the automatic marks; those that are not given are 0. Hand marks stay."""
        folder = self._course.path("submitted", student).parent
        timestamp = self._course.directory.get_existing_timestamp(str(folder))
        self._gradebook.update_or_create_student(student)
        with self._gradebook.db.no_autoflush:  # or SQLAlchemy warns about half-made rows
            self._gradebook.update_or_create_submission(self._name, student, timestamp=timestamp)
        for grade in self._stored(student).grades:
            grade.auto_score = scores.get(grade.name, 0)
            grade.needs_manual_grade = _score(grade) is None
        self._gradebook.db.commit()

    def set_by_hand(self, student: str, exercise: Exercise, score: float | None) -> None:
        """With None, the automatic mark returns."""
        grades = self._grades(self._stored(student), exercise)
        for grade in grades:
            grade.manual_score = grade.extra_credit = None
        if score is not None:
            cells = list(zip(grades, exercise.graded, strict=True))
            written = [(g, c) for g, c in cells if is_marked_by_hand(c) or g.auto_score is None]
            rest = score - sum(g.auto_score for g, c in cells if (g, c) not in written)
            # If the written parts can make up the mark, the checked ones stay automatic.
            if written and 0 <= rest <= sum(marks(c)["points"] for _, c in written):
                cells, score = written, rest
            for grade, cell in cells:
                grade.manual_score = min(score, marks(cell)["points"])
                score -= grade.manual_score
        for grade in grades:
            grade.needs_manual_grade = _score(grade) is None
        self._gradebook.db.commit()

    def set_penalty(self, student: str, points: float | None) -> None:
        self._stored(student).late_submission_penalty = points
        self._gradebook.db.commit()

    def merge(self, spare: str, student: str) -> None:
        """Remove a student's second row. Its hand marks and comments fill the first one's gaps."""
        old, new = self._stored(spare), self._stored(student)
        for kind, name in (("grades", "manual_score"), ("comments", "manual_comment")):
            values = {entry.name: getattr(entry, name) for entry in getattr(old, kind)}
            for entry in getattr(new, kind):
                if getattr(entry, name) is None:
                    setattr(entry, name, values[entry.name])
        for grade in new.grades:
            grade.needs_manual_grade = _score(grade) is None
        self._gradebook.remove_submission(self._name, spare)

    def row(self, student: str) -> Row:
        stored = self._stored(student)
        row = Row(student, {}, penalty=stored.late_submission_penalty or 0)
        row.comments = {c.name: c.manual_comment for c in stored.comments if c.manual_comment}
        for exercise in self.exercises:
            grades = self._grades(stored, exercise)
            row.scores[exercise.id] = _sum(list(map(_score, grades)))
            if row.scores[exercise.id] is None:
                row.part_marked += sum(_score(grade) or 0 for grade in grades)
            if any(grade.manual_score is not None or grade.extra_credit for grade in grades):
                row.by_hand[exercise.id] = _sum([grade.auto_score for grade in grades])
        return row
