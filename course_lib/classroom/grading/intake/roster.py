"""A list of the class: Canvas's gradebook, Moodle's worksheet or gradebook, or plain names."""

import re
from dataclasses import dataclass

from course_lib._tables.rows import plain
from course_lib.classroom.files import UserError
from course_lib.classroom.grading.intake.names import Sender, spellings, squashed

NAME = re.compile(
    r"(student|full|first|given|last|family|sur|fore|vor|nach)?(names?)?|students|(pre)?nom"
    r"|nombre|apellidos?"
)
ID = re.compile(
    r"(sis|student|user|org ?defined)?(user|login)?(id|idnumber|number|no)|login|username"
    r"|email(address|adresse)?"
)


@dataclass(frozen=True)
class Line:
    row: int
    sender: Sender
    ids: frozenset[str]  # whatever else stands for this student alone, squashed
    late: str = ""


def _number(text: str) -> float | None:
    is_number = re.fullmatch(r"\d+([.,]\d+)?", text)
    return float(text.replace(",", ".")) if is_number else None


class Roster:
    """`rows` are the file's from its header on, and `column` is the one that takes the mark.

    `points` is what the system believes the assignment to be worth, if the file says.
    """

    def __init__(self, rows: list[list[str]], assignment: str, column: str | None = None) -> None:
        def is_header(row: list[str]) -> bool:
            words = [squashed(cell) for cell in row if cell]
            return any(word and (NAME.fullmatch(word) or ID.fullmatch(word)) for word in words)

        def is_participant(row: list[str]) -> bool:
            return sum(map(bool, row)) > 4 and bool(re.fullmatch(r"\D+ ?\d+", row[0]))

        start = next((k for k, row in enumerate(rows[:5]) if is_header(row)), None)
        first = next((k for k, row in enumerate(rows[:5]) if is_participant(row)), 0)
        # Moodle's worksheet is in the teacher's language, so it is known by its shape.
        prefixes = {re.sub(r"\d+$", "", row[0]) for row in rows[first:]}
        is_worksheet = first > 0 and len(prefixes) == 1 and any(map(_is_maximum, rows[first][1:]))
        is_worksheet |= first > 0 and rows[first][0].startswith("Participant")
        start = first - 1 if is_worksheet else start
        width = max(map(len, rows), default=0)
        rows = [[], *rows] if start is None else rows[start:]
        self.rows = [row + [""] * (width - len(row)) for row in rows]
        self.has_header = start is not None
        self.points: float | None = None
        header = list(map(squashed, self.rows[0]))
        is_canvas = {"id", "section"} <= set(header) and header[0] in ("student", "lastname")
        self.system = "Moodle" if is_worksheet else "Canvas" if is_canvas else ""
        self.lines = [line for k in range(1, len(rows)) if (line := self._line(k, header))]
        if not self.lines:
            raise UserError("The roster names no student.")
        self.column = self._column(assignment, column, header)

    def _line(self, number: int, header: list[str]) -> Line | None:
        row, late = self.rows[number], ""
        if self.has_header:
            names = [c for c, h in zip(row, header, strict=True) if h and NAME.fullmatch(h)]
            ids = [c for c, h in zip(row, header, strict=True) if ID.fullmatch(h)]
        else:
            ids = [cell for cell in row if re.search(r"[@\d]", cell)]
            names = [cell for cell in row if cell not in ids]
        ids += [cell for cell in row if re.fullmatch(r"\S+@\S+", cell)]
        sender = Sender(" ".join(filter(None, names)) or next(filter(None, ids), ""))
        if self.system == "Canvas":
            if not row[header.index("id")] or sender.name == "Student, Test":
                return None
            sender = Sender(sender.name, "Canvas", row[header.index("id")])
        elif self.system == "Moodle":
            is_anonymous = header[1] == "status"
            sender = Sender(row[not is_anonymous], "Moodle", re.sub(r"^\D+", "", row[0]))
            status = row[header.index("status")] if "status" in header else ""
            late = "".join(re.findall(r" - ([^-]+) late\b", status))
        ids += [cell.split("@")[0] for cell in ids] + [sender.with_id, as_in_files(sender).with_id]
        ids = [cell for cell in ids if cell and cell != sender.name or not sender.name]
        return Line(number, sender, frozenset(map(squashed, ids)), late) if sender.name else None

    def _column(self, assignment: str, wanted: str | None, header: list[str]) -> int:
        def title(heading: str) -> str:
            bare = re.sub(r"^[^:]+: (?=.*\)$)| \((\d+|Real)\)$", "", heading)
            return squashed(bare).replace("homework", "hw")

        headings, first = self.rows[0], self.rows[self.lines[0].row]
        if self.system == "Moodle" and not wanted:
            most = [j for j in range(2, len(first)) if _is_maximum(first[j])]
            if "grade" not in header and not most:
                raise UserError("The worksheet has no column for the grade: name it with --column.")
            column = header.index("grade") if "grade" in header else most[-1] - 1
            self.points = _number([*first, ""][column + 1])
            return column
        marked = [j for j, h in enumerate(headings) if re.search(r" \((\d+|Real)\)$", h)]
        name = re.escape(title(wanted or assignment))
        fitting = (
            [j for j, h in enumerate(headings) if wanted and plain(h) == plain(wanted)]
            or [j for j, h in enumerate(headings) if re.fullmatch(name, title(h))]
            or [j for j in marked if re.match(name + r"\D", title(headings[j]))]
        )
        if len(fitting) > 1 or marked and not fitting:
            choices = ", ".join(f'"{headings[j]}"' for j in fitting or marked)
            raise UserError(f"Say with --column which of the roster's is {assignment}: {choices}.")
        if not fitting:
            for row in self.rows:
                row.append("")
            headings[-1] = wanted or assignment
            return len(headings) - 1
        for row in self.rows:
            if row[0] == "Points Possible":
                self.points = _number(row[fitting[0]])
        return fitting[0]

    def find(self, *senders: Sender) -> list[Line]:
        """The lines that fit one student best: by id, else by name, else by name in any order."""
        if ids := {s.id for s in senders if s.system and s.system == self.system}:
            return [line for line in self.lines if line.sender.id in ids]
        names = {squashed(s.name) for s in senders if s.system != "unnamed"} - {""}
        turned = {form for s in senders if s.system != "unnamed" for form in spellings(s.name)}
        return (
            [line for line in self.lines if names & line.ids]
            or [line for line in self.lines if squashed(line.sender.name) in names]
            or [line for line in self.lines if turned & spellings(line.sender.name)]
        )


def _is_maximum(cell: str) -> bool:
    return bool(re.fullmatch(r"\d{1,4}[.,]\d\d", cell))


def as_in_files(sender: Sender) -> Sender:
    """Canvas puts a name into a file's in small letters, and all in one word."""
    is_canvas = sender.system == "Canvas"
    return sender._replace(name=re.sub(r"\W", "", sender.name.lower())) if is_canvas else sender
