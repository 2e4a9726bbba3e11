"""For each function that a sheet asks for, a right answer unlike the worked one, and mistakes.

A module chNN.py registers each with `@right`. A mistake is an edit (old text, new text) of that
answer, so that it differs from a right answer in nothing else. A third text, if there is one,
must be in the check's message. `@obvious` marks an answer to a problem that takes the chapter's
code as it stands. Other answers, lazy or merely unusual, are made here for every exercise.
"""

import ast
import builtins
import contextlib
import importlib
import inspect
import io
import linecache
import pkgutil
import re
from unittest import mock

import nbformat
import numpy as np

from course_lib import check
from course_lib.classroom.homework.catalogue import is_test, marks, split
from tests import ROOT

# All by "exercise function". The answers are (source, namespace).
OTHER, MISTAKES, MESSAGES, OBVIOUS = {}, {}, {}, {}


def _source(function):
    source = inspect.getsource(function)
    return source[source.index("\ndef ") :]


def right(exercise, **mistakes):
    def register(function):
        part, source = f"{exercise} {function.__name__}", _source(function)
        OTHER[part], MISTAKES[part] = (source, function.__globals__), {}
        for name, (old, new, *message) in mistakes.items():
            assert old in source, f"{part}, {name}: {old!r} is not in the answer"
            MISTAKES[part][name] = (source.replace(old, new), function.__globals__)
            MESSAGES[part, name] = "".join(message)
        return function

    return register


def obvious(exercise, name):
    def register(function):
        source = _source(function).replace(function.__name__, name, 1)
        OBVIOUS[f"{exercise} {name}"] = source, function.__globals__

    return register


def _parts():
    """For each check: the code that comes before it, and its own."""
    for path in sorted((ROOT / "solutions").glob("*.ipynb")):
        opening, exercises = split(nbformat.read(path, as_version=4))
        for exercise in exercises:
            before = []
            for cell in opening + exercise.cells:
                if is_test(cell):
                    name = re.search(r"^def (\w+)", before[-1], re.MULTILINE)[1]
                    yield f"{exercise.id} {name}", (exercise.kind, list(before), cell.source)
                elif cell.cell_type == "code" and marks(cell):
                    before.append(cell.source)


PARTS = dict(_parts())


def execute(source, namespace):
    """As a notebook does: tracebacks and `inspect` can find the lines."""
    name = f"<cell {hash(source)}>"
    linecache.cache[name] = (len(source), None, source.splitlines(True), name)
    exec(compile(source, name, "exec"), namespace)


def run(part, answer=None, hidden=True, dress=None):
    """Run one check alone, on the worked answer or another, and return what it prints."""
    _, before, test = PARTS[part]
    namespace, name = {}, part.split()[1]
    with contextlib.redirect_stdout(io.StringIO()):
        for source in before:
            execute(source, namespace)
    if answer:
        own = {**namespace, **answer[1]}
        execute(answer[0], own)
        namespace[name] = own[name]
    if dress:
        namespace[name] = dress(namespace[name])
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        execute(test if hidden else test.split("### BEGIN HIDDEN")[0], namespace)
    return printed.getvalue()


def _as(container):
    def dress(function):
        def dressed(*args, **arguments):
            result = function(*args, **arguments)
            return container(result if isinstance(result, int) else np.asarray(result))

        return dressed

    return dress


DRESSED = {
    "list": _as(lambda x: [x] if np.ndim(x) == 0 else x.tolist()),
    "column": _as(lambda x: np.asarray(x)[..., None]),  # a number becomes an array of one
}


def one_at_a_time(function):
    """A plain loop: the function makes one replication, and is called n times."""
    return lambda n, **arguments: [function(n=1, **arguments)[0] for _ in range(n)]


def with_hostile_names(part):
    """Run the check among helpers that have every name it uses, and say which it changed."""
    _, before, test = PARTS[part]
    own, name = {}, part.split()[1]
    with contextlib.redirect_stdout(io.StringIO()):
        for source in before:
            execute(source, own)
    used = {node.id for node in ast.walk(ast.parse(test)) if isinstance(node, ast.Name)}
    notebook = dict.fromkeys(used - {"course_lib"} | {"_", *vars(builtins).keys() & used}, "mine")
    notebook[name] = own[name]
    expected = dict(notebook)
    with contextlib.redirect_stdout(io.StringIO()):
        execute(test.split("### BEGIN HIDDEN")[0], notebook)
    return {k for k in notebook if notebook[k] is not expected.get(k)} - {
        "course_lib",
        "__builtins__",
    }


def run_lazily(part, noise):
    """Run the visible check on an answer that returns the exact value, times 1 + noise * Z.

    The value is what the check itself compares with. Where there is no such thing, as for a law
    or a function without chance, it is the worked answer's first result, or its mean.
    """
    first = []

    def cheat(claim):
        def patched(self, exact, *args, **options):
            def lazy(rng=None, **arguments):
                rng = rng or np.random.default_rng(0)
                shape = np.shape(exact) or arguments.get("n", ())
                shape = 2 if claim == "covers" else shape
                value = exact * (1 + noise * rng.standard_normal(shape))
                return np.sort(value) if claim == "covers" else value

            self._call.function = lazy
            return original(self, exact, *args, **options)

        original = getattr(check.Answer, claim)
        return mock.patch.object(check.Answer, claim, patched)

    def frozen(function):
        def constant(*args, **arguments):
            rng = arguments.get("rng") or np.random.default_rng(0)
            first.extend([] if first else [np.asarray(function(*args, **arguments), float)])
            value = (
                np.full(arguments["n"], first[0].mean())
                if "rng" in arguments and "n" in arguments
                else first[0]
            )
            return value * (1 + noise * rng.standard_normal(value.shape))

        return constant

    with contextlib.ExitStack() as stack:
        for claim in ("has_mean", "has_chance", "meets", "covers", "is_near"):
            stack.enter_context(cheat(claim))
        run(part, hidden=False, dress=frozen)


for module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{module.name}")
