"""An instructor's folder, laid out as nbgrader expects."""

import json
import re
from pathlib import Path
from typing import Any

import nbformat
import nbgrader.api
import sqlalchemy
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from nbformat import NotebookNode
from nbgrader.api import Gradebook
from nbgrader.coursedir import CourseDirectory
from nbgrader.dbutil import ALEMBIC_DIR
from traitlets.config import Config, PyFileConfigLoader

from course_lib.classroom.files import RESERVED, UserError, write_whole

NEWEST = 2  # format of what this package keeps under "mc_course" in a notebook's metadata
CONFIGURATION = """c = get_config()  # noqa: F821
c.CourseDirectory.course_id = "monte-carlo"
c.OverwriteCells.add_missing_cells = True
"""
WITHOUT_WORKED = """c.Exporter.preprocessors = ["nbconvert.preprocessors.TagRemovePreprocessor"]
c.TagRemovePreprocessor.remove_cell_tags = {"worked"}
"""

# nbgrader asks a program called alembic for this, which need not be on PATH.
nbgrader.api.get_alembic_version = lambda: str(ScriptDirectory(ALEMBIC_DIR).get_current_head())


class Course:
    """One assignment in the folder root. An existing nbgrader_config.py is respected."""

    def __init__(self, root: Path, name: str) -> None:
        if not re.fullmatch(r"\w[\w.-]{0,59}(?<!\.)", name) or RESERVED.match(name):
            raise UserError(f"Name the assignment with letters, digits, - and _, not {name!r}.")
        self.root, self.name = root.resolve(), name
        self.config = Config()
        self.config.CourseDirectory.course_id = "monte-carlo"
        if (self.root / "nbgrader_config.py").exists():
            self.config.merge(
                PyFileConfigLoader("nbgrader_config.py", str(self.root)).load_config()
            )
        self.config.CourseDirectory.merge(Config(root=str(self.root), assignment_id=name))
        database = sqlalchemy.URL.create("sqlite", database=str(self.root / "gradebook.db"))
        self.config.CourseDirectory.setdefault("db_url", database.render_as_string())
        self.directory = CourseDirectory(config=self.config)

    def path(self, step: str, student: str = ".", suffix: str = ".ipynb") -> Path:
        """The assignment's file at a step: source, release, submitted, autograded or feedback."""
        folder = getattr(self.directory, f"{step}_directory")
        return Path(self.directory.format_path(folder, student, self.name)) / (self.name + suffix)

    def gradebook(self) -> Gradebook:
        self.root.mkdir(parents=True, exist_ok=True)
        gradebook = Gradebook(self.directory.db_url, self.directory.course_id)
        with gradebook.engine.begin() as connection:
            # If its making was cut short, it has today's tables but does not say so.
            columns = sqlalchemy.inspect(connection).get_columns("grade_cells")
            schema = MigrationContext.configure(connection)
            if not schema.get_current_heads() and all(c["name"] != "name" for c in columns):
                schema.stamp(ScriptDirectory(ALEMBIC_DIR), "head")
        return gradebook

    def configure(self) -> None:
        """Give nbgrader's own commands the settings that they need, unless they have some."""
        path = self.root / "nbgrader_config.py"
        if not path.exists() or path.read_bytes() == CONFIGURATION.encode():
            write_whole(path, (CONFIGURATION + WITHOUT_WORKED).encode())


def read_notebook(path: Path) -> NotebookNode:
    try:
        notebook = nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4)
    except (ValueError, AttributeError, TypeError, nbformat.ValidationError) as error:
        raise UserError(f"{path} is not a readable notebook: {str(error)[:100]}") from None
    if notebook.metadata.get("mc_course", {}).get("format", 1) > NEWEST:
        raise UserError(f"{path} was made by a newer version of the course: update this one.")
    return notebook


def record_of(path: Path) -> dict[str, Any]:
    """What this package noted in a notebook; nothing, if the file is missing or damaged."""
    try:
        record = dict(json.loads(path.read_bytes())["metadata"]["mc_course"])
    except (OSError, ValueError, LookupError, TypeError):
        return {}
    if record.get("format", 1) > NEWEST:
        raise UserError(f"{path} was made by a newer version of the course: update this one.")
    return record


def write_notebook(path: Path, notebook: NotebookNode, format: int = 1, **record: object) -> None:
    notebook.metadata.mc_course = {"format": format, **record}
    write_whole(path, nbformat.writes(notebook).encode(errors="replace"))
