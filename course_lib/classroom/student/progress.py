"""What is passed, failed and untried, as the saved sheets in a student's folder show it."""

import json
from collections import defaultdict
from pathlib import Path
from typing import Any

from course_lib.classroom.files import UserError
from course_lib.classroom.homework.catalogue import (
    TEXT_STUB,
    Exercise,
    chapters,
    is_test,
    marks,
)

STATES = ["untried", "failed", "partly passed", "written", "passed"]  # from the least advanced


def _state(cell: dict[str, Any]) -> str:
    """Of a check, or of a written answer, which only a person can pass."""
    if cell["cell_type"] != "code":
        return "untried" if "".join(cell["source"]).strip() in ("", TEXT_STUB) else "written"
    outputs = cell.get("outputs", [])
    if errors := [output["evalue"] for output in outputs if output["output_type"] == "error"]:
        return "untried" if "not attempted yet" in errors[0] else "failed"
    return "passed" if any("✓" in "".join(o.get("text", "")) for o in outputs) else "untried"


def _saved(folder: Path) -> tuple[dict[str, str], list[str]]:
    """The best state of each cell over all copies of its sheet, and the unreadable files."""
    states: dict[str, str] = {}
    unreadable = []
    for path in sorted((folder / "exercises").rglob("*.ipynb")):
        if any(part.startswith(".") for part in path.relative_to(folder).parts):
            continue
        try:
            for cell in json.loads(path.read_bytes())["cells"]:
                label = cell.get("metadata", {}).get("nbgrader", {}).get("grade_id", cell.get("id"))
                states[label] = max(states.get(label, STATES[0]), _state(cell), key=STATES.index)
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            unreadable.append(f"{path.relative_to(folder)} could not be read, and is not counted.")
    return states, unreadable


def _overall(exercise: Exercise, states: dict[str, str]) -> str:
    cells = list(filter(is_test, exercise.cells)) or exercise.graded
    seen = {states.get(marks(cell)["grade_id"], "untried") for cell in cells}
    return "partly passed" if "passed" in seen and len(seen) > 1 else max(seen, key=STATES.index)


def summary(folder: Path) -> str:
    """A line for each sheet that has been begun, and the totals."""
    if not (folder / "exercises").is_dir():
        raise UserError(
            f"{folder} has no folder of exercises. Name the folder that the course opens in."
        )
    states, lines = _saved(folder)
    totals, untouched = dict.fromkeys(STATES[::-1], 0), []
    for _, exercises in chapters():
        sheet, ids = exercises[0].id[:2], defaultdict(list)
        for exercise in exercises:
            state = _overall(exercise, states)
            ids[state].append(exercise.id)
            totals[state] += 1
        if set(ids) == {"untried"}:
            untouched.append(sheet)
        else:
            groups = (f"{state} {' '.join(ids[state])}" for state in totals if state in ids)
            lines.append(f"Sheet {sheet}: {'; '.join(groups)}")
    lines += [f"Sheets not begun: {' '.join(untouched)}"] * bool(untouched)
    counts = ", ".join(f"{count} {state}" for state, count in totals.items() if count)
    return "\n".join([*lines, f"In all: {counts}. Only what you have saved is counted."])
