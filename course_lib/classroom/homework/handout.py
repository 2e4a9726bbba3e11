"""Turn a notebook of worked solutions, in nbgrader's source format, into the student's version."""

import copy

from nbformat import NotebookNode
from nbgrader.preprocessors import ClearHiddenTests, ClearOutput, ClearSolutions

from course_lib.classroom.homework.catalogue import CODE_STUB, TEXT_STUB, is_test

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
    """Make Run All go on past a failed check."""
    for cell in filter(is_test, notebook.cells):
        cell.metadata.tags = ["raises-exception"]
