"""upload/: the roster with the marks filled in, and a zip of feedback, as the system takes them."""

import re
import zipfile
from collections import Counter, defaultdict
from pathlib import Path

from course_lib.classroom.files import legal_name, write_whole
from course_lib.classroom.grading.intake.attempts import Student
from course_lib.classroom.grading.intake.identity import free_row
from course_lib.classroom.grading.intake.names import Sender
from course_lib.classroom.grading.intake.roster import Line, Roster, as_in_files
from course_lib.classroom.grading.marks.gradebook import Row
from course_lib.classroom.grading.marks.table import as_csv
from course_lib.classroom.grading.returns.feedback import Feedback


class Seating:
    """Which line of the roster is whose. A line that two rows could claim is given to neither."""

    def __init__(self, roster: Roster | None, students: list[Student]) -> None:
        self.lines: dict[str, Line] = {}
        self.problems: dict[str, list[str]] = {}
        self.absent: list[str] = []
        if not roster:
            return
        claims: dict[Line, list[str]] = defaultdict(list)
        found = {s.name: roster.find(*s.senders) for s in students}
        for name, lines in found.items():
            if len(lines) == 1:
                claims[lines[0]].append(name)
            else:
                self.problems[name] = [
                    "fits several on the roster" if lines else "not on the roster"
                ]
        bearers = Counter(as_in_files(line.sender).row.casefold() for line in roster.lines)
        taken = {name.casefold() for name in found} | {k for k, n in bearers.items() if n > 1}
        for line in roster.lines:
            if len(names := claims[line]) == 1:
                self.lines[names[0]] = line
            elif names:
                self.problems |= dict.fromkeys(
                    names, [f"{' and '.join(names)} fit one roster line"]
                )
            elif not any(line in lines for lines in found.values()):
                sender = as_in_files(line.sender)
                self.absent.append(free_row(sender._replace(id=sender.id or str(line.row)), taken))
                self.lines[self.absent[-1]] = line
                taken.add(self.absent[-1].casefold())


def write_marks(
    path: Path, roster: Roster, seating: Seating, rows: list[Row], points: float
) -> list[str]:
    """Only a finished mark is filled in: a blank can be seen, and a low mark looks final."""
    table, left = [list(row) for row in roster.rows], defaultdict(list)
    scale = roster.points / points if roster.points and points else 1
    for row in rows:
        if not (line := seating.lines.get(row.student)):
            left["not matched with the roster"].append(row.student)
        elif table[line.row][roster.column].upper() == "EX":
            left["excused"].append(row.student)
        elif row.is_absent and not row.by_hand:
            left["nothing handed in"].append(row.student)
        elif None in row.scores.values():
            left["awaiting a mark"].append(row.student)
        else:  # Moodle passes over a mark that is above the maximum
            total = min(row.total, points) if roster.system == "Moodle" else row.total
            table[line.row][roster.column] = f"{round(total * scale, 2):g}"
    write_whole(
        path, as_csv(table[not roster.has_header :], "utf-8" if roster.system else "utf-8-sig")
    )
    report = [f"Marks to upload: {path}"]
    if scale != 1:
        report.append(f"  scaled from {points:g} points to the roster's {roster.points:g}")
    for reason, names in left.items():
        is_long = len(names) > 10 and reason == "awaiting a mark"
        report.append(f"  not filled in, {reason}: {len(names) if is_long else ', '.join(names)}")
    return report


def add_feedback(
    archive: zipfile.ZipFile, student: Student, line: Line | None, feedback: Feedback
) -> bool:
    """Add it under the name by which the system knows whose it is. False if there is none."""
    senders = {s.system: s for s in [*([line.sender] if line else []), *student.senders]}
    if sender := senders.get("Moodle"):
        name = legal_name(sender.name).replace("_", " ")
        archive.writestr(f"{name}_{sender.id}_assignsubmission_file_feedback.html", feedback.page)
    elif sender := senders.get("Canvas"):
        return _add_for_canvas(archive, student, as_in_files(sender), feedback)
    else:
        archive.writestr(f"{student.name}.html", feedback.page)
    return True


def _add_for_canvas(
    archive: zipfile.ZipFile, student: Student, sender: Sender, feedback: Feedback
) -> bool:
    """Canvas takes a file only as a comment on one that was handed in, and names it after that."""
    latest = next((a.attachments for a in reversed(student.attempts) if a.attachments), {})
    for suffix in (".ipynb", ".html"):
        for name, number in latest.items():
            if name.lower().endswith(suffix):
                prefix = re.sub(r"(?:^|(?<=_))(?=\d+(_|$))", "n", sender.name)  # or it is the id
                content = feedback.notebook() if suffix == ".ipynb" else feedback.page
                archive.writestr(f"{prefix}_{sender.id}_{number}_feedback{suffix}", content)
                return True
    return False
