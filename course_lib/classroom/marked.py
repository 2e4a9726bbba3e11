"""One submission, run and written up as a notebook that nbgrader's formgrader can show."""

import copy
import re
import threading
from pathlib import Path

from nbformat import NotebookNode, v4
from nbgrader.utils import compute_checksum

from course_lib.classroom.homework.catalogue import by_grade_id, is_test, marks, split
from course_lib.classroom.runner import Limits, Outcome, run_cells
from course_lib.classroom.work import Work

HIDDEN_FAILURE = "✗ The visible checks passed, but a hidden one, with other parameters, did not."
TROUBLE = re.compile(
    r"stopped: .*|not run: .*|still running after \S+ seconds|MemoryError|input\(\) cannot.*"
)


def _record(cell: NotebookNode, outcome: Outcome) -> None:
    """Outputs for the instructor, and under mc_course what the student may see of them."""
    text = outcome.shown + outcome.secret
    cell.outputs = [v4.new_output("stream", name="stdout", text=text)] * bool(text)
    if outcome.error:
        cell.outputs.append(
            v4.new_output("error", ename="Error", evalue=outcome.error, traceback=[outcome.error])
        )
    error = HIDDEN_FAILURE if outcome.error and outcome.hidden else outcome.error
    cell.metadata.mc_course = {"shown": outcome.shown + "\n[cut]\n" * outcome.is_cut + error}


def _note(role: str, outcome: Outcome) -> str:
    """What an instructor should know beyond the mark. An ordinary failed check is not that."""
    if trouble := TROUBLE.search(outcome.error):
        return trouble[0].replace("MemoryError", "ran out of memory")
    if outcome.error and role in ("answer", "setup"):
        return outcome.error.splitlines()[0][:100]
    return "its output was cut" * outcome.is_cut


def mark(
    work: Work,
    source: NotebookNode,
    blank: dict[str, NotebookNode],
    files: Path,
    limits: Limits,
    stop: threading.Event,
) -> tuple[NotebookNode, list[str]]:
    """The source with the student's answers and what came of them, and notes for the table."""
    notebook = copy.deepcopy(source)
    cells = by_grade_id(notebook)
    places = {marks(c).get("grade_id"): e.id for e in split(notebook)[1] for c in e.cells}
    for label, cell in cells.items():
        if marks(cell).get("solution"):
            cell.source = blank[label].source
        cell.metadata.nbgrader.checksum = compute_checksum(cell)
        cell.source = work.answers.get(label, cell.source)
        if is_test(cell):
            _record(cell, Outcome(error="not run: there is nothing to grade"))
    steps = [
        ("setup", cell, cell.source)
        for cell in notebook.cells
        if cell.cell_type == "code" and not is_test(cell) and not marks(cell).get("solution")
    ]
    for label, text in work.order:
        if not label:
            notebook.cells.append(v4.new_code_cell(text))
            steps.append(("extra", notebook.cells[-1], text))
        elif is_test(cells[label]):
            steps.append(("test", cells[label], cells[label].source))
        else:
            steps.append(("answer", cells[label], text))
    notes = list(work.notes)
    outcomes = (
        run_cells([(role, text) for role, _, text in steps], files, limits, stop)
        if work.order
        else []
    )
    for (role, cell, _), outcome in zip(steps, outcomes, strict=False):
        _record(cell, outcome)
        if note := _note(role, outcome):
            label = marks(cell).get("grade_id", "")
            notes.append(f"{places.get(label, role) if label else 'an added cell'}: {note}")
    return notebook, list(dict.fromkeys(notes))
