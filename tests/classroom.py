"""Made-up classes for the tests and the benchmark of `mc-course grade`."""

import base64
import copy
import csv
import io
import json
import shutil
import subprocess
import sysconfig
import zipfile
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from textwrap import dedent

import nbformat
from nbformat import v4
from PIL import Image

from course_lib.classroom import cli
from course_lib.classroom.homework.catalogue import marks


def script(name):
    return shutil.which(name, path=sysconfig.get_path("scripts"))


def command(folder, *arguments, program="mc-course", **options):
    words = [script(program), *map(str, arguments)]
    return subprocess.run(
        words,
        cwd=folder,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
        **options,
    )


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


def _cell(make, text, label=None, points=None, solution=False, **metadata):
    if label:
        roles = {"grade": points is not None, "solution": solution, "locked": not solution}
        metadata["nbgrader"] = {"grade_id": label, "schema_version": 3, "task": False, **roles}
        metadata["nbgrader"] |= {"points": points} if points is not None else {}
    return make(dedent(text).strip(), metadata=metadata)


code, prose = partial(_cell, v4.new_code_cell), partial(_cell, v4.new_markdown_cell)


def png(colour):
    Image.new("RGB", (120, 40), colour).save(file := io.BytesIO(), "png")
    return base64.b64encode(file.getvalue()).decode()


def sheet():
    """A quick assignment with each kind of cell. Its exercises are worth 1, 2, 2, 3 and 3."""
    model = code("plt.plot([0, 1], label='the model')\nplt.show()", "study", solution=True)
    model.outputs = [v4.new_output("display_data", data={"image/png": png("green")})]
    cells = [
        code(
            "import matplotlib.pyplot as plt\nimport numpy as np\n\nfrom course_lib import check",
            "setup",
        ),
        prose("## Exercise 04.1: Doubling (warm-up)\n\nReturn $2x$.", "ask-1"),
        prose("<details><summary>Hint</summary>\n\nAdd $x$ to itself.\n\n</details>", "hint"),
        code(
            """
            def double(x):
                ### BEGIN SOLUTION
                return x + x
                ### END SOLUTION
            """,
            "double",
            solution=True,
        ),
        code(
            """
            import course_lib.check


            @course_lib.check.cell
            def _():
                check.answer(double, x=2).equals(4)
                ### BEGIN HIDDEN TESTS
                check.answer(double, x=7654).equals(15308)
                ### END HIDDEN TESTS
            """,
            "check-1",
            1,
        ),
        prose("## Exercise 04.2: Squaring (problem)\n\nReturn $x^2$.", "ask-2"),
        code("given = 3", "given"),
        code(
            "def square(x):\n    ### BEGIN SOLUTION\n    return x * x\n    ### END SOLUTION",
            "square",
            solution=True,
        ),
        code(
            """
            p = given
            check.answer(square, x=p).equals(9)
            ### BEGIN HIDDEN TESTS
            p = 8765
            check.answer(square, x=p).equals(p**2)
            ### END HIDDEN TESTS
            """,
            "check-2",
            2,
        ),
        prose(
            "## Exercise 04.3: A proof (written)\n\nProve that\n\n"
            r"$$\int_0^1 x^2\,dx = \frac{1}{3}.$$",
            "ask-3",
        ),
        prose("The model proof.", "proof", 2, solution=True),
        prose("The worked explanation.", tags=["worked"]),
        prose("The marker's rubric.", tags=["worked", "rubric"]),
        prose("## Exercise 04.9: A study (investigation)\n\nPlot something.", "ask-9"),
        prose("The open rubric.", "rubric-9", tags=["rubric"]),
        model,
        prose("The model findings.", "findings", 3, solution=True),
        prose("## Exercise 04.10: An instructor's own tests\n\nReturn a share.", "ask-10"),
        code(
            "def share():\n    ### BEGIN SOLUTION\n    return 1\n    ### END SOLUTION",
            "share",
            solution=True,
        ),
        code(
            """
            result = share()
            ### BEGIN HIDDEN TESTS
            result = [result]
            ### END HIDDEN TESTS
            2 * share()
            """,
            "partial",
            2,
        ),
        code(
            "assert result\n### BEGIN HIDDEN TESTS\nassert result == [1]\n### END HIDDEN TESTS",
            "second",
            1,
        ),
    ]
    return v4.new_notebook(cells=cells)


class Class:
    """An instructor's folder with hw1 assigned, and the things that are done in it."""

    def __init__(self, folder, like=None):
        self.folder, self.path = folder, folder / "grades" / "hw1.csv"
        if like:
            shutil.copytree(like.folder, folder)
        elif not folder.exists():
            folder.mkdir()
            nbformat.write(sheet(), folder / "mine.ipynb")
            self.run("assign", "hw1", folder / "mine.ipynb")

    def run(self, *words, status=0):
        with redirect_stdout(io.StringIO()) as said, redirect_stderr(said):
            result = cli.main([*map(str, words), "--dir", str(self.folder)])
        assert status in (result, None), said.getvalue()
        return said.getvalue()

    def notebook(self, *edits, **answers):
        """The student's answers are right, and are not the model's words."""
        notebook = answered(self.folder)
        usual = {"double": "def double(x):\n    return 2 * x", "study": "print('no figure')"}
        for label, text in (usual | {"proof": "My proof.", "findings": "Mine."} | answers).items():
            cell(notebook, label).source = text
        for edit in edits:
            edit(notebook)
        return json.dumps(notebook)

    def release(self):
        return nbformat.read(self.folder / "release/hw1/hw1.ipynb", as_version=4)

    def download(self, files):
        path = self.folder / f"download-{len(list(self.folder.glob('*.zip')))}.zip"
        with zipfile.ZipFile(path, "w") as archive:
            for name, content in files.items():
                archive.writestr(name, content)
        return path

    def grade(self, files=None, *flags, status=0):
        place = [self.download(files)] if files else []
        return self.run("grade", "hw1", *place, "--jobs", 1, *flags, status=status)

    def rows(self):
        return table(self.folder)

    def save(self, rows, encoding="utf-8-sig", delimiter=",", heading=str):
        """As a spreadsheet would."""
        with self.path.open("w", encoding=encoding, errors="replace", newline="") as file:
            writer = csv.writer(file, delimiter=delimiter)
            writer.writerow(map(heading, next(iter(rows.values()))))
            writer.writerows(row.values() for row in rows.values())

    def type(self, student, column, text):
        rows = self.rows()
        rows[student][column] = text
        self.save(rows)

    def page(self, student):
        return (self.folder / "feedback" / student / "hw1/hw1.html").read_text(encoding="utf-8")

    def marked(self, student, exercise=None):
        """What the formgrader shows under an exercise, or in all."""
        path = self.folder / "autograded" / student / "hw1/hw1.ipynb"
        cells = nbformat.read(path, as_version=4).cells
        cells = [c for c in cells if exercise in (None, c.metadata.mc_course.exercise)]
        return str([(c.source, c.get("outputs")) for c in cells])

    def kept(self, student=""):
        folder = self.folder / "attempts/hw1" / student
        return {path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def add(text, before=None, make=v4.new_code_cell, **fields):
    """An edit: a new cell before the one with this grade_id, or at the end."""

    def edit(notebook):
        place = notebook.cells.index(cell(notebook, before)) if before else len(notebook.cells)
        notebook.cells.insert(place, make(text, **fields))

    return edit


def strip(notebook):
    """An edit: as some editors save a notebook."""
    for each in notebook.cells:
        each.metadata.clear()
        each.pop("id")
