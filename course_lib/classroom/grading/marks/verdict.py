"""The mark of each cell. When in doubt it is None, which awaits a person."""

from dataclasses import dataclass, field

from nbformat import NotebookNode, from_dict
from nbgrader.utils import determine_grade

from course_lib.check.running import NOT_ATTEMPTED
from course_lib.classroom.grading.intake.work import Cell, Work
from course_lib.classroom.grading.paper import Paper
from course_lib.classroom.grading.running.limits import Outcome
from course_lib.classroom.homework.catalogue import is_marked_by_hand, is_test, marks


@dataclass
class Verdict:
    scores: dict[str, float | None] = field(default_factory=dict)  # by grade_id
    causes: dict[str, list[str]] = field(default_factory=dict)  # by exercise
    notes: list[str] = field(default_factory=list)


def _showed_ticks(cell: Cell) -> bool:
    saved = str(cell.saved.get("outputs", ""))
    return "✓" in saved and "'output_type': 'error'" not in saved


def _by_nbgrader(check: NotebookNode, outcome: Outcome) -> float:
    if outcome.error:
        return 0
    return determine_grade(from_dict({**check, "outputs": outcome.outputs}))[0]


def judge(work: Work, outcomes: dict[Cell, Outcome], paper: Paper) -> Verdict:
    verdict, own = Verdict(notes=list(work.notes)), work.own(paper)
    ran = {cell.index: (cell, outcome) for cell, outcome in outcomes.items()}
    troubles: dict[str, str] = {}
    for cell, outcome in outcomes.items():
        place = "an added cell" if cell.index is None else paper.section[cell.index] or "set-up"
        if outcome.trouble or place == "set-up" and outcome.error:
            troubles.setdefault(place, f"{place}: {outcome.trouble or outcome.error[:100]}")
    verdict.notes += troubles.values()
    # Prose outside the answers' cells may be an answer, wherever it stands.
    has_loose_prose = any(c.is_own and c.index is None and c.kind != "code" for c in work.cells)
    answer = None
    for index, master in enumerate(paper.master):
        label, section = marks(master).get("grade_id", ""), paper.section[index]
        answer = index if marks(master).get("solution") and master.cell_type == "code" else answer
        score: float | None = 0
        if is_marked_by_hand(master):
            is_task = marks(master).get("task") and work.notebook
            score = None if section in own or has_loose_prose or work.is_unread or is_task else 0
        elif not is_test(master):
            continue
        elif index not in ran:
            score = None if work.is_unread else 0
        else:
            cell, outcome = ran[index]
            given = ran.get(answer) if answer is not None else None
            doubt = ""
            try:
                score = _by_nbgrader(master, outcome)
            except ValueError:
                doubt = "the test gave more than its points"
            if outcome.error:
                # A check cannot say much about a function whose own cell failed.
                cause = given[1].cause if given and "is not defined" in outcome.error else ""
                cause = NOT_ATTEMPTED if given and not given[0].is_own else cause
                verdict.causes.setdefault(section, []).append(cause or outcome.cause)
                near = range((answer or 0) - 1, index + 1)
                is_elsewhere = any(
                    c.index is None and c.after in near for c in own.get(section, [])
                )
                if _showed_ticks(cell) and (outcome.trouble or not outcome.is_hidden):
                    doubt = "the saved notebook shows ticks, but the check fails when all is rerun"
                elif given and not given[0].is_own and is_elsewhere:
                    doubt = "the answer's cell is untouched, but there is work beside it"
                elif given and not given[0].is_own and work.is_unread:
                    doubt = "the answer's cell is untouched, but there is another file"
            if doubt:
                score = None
                verdict.notes.append(f"{section}: {doubt}")
        verdict.scores[label] = score
    verdict.notes = list(dict.fromkeys(verdict.notes))
    return verdict
