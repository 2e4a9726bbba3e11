"""The order of running: the student's own, with the instructor's cells put back where needed."""

from course_lib.classroom.grading.intake.work import Cell
from course_lib.classroom.grading.paper import Paper
from course_lib.classroom.homework.catalogue import is_test, marks


def in_order(cells: list[Cell], paper: Paper) -> list[Cell]:
    """The code cells. Each check is among them once, and after the answer that it checks."""
    steps = [cell for cell in cells if cell.kind == "code"]
    answer = None

    def places(index: int | None) -> list[int]:
        return [k for k, step in enumerate(steps) if step.index == index and index is not None]

    for index, blank in enumerate(paper.blank):
        if blank.cell_type != "code":
            continue
        section, own = paper.section[index], places(index)
        original = Cell("code", blank.source, index=index)
        if is_test(blank):
            check = steps[own[-1]] if own else original
            if not own or own[-1] < min(places(answer), default=0):
                # As late as its own exercise goes, before another can redefine a name.
                here = [k for k, step in enumerate(steps) if step.section(paper) == section]
                own.append(max([*here, *places(answer)], default=len(steps) - 1) + 1)
                steps.insert(own[-1], check)
            steps = [step for k, step in enumerate(steps) if k not in own[:-1]]
            continue
        needing = [
            k
            for k, step in enumerate(steps)
            if (step.index or 0) > index and section in ("", step.section(paper))
        ]
        if marks(blank).get("solution"):
            answer = index
        if not own or answer != index and own[0] > min(needing, default=own[0]):
            before = max(places(index - 1), default=-1) + 1  # the set-up precedes added cells too
            steps.insert(min(needing, default=len(steps)) if section else before, original)
    return steps
