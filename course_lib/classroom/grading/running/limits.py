"""Run one submission under limits, starting afresh whenever a cell takes its process down."""

import json
import multiprocessing
import os
import re
import shutil
import signal
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import psutil

from course_lib.classroom.files import legal_name
from course_lib.classroom.grading.intake.work import Cell, Work
from course_lib.classroom.grading.paper import Paper
from course_lib.classroom.grading.running.order import in_order
from course_lib.classroom.homework.catalogue import is_test

GRACE = 3  # seconds of processor time that a cell gets to stop by itself before it is killed
SHELL = "course_lib.classroom.grading.running.shell"


@dataclass(frozen=True)
class Limits:
    seconds: float  # of processor time, for one cell
    memory: int  # bytes
    private: list[Path]  # not to be read, even if they lie among the software
    stop: threading.Event = field(default_factory=threading.Event)


@dataclass(frozen=True)
class Outcome:
    outputs: list[dict[str, Any]] = field(default_factory=list)
    error: str = ""
    cause: str = ""  # the diagnosis alone
    trouble: str = ""  # the limit that was broken
    is_hidden: bool = False  # whether the cell ended in a hidden test


@cache
def context() -> Any:
    """Where the system allows it, a new process is a copy of one that has SciPy loaded already."""
    for threads in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):  # the submissions fill the cores
        os.environ.setdefault(threads, "1")
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn")
    plotting = ["matplotlib.pyplot", "matplotlib.backends.backend_agg"]
    own = [__name__, SHELL, "course_lib.classroom.cli", "course_lib.ruin"]
    multiprocessing.set_forkserver_preload([*own, *plotting, "landlockpy"])
    return multiprocessing.get_context("forkserver")


def _serve(*arguments: Any) -> None:
    from course_lib.classroom.grading.running.shell import serve  # the grader needs no IPython

    serve(*arguments)


class _Lost(Exception):
    """The process is gone, or had to be killed."""


class _Process:
    _starting = threading.Lock()  # multiprocessing's bookkeeping is not safe across threads

    def __init__(self, scratch: str, limits: Limits) -> None:
        self._limits = limits
        with self._starting:
            self._connection, far_end = context().Pipe()
            arguments = (far_end, scratch, limits.private, limits.memory)
            self._process = context().Process(target=_serve, args=arguments)
            self._process.start()
            far_end.close()
        self._connection.recv_bytes()  # it is ready, so its start does not count against a cell
        self._watched = psutil.Process(self._process.pid)

    def run(self, code: str, is_check: bool, seconds: float) -> Outcome:
        """Time spent waiting for a core is nobody's fault, so only using one or sleeping counts."""
        try:
            most, asleep, waited = sum(self._watched.cpu_times()[:2]) + seconds + GRACE, 0.0, 0.0
            self._connection.send((code, is_check, seconds))
            then = time.monotonic()
            while not self._connection.poll(0.05):
                if self._limits.stop.is_set():
                    raise KeyboardInterrupt
                step, then = min(time.monotonic() - then, 1), time.monotonic()
                waited += step
                asleep += step * (self._watched.status() == psutil.STATUS_SLEEPING)
                if self._watched.memory_info().rss > self._limits.memory:
                    raise _Lost(f"stopped at {self._limits.memory // 10**6} MB of memory")
                if sum(self._watched.cpu_times()[:2]) > most:
                    raise _Lost(f"stopped after {seconds:g} seconds of processor time")
                if asleep > 2 * seconds + GRACE or waited > 30 * (seconds + GRACE):
                    raise _Lost(f"stopped after waiting for {waited:.0f} seconds")
            return Outcome(**json.loads(self._connection.recv_bytes(10**7)))
        except (EOFError, OSError, ValueError, TypeError, psutil.Error):
            raise _Lost("stopped: Python itself died") from None

    def close(self) -> None:
        with suppress(psutil.Error):
            for process in [*self._watched.children(recursive=True), self._watched]:
                process.kill()
        if sys.platform != "win32":  # what it left running is still in its group
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
        with self._starting:
            self._process.join()
        self._connection.close()


def _furnish(scratch: Path, work: Work, paper: Paper) -> None:
    """The student's files, as they lay beside the notebook, and the instructor's over them."""
    home = work.notebook.parts[:-1] if work.notebook else ()
    for file in work.others:
        parts = file.parts[len(home) :] if file.parts[: len(home)] == home else file.parts[-1:]
        path = scratch.joinpath(*map(legal_name, parts))
        # Canvas renames helper.py to helper-1.py when it is handed in a second time.
        first_name = path.with_stem(re.sub(r"(?<=.)-\d+$", "", path.stem))
        with suppress(ValueError, OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            for target in {path} | ({first_name} if not first_name.exists() else set()):
                target.write_bytes(file.read())
    notebooks = shutil.ignore_patterns("*.ipynb")
    shutil.copytree(paper.folder, scratch, dirs_exist_ok=True, ignore=notebooks)


def run_all(work: Work, paper: Paper, limits: Limits) -> dict[Cell, Outcome]:
    """Restart and Run All, going on after an error.

    Once two of the student's own cells have run out of time, the rest of them get a tenth of it.
    """
    outcomes: dict[Cell, Outcome] = {}
    process, slow = None, 0
    done: list[tuple[str, bool, float]] = []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        _furnish(Path(scratch), work, paper)
        try:
            for cell in in_order(work.cells, paper):
                is_check = cell.index is not None and is_test(paper.master[cell.index])
                code = paper.master[cell.index or 0].source if is_check else cell.text
                is_cut = slow >= 2 and cell.index is None
                seconds = max(limits.seconds / 10, min(limits.seconds, 1))
                step = (code, is_check, seconds if is_cut else limits.seconds)
                try:
                    if process is None:
                        process = _Process(scratch, limits)
                        for earlier in done:  # rebuild what the lost process knew
                            process.run(*earlier)
                    outcomes[cell] = process.run(*step)
                    done += [step] * (not (is_check and outcomes[cell].trouble))
                except _Lost as loss:
                    cause = "It had to be stopped."
                    outcomes[cell] = Outcome(error=f"It {loss}.", cause=cause, trouble=str(loss))
                    if process:
                        process.close()
                    process = None
                slow += cell.index is None and "seconds" in outcomes[cell].trouble
        finally:
            if process:
                process.close()
    return outcomes
