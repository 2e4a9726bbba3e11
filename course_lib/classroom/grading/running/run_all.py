"""Run one submission, starting afresh whenever a cell takes its process down."""

import re
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

from course_lib.classroom.files import legal_name
from course_lib.classroom.grading.intake.work import Cell, Work
from course_lib.classroom.grading.paper import Paper
from course_lib.classroom.grading.running.limits import Limits, Lost, Outcome, Process
from course_lib.classroom.grading.running.order import in_order
from course_lib.classroom.grading.running.shell import Step
from course_lib.classroom.homework.catalogue import hidden_lines, is_test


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
    done: list[Step] = []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        _furnish(Path(scratch), work, paper)
        try:
            for cell in in_order(work.cells, paper):
                is_check = cell.index is not None and is_test(paper.master[cell.index])
                code = paper.master[cell.index or 0].source if is_check else cell.text
                is_cut = slow >= 2 and cell.index is None
                seconds = max(limits.seconds / 10, min(limits.seconds, 1))
                code = re.sub(r"\A\s*\n", "", code)  # as IPython does before it numbers the lines
                hidden = hidden_lines(code) if is_check else set()
                step = Step(code, seconds if is_cut else limits.seconds, is_check, hidden)
                try:
                    if process is None:
                        process = Process(scratch, limits)
                        for earlier in done:  # rebuild what the lost process knew
                            process.run(earlier)
                    outcomes[cell] = process.run(step)
                    done += [step] * (not (is_check and outcomes[cell].trouble))
                except Lost as loss:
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
