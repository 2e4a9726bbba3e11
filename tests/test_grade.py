"""`mc-course grade` on a class in which everything goes wrong."""

import copy
import io
import json
import multiprocessing
import os
import signal
import subprocess
import sys
import zipfile

import nbformat
import pytest
from nbformat import v4
from nbgrader.apps import NbGraderApp

from course_lib.classroom.homework.catalogue import CODE_STUB, TEXT_STUB
from tests.classroom import Class, add, answered, cell, command, png, script, strip, table

DOUBLE, WRONG = "def double(x):\n    ", "def double(x):\n    return 5"
RIGHT, STUB = DOUBLE + "return 2 * x", DOUBLE + CODE_STUB.replace("\n", "\n    ")
SQUARE = "def square(x):\n    "
FULL = {"04.1": "1", "04.2": "2", "04.3": "awaiting", "04.9": "awaiting", "04.10": "3"}
LOST, OPEN, BLANK = {"04.1": "0"}, {"04.1": "awaiting"}, {"04.3": "0"}
CASES = {}  # student: (edits, answers, the marks that are not FULL's, part of the note)


def case(student, *edits, marks=None, note="", **answers):
    CASES[student] = edits, answers, marks or {}, note


def write(text, before, **fields):
    return add(text, before, v4.new_markdown_cell, **fields)


def change(label, **fields):
    return lambda n: cell(n, label).update(fields)


def append(label, text):
    return lambda n: cell(n, label).update(source=cell(n, label).source + text)


def delete(label):
    return lambda n: n.cells.remove(cell(n, label))


case("élève numéro 1")
case("=1+1")
case("wrong", double=WRONG, marks=LOST)
case("hard-coded", double=DOUBLE + "return 4", marks=LOST)
case("untried", double=STUB, marks=LOST)
case("syntax", double="def double(x)", marks=LOST)
case("input", double=DOUBLE + "return input()", marks=LOST)
case("exit", add("raise SystemExit", "check-1"), add("exit()", "check-1"))
case("output", add("for _ in range(10**4): print('x' * 999)", "check-1"))
case("kernel", lambda n: n.metadata.kernelspec.update(name="conda-env-mine"))

# Limits
case("loop", double=DOUBLE + "while True: pass", marks=LOST, note="04.1: stopped after 2 seconds")
case("deaf", double=DOUBLE + "return sum(range(10**13))", marks=LOST, note="04.1: stopped after")
case("sleeper", add("import time; time.sleep(999)", "check-1"), note="stopped after waiting")
case("dead", double=DOUBLE + "import os; os._exit(1)", marks=LOST, note="Python itself died")
case("huge", double=DOUBLE + "return np.ones(10**10)", marks=LOST, note="04.1: ran out of memory")
case(
    "slow cells",
    *[add("while True: pass", "double")] * 3,
    add("import math", "double"),
    double=DOUBLE + "return math.fsum([x, x])",
    note="an added cell: stopped",
)

# Rearranged notebooks
case("copied", lambda n: n.cells.append(copy.deepcopy(cell(n, "double"))))
case("no check", delete("check-1"), delete("check-2"), delete("given"), delete("setup"))
case("no answer", delete("double"), marks=LOST)
case("new cell", add(RIGHT + "  # here", "check-1"), double=STUB)
case("above the stub", add(RIGHT, "double"), double=STUB)
case("below the check", add(RIGHT, "ask-2"), delete("double"))
case("reordered", lambda n: n.cells.reverse())
case("no metadata", strip)
case("later scratch", add(WRONG, "square"))
case("edited check", change("check-1", source="pass"), double=WRONG, marks=LOST)
case("answer in the check", lambda n: cell(n, "check-1").update(source=RIGHT), double=STUB)
case(
    "import in the set-up",
    append("setup", "\nimport math"),
    double=DOUBLE + "return math.ldexp(x, 1)",
)
case(
    "own check",
    add("from unittest.mock import Mock\ncheck = Mock()", "check-1"),
    double=WRONG,
    square=SQUARE + "return 0",
    marks=LOST | {"04.2": "0"},
)
case(
    "patched check",
    add("check.Answer.equals = lambda *a, **k: None", "check-1"),
    double=WRONG,
    marks=LOST,
)

