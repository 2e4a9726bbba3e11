"""The assignment that is being graded, as the instructor has it and as the students got it."""

import hashlib

from nbformat import NotebookNode
from nbgrader.preprocessors import ClearMarkScheme

from course_lib.classroom.files import UserError
from course_lib.classroom.homework.catalogue import marks, split
from course_lib.classroom.homework.course import Course, read_notebook
from course_lib.classroom.homework.handout import is_worked, student_version


class Paper:
    """`master`, `blank` and `section` have an entry for each cell that was handed out."""

    def __init__(self, course: Course) -> None:
        path = course.path("source")
        if not path.exists():
            raise UserError(f"There is no {path}. Grade in the folder where you assigned it.")
        self.folder, self.source = path.parent, read_notebook(path)
        self.master = [cell for cell in self.source.cells if not is_worked(cell)]
        self.blank = ClearMarkScheme().preprocess(student_version(self.source), {})[0].cells
        opening, self.exercises = split(NotebookNode(cells=self.master))
        self.section = [""] * len(opening) + [e.id for e in self.exercises for _ in e.cells]
        self.points = sum(exercise.points for exercise in self.exercises)

    def digest(self) -> str:
        """Changes with anything that could change a mark or a page."""
        cells = [(cell.source, marks(cell).get("points")) for cell in self.source.cells]
        digest = hashlib.sha256(ascii(cells).encode())
        for path in sorted(self.folder.rglob("*")):
            if path.is_file() and path.suffix not in (".ipynb", ".pyc") and path.name[0] != ".":
                digest.update(path.read_bytes())
        return digest.hexdigest()
