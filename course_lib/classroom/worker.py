"""The process in which one student's cells run. It guards against accidents, not attacks."""

import ast
import builtins
import io
import json
import linecache
import os
import sys
from contextlib import redirect_stderr, redirect_stdout, suppress
from multiprocessing.connection import Connection
from typing import Any

from IPython.core.inputtransformer2 import TransformerManager

from course_lib import Estimate, check
from course_lib.check import running as _running
from course_lib.classroom.homework.catalogue import hidden_lines

MOST_OUTPUT = 10_000  # characters kept from one cell


class _Output(io.StringIO):
    is_cut = False

    def write(self, text: str) -> int:
        room = MOST_OUTPUT - self.tell()
        self.is_cut |= len(text) > room
        super().write(text[:room])
        return len(text)


class _Shell:
    """Stands in for IPython: timed code runs, and other magics and shell commands do nothing."""

    def __init__(self, namespace: dict[str, Any]) -> None:
        self._namespace = namespace

    def run_line_magic(self, name: str, line: str) -> None:
        self.run_cell_magic(name, "", line)

    def run_cell_magic(self, name: str, _line: str, code: str) -> None:
        if name in ("time", "capture"):
            exec(TransformerManager().transform_cell(code), self._namespace)

    def __getattr__(self, _name: str) -> Any:
        return lambda *_, **__: None


def _no_input(*_: Any) -> str:
    raise EOFError("input() cannot be answered during grading")


def _confine(folder: str, memory: int) -> None:
    os.chdir(folder)
    sys.path.insert(0, folder)
    os.environ.update(MPLBACKEND="Agg", NBGRADER_EXECUTION="autograde")
    for descriptor in range(3):
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    vars(builtins).update(input=_no_input, display=print)
    if sys.platform != "win32":
        import resource

        os.setsid()  # so that Ctrl+C reaches only the grader, which then stops this process
        # The grader watches the memory in use. This only refuses a huge request outright.
        for limit, size in ((resource.RLIMIT_DATA, 2 * memory), (resource.RLIMIT_FSIZE, 10**8)):
            with suppress(ValueError, OSError):
                resource.setrlimit(limit, (size, size))


def _run(code: str, namespace: dict[str, Any], seconds: float) -> dict[str, Any]:
    """Run a cell statement by statement, and keep what hidden ones print or raise apart."""
    outputs, hidden, error = {False: _Output(), True: _Output()}, False, ""
    with _running.deadline(seconds) as expired:
        try:
            code = TransformerManager().transform_cell(code)
            name = f"<cell {len(linecache.cache)}>"
            linecache.cache[name] = (len(code), None, code.splitlines(True), name)
            secret = hidden_lines(code)
            for statement in ast.parse(code, "your cell").body:
                hidden = not secret.isdisjoint(
                    range(statement.lineno, (statement.end_lineno or 0) + 1)
                )
                with redirect_stdout(outputs[hidden]), redirect_stderr(outputs[hidden]):
                    exec(compile(ast.Module([statement], []), name, "exec"), namespace)
        except check.CheckFailed as failure:
            error = str(failure)
        except BaseException as failure:
            error = f"{type(failure).__name__}: {failure}"
            if expired.is_set():
                error = f"stopped: still running after {seconds:g} seconds"
    return {
        "shown": outputs[False].getvalue(),
        "secret": outputs[True].getvalue(),
        "error": error[:1000],
        "hidden": hidden,
        "is_cut": any(output.is_cut for output in outputs.values()),
    }


def serve(connection: Connection, folder: str, memory: int) -> None:
    """Answer each request (role, code, seconds), where the role is setup, student or test."""
    _confine(folder, memory)
    own: dict[str, Any] = {"__name__": "__main__"}
    own["get_ipython"] = lambda: _Shell(own)
    trusted = dict(own)
    originals = [(x, dict(vars(x))) for x in (check, check.Answer, _running, Estimate)]
    connection.send_bytes(b"{}")
    with suppress(EOFError, BrokenPipeError):
        while True:
            role, code, seconds = connection.recv()
            for owner, attributes in originals:  # undo any change to the checks
                for name, value in attributes.items():
                    if vars(owner).get(name) is not value:
                        setattr(owner, name, value)
            namespace = {"setup": trusted, "student": own, "test": {**own, **trusted}}[role]
            outcome = _run(code, namespace, seconds)
            if role == "setup":
                own.update(trusted)
            connection.send_bytes(json.dumps(outcome).encode())
