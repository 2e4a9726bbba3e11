"""Turn a notebook of worked solutions, in nbgrader's source format, into the student's version."""

import copy

from nbformat import NotebookNode, v4
from nbgrader.preprocessors import ClearHiddenTests, ClearOutput, ClearSolutions

from course_lib.classroom.homework.catalogue import CODE_STUB, TEXT_STUB, is_test, split

KERNEL = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def is_worked(cell: NotebookNode) -> bool:
    """Whether the cell explains an answer, and so must not reach the student."""
    return "worked" in cell.metadata.get("tags", [])


def student_version(solutions: NotebookNode) -> NotebookNode:
    """The same notebook without answers, explanations, hidden tests or outputs."""
    notebook = copy.deepcopy(solutions)
    notebook.cells = [cell for cell in notebook.cells if not is_worked(cell)]
    clear_solutions = ClearSolutions(code_stub={"python": CODE_STUB}, text_stub=TEXT_STUB)
    for step in (clear_solutions, ClearHiddenTests(), ClearOutput()):
        notebook, _ = step.preprocess(notebook, {})
    for cell in filter(is_test, notebook.cells):
        cell.source = cell.source.rstrip()
    let_checks_fail(notebook)
    return notebook


def let_checks_fail(notebook: NotebookNode) -> None:
    """Make Run All go on past a failed check, and past a cell of free code not yet written."""
    for cell in notebook.cells:
        if is_test(cell):
            cell.metadata.tags = ["raises-exception"]
        elif cell.source == CODE_STUB:
            cell.source = "# Your code and figures go here. Add as many cells as you like."


def sheet(solutions: NotebookNode, name: str) -> NotebookNode:
    """The student's version for study alone: each exercise ends in a link to its worked answer."""
    notebook = student_version(solutions)
    opening, exercises = split(notebook)
    notebook.cells = opening
    for exercise in exercises:
        place = f"../solutions/{name}#cell-id={exercise.cells[0].id}"
        link = v4.new_markdown_cell(
            f"[The worked answer to {exercise.id}]({place})",
            id=f"link-{exercise.id.replace('.', '-')}",
            metadata={"tags": ["link"]},
        )
        notebook.cells += [*exercise.cells, link]
    return notebook
