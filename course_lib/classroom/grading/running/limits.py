"""Start a student's process, and watch from outside that it keeps to its time and memory."""

import json
import multiprocessing
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import psutil

from course_lib.classroom.grading.running.shell import Step, serve

GRACE = 3  # seconds of processor time that a cell gets to stop by itself before it is killed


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
    shell = [f"IPython.core.{name}" for name in ("completerlib", "magics.execution", "oinspect")]
    own = [serve.__module__, "course_lib.classroom.cli", "course_lib.models", "course_lib.ruin"]
    multiprocessing.set_forkserver_preload([*own, *plotting, *shell, "landlockpy"])
    return multiprocessing.get_context("forkserver")


class Lost(Exception):
    """The process is gone, or had to be killed."""


class Process:
    _starting = threading.Lock()  # multiprocessing's bookkeeping is not safe across threads

    def __init__(self, scratch: str, limits: Limits) -> None:
        self._limits = limits
        with self._starting:
            self._connection, far_end = context().Pipe()
            arguments = (far_end, scratch, limits.private, limits.memory)
            self._process = context().Process(target=serve, args=arguments)
            self._process.start()
            far_end.close()
        self._connection.recv_bytes()  # it is ready, so its start does not count against a cell
        self._watched = psutil.Process(self._process.pid)

    def run(self, step: Step) -> Outcome:
        """Time spent waiting for a core is nobody's fault, so only using one or sleeping counts."""
        seconds = step.seconds
        try:
            most, asleep, waited = sum(self._watched.cpu_times()[:2]) + seconds + GRACE, 0.0, 0.0
            self._connection.send(step)
            then = time.monotonic()
            while not self._connection.poll(0.05):
                if self._limits.stop.is_set():
                    raise KeyboardInterrupt
                lapse, then = min(time.monotonic() - then, 1), time.monotonic()
                waited += lapse
                asleep += lapse * (self._watched.status() == psutil.STATUS_SLEEPING)
                if self._watched.memory_info().rss > self._limits.memory:
                    raise Lost(f"stopped at {self._limits.memory // 10**6} MB of memory")
                if sum(self._watched.cpu_times()[:2]) > most:
                    raise Lost(f"stopped after {seconds:g} seconds of processor time")
                if asleep > 2 * seconds + GRACE or waited > 30 * (seconds + GRACE):
                    raise Lost(f"stopped after waiting for {waited:.0f} seconds")
            return Outcome(**json.loads(self._connection.recv_bytes(10**7)))
        except (EOFError, OSError, ValueError, TypeError, psutil.Error):
            raise Lost("stopped: Python itself died") from None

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