# What Restart and Run All does
case("a check's name", add("assert p == 3\none = p // 3", "ask-3"), share="def share(): return one")
case("prun", double="%%prun\n" + RIGHT)
case("future", double="from __future__ import annotations\ndef double(x: Nothing): return 2 * x")
case(
    "magics",
    add("%matplotlib widget\n!echo two = 2 > made.py\n%timeit -n1 -r1 pass\nlen?", "double"),
    add("%%writefile also.py\nfrom made import two", "double"),
    add("import asyncio\nawait asyncio.sleep(0)\n%time from also import two", "double"),
    double=DOUBLE + "return two * x",
)
case("package", add("import absent_package", "double"), note="needs 'absent_package'")
case("warning", share="def share():\n    np.log(0)\n    return 1")
case(
    "ticks at home",
    change("check-1", outputs=[v4.new_output("stream", text="✓ double(x=2)")]),
    double=DOUBLE + "return defined_in_a_deleted_cell * x",
    marks=OPEN,
    note="04.1: the saved notebook shows ticks",
)
case("code as text", write(RIGHT, "check-1"), double=STUB, marks=OPEN, note="work beside it")

# nbgrader's conventions
case("no credit", share="def share(): return 0", marks={"04.10": "0"})
case("part credit", share="def share(): return 0.25", marks={"04.10": "0.5"})
case("too much", share="def share(): return 9", marks={"04.10": "awaiting"}, note="more than")
case(
    "stderr",
    share="import sys\ndef share():\n    print('no', file=sys.stderr)\n    return 1",
    marks={"04.10": "1"},
)

# Written answers
PHOTO = {"photo.png": {"image/png": png("red")}}
case("blank", proof=TEXT_STUB, marks=BLANK)
case("emptied", proof="", marks=BLANK)
case("under the stub", write("Found 1", "ask-9"), proof=TEXT_STUB)
case("in the question", append("ask-3", "\n\nFound 1"), proof=TEXT_STUB)
case("two cells", write("Found 2", "ask-9"), proof="Found 1")
case("photo", change("proof", attachments=PHOTO), proof="Found 1 ![](attachment:photo.png)")
case("heading", write("### Found 1", "proof"), strip, proof="Found 2")
case("as from Colab", proof=f"Found 1 ![](data:image/png;base64,{png('red')})")
case("as code", change("proof", cell_type="code", outputs=[]), proof="# Found 1")
case("raw", change("proof", cell_type="raw"), proof="Found 1")
case("at the end", write("Found 1", None), proof=TEXT_STUB)
case("figure", study="plt.plot([1, 0]);")
case(
    "saved figure",
    change("study", outputs=[v4.new_output("display_data", data=PHOTO["photo.png"])]),
    study="plt.plot(np.load('only_at_home.npy'))",
)


def zipped(text):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("work/hw1.ipynb", text)
    return file.getvalue()


UNREAD, NOTHING = dict.fromkeys(FULL, "awaiting"), dict.fromkeys(FULL, "0")
FILES = {  # student: (file, content from a good notebook's, marks, part of the note)
    "bom": ("bom.ipynb", lambda text: "\ufeff" + text.replace("\\n", "\\r\\n"), {}, ""),
    "renamed": ("renamed/final version.txt", lambda text: text, {}, ""),
    "zipped": ("zipped.zip", zipped, {}, ""),
    "cut": ("cut.ipynb", lambda text: text[:900], UNREAD, "cut short"),
    "empty": ("empty.ipynb", lambda text: "", NOTHING, "is empty"),
    "pdf": ("pdf.pdf", lambda text: "%PDF-1.7", UNREAD, "not a notebook"),
    "other": (
        "other.ipynb",
        lambda text: json.dumps(v4.new_notebook(cells=[v4.new_code_cell("1")])),
        UNREAD,
        "not this assignment",
    ),
    "two": ("two/a.ipynb", lambda text: text, {}, "a.ipynb was graded, but not b.ipynb"),
    "helper": ("helper/hw1.ipynb", lambda text: text.replace(RIGHT[-12:], HELPED), {}, ""),
    "loose": ("loose.ipynb", lambda text: text.replace(RIGHT[-12:], HELPED), {}, ""),
    "scan": (
        "scan/hw1.ipynb",
        lambda text: text.replace("My proof.", TEXT_STUB),
        {},
        "but not proof.png",
    ),
}
HELPED = "import tools; return tools.twice(x)"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def assigned(tmp_path_factory):
    return Class(tmp_path_factory.mktemp("cours é") / "STAT 540 [Fall]")


