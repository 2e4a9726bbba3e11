"""`mc-course assign`: make an assignment's source and its release."""

import copy
import hashlib
import json
import logging
import os
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from nbformat import NotebookNode, v4
from nbgrader.converters import GenerateAssignment, NbGraderException
from nbgrader.nbgraderformat import MetadataValidator, ValidationError
from nbgrader.preprocessors import ClearOutput

from course_lib.classroom.files import COMMAND, UserError, keep_copy
from course_lib.classroom.homework.catalogue import (
    CODE_STUB,
    TEXT_STUB,
    Exercise,
    by_grade_id,
    chapters,
    marks,
    split,
)
from course_lib.classroom.homework.course import Course, read_notebook, write_notebook
from course_lib.classroom.homework.handout import (
    KERNEL,
    is_worked,
    let_checks_fail,
    student_version,
)

INSTRUCTIONS = """# {name}

Run the set-up cells first. Write each answer in the cell provided, and run the check below it.
Your work is graded by these checks and by others like them, with different parameters. Save the
notebook, and hand in this file.
"""


def _digest(notebook: NotebookNode) -> str:
    content = [(cell.source, marks(cell).get("points")) for cell in notebook.cells]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def _is_edited(path: Path) -> bool:
    if not path.exists():
        return False
    notebook = read_notebook(path)
    return notebook.metadata.get("mc_course", {}).get("digest") != _digest(notebook)


def _choose(what: str) -> tuple[list[NotebookNode], list[Exercise]]:
    """The set-up and the exercises that one word on the command line stands for."""
    if what.endswith(".ipynb"):
        opening, exercises = split(read_notebook(Path(what)))
        if not exercises:
            raise UserError(f"{what} has no heading such as '## Exercise A1: Title (easy)'.")
        return opening, exercises
    wanted = re.sub(r"^(\d)\b", r"0\1", what)
    for opening, exercises in chapters():
        if chosen := [e for e in exercises if wanted in (e.id, e.id.split(".")[0])]:
            return [cell for cell in opening if cell.cell_type == "code"], chosen
    raise UserError(f"There is no chapter or exercise {what}. See them all with: {COMMAND} list")


def _compose(name: str, choices: Sequence[str]) -> NotebookNode:
    setup: list[NotebookNode] = []
    exercises: list[Exercise] = []
    for opening, chosen in map(_choose, choices):
        setup += [cell for cell in opening if cell not in setup]
        exercises += [exercise for exercise in chosen if exercise not in exercises]
    cells = [v4.new_markdown_cell(INSTRUCTIONS.format(name=name)), *setup]
    cells = copy.deepcopy(cells + [cell for exercise in exercises for cell in exercise.cells])
    models = [cell for exercise in exercises if exercise.by_hand for cell in exercise.cells]
    for number, cell in enumerate(cells):
        if cell not in models:  # whose figures the marker sees
            ClearOutput().preprocess_cell(cell, {}, number)
        label = marks(cell).get("grade_id", "")
        cell.id = label if re.fullmatch(r"[\w-]{1,64}", label, re.ASCII) else f"cell-{number}"
    return NotebookNode(v4.new_notebook(metadata=KERNEL), cells=cells)


def _validate(notebook: NotebookNode) -> None:
    exercises = split(notebook)[1]
    labels = [e.id for e in exercises] + [marks(c).get("grade_id") for c in notebook.cells]
    if repeated := [label for label, count in Counter(labels).items() if label and count > 1]:
        raise UserError(f"Two exercises or cells are both called {repeated[0]}: rename one.")
    try:
        MetadataValidator().validate_nb(notebook)
        student_version(notebook)
    except (ValidationError, RuntimeError) as error:
        raise UserError(
            f"nbgrader cannot use this notebook: {str(error).splitlines()[0]}"
        ) from None
    for exercise in exercises:
        if not exercise.graded:
            raise UserError(f"Exercise {exercise.id} has no cell that carries points.")


class _Generate(GenerateAssignment):
    def init_notebooks(self) -> None:
        """nbgrader's own takes the folder's path for a pattern, and so trips over a bracket."""
        folder = self._format_source(self.coursedir.assignment_id, self.coursedir.student_id)
        names = sorted(path.name for path in Path(folder).glob("[!.]*.ipynb"))
        self.assignments = {folder: [os.path.join(folder, name) for name in names]}  # noqa: PTH118


def release(course: Course) -> None:
    """Have nbgrader strip the source of its answers and hidden tests, and record it."""
    course.config.ClearSolutions.code_stub = {"python": CODE_STUB}
    course.config.ClearSolutions.text_stub = TEXT_STUB
    converter = _Generate(coursedir=course.directory, config=course.config, force=True)
    converter.log = logging.Logger("nbgrader", logging.ERROR)
    try:
        converter.start()
    except NbGraderException as error:
        raise UserError(f"nbgrader could not make the release: {error}") from None
    notebook = read_notebook(course.path("release"))
    notebook.cells = [cell for cell in notebook.cells if not is_worked(cell)]
    let_checks_fail(notebook)
    write_notebook(course.path("release"), notebook, digest=_digest(notebook))


def assign(course: Course, choices: Sequence[str], force: bool) -> None:
    """Without choices, release the source again as it stands."""
    source, released = course.path("source"), course.path("release")
    if not choices and not source.exists():
        raise UserError(f"Say what goes in it, as in: {COMMAND} assign {course.name} 04 05.2")
    notebook = _compose(course.name, choices) if choices else read_notebook(source)
    _validate(notebook)
    edited = [path for path in ([source] if choices else []) + [released] if _is_edited(path)]
    if edited and not force:
        raise UserError(
            f"{edited[0]} has been edited. Add --force to replace it (a copy is kept). To release "
            f"an edited source as it is, run: {COMMAND} assign {course.name}"
        )
    with course.gradebook() as gradebook:
        taken = any(a.name == course.name and a.num_submissions for a in gradebook.assignments)
    if (
        taken
        and source.exists()
        and by_grade_id(notebook).keys() != by_grade_id(read_notebook(source)).keys()
    ):
        raise UserError(
            f"{course.name} has been graded, so its exercises are fixed: use a new name."
        )
    for path in edited:  # outside source/ and release/, so that it is not handed to students
        kept = keep_copy(path.read_bytes(), course.root / "backups", f"{course.name}.", ".ipynb")
        print(f"Kept the edited version as {kept}")
    course.configure()
    if choices:
        write_notebook(source, notebook, digest=_digest(notebook))
    release(course)
    exercises = split(notebook)[1]
    print(f"{len(exercises)} exercise(s), {sum(e.points for e in exercises):g} points.")
    print(f"With answers: {source}\nTo hand out:  {released}")
