"""Take a student's own cells out of a notebook, however it was rearranged.

Everything else, the tests above all, comes from the instructor's source.
"""

import json
import re
from dataclasses import dataclass, field
from typing import Any

from nbformat import NotebookNode

from course_lib.classroom.homework.catalogue import is_test, marks
from course_lib.classroom.submissions import LARGEST_FILE, File


@dataclass
class Work:
    """`order` lists what to run: (grade_id, text), with no id for a cell that the student added."""

    answers: dict[str, str] = field(default_factory=dict)
    order: list[tuple[str, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    recognised: int = 0  # cells


def _cells(file: File) -> list[dict[str, Any]]:
    """The cells of a notebook; a ValueError says what else the file is."""
    if file.size > LARGEST_FILE:
        raise ValueError(f"is over {LARGEST_FILE // 10**6} MB")
    try:
        content = file.read() if file.read else b""
    except Exception as error:  # each method of compression has errors of its own
        raise ValueError(f"cannot be read ({error})") from None
    if not content.strip():
        raise ValueError("is empty")
    try:
        try:
            notebook = json.loads(content)
        except UnicodeDecodeError:
            notebook = json.loads(content.decode("cp1252"))
        return [
            {
                "code": cell["cell_type"] == "code",
                "labels": [
                    str((cell.get("metadata") or {}).get("nbgrader", {}).get("grade_id")),
                    str(cell.get("id")),
                ],
                "text": "".join(cell["source"]).replace("\r\n", "\n"),
            }
            for cell in notebook["cells"]
        ]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        is_cut = file.parts[-1].lower().endswith(".ipynb") and not content.startswith(b"%PDF")
        raise ValueError("is cut short or damaged" if is_cut else "is not a notebook") from None


def _functions(text: str) -> set[str]:
    return set(re.findall(r"^def (\w+)", text, re.MULTILINE))


def _same(a: str, b: str) -> bool:
    return a.split() == b.split()


def _label(cell: dict[str, Any], blank: dict[str, NotebookNode], before: str) -> str:
    """Which cell of the assignment this is: by its metadata or, if that is lost, by its place."""
    for label in cell["labels"]:
        if label in blank:
            return label
    for label, original in blank.items():
        if not marks(original).get("solution") and _same(original.source, cell["text"]):
            return label
    labels = list(blank)
    following = labels[labels.index(before) + 1 :][:1] if before else []
    for label in following:
        if (
            not cell["code"]
            and blank[label].cell_type == "markdown"
            and marks(blank[label])["solution"]
        ):
            return label
    return ""


def _extract(cells: list[dict[str, Any]], blank: dict[str, NotebookNode]) -> Work:
    work, label, seen = Work(), "", set()
    for cell in cells:
        label, text = _label(cell, blank, label), cell["text"]
        if label in seen:
            work.notes.append(f"cell {label} was copied")
        seen |= {label} - {""}
        if not label:  # a cell of the student's own, which may stand in for an answer
            owners = (
                k
                for k, c in blank.items()
                if marks(c).get("solution") and _functions(c.source) & _functions(text)
            )
            if cell["code"] and text.strip():
                work.order.append(("", text))
                for owner in owners:
                    work.answers.setdefault(owner, text)
        elif is_test(blank[label]):
            work.order.append((label, ""))
            if not _same(text, blank[label].source):
                work.notes.append(f"test {label} was edited, and the original was used")
        elif not _same(text, blank[label].source):
            is_answer = marks(blank[label]).get("solution")
            if is_answer:
                earlier = work.answers.get(label) if blank[label].cell_type == "markdown" else None
                work.answers[label] = (
                    f"{earlier}\n\n{text}" if earlier and earlier != text else text
                )
            if blank[label].cell_type == "code":
                work.order.append((label if is_answer else "", text))
    work.recognised = len(seen) + len(work.answers)
    work.notes += [
        f"cell {k} was deleted"
        for k, c in blank.items()
        if k not in seen and seen and (is_test(c) or marks(c).get("solution"))
    ]
    return work


def _place_tests(work: Work, blank: dict[str, NotebookNode]) -> None:
    """Run each test once: where the student has it if that is after its answer, or else last."""
    answer = ""
    for label, original in blank.items():
        if marks(original).get("solution"):
            answer = label
            if label not in work.answers and original.cell_type == "code":
                work.order.insert(0, (label, original.source))  # so that it says "not attempted"
        elif is_test(original):
            given = [
                i for i, (_, text) in enumerate(work.order) if text == work.answers.get(answer)
            ]
            places = [
                i
                for i, (k, _) in enumerate(work.order)
                if k == label and i > max(given, default=-1)
            ]
            work.order.insert(places[-1] if places else len(work.order), (label, original.source))
            work.order = [step for step in work.order if step != (label, "")]


def read_work(files: list[File], blank: dict[str, NotebookNode]) -> Work:
    """The work in the best of a student's files: the one with most answers, and then the latest.

    blank holds the cells of the release, by grade_id. A file for something else gives no work.
    """
    best, rank, used, problems = Work(), None, "", []
    for file in files:
        try:
            work = _extract(_cells(file), blank)
            if not work.recognised:
                raise ValueError("is not this assignment")
        except ValueError as error:
            problems.append(f"{file.parts[-1]} {error}")
            continue
        if rank is None or (len(work.answers), file.modified) >= rank:
            best, rank, used = work, (len(work.answers), file.modified), file.parts[-1]
    if not used:
        return Work(notes=["nothing to grade: " + (", ".join(problems[:5]) or "no file")])
    if len(files) > 1:
        best.notes.insert(0, f"{len(files)} files, of which {used} was graded")
    _place_tests(best, blank)
    return best
