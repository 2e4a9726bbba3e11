"""Find the labs that a notebook shows, and make them as the notebook does."""

import ast
import contextlib
import io
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib as mpl
import nbformat
from IPython.core.inputtransformer2 import TransformerManager
from IPython.core.interactiveshell import InteractiveShell
from nbformat import NotebookNode

from course_lib import labs


@dataclass(frozen=True)
class Call:
    """A cell that shows a lab."""

    notebook: Path
    cell: int
    code: str  # all that must run to make the lab; the last statement gives it
    text: str  # its question and its answer
    name: str

    @property
    def stands_alone(self) -> bool:
        return _stands_alone(self.code)

    def make(self) -> labs.Lab:
        *steps, last = ast.parse(self.code).body
        assert isinstance(last, ast.Expr)
        names: dict[str, Any] = {"labs": labs, "get_ipython": InteractiveShell.instance}
        if steps:
            mpl.use("svg")  # draws nothing until asked, and opens no window
            names["display"] = print
            steps = [step for step in steps if ast.unparse(step) != "plt.show()"]
        with (
            contextlib.chdir(self.notebook.parent),
            contextlib.redirect_stdout(io.StringIO()),
            mpl.rc_context(),
        ):
            exec(compile(ast.Module(steps, []), self.notebook, "exec"), names)
            return eval(ast.unparse(last), names)


def saved_output(cell: NotebookNode) -> NotebookNode | None:
    """The output in which a lab left its picture and numbers, if the cell has one."""
    for output in cell.get("outputs", []):
        if output.get("data", {}).get("text/plain", "").startswith("Lab: "):
            return output
    return None


def _stands_alone(code: str) -> bool:
    return {node.id for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)} == {"labs"}


def find(path: Path) -> list[Call]:
    cells, calls = nbformat.read(path, as_version=4).cells, []
    for i, cell in enumerate(cells):
        if not saved_output(cell):
            continue
        code = cell.source
        used = [node.attr for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Attribute)]
        names = [name for name in used if name in labs.__all__]
        if not names:
            raise ValueError(f"Cell {i} of {path.name} must show its lab as labs.name(...).")
        if not _stands_alone(code):  # such as a lab on the chapter's own data
            earlier = [c.source for c in cells[:i] if c.cell_type == "code" and not saved_output(c)]
            code = "\n".join(map(TransformerManager().transform_cell, [*earlier, code]))
        question = cells[i - 1].source.rpartition("**Predict")[2]
        answer = "".join(c.source for c in cells[i + 1 : i + 2]).partition("</details>")[0]
        calls.append(Call(path, i, code, f"{question}\n{answer}", names[0]))
    return calls
