"""An instructor's folder, laid out as nbgrader expects."""

import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbgrader.api import Gradebook
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config, PyFileConfigLoader

from course_lib.classroom.files import UserError, write_whole

FORMAT = 1  # of what this package keeps under "mc_course" in a notebook's metadata
CONFIGURATION = """c = get_config()  # noqa: F821
c.CourseDirectory.course_id = "monte-carlo"
c.OverwriteCells.add_missing_cells = True
"""


class Course:
    """One assignment in the folder root. An existing nbgrader_config.py is respected."""

    def __init__(self, root: Path, name: str) -> None:
        if not re.fullmatch(r"\w[\w.-]{0,59}(?<!\.)", name):
            raise UserError(f"Name the assignment with letters, digits, - and _, not {name!r}.")
        self.root, self.name = root.resolve(), name
        self.config = Config()
        self.config.CourseDirectory.course_id = "monte-carlo"
        if (self.root / "nbgrader_config.py").exists():
            self.config.merge(
                PyFileConfigLoader("nbgrader_config.py", str(self.root)).load_config()
            )
        self.config.CourseDirectory.merge(Config(root=str(self.root), assignment_id=name))
        self.directory = CourseDirectory(config=self.config)

    def path(self, step: str, student: str = ".", suffix: str = ".ipynb") -> Path:
        """The assignment's file at a step: source, release, submitted, autograded or feedback."""
        folder = getattr(self.directory, f"{step}_directory")
        return Path(self.directory.format_path(folder, student, self.name)) / (self.name + suffix)

    def gradebook(self) -> Gradebook:
        return Gradebook(self.directory.db_url, self.directory.course_id)

    def configure(self) -> None:
        """Give nbgrader's own commands the settings that they need, unless they have some."""
        if not (self.root / "nbgrader_config.py").exists():
            write_whole(self.root / "nbgrader_config.py", CONFIGURATION.encode())


def read_notebook(path: Path) -> NotebookNode:
    try:
        notebook = nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4)
    except (ValueError, AttributeError, TypeError, nbformat.ValidationError) as error:
        raise UserError(f"{path} is not a readable notebook: {str(error)[:100]}") from None
    if notebook.metadata.get("mc_course", {}).get("format", FORMAT) > FORMAT:
        raise UserError(f"{path} was made by a newer version of the course: update this one.")
    return notebook


def write_notebook(path: Path, notebook: NotebookNode, **record: object) -> None:
    notebook.metadata.mc_course = {"format": FORMAT, **record}
    write_whole(path, nbformat.writes(notebook).encode(errors="replace"))
