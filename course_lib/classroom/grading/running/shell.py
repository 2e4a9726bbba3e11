"""The process in which one student's cells run, in IPython's shell as they do in Jupyter."""

import base64
import builtins
import io
import json
import os
import re
import subprocess
import sys
import tempfile
import warnings
from contextlib import redirect_stderr, redirect_stdout, suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from course_lib import Estimate, check
from course_lib.check import running
from course_lib.classroom.grading.running.confinement import confine
from course_lib.classroom.grading.running.hidden import SWITCH, Hidden, Switches

MOST_TEXT = 10_000  # characters kept from one cell
MOST_PICTURES = 5 * 10**6  # bytes of them, likewise
MARGIN = 1.0  # seconds, so that a check reports its own limit before the cell's is reached
SHOWN = ("text/plain", "text/markdown", "text/latex", "image/png", "image/jpeg", "image/svg+xml")


class Step(NamedTuple):
    code: str
    seconds: float
    is_check: bool
    hidden_lines: set[int]


class _Stream(io.TextIOBase):
    encoding = "utf-8"

    def __init__(self, shell: "Shell", name: str) -> None:
        self._shell, self._name = shell, name

    def write(self, text: str) -> int:
        self._shell.emit({"output_type": "stream", "name": self._name, "text": str(text)})
        return len(text)

    def fileno(self) -> int:
        return 1


class _Publisher(DisplayPublisher):
    def publish(self, data: dict[str, Any], *_: Any, **__: Any) -> None:
        self.shell.show("display_data", data)

    def clear_output(self, wait: bool = False) -> None:
        self.shell.clear()


class _Hook(DisplayHook):
    def write_output_prompt(self) -> None:
        pass

    def write_format_data(self, format_dict: dict[str, Any], md_dict: Any = None) -> None:
        self.shell.show("execute_result", format_dict)  # type: ignore[union-attr]

    def finish_displayhook(self) -> None:
        self._is_active = False


class Shell(InteractiveShell):
    """Collects a cell's outputs in the notebook's format, each marked as hidden or not."""

    hidden: Hidden

    def clear(self) -> None:
        self.outputs: list[dict[str, Any]] = []
        self._room = {"text": MOST_TEXT, "pictures": MOST_PICTURES}

    def emit(self, output: dict[str, Any]) -> None:
        data = output.get("data", {})
        kind = "pictures" if any(name.startswith("image/") for name in data) else "text"
        room, size = self._room[kind], len(output.get("text", "")) + sum(map(len, data.values()))
        self._room[kind] -= size
        if size > room and not (output["output_type"] == "execute_result" and size < 30):
            if room < 0:
                return
            text = output.get("text", data.get("text/plain", ""))[:room] + "\n[cut]\n"
            output = {"output_type": "stream", "name": output.get("name", "stdout"), "text": text}
        output["hidden"] = self.hidden.is_on
        last = self.outputs[-1] if self.outputs else {}
        if "text" in output and all(last.get(k) == output[k] for k in ("name", "hidden")):
            last["text"] += output["text"]
        elif size and len(self.outputs) < 1000:
            self.outputs.append(output)

    def show(self, output_type: str, data: dict[str, Any]) -> None:
        kept = {
            name: base64.b64encode(value).decode() if isinstance(value, bytes) else str(value)
            for name, value in data.items()
            if name in SHOWN
        }
        self.emit({"output_type": output_type, "data": kept})

    def _showtraceback(self, *_: Any, **__: Any) -> None:
        pass

    showtraceback = showsyntaxerror = show_usage_error = _showtraceback

    def enable_gui(self, gui: str | None = None) -> None:
        pass

    def enable_matplotlib(self, gui: str | None = None) -> Any:
        return super().enable_matplotlib("inline")

    def ask_exit(self) -> None:
        pass

    def system(self, cmd: str) -> None:
        """IPython's own needs a terminal device, which is out of bounds."""
        options: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        run = subprocess.run(self.var_expand(cmd, depth=1), shell=True, check=False, **options)
        print(run.stdout.decode(errors="replace"), end="")

    def run(self, step: Step) -> dict[str, Any]:
        self.clear()
        code, seconds, is_check, hidden_lines = step
        own_check = self.user_ns.get("check", check)
        is_borrowed = is_check and own_check is not check and "check.cell" not in code
        if is_borrowed:  # the name is the student's, but this cell means the library
            self.user_ns["check"] = check
        switches = [Switches(hidden_lines)] * bool(hidden_lines)
        self.ast_transformers += switches
        error: BaseException | None
        try:
            with (
                redirect_stdout(_Stream(self, "stdout")),
                redirect_stderr(_Stream(self, "stderr")),
                running.cpu_limit(seconds + MARGIN * is_check),
            ):
                result = self.run_cell(code, store_history=True)
            error = result.error_before_exec or result.error_in_exec
        except running.TooSlow as late:
            error = late
        outcome = {"outputs": self.outputs, "is_hidden": self.hidden.is_on}
        self.hidden.end_cell()
        self.ast_transformers = [t for t in self.ast_transformers if t not in switches]
        if is_borrowed:
            self.user_ns["check"] = own_check
        return outcome | _describe(error, seconds)


