"""The notebook that the formgrader shows: the assignment, the student's work, and the model.

Its Markdown is already HTML, since the formgrader would run a student's scripts and fetches its
mathematics from the network. Under `mc_course`, a cell's metadata has what the feedback needs:
`role` (given, own, blank, check or model), the Markdown `text`, and a check's `shown` outputs.
"""

import base64
import copy
import mimetypes
import textwrap
from contextlib import suppress
from typing import Any

from nbformat import NotebookNode, from_dict, v4

from course_lib.classroom.grading import markup
from course_lib.classroom.grading.intake.work import Cell, Work
from course_lib.classroom.grading.paper import Paper
from course_lib.classroom.grading.running.limits import Outcome
from course_lib.classroom.homework.catalogue import is_test, marks
from course_lib.classroom.homework.handout import KERNEL, is_worked

FORMAT = 2
HIDDEN_FAILURE = "✗ The visible checks passed, but a hidden one, with other parameters, did not."
BOX = '<div style="border-left:4px solid {};padding-left:1em"><p><b>{}</b></p>{}</div>'
BLUE, GREEN = "#0072B2", "#009E73"


def _prose(html: str, role: str, text: str = "", pictures: Any = None) -> NotebookNode:
    cell = NotebookNode(cell_type="markdown", source=html)
    cell.metadata = from_dict({"mc_course": {"role": role, "text": text}})
    if pictures:
        cell.attachments = from_dict(pictures)
    return cell


def _code(text: str, role: str, outputs: list[NotebookNode]) -> NotebookNode:
    cell = NotebookNode(cell_type="code", source=text, outputs=outputs, execution_count=None)
    cell.metadata = from_dict({"mc_course": {"role": role}})
    return cell


def _pictures_beside(work: Work) -> dict[str, markup.Bundle]:
    found = {}
    for file in work.others:
        if (kind := mimetypes.guess_type(file.name)[0]) in markup.PICTURES:
            with suppress(ValueError):
                found[file.parts[-1]] = {kind: base64.b64encode(file.read()).decode()}
    return found


def _own(cell: Cell, outcome: Outcome | None, beside: dict[str, markup.Bundle]) -> NotebookNode:
    if cell.kind == "code":
        outputs = list(markup.safe_outputs(outcome.outputs if outcome else []))
        if outcome and outcome.error:
            outputs.append(markup.stream(outcome.error))
        saved = list(markup.safe_outputs(cell.saved.get("outputs")))
        figures = [output for output in saved if "data" in output]
        if not outcome:
            outputs = saved
        elif len(figures) > sum("data" in output for output in outputs):
            outputs += [markup.stream("\nAs saved in the notebook that was handed in:\n"), *figures]
        return _code(cell.text, "own", outputs)
    attached = cell.saved.get("attachments")
    attached = attached if isinstance(attached, dict) else {}
    pictures = {k: dict([found]) for k, v in attached.items() if (found := markup.picture(v))}
    pictures |= {name: beside.pop(name) for name in list(beside) if name in cell.text}
    text = cell.text if cell.kind == "markdown" else f"~~~~~\n{cell.text}\n~~~~~"
    return _prose(markup.markdown(text, pictures), "own", text, pictures)


def _check(master: NotebookNode, outcome: Outcome | None) -> NotebookNode:
    outcome = outcome or Outcome(error="Not run: there is nothing to grade.")
    cell = _code(master.source, "check", list(markup.safe_outputs(outcome.outputs)))
    shown = list(markup.safe_outputs([o for o in outcome.outputs if not o.get("hidden")]))
    if error := outcome.error:
        lines = [textwrap.fill(line, 100) for line in error.splitlines()]
        cell.outputs.append(v4.new_output("error", ename="", evalue=error, traceback=lines))
        shown.append(markup.stream(HIDDEN_FAILURE if outcome.is_hidden else error))
    cell.metadata.mc_course.shown = shown
    return cell


def _instructors(cell: NotebookNode) -> str:
    return markup.instructors(cell.source, cell.get("attachments"))


def _model(cell: NotebookNode, title: str) -> list[NotebookNode]:
    if cell.cell_type == "code":
        outputs = list(markup.safe_outputs(cell.outputs))
        figures = "".join(markup.image(output.get("data")) for output in outputs)
        text = "".join(output.get("text", "") for output in outputs)
        code = markup.instructors(f"~~~~~\n{cell.source}\n~~~~~")
        html = f"<details><summary><a>Show its code</a></summary>{code}</details>{figures}"
        html += markup.instructors(f"~~~~~\n{text}\n~~~~~") if text else ""
    else:
        html = _instructors(cell)
    return [_prose(BOX.format(GREEN, title, html), "model")]


def write_up(
    work: Work, outcomes: dict[Cell, Outcome], paper: Paper, notes: list[str]
) -> NotebookNode:
    beside, by_hand = _pictures_beside(work), {e.id for e in paper.exercises if e.by_hand}
    ran = {cell.index: outcome for cell, outcome in outcomes.items()}
    own = {c: _own(c, outcomes.get(c), beside) for c in work.cells if c.is_own}

    def added(after: int) -> list[NotebookNode]:
        cells = []
        for cell in (own[c] for c in own if c.index is None and c.after == after):
            if cell.cell_type == "markdown":
                cell.source = BOX.format(BLUE, "The student wrote:", cell.source)
            else:
                cells.append(_prose(BOX.format(BLUE, "The student added:", ""), "model"))
            cells.append(cell)
        return cells

    cells = added(-1)
    if notes:
        listed = markup.markdown("\n".join(f"- `{note.replace('`', '')}`" for note in notes))
        cells.insert(0, _prose(BOX.format("#D55E00", "Notes", listed), "model"))
    if beside:
        cells.append(_prose(markup.markdown("Handed in too:", beside), "own", "", beside))
    index, models = -1, list[NotebookNode]()
    for master in paper.source.cells:
        if is_worked(master):
            is_rubric = "rubric" in master.metadata.tags
            cells += [*models, *_model(master, "Rubric" if is_rubric else "Worked answer")]
            models = []
            continue
        index += 1
        blank, section = paper.blank[index], paper.section[index]
        if index and section != paper.section[index - 1]:
            cells, models = cells + models, []
        if is_test(master) and master.cell_type == "code":
            cell = _check(master, ran.get(index))
        elif answer := next((own[c] for c in own if c.index == index), None):
            cell = answer
        else:
            role = "blank" if marks(master).get("solution") else "given"
            shown = blank if role == "blank" else master
            if master.cell_type == "code":
                cell = _code(shown.source, role, [])
            else:
                cell = _prose(_instructors(shown), role, blank.source, blank.get("attachments"))
        if marks(master):
            cell.metadata.nbgrader = copy.deepcopy(marks(master))
        if marks(master).get("solution") and section in by_hand:
            models += _model(master, "Model answer")
        cell.metadata.mc_course.exercise = section
        cells += [cell, *added(index)]
    cells, section = cells + models, ""
    for number, cell in enumerate(cells):
        section = cell.metadata.mc_course.setdefault("exercise", section)
        cell.id = f"cell-{number}"
    return NotebookNode(v4.new_notebook(metadata=KERNEL), cells=cells)
