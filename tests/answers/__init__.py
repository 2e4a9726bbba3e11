"""For each code exercise, a right answer unlike the worked one, and typical mistakes.

A module chNN.py registers each with `@right`. A mistake is an edit (old text, new text) of that
answer, so that it differs from a right answer in nothing else.
"""

import importlib
import inspect
import pkgutil

import nbformat

from course_lib.classroom.homework.catalogue import is_test, marks, split
from tests import ROOT

OTHER, MISTAKES = {}, {}  # by exercise: (source, namespace), and the same by name of mistake


def right(exercise, **mistakes):
    def register(function):
        source = inspect.getsource(function)
        source = source[source.index("\ndef ") :]
        OTHER[exercise], MISTAKES[exercise] = (source, function.__globals__), {}
        for name, (old, new) in mistakes.items():
            assert old in source, f"{exercise}, {name}: {old!r} is not in the answer"
            MISTAKES[exercise][name] = (source.replace(old, new), function.__globals__)
        return function

    return register


def _code_exercises():
    for path in sorted((ROOT / "solutions").glob("*.ipynb")):
        opening, exercises = split(nbformat.read(path, as_version=4))
        for exercise in exercises:
            if any(map(is_test, exercise.cells)):
                cells = [c for c in opening + exercise.cells if c.cell_type == "code" and marks(c)]
                yield exercise.id, cells


CELLS = dict(_code_exercises())


def run(exercise, answer=None, hidden=True):
    """Run one exercise alone, after its chapter's set-up, with the worked answer or another."""
    namespace = {}
    for cell in CELLS[exercise]:
        if answer and marks(cell)["solution"]:
            source, imports = answer
            defined = {}
            exec(source, {**namespace, **imports}, defined)
            namespace.update(defined)
        else:
            exec(cell.source if hidden else cell.source.split("### BEGIN HIDDEN")[0], namespace)


for module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{module.name}")
