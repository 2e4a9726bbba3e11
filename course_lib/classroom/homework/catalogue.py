"""Split a notebook in nbgrader's source format into its exercises."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import nbformat
from nbformat import NotebookNode

from course_lib.classroom.files import material

CODE_STUB = "# Your code goes here.\nraise NotImplementedError"
TEXT_STUB = "*Double-click here and write your answer.*"
KINDS = "warm-up|written|find the bug|problem|investigation|easy|medium|hard"
HEADING = re.compile(rf"## Exercise ([\w.]+): (.+?)(?: \(({KINDS})\))? *$", re.MULTILINE)


def marks(cell: NotebookNode) -> dict[str, Any]:
    """What nbgrader knows about a cell: its grade_id, its points and its role."""
    return cell.metadata.get("nbgrader", {})


def by_grade_id(notebook: NotebookNode) -> dict[str, NotebookNode]:
    """The cells that nbgrader keeps track of, in order."""
    return {label: cell for cell in notebook.cells if (label := marks(cell).get("grade_id"))}


def is_test(cell: NotebookNode) -> bool:
    return bool(marks(cell).get("grade") and not marks(cell).get("solution"))


def is_marked_by_hand(cell: NotebookNode) -> bool:
    return bool(marks(cell).get("grade") and marks(cell).get("solution") or marks(cell).get("task"))


@dataclass
class Exercise:
    """The cells from one heading `## Exercise ID: Title (kind)` up to the next."""

    id: str
    title: str
    kind: str
    cells: list[NotebookNode] = field(default_factory=list)

    @property
    def graded(self) -> list[NotebookNode]:
        return [cell for cell in self.cells if is_test(cell) or is_marked_by_hand(cell)]

    @property
    def points(self) -> float:
        return sum(marks(cell)["points"] for cell in self.graded)

    @property
    def by_hand(self) -> bool:
        return any(map(is_marked_by_hand, self.cells))


def split(notebook: NotebookNode) -> tuple[list[NotebookNode], list[Exercise]]:
    """The cells before the first exercise, which set things up, and the exercises."""
    opening: list[NotebookNode] = []
    exercises: list[Exercise] = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and (heading := HEADING.match(cell.source)):
            exercises.append(Exercise(heading[1], heading[2], heading[3] or ""))
        (exercises[-1].cells if exercises else opening).append(cell)
    return opening, exercises


def chapters() -> Iterator[tuple[list[NotebookNode], list[Exercise]]]:
    """The same for each of the course's own notebooks of solutions."""
    for path in sorted((material() / "solutions").glob("*.ipynb")):
        yield split(nbformat.read(path, as_version=4))


def hidden_lines(code: str) -> set[int]:
    """The numbers, from 1, of the lines that belong to hidden tests."""
    lines, inside = set(), False
    for number, line in enumerate(code.split("\n"), start=1):
        inside = "BEGIN HIDDEN TESTS" in line or inside and "END HIDDEN TESTS" not in line
        if inside:
            lines.add(number)
    return lines
