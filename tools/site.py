"""Build the course as a website, from the saved notebooks, with every lab drawn ahead of time."""

import argparse
import multiprocessing
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from unittest import mock

import nbformat

from course_lib.labs import machinery
from tools.book import frames, pages, thinning
from tools.book.calls import Call, find
from tools.book.fingerprint import fingerprint

ROOT = Path(__file__).resolve().parents[1]
SOLUTIONS = "\n```{toctree}\n:caption: Solutions\n:hidden:\n:glob:\n\nsolutions/*\n```\n"
ONE_THREAD = dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"], "1")


def _draw(call: Call, folder: Path, draft: bool) -> int:
    lab = call.make()
    return frames.draw(lab, thinning.draft(lab) if draft else thinning.plan(lab, call.text), folder)


def draw_labs(calls: list[Call], target: Path, draft: bool = False) -> dict[Call, Path]:
    """Give each lab's folder of frames in `target`, and draw those that are not there yet."""
    folders = {call: target / f"{call.name}-{fingerprint(call, draft)}" for call in calls}
    order = sorted(calls, key=lambda call: call.stands_alone)  # the others run a chapter first
    missing = {folders[c]: c for c in order if not (folders[c] / frames.SPEC).exists()}
    print(f"Drawing {len(missing)} of {len(calls)} labs.", flush=True)
    started, spawn = time.perf_counter(), multiprocessing.get_context("spawn")
    # The workers fill the cores, so each gets one thread.
    with mock.patch.dict(os.environ, ONE_THREAD), ProcessPoolExecutor(mp_context=spawn) as pool:
        jobs = {pool.submit(_draw, call, f, draft): call for f, call in missing.items()}
        try:
            for done, job in enumerate(as_completed(jobs), start=1):
                call, seconds = jobs[job], time.perf_counter() - started
                if error := job.exception():
                    error.add_note(f"While drawing {call.name} of {call.notebook.name}.")
                count = job.result()
                print(f"{done:3}/{len(jobs)} {seconds:4.0f} s  {call.name}: {count} frames")
                sys.stdout.flush()
        finally:
            pool.shutdown(cancel_futures=True)
    return folders


def _write_sources(source: Path, folders: dict[Call, Path], solutions: bool) -> None:
    shutil.copytree(ROOT / "docs" / "book", source)
    shutil.copytree(ROOT / "docs", source / "docs", ignore=shutil.ignore_patterns("book"))
    for name in ("view.js", "view.css"):
        shutil.copy(Path(machinery.__file__).with_name(name), source / "_static")
    for kind in ["notebooks", "exercises", *["solutions"] * solutions]:
        for path in (ROOT / kind).glob("*.ipynb"):
            own = {call.cell: folder for call, folder in folders.items() if call.notebook == path}
            pages.write_page(path, source, own, solutions)

    def front_lab(marker: re.Match[str]) -> str:
        for call, folder in folders.items():
            if call.name == marker[1]:
                cell = nbformat.read(call.notebook, as_version=4).cells[call.cell]
                return pages.lab_html(cell, folder, "")
        raise ValueError(f"The front page asks for the lab {marker[1]}, which no chapter shows.")

    index = re.sub(r"<!-- lab: (\w+) -->", front_lab, (source / "index.md").read_text("utf-8"))
    (source / "index.md").write_text(index + SOLUTIONS * solutions, encoding="utf-8")


def build(target: Path, solutions: bool = False, draft: bool = False) -> int:
    """Return Sphinx's exit status. A warning is an error."""
    calls = [call for path in sorted((ROOT / "notebooks").glob("*.ipynb")) for call in find(path)]
    folders = draw_labs(calls, target.resolve() / "labs", draft)
    print("Writing the pages.", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        source, built = Path(scratch) / "source", Path(scratch) / "html"
        _write_sources(source, folders, solutions)
        options = ["-W", "--keep-going", "-q", "-d", f"{scratch}/cache"]
        status = subprocess.call([sys.executable, "-m", "sphinx", *options, source, built])
        if status == 0:  # or solutions and frames from an earlier build would stay
            kept = {target.resolve() / "labs", *folders.values()}
            for old in {*target.resolve().iterdir(), *target.resolve().glob("labs/*")} - kept:
                (shutil.rmtree if old.is_dir() else os.remove)(old)
            shutil.copytree(built, target, dirs_exist_ok=True)
        return status


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python start.py site", description=__doc__)
    parser.add_argument("--solutions", action="store_true", help="include the worked answers")
    parser.add_argument("--draft", action="store_true", help="draw only a few frames of each lab")
    arguments = parser.parse_args()
    try:
        if build(ROOT / "site", arguments.solutions, arguments.draft):
            sys.exit("The site was not built: see the warnings above.")
    except KeyboardInterrupt:
        sys.exit("\nInterrupted. Run this again to go on from the labs that are finished.")
    print(f"Open {ROOT / 'site' / 'index.html'}")
