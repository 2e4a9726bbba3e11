"""`mc-course grade` beside `nbgrader autograde`, on the same class."""

import json
import shutil
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from tests.classroom import answered, command, script, table

HOMEWORK = ["03.1", "03.4", "04.1", "05.4", "06.1"]


def _run(folder: Path, program: str, *arguments: str) -> str:
    """A command's time, and the processor time and peak memory of it and its children."""
    started, peak, used = time.perf_counter(), 0, 0.0
    quiet = subprocess.DEVNULL
    run = psutil.Popen([script(program), *arguments], cwd=folder, stdout=quiet, stderr=quiet)
    while run.poll() is None:
        with suppress(psutil.Error):
            family = [run, *run.children(recursive=True)]
            peak = max(peak, sum(process.memory_info().rss for process in family))
            used = max(used, sum(sum(process.cpu_times()[:4]) for process in family))
        time.sleep(0.2)
    assert run.returncode == 0
    elapsed = time.perf_counter() - started
    return f"{elapsed:.0f} s, {used:.0f} s of processor time, peak {peak / 1e6:.0f} MB"


def _class(folder: Path, size: int) -> Path:
    folder.mkdir()
    command(folder, "assign", "hw1", *HOMEWORK)
    notebook = json.dumps(answered(folder))
    for student in range(size):
        path = folder / "submitted" / f"student-{student}" / "hw1" / "hw1.ipynb"
        path.parent.mkdir(parents=True)
        path.write_text(notebook)
    return folder


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        small, large = (_class(Path(scratch) / str(size), size) for size in (20, 100))
        theirs = shutil.copytree(large, Path(scratch) / "nbgrader")
        for folder in (small, large):
            result = _run(folder, "mc-course", "grade", "hw1", "submitted")
            assert all(row["total"] == row["max"] for row in table(folder).values())
            print(f"mc-course grade, {folder.name} submissions: {result}", flush=True)
        print("nbgrader autograde, 100 submissions:", _run(theirs, "nbgrader", "autograde", "hw1"))
