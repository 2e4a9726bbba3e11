"""grades/NAME.csv: written from the gradebook, and read back for marks typed into it."""

import csv
import io
from collections.abc import Iterator
from dataclasses import dataclass

from nbformat import NotebookNode
from nbgrader.api import Grade, Gradebook

from course_lib.classroom.files import keep_copy, write_whole
from course_lib.classroom.homework.catalogue import Exercise, is_marked_by_hand, marks
from course_lib.classroom.homework.course import Course, read_notebook

AWAITING = "awaiting"


@dataclass(frozen=True)
class Row:
    """A student's marks by exercise (None while one awaits a person), and comments by cell."""

    student: str
    scores: dict[str, float | None]
    total: float
    notes: list[str]
    comments: dict[str, str]


def _as_text(text: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return "'" + text if text.lstrip()[:1] in tuple("=+-@") else text


def _parse(content: bytes) -> list[list[str]]:
    """The table, also as a spreadsheet may have saved it again."""
    try:
        text = content.decode(
            "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        )
    except UnicodeDecodeError:
        text = content.decode("cp1252", "replace")
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    return [
        row for row in csv.reader(io.StringIO(text, newline=None), delimiter=delimiter) if any(row)
    ]


class Table:
    def __init__(self, course: Course, gradebook: Gradebook, exercises: list[Exercise]) -> None:
        self._course, self._gradebook, self._exercises = course, gradebook, exercises
        self.path = course.root / "grades" / f"{course.name}.csv"
        self._as_written = self.path.with_name(f".{self.path.name}")  # to tell what was edited

    def _students(self) -> list[str]:
        found = self._gradebook.assignment_submissions(self._course.name)
        return sorted((submission.student_id for submission in found), key=str.casefold)

    def _grades(self, student: str) -> dict[str, list[Grade]]:
        name = self._course.name
        grades = {
            g.name: g for g in self._gradebook.find_submission_notebook(name, name, student).grades
        }
        return {
            e.id: [grades[marks(c)["grade_id"]] for c in sorted(e.graded, key=is_marked_by_hand)]
            for e in self._exercises
        }

    def adopt_edits(self) -> None:
        """Move marks typed into the table to the gradebook; keep a copy if more was changed."""
        if not self.path.exists():
            return
        content = self.path.read_bytes()
        written = self._as_written.read_bytes() if self._as_written.exists() else b""
        if content == written:
            return
        old, new = _parse(written), _parse(content)
        before = {row[0].lstrip("'"): row for row in old[1:]}
        students = {student.lstrip("'"): student for student in self._students()}
        # A spreadsheet turns the heading 04.2 into 4.2, so compare headings loosely.
        headings = [
            [cell.lstrip("0").replace(",", ".") for row in rows[:1] for cell in row]
            for rows in (old, new)
        ]
        understood = headings[0] == headings[1]
        for row in new[1:] if understood else []:
            name = row[0].lstrip("'")
            if name not in before or name not in students:
                understood = False
                continue
            grades = self._grades(students[name])
            for exercise, was, now in zip(self._exercises, before[name][1:], row[1:], strict=False):
                if now.replace(",", ".") != was:
                    understood &= self._set(grades[exercise.id], now, exercise.points)
            understood &= [*row, ""][len(self._exercises) + 3 :][:1] == before[name][-1:]
        self._gradebook.db.commit()
        if not understood:
            kept = keep_copy(content, self.path.parent, f"{self.path.stem}.edited", ".csv")
            print(f"Some edits to the table are not valid marks. Your version is kept as {kept}")

    @staticmethod
    def _set(grades: list[Grade], text: str, most: float) -> bool:
        try:
            score = float(text.replace(",", "."))
        except ValueError:
            return False
        if not 0 <= score <= most:
            return False
        for grade in grades:
            grade.needs_manual_grade = False
        grades[-1].manual_score = (
            score - sum(g.score for g in grades[:-1]) - (grades[-1].extra_credit or 0)
        )
        return True

    def rows(self) -> Iterator[tuple[Row, NotebookNode | None]]:
        """Everybody graded in this run or an earlier one, with the marked notebook."""
        name = self._course.name
        for student in self._students():
            path = self._course.path("autograded", student)
            notebook = read_notebook(path) if path.exists() else None
            notes = (
                list(notebook.metadata.get("mc_course", {}).get("notes", [])) if notebook else []
            )
            grades = self._grades(student)
            scores = {
                label: None
                if any(g.auto_score is None and g.manual_score is None for g in own)
                else sum(g.score for g in own)
                for label, own in grades.items()
            }
            if awaiting := [label for label, score in scores.items() if score is None]:
                notes.append("awaiting a mark: " + ", ".join(awaiting))
            stored = self._gradebook.find_submission_notebook(name, name, student)
            comments = {c.name: c.manual_comment for c in stored.comments if c.manual_comment}
            total = sum(grade.score for own in grades.values() for grade in own)
            yield Row(student, scores, total, notes, comments), notebook

    def write(self, rows: list[Row]) -> None:
        """Write the table, and print the pass rate of each exercise."""
        file, most = io.StringIO(), sum(exercise.points for exercise in self._exercises)
        writer = csv.writer(file)
        writer.writerow(["student", *(e.id for e in self._exercises), "total", "max", "note"])
        for row in rows:
            scores = [
                AWAITING if s is None else f"{s:g}" for s in (*row.scores.values(), row.total, most)
            ]
            writer.writerow([_as_text(row.student), *scores, _as_text("; ".join(row.notes))])
        for path in (self.path, self._as_written):  # with the mark by which Excel knows UTF-8
            write_whole(path, file.getvalue().encode("utf-8-sig", "replace"))
        print(f"\nMarks: {self.path}\nFeedback: {self._course.root / 'feedback'}\n\nPass rates:")
        for exercise in self._exercises:
            marked = [s for row in rows if (s := row.scores[exercise.id]) is not None]
            passed, waiting = sum(s >= exercise.points for s in marked), len(rows) - len(marked)
            rate = [f"{passed} of {len(marked)} ({passed / len(marked):.0%})"] if marked else []
            print(
                f"  {exercise.id:6} {exercise.title:42}",
                ", ".join(rate + [f"{waiting} awaiting a mark"] * bool(waiting)),
            )
