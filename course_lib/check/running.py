"""Run a student's function under the time rule, and turn what goes wrong into one message.

The rule: in one check cell, the student's code may use `SECONDS` of processor time. In grading
the same cell, hidden checks included, may use `GRADING_SECONDS`. Hidden checks are no more work
than the visible ones, so the grader's computer may be three times slower than the student's.
"""

import copy
import ctypes
import inspect
import io
import linecache
import os
import textwrap
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from contextvars import ContextVar
from pathlib import Path
from types import FrameType
from typing import Any

from course_lib.check import advice

SECONDS = 20.0
GRADING_SECONDS = 120.0
WIDTH = 96  # Jupyter breaks a longer line in the middle of a word
MOST_LINES = 10  # of what an answer prints in one check cell
NOT_ATTEMPTED = "Not attempted."  # a cause, which the grader counts and recognises

_CURE = (
    "The usual cause is a call of SciPy, such as stats.norm.pdf or law.rvs, inside a loop: call "
    "it once, on a whole array. If there is none, look for a loop that never ends."
)


class CheckFailed(AssertionError):
    """An answer did not pass. Jupyter shows the message alone, without a stack trace.

    `cause` is the diagnosis alone, in words that are the same for all who make this mistake.
    It is empty if the numbers point to no cause.
    """

    def __init__(self, message: str, cause: str = "") -> None:
        super().__init__(message)
        self.cause, self.symptom = cause, message

    def _render_traceback_(self) -> list[str]:
        return [
            textwrap.fill(line, WIDTH, subsequent_indent="  ", break_on_hyphens=False)
            for line in str(self).splitlines()
        ]


def failure(symptom: str, cause: str = "") -> CheckFailed:
    """What was seen, and then why."""
    failed = CheckFailed(f"{symptom} {cause}".rstrip(), cause)
    failed.symptom = symptom
    return failed


class TooSlow(BaseException):
    """Not an `Exception`, so that a student's `except Exception` does not swallow it."""


@contextmanager
def cpu_limit(seconds: float) -> Iterator[None]:
    """Raise `TooSlow` in the block once it has used so much processor time.

    No signal is involved: Windows has no alarm, and `nohup` ignores an interrupt.
    """
    end, thread = time.process_time() + seconds, ctypes.c_ulong(threading.get_ident())
    done = threading.Event()

    def watch() -> None:
        while not done.wait(0.1):
            if time.process_time() > end:  # again and again, in case a bare `except` catches it
                ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(TooSlow))

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()


class _Printed(io.StringIO):
    """The beginning of what an answer prints."""

    def write(self, text: str) -> int:
        super().write(text[: max(100 * MOST_LINES - self.tell(), 0)])
        return len(text)


_printed: ContextVar[_Printed | None] = ContextVar("printed", default=None)
is_trial = ContextVar("is_trial", default=False)
is_in_cell = ContextVar("is_in_cell", default=False)  # under `check.cell`


def is_grading() -> bool:
    return os.environ.get("NBGRADER_EXECUTION") == "autograde"


def _seconds() -> float:
    return GRADING_SECONDS if is_grading() else SECONDS


def too_slow(stop: TooSlow) -> CheckFailed:
    symptom = f"too slow: still running after {_seconds():g} seconds of processor time."
    failed = CheckFailed(f"{symptom} {_CURE}{_place(stop)}", "Too slow.")
    failed.symptom = symptom
    return failed


@contextmanager
def allowance() -> Iterator[None]:
    """One allowance of time and of printed lines, which any block inside it shares."""
    if _printed.get() is not None:
        yield
        return
    token = _printed.set(printed := _Printed())
    try:
        with cpu_limit(_seconds()):
            yield
    except TooSlow as stop:
        raise too_slow(stop) from None
    finally:
        _printed.reset(token)
        if lines := printed.getvalue().splitlines():
            print("What your code printed begins:", *lines[:MOST_LINES], sep="\n  ")


@contextmanager
def trial() -> Iterator[None]:
    """Checks in this block only say yes or no: they print nothing, and look for no cause."""
    tokens = _printed.set(_Printed()), is_trial.set(True)
    try:
        with redirect_stdout(_Printed()), warnings.catch_warnings(action="ignore"):
            yield
    finally:
        _printed.reset(tokens[0])
        is_trial.reset(tokens[1])


def _own_lines(error: BaseException) -> list[tuple[FrameType, int]]:
    """Where the error passed through the student's code, which is in no file of a package."""
    frames = list(traceback.walk_tb(error.__traceback__))
    calls = [i for i, (frame, _) in enumerate(frames[:-1]) if frame.f_code is run.__code__]
    if not calls:
        return []
    # A check may call the answer through a function of its own.
    inner = [item for item in frames[calls[-1] + 1 :] if "__check__" not in item[0].f_globals]
    return [
        (frame, number)
        for frame, number in inner
        if frame.f_globals is inner[0][0].f_globals
        or Path(frame.f_code.co_filename).parent == Path.cwd()  # a module beside the notebook
    ]


def _place(error: BaseException) -> str:
    for frame, number in reversed(_own_lines(error)):
        if line := linecache.getline(frame.f_code.co_filename, number).strip():
            return f"\n  in {frame.f_code.co_name}, at the line: {line}"
    return ""


def _stub_failure(error: NotImplementedError) -> CheckFailed:
    code = _own_lines(error)[-1][0].f_code
    try:
        lines = [line.strip() for line in inspect.getsourcelines(code)[0]]
        is_begun = sum(bool(line) and line[0] not in "#\"'" for line in lines) > 2
    except OSError:
        is_begun = code.co_names != ("NotImplementedError",)
    if is_begun:
        return failure("stopped early.", "The line `raise NotImplementedError` is left: delete it.")
    return CheckFailed(
        "not attempted yet. Replace `raise NotImplementedError` by your code, "
        "run that cell, then this one.",
        NOT_ATTEMPTED,
    )


def run(function: Callable[..., Any], arguments: dict[str, Any], **more: Any) -> Any:
    """Call the function on a copy of the arguments, which it is then free to change."""
    # Laws are left as they are: copying one takes longer than most answers do.
    own = {k: v if hasattr(v, "ppf") else copy.deepcopy(v) for k, v in arguments.items()}
    printed = _printed.get() or _Printed()
    # A grader counts any output on stderr as a failure, and a right answer may well warn.
    with warnings.catch_warnings(action="ignore"), redirect_stdout(printed):
        try:
            with redirect_stderr(printed):
                return function(**own, **more)
        except CheckFailed:
            raise
        except (Exception, SystemExit) as error:
            if isinstance(error, NotImplementedError) and not error.args:
                raise _stub_failure(error) from None
            kind = type(error).__name__
            raise CheckFailed(
                f"your code raised {kind}: {error}{_place(error)}{advice.on_error(error)}",
                f"It raised {kind}.",
            ) from None