def _describe(error: BaseException | None, seconds: float) -> dict[str, str]:
    if error is None:
        return {}
    kind = type(error).__name__
    message, cause = f"{kind}: {error}", f"It raised {kind}."
    if isinstance(error, check.CheckFailed):
        message, cause = str(error), error.cause
    elif isinstance(error, NotImplementedError) and not error.args:
        message = cause = running.NOT_ATTEMPTED
    trouble = ""
    if isinstance(error, running.TooSlow) or cause == "Too slow.":
        trouble, cause = f"stopped after {seconds:g} seconds of processor time", "Too slow."
        message = message if isinstance(error, check.CheckFailed) else f"Too slow: {trouble}."
    elif "MemoryError" in message:
        trouble = "ran out of memory"
    elif missing := re.search(r"ModuleNotFoundError: No module named ('\S+')", message):
        trouble = f"needs {missing[1]}, which is not here"
    elif "PermissionError" in message:
        trouble = "tried something that grading does not allow"
    return {"error": message[:2000], "cause": cause, "trouble": trouble}


def _no_input(*_: Any) -> str:
    raise EOFError("input() cannot be answered during grading")


def _warn(message: Any, category: type[Warning], *_: Any, **__: Any) -> None:
    """nbgrader takes anything on stderr for a failure, but a right answer may well warn."""
    print(f"{category.__name__}: {message}")


def serve(connection: Connection, scratch: str, private: list[Path], memory: int) -> None:
    """Answer each `Step` with the fields of an `Outcome`."""
    confine(scratch, private, memory)
    tempfile.tempdir = scratch
    sys.path.insert(0, scratch)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", os.defpath)])
    os.environ.update(NBGRADER_EXECUTION="autograde", PATH=path)
    shell = Shell.instance(
        config=Config(HistoryManager={"enabled": False}),
        displayhook_class=_Hook,
        display_pub_class=_Publisher,
        display_page=True,
    )
    shell.hidden = Hidden(shell.user_ns)
    shell.clear()
    shell.enable_matplotlib()
    vars(builtins).update({"input": _no_input, SWITCH: shell.hidden.switch})
    warnings.showwarning = _warn
    originals = [(x, dict(vars(x))) for x in (check, check.Answer, running, Estimate)]
    connection.send_bytes(b"{}")
    with suppress(EOFError, BrokenPipeError):
        while True:
            step = connection.recv()
            for owner, attributes in originals:  # undo any change to the checks
                for name, value in attributes.items():
                    if vars(owner).get(name) is not value:
                        setattr(owner, name, value)
            running.GRADING_SECONDS = step.seconds
            connection.send_bytes(json.dumps(shell.run(step)).encode())