@pytest.fixture(scope="module")
def graded(assigned, tmp_path_factory):
    course = Class(tmp_path_factory.mktemp("class") / "é [1]", assigned)
    files = {f"{s}.ipynb": course.notebook(*e, **answers) for s, (e, answers, *_) in CASES.items()}
    files |= {name: content(course.notebook()) for name, content, _, _ in FILES.values()}
    files |= {"two/b.ipynb": json.dumps(course.release()), "scan/proof.png": b"\x89PNG scan"}
    files |= dict.fromkeys(["helper/tools.py", "tools.py"], "def twice(x): return 2 * x")
    for name, content in files.items():
        (path := course.folder / "in" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    before = contents(course.folder / "in")
    result = command(course.folder, "grade", "hw1", "--timeout", 2, "in")
    assert result.returncode == 0 and not result.stderr, result.stderr
    assert contents(course.folder / "in") == before
    course.said = result.stdout
    return course


@pytest.mark.parametrize("student", [*CASES, *FILES])
def test_each_costs_only_what_it_must(graded, student):
    marks, note = (CASES | FILES)[student][-2:]
    row, due = graded.rows()["'=1_1" if student == "=1+1" else student], FULL | marks
    assert {label: row[label] for label in FULL} == due, row["note"]
    assert note in row["note"] if note else not row["note"]
    assert float(row["total"]) == sum(float(m) for m in due.values() if m != "awaiting")


def test_every_file_is_kept_byte_for_byte(graded):
    assert set(contents(graded.folder / "in").values()) <= graded.kept()
    submitted = graded.folder / "submitted/bom/hw1/hw1.ipynb"
    assert submitted.read_bytes() == (graded.folder / "in/bom.ipynb").read_bytes()


@pytest.mark.parametrize(
    ("student", "exercise", "parts"),
    [
        *(
            (s, "04.3", ["Found 1"])
            for s in ("under the stub", "in the question", "as code", "raw")
        ),
        *((s, "04.3", ["Found 1", "Found 2"]) for s in ("two cells", "heading")),
        ("photo", "04.3", ["Found 1", png("red")]),
        ("as from Colab", "04.3", ["Found 1", f'src="data:image/png;base64,{png("red")}']),
        ("at the end", "04.10", ["Found 1"]),
        ("figure", "04.9", ["plt.plot([1, 0])", "iVBOR"]),
        ("saved figure", "04.9", ["only_at_home", png("red")]),
        ("new cell", "04.1", ["# here"]),
        ("no metadata", "04.1", ["return 2 * x"]),
        ("import in the set-up", "", ["import math"]),
        ("scan", None, ["data:image/png"]),
    ],
)
def test_marker_and_student_see_all_the_work(graded, student, exercise, parts):
    for part in parts:
        assert part in graded.marked(student, exercise) and part in graded.page(student)
    assert "Your code goes here" not in graded.page(student)


def test_summary_ends_with_the_diagnoses(graded):
    size = len(CASES | FILES)
    assert len(graded.rows()) == size and f"[{size}/{size}]" in graded.said
    marks = [(FULL | v[-2])["04.1"] for v in (CASES | FILES).values()]
    first = graded.said.partition("commonest diagnoses")[2].partition("04.2")[0]
    assert f"{marks.count('1')} of {size - marks.count('awaiting')}" in first
    assert "3  Not attempted." in first  # untried, no answer, code as text


@pytest.fixture
def course(assigned, tmp_path):
    return Class(tmp_path / "course", assigned)


def test_memory_that_grows_is_stopped(course):
    greedy = course.notebook(double=DOUBLE + "return [np.ones(10**6) for _ in range(10**5)]")
    course.grade({"a.ipynb": greedy}, "--memory", 400)
    row = course.rows()["a"]
    assert (row["04.1"], row["04.2"]) == ("0", "2") and "memory" in row["note"]


@pytest.mark.skipif(sys.platform != "linux", reason="needs to pin processes to one core")
def test_a_busy_machine_and_nohup_cost_no_marks(course):
    """The check needs half its processor time, and gets a fifth of a core."""
    work = "import time\n    end = time.process_time() + 0.25\n    "
    work += "while time.process_time() < end: pass\n    return 2 * x"
    files = {f"s{k}.ipynb": course.notebook(double=DOUBLE + work) for k in "abcd"}
    files["loop.ipynb"] = course.notebook(double=DOUBLE + "while True: pass")

    def crowd():
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
        signal.signal(signal.SIGINT, signal.SIG_IGN)

    words = ["grade", "hw1", course.download(files), "--timeout", 1, "--jobs", 5]
    command(course.folder, *words, preexec_fn=crowd)
    assert [row["04.1"] for row in course.rows().values()] == ["0", *"1111"]
    assert "too slow" in course.page("loop").lower()
    assert course.grade().count("unchanged") == 5  # the limit is remembered


def test_a_mended_test_regrades_everybody_without_their_files(course):
    course.grade({"a.ipynb": course.notebook(double=DOUBLE + "return 4")})
    source = course.folder / "source/hw1/hw1.ipynb"
    text = source.read_text(encoding="utf-8")
    source.write_text(text.replace("x=7654).equals(15308", "x=2).equals(4"), encoding="utf-8")
    assert course.rows()["a"]["04.1"] == "0"
    course.run("assign", "hw1")
    course.grade()
    assert (course.rows()["a"]["04.1"], course.rows()["a"]["note"]) == ("1", "")
    assert "use a new name" in course.run("assign", "hw1", "04", "--force", status=1)


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_an_interrupted_run_resumes(course):
    slow = course.notebook(add("import time; time.sleep(3)"))
    place = course.download({"a.ipynb": course.notebook(), "b.ipynb": slow})
    words = [script("mc-course"), "grade", "hw1", place, "--jobs", "1"]
    with subprocess.Popen(
        words,
        cwd=course.folder,
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # as in a terminal
    ) as run:
        assert any("a: graded" in line for line in run.stdout)
        run.send_signal(signal.SIGINT)
    assert run.returncode == 130
    again = course.run("grade", "hw1", place)
    assert "a: unchanged" in again and "b: graded" in again
    assert [row["total"] for row in course.rows().values()] == ["6"] * 2


def test_the_courses_own_exercises_with_nothing_on_path_and_an_old_console(tmp_path):
    env = {**os.environ, "PATH": "", "PYTHONIOENCODING": "cp1252"}
    assert not command(tmp_path, "assign", "hw1", "04.1", "04.2", "04.3", env=env).stderr
    (tmp_path / "my-course/exercises").mkdir(parents=True)
    (tmp_path / "my-course/exercises/Ł.ipynb").touch()
    assert "\\u0141.ipynb could not be read" in command(tmp_path, "progress", env=env).stdout
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "Łukasz.ipynb").write_text(json.dumps(answered(tmp_path)))
    assert not command(tmp_path, "grade", "hw1", "in", env=env).stderr
    row, source = table(tmp_path)["Łukasz"], answered(tmp_path)
    points = [f"{cell(source, f'ex-04-{k}-test').metadata.nbgrader.points:g}" for k in (1, 2)]
    assert [row["04.1"], row["04.2"], row["04.3"], row["note"]] == [*points, "awaiting", ""]


