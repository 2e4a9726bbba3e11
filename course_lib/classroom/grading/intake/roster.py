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


def _is_header(row: list[str]) -> bool:
    return any(word and (NAME.fullmatch(word) or ID.fullmatch(word)) for word in map(squashed, row))


def _worksheet(rows: list[list[str]]) -> tuple[int, int, int] | None:
    """In Moodle's worksheet, the columns of the id, the grade and the maximum.

    Its headings are in the teacher's language. In any but English it is known by its shape.
    """
    header = list(map(squashed, rows[0]))
    if {"identifier", "grade", "maximumgrade"} <= set(header):
        return header.index("identifier"), header.index("grade"), header.index("maximumgrade")
    values = [set(column) for column in zip(*rows[1:], strict=True)]
    if len(values) < 7 or len({re.sub(r"(?<=\D\D\D\D\D)\d+$", "#", v) for v in values[0]}) > 1:
        return None
    constant = [j for j, own in enumerate(values) if len(own) == 1 and _number(min(own))]
    is_numbered = re.fullmatch(r"\D{5,}\d+", rows[1][0])
    return (0, constant[-1] - 1, constant[-1]) if constant and is_numbered else None


class Roster:
    """`rows` are the file's from its header on, and `column` is the one that takes the mark.

    `points` is what the system believes the assignment to be worth, if the file says.
    """

    def __init__(self, rows: list[list[str]], assignment: str, column: str | None = None) -> None:
        start = next((k for k, row in enumerate(rows[:8]) if _is_header(row)), None)
        width = max(map(len, rows), default=0)
        rows = [row + [""] * (width - len(row)) for row in rows[start:] or [[]]]
        self._worksheet = _worksheet(rows)
        self.has_header = start is not None or bool(self._worksheet)
        self.rows = rows if self.has_header else [[""] * width, *rows]
        self._header = list(map(squashed, self.rows[0]))
        possible = next((row for row in rows[:4] if "Points Possible" in row), None)
        is_canvas = possible and "id" in self._header
        self.system = "Moodle" if self._worksheet else "Canvas" if is_canvas else ""
        self.lines = list(filter(None, map(self._line, range(1, len(self.rows)))))
        if not self.lines:
            raise UserError("The roster names no student.")
        self.points = None
        if self._worksheet:
            _, self.column, most = self._worksheet
            self.points = next(filter(None, (_number(row[most]) for row in rows)), None)
            if not self.points:
                raise UserError("The worksheet has no maximum grade. Is it marked on a scale?")
        else:
            self.column = self._column(assignment, column)
            self.points = _number(possible[self.column]) if possible else None

    def _line(self, number: int) -> Line | None:
        row = [" ".join(cell.split()) for cell in self.rows[number]]
        cells, late = list(zip(self._header, row, strict=True)), ""
        if self.has_header:
            names = [cell for heading, cell in cells if heading and NAME.fullmatch(heading)]
            ids = [cell for heading, cell in cells if ID.fullmatch(heading)]
        else:
            ids = [cell for cell in row if re.search(r"[@\d]", cell)]
            names = [cell for cell in row if cell not in ids]
        ids += [cell for cell in row if re.fullmatch(r"\S+@\S+", cell)]
        sender = Sender(" ".join(filter(None, names)) or next(filter(None, ids or row), ""))
        if self.system == "Canvas":
            sender = Sender(sender.name, "Canvas", dict(cells)["id"].removesuffix(".0"))
            if not sender.id or sender.name == "Student, Test":
                return None
        elif self._worksheet:
            participant = row[self._worksheet[0]]
            is_anonymous = "identifier" in self._header and not names
            name = participant if is_anonymous else dict(cells).get("fullname", row[1])
            sender = Sender(name, "Moodle", re.sub(r"^\D+", "", participant))
            late = "".join(re.findall(r" [-–—] ([^-–—]+) late\b", dict(cells).get("status", "")))
        ids += [cell.split("@")[0] for cell in ids] + [sender.with_id, as_in_files(sender).with_id]
        others = frozenset(squashed(cell) for cell in ids if cell and cell != sender.name)
        return Line(number, sender, others, late) if squashed(sender.name) else None

    def _column(self, assignment: str, wanted: str | None) -> int:
        def title(heading: str) -> str:
            bare = re.sub(r"^[^:]+: (?=.*\(Real\)$)| \((\d+|Real)\)$", "", heading)
            return squashed(bare).replace("homework", "hw")

        headings, name = self.rows[0], re.escape(title(wanted or assignment))
        marked = [j for j, h in enumerate(headings) if re.search(r" \((\d+|Real)\)$", h)]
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
        return fitting[0] if fitting else len(headings) - 1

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


def as_in_files(sender: Sender) -> Sender:
    """Canvas puts a name into a file's in small letters, and all in one word."""
    is_canvas = sender.system == "Canvas"
    return sender._replace(name=re.sub(r"\W", "", sender.name.lower())) if is_canvas else sender
