"""Re-execute the chapters and solutions, clean them, and regenerate exercises/."""

import configparser
import re
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode

from course_lib.classroom.homework.handout import KERNEL, sheet
from course_lib.classroom.server import drop_lab_views

ROOT = Path(__file__).resolve().parents[1]


def _without_times(outputs: list[NotebookNode]) -> list[dict[str, Any]]:
    rules = configparser.RawConfigParser()
    rules.read(ROOT / "tests" / "nbval.cfg", encoding="utf-8")
    return [{**o, "text": re.sub(rules["times"]["regex"], "", o.get("text", ""))} for o in outputs]


def refresh(path: Path) -> str:
    started = time.perf_counter()
    notebook = nbformat.read(path, as_version=4)
    saved = [list(cell.get("outputs", [])) for cell in notebook.cells]
    try:
        NotebookClient(
            notebook,
            kernel_name="python3",
            record_timing=False,
            store_widget_state=False,
            coalesce_streams=True,
            extra_arguments=["--IPKernelApp.log_level=ERROR"],
        ).execute(cwd=path.parent)
    except CellExecutionError as error:
        return f"FAILED {path.relative_to(ROOT)}\n{error}"
    drop_lab_views(notebook)
    notebook.metadata = nbformat.from_dict(KERNEL)
    for cell, outputs in zip(notebook.cells, saved, strict=True):
        if outputs and _without_times(outputs) == _without_times(cell.outputs):
            cell.outputs = outputs  # a new timing alone is no reason to change the file
    nbformat.write(notebook, path)
    if path.parent.name == "solutions":
        nbformat.write(sheet(notebook, path.name), ROOT / "exercises" / path.name)
    return f"{path.relative_to(ROOT)}: {time.perf_counter() - started:.0f} s"


def main(chapters: list[str]) -> int:
    paths = [
        path
        for folder in ("notebooks", "solutions")
        for path in sorted((ROOT / folder).glob("*.ipynb"))
        if path.name.startswith(tuple(chapters) or "")
    ]
    if not paths:
        sys.exit(f"No notebook starts with {' or '.join(chapters)}; give a number such as 03.")
    failed = False
    with ProcessPoolExecutor(2) as pool:
        for line in pool.map(refresh, paths):
            print(line, flush=True)
            failed |= line.startswith("FAILED")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
