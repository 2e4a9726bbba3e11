"""Made-up classes for the tests and the benchmark of `mc-course grade`."""

import copy
import csv
import shutil
import subprocess
import sysconfig

import nbformat

from course_lib.classroom.homework.catalogue import marks


def script(name):
    return shutil.which(name, path=sysconfig.get_path("scripts"))


def command(folder, *arguments, program="mc-course"):
    words = [script(program), *map(str, arguments)]
    return subprocess.run(words, cwd=folder, capture_output=True, encoding="utf-8", check=False)


def cell(notebook, label):
    return next(c for c in notebook.cells if marks(c).get("grade_id") == label)


def answered(folder, name="hw1"):
    """The release, with the worked answers filled in."""
    source, release = (
        nbformat.read(folder / step / name / f"{name}.ipynb", as_version=4)
        for step in ("source", "release")
    )
    notebook = copy.deepcopy(release)
    for answer in source.cells:
        if marks(answer).get("solution"):
            cell(notebook, marks(answer)["grade_id"]).source = answer.source
    return notebook


def table(folder, name="hw1"):
    with (folder / "grades" / f"{name}.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["student"]: row for row in csv.DictReader(file)}