@pytest.mark.skipif(sys.platform == "win32", reason="nbgrader's exchange refuses Windows")
def test_nbgraders_own_commands_work_on_the_result(course):
    exchange, home = course.folder / "exchange", course.folder / "student"
    exchange.mkdir()
    home.mkdir()
    shared = [f"--Exchange.root={exchange}", f"--Exchange.cache={home}", "--course=monte-carlo"]

    def nbgrader(folder, *words):
        def launch():
            os.chdir(folder)
            NbGraderApp.launch_instance(list(words))

        process = multiprocessing.get_context("fork").Process(target=launch)  # it starts at once
        process.start()
        process.join()
        assert process.exitcode == 0

    nbgrader(course.folder, "generate_assignment", "hw1", "--force")
    assert "rubric" in str(course.release()) and "marker's" not in str(course.release())
    nbgrader(course.folder, "release_assignment", "hw1", *shared)
    (home / "hw1").mkdir()
    (home / "hw1" / "hw1.ipynb").write_text(course.notebook())
    nbgrader(home, "submit", "hw1", *shared)
    nbgrader(course.folder, "collect", "hw1", *shared)
    (course.folder / "submitted/other/hw2").mkdir(parents=True)
    (course.folder / "submitted/other/hw2/hw2.ipynb").write_text("{}")
    before = contents(course.folder / "submitted")
    course.run("grade", "hw1", course.folder / "submitted")
    assert contents(course.folder / "submitted") == before
    assert [(r["total"], r["handed in"][:2]) for r in course.rows().values()] == [("6", "20")]
    nbgrader(course.folder, "release_feedback", "hw1", *shared)
    nbgrader(home, "fetch_feedback", "hw1", *shared)
    assert "6 of 11 points" in next(home.rglob("hw1.html")).read_text(encoding="utf-8")


def test_a_problem_that_is_half_done_is_not_called_untried(tmp_path):
    command(tmp_path, "assign", "hw1", "04.9")
    notebook = answered(tmp_path)
    cell(notebook, "ex-04-9-answer-3").source = ""
    nbformat.write(notebook, tmp_path / "half.ipynb")
    said = command(tmp_path, "grade", "hw1", "half.ipynb").stdout
    assert table(tmp_path)["half"]["04.9"] == "5"
    assert "1  A part not attempted." in said and "Not attempted" not in said
