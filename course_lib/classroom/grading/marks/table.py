"""grades/NAME.csv: written from the gradebook, and read back for what a person typed into it.

A spreadsheet may be saved long after it was opened, over a newer table. So each row carries a
key, and `.NAME.json` remembers what the row with that key said. A cell was edited only if it
differs from that. The record is {"format": 1, "rows": [...]}, and key r7 is the seventh row,
{"cells": as written, "typed": the edits already taken from it}.
"""

import csv
import io
import re
from pathlib import Path
from typing import Any

from course_lib._tables.rows import plain, read_cells
from course_lib.classroom.files import (
    UserError,
    keep_copy,
    read_record,
    write_record,
    write_whole,
)
from course_lib.classroom.grading.marks.gradebook import Marks, Row
from course_lib.classroom.homework.course import Course

AWAITING = "awaiting"
AFTER = ["total", "max", "note", "late", "handed in", "penalty", "by hand", "key"]
Cells = dict[str, str]


def shown(score: float | None) -> str:
    return AWAITING if score is None else f"{score:g}"


def as_csv(rows: list[list[str]], encoding: str) -> bytes:
    csv.writer(file := io.StringIO()).writerows(rows)
    return file.getvalue().encode(encoding, "replace")


def _as_text(text: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return "'" + text if text.lstrip()[:1] in tuple("=+-@") else text


def _number(text: str) -> float | None:
    is_number = re.fullmatch(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", text)
    return float(text.replace(",", ".")) if is_number else None


def _is_same(was: str, now: str) -> bool:
    """A spreadsheet saves 0 as 0.00, and 0.333333 as 0.33."""
    old, new = _number(was), _number(now)
    if old is None or new is None:
        return plain(was).lstrip("'") == plain(now).lstrip("'")
    decimals = len(re.split("[.,]", now + ".")[1])
    return abs(old - new) <= (0.501 * 10**-decimals if decimals > 1 else 1e-9)


class Table:
    def __init__(self, course: Course, marks: Marks, points: float) -> None:
        self._marks, self._points = marks, points
        self._exercises = {exercise.id: exercise for exercise in marks.exercises}
        self._headings = ["student", *self._exercises, *AFTER]
        self.path = course.root / "grades" / f"{course.name}.csv"
        self._record = self.path.with_name(f".{course.name}.json")
        self._rows: list[dict[str, Any]] = read_record(self._record).get("rows", [])
        self._seen: dict[Path, bytes] = {}
        before_keys = self.path.with_name(f".{self.path.name}")  # the table as it was last written
        if not self._rows and before_keys.exists():
            self._rows = [{"cells": cells, "typed": {}} for cells in self._read(before_keys)[0]]
            for row in self._rows:
                row["cells"]["student"] = re.sub(r"^'(?=[-=+@])", "", row["cells"]["student"])

    def _columns(self, header: list[str]) -> dict[str, int]:
        """A spreadsheet turns the headings 04.1 and 04.10 both into 4.1, or into dates."""
        columns: dict[str, int] = {}
        for name in self._headings:
            alike = [h for h in self._headings if h == name or _loose(h) == _loose(name)]
            found = [j for j, text in enumerate(header) if _loose(text) == _loose(name)]
            if all(header.count(h) == 1 for h in alike) or header.count(name) == 1 == len(found):
                columns[name] = header.index(name)
            elif len(found) == len(alike):
                columns[name] = found[alike.index(name)]
        first = columns.get("student", 0)
        if columns.get("total") == first + len(self._exercises) + 1:
            in_place = {name: first + k for k, name in enumerate(self._exercises, start=1)}
            if all(columns.get(name, j) == j for name, j in in_place.items()):
                columns |= in_place
        return columns

    def _read(self, path: Path) -> tuple[list[Cells], list[str]]:
        """The rows, and what else is in the file."""
        rows = read_cells(path, ["student", *(row["cells"]["student"] for row in self._rows)])
        start = next((k for k, row in enumerate(rows) if "student" in map(plain, row)), None)
        if start is None:
            raise ValueError(f"{path.name} has no column called student")
        header, rows = rows[start], rows[start + 1 :]
        columns = self._columns(header)
        unknown = {j for row in rows for j, cell in enumerate(row) if cell} - {*columns.values()}
        names = [f'"{header[j]}"' if header[j:] else str(j + 1) for j in sorted(unknown)]
        cells = [{name: row[j] for name, j in columns.items() if j < len(row)} for row in rows]
        problems = [f"column {name} is not one of the table's" for name in names]
        return cells, problems + ["there is text above the headings"] * bool(start)

    def _bases(self, cells: Cells) -> list[dict[str, Any]]:
        """The row that this one was when it was opened. Without its key, all that it has been."""
        name = cells.get("student", "")
        named = [row for row in self._rows if row["cells"]["student"] == name.removeprefix("'")]
        key = re.fullmatch(r"r(\d+)", cells.get("key", ""))
        if key and 0 < int(key[1]) <= len(self._rows):
            row = self._rows[int(key[1]) - 1]
            if not named or row["cells"]["student"] == named[0]["cells"]["student"]:
                return [row]  # even if the spreadsheet has mangled the name
        alike = [row for row in self._rows if _is_same(row["cells"]["student"], name)]
        return named or (alike if len({row["cells"]["student"] for row in alike}) == 1 else [])

    def _take(self, student: str, column: str, text: str) -> str:
        """Make one edit, or say what is wrong with it."""
        score, is_undone = _number(text), plain(text) in ("", AWAITING)
        most = self._points if column == "penalty" else self._exercises[column].points
        if not is_undone and (score is None or not 0 <= score <= most):
            return f"{student}, {column}: {text!r} is not a number from 0 to {most:g}"
        if student not in self._marks.students():  # absent, and so far only on the roster
            if is_undone:
                return ""
            self._marks.record(student, {})
        if column == "penalty":
            self._marks.set_penalty(student, score)
            print(f"Taken from the table: {student} has a penalty of {score or 0:g}.")
            return ""
        before = self._marks.row(student)
        self._marks.set_by_hand(student, self._exercises[column], score)
        if column in before.by_hand:
            now = "removed" if is_undone else f"now {shown(score)}"
            print(f"{student}, {column}: the hand mark {shown(before.scores[column])} is {now}.")
        return ""

    def _adopt_row(self, cells: Cells) -> list[str]:
        if not (bases := self._bases(cells)):
            return [f"there is no student {cells.get('student', '')!r}"]
        written, typed = bases[-1]["cells"], bases[-1]["typed"]
        student, problems = written["student"], []
        for column in [*self._exercises, "penalty"]:
            text = cells.get(column)
            if text is None or _is_same(written.get(column, ""), text):
                continue
            if column in typed and _is_same(typed[column], text):
                continue
            if any(_is_same(base["cells"].get(column, ""), text) for base in bases):
                problems.append(
                    f"{student}, {column}: without its key, {text!r} may be an old mark"
                )
            elif problem := self._take(student, column, text):
                problems.append(problem)
            else:
                typed[column] = text
        added = sum(_number(cells.get(name, "")) or 0 for name in self._exercises)
        sums = [f"{added - less:g}" for less in (0, _number(cells.get("penalty", "")) or 0)]
        if (total := cells.get("total")) and not any(
            _is_same(was, total) for was in [*sums, *(base["cells"]["total"] for base in bases)]
        ):
            problems.append(f"{student}: the total is computed; type a deduction under penalty")
        for column in ("note", "late", "by hand"):
            # Letters outside ASCII may have been lost in saving.
            olds = [_ascii(base["cells"].get(column, "")) for base in bases]
            if _ascii(cells.get(column, "")) not in ["", *olds] and not _number(cells[column]):
                problems.append(f"{student}: {column} is not read back")
        return problems

    def adopt_edits(self) -> None:
        """Move typed marks to the gradebook. If anything else was typed, say so and keep a copy."""
        for path in filter(Path.exists, [self.path.with_suffix(".xlsx"), self.path]):
            if (content := path.read_bytes()) == self._seen.get(path):
                continue
            self._seen[path] = content
            try:
                rows, problems = self._read(path)
            except ValueError as error:
                rows, problems = [], [str(error)]
            problems += [problem for cells in rows for problem in self._adopt_row(cells)]
            write_record(self._record, {"rows": self._rows})
            if problems:
                print(f"Not taken from {path.name}:", *problems, sep="\n  ")
            if problems and path == self.path:
                kept = keep_copy(content, path.parent, f"{path.stem}.edited", ".csv")
                print(f"Your version is kept as {kept}")

    def write(self, rows: list[Row]) -> None:
        latest = {row["cells"]["student"]: k for k, row in enumerate(self._rows, start=1)}
        table = [self._headings]
        for row in rows:
            by_hand = [e + " (for an earlier answer)" * (e in row.outdated) for e in row.by_hand]
            values = [row.student, *map(shown, [*row.scores.values(), row.total, self._points])]
            values += ["; ".join(row.notes), row.late, row.time]
            values += [shown(row.penalty) * bool(row.penalty), ", ".join(f"#{e}" for e in by_hand)]
            entry = {"cells": dict(zip(self._headings, values, strict=False)), "typed": {}}
            if row.student not in latest or self._rows[latest[row.student] - 1] != entry:
                self._rows.append(entry)
                latest[row.student] = len(self._rows)
            table.append([*map(_as_text, values), f"r{latest[row.student]}"])
        write_record(self._record, {"rows": self._rows})
        try:
            write_whole(self.path, as_csv(table, "utf-8-sig"))  # by this mark Excel knows UTF-8
        except PermissionError:
            raise UserError(
                f"{self.path} cannot be replaced. If it is open, save and close it, and run this "
                "again. No mark is lost."
            ) from None


def _loose(heading: str) -> str | float:
    return _number(heading) or plain(heading)


def _ascii(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9]", "", text)
