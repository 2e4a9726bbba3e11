"""A chapter is safe to play with. The test that runs its cells again is in backwards.py."""

import ast
import symtable
from collections import Counter

import nbformat
import pytest

from tests import ROOT

PATHS = sorted((ROOT / "notebooks").glob("[0-9]*.ipynb"))
each_chapter = pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)


def code(notebook):
    return [cell.source for cell in notebook.cells if cell.cell_type == "code"]


def _globals_read(table):
    own = {s.get_name() for s in table.get_symbols() if s.is_referenced() and s.is_global()}
    return own.union(*map(_globals_read, table.get_children()))


def _names(source):
    """What a cell binds, and what it, or a function of its, takes from other cells."""
    table = symtable.symtable(source, "cell", "exec")
    bound = {s.get_name() for s in table.get_symbols() if s.is_assigned() or s.is_imported()}
    return bound, _globals_read(table) - bound


def ambiguous_names(notebook):
    """Names that pass from cell to cell, and whose meaning depends on which cell ran last."""
    cells = list(map(_names, code(notebook)))
    times = Counter(name for bound, _ in cells for name in bound)
    shared = set().union(*(taken for _, taken in cells))
    for source in code(notebook):  # a function takes its globals when called, from a later cell too
        for node in ast.parse(source).body:
            if isinstance(node, ast.FunctionDef) and node.name in shared:
                shared |= _names(ast.unparse(node))[1]
    return sorted(name for name in shared if times[name] > 1)


@each_chapter
def test_a_name_that_cells_share_has_one_meaning(path):
    assert not ambiguous_names(nbformat.read(path, as_version=4))


@each_chapter
def test_checks_explain_themselves_and_pictures_abound(path):
    notebook = nbformat.read(path, as_version=4)
    for source in code(notebook):
        assert all(n.msg for n in ast.walk(ast.parse(source)) if isinstance(n, ast.Assert)), source
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    pictures = sum("image/png" in output.get("data", {}) for output in outputs)
    assert path == PATHS[0] or (pictures >= 8 and "".join(code(notebook)).count("labs.") >= 3)
    following = [*PATHS, ROOT / "notebooks" / "which_method.ipynb"][PATHS.index(path) + 1]
    assert f"]({following.name})" in "".join(cell.source for cell in notebook.cells[-30:])
