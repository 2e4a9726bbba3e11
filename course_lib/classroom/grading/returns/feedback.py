"""A student's feedback, as a page or as a notebook. It has no hidden test and no model answer."""

import re
from html import escape
from urllib.parse import quote

import nbformat
from nbformat import NotebookNode, v4

from course_lib.classroom.files import write_whole
from course_lib.classroom.grading import markup
from course_lib.classroom.grading.intake.layout import EXCHANGE_FILES
from course_lib.classroom.grading.marks.gradebook import Row
from course_lib.classroom.grading.paper import Paper
from course_lib.classroom.homework.catalogue import marks
from course_lib.classroom.homework.course import Course
from course_lib.classroom.homework.handout import KERNEL

HEAD = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<style>
body { font: 16px/1.5 sans-serif; max-width: 52em; margin: 2em auto; padding: 0 1em }
h2 { border-top: 1px solid #ccc; margin-top: 1.5em; padding-top: 1em }
pre { white-space: pre-wrap; overflow-wrap: anywhere; padding: 0.6em; background: #f4f4f4 }
math { font-size: 1.1em; font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", math }
math[display=block] { margin: 0.8em 0; padding: 0.2em; overflow: auto hidden }
mtd[columnalign=left] { text-align: left; padding-left: 0 }
mtd[columnalign=right] { text-align: -webkit-right; padding-right: 0 }
td, th { padding: 0.2em 0.8em }
.own, .check, .mark { border-left: 4px solid #0072B2; margin: 1em 0; padding: 0 1em }
.check { border-color: #999 } .mark { border-color: #E69F00; background: #fff8e8 }
pre.output { background: none; margin: 0 }
</style>"""


def _remark(text: str, role: str = "mark") -> NotebookNode:
    cell = NotebookNode(cell_type="markdown")
    cell.metadata = nbformat.from_dict({"mc_course": {"role": role, "text": text}})
    return cell


def _for_student(title: str, row: Row, marked: NotebookNode, paper: Paper) -> list[NotebookNode]:
    so_far = " so far" * (None in row.scores.values())
    less = f", after a penalty of {row.penalty:g}" * bool(row.penalty)
    literal = re.compile(r"[][*_$`<\\]")  # a name or a note is text, and not Markdown
    notes = [f"Note: {note}." for note in marked.metadata.mc_course.get("notes", [])]
    title, *notes = (literal.sub(r"\\\g<0>", text) for text in [title, *notes])
    lines = [f"# {title}", f"**{row.total:g} of {paper.points:g} points{so_far}**{less}."]
    cells = [_remark("\n\n".join(lines + notes), "top")]
    for exercise in [None, *paper.exercises]:
        label = exercise.id if exercise else ""
        within = [cell for cell in marked.cells if cell.metadata.mc_course.exercise == label]
        roles = ("own", "given", "check") if exercise else ("own",)
        shown = [cell for cell in within if cell.metadata.mc_course.role in roles]
        if shown and not exercise:
            cells.append(_remark("## Your work outside the exercises", "top"))
        cells += shown
        if exercise:
            score = row.scores[label]
            result = "Awaiting a mark" if score is None else f"{score:g} of {exercise.points:g}"
            lines = [f"**{label}: {result}**" + ", marked by hand" * (label in row.by_hand)]
            lines += ["No answer."] * all(c.metadata.mc_course.role != "own" for c in shown)
            comments = (row.comments.get(marks(cell).get("grade_id", "")) for cell in within)
            lines += [f"Comment: {comment}" for comment in comments if comment]
            cells.append(_remark("\n\n".join(lines)))
    return cells


def _output(output: NotebookNode) -> str:
    if "data" in output:
        return markup.image(output.data) or output.data["text/html"]
    return f'<pre class="output">{escape(output.text)}</pre>'


def _page(title: str, cells: list[NotebookNode]) -> bytes:
    page = [HEAD, f"<title>{escape(title)}</title>"]
    for cell in cells:
        own = cell.metadata.mc_course
        if own.role == "check":
            html = "".join(map(_output, own.shown))
        elif cell.cell_type == "code":
            html = f"<pre>{escape(cell.source)}</pre>" + "".join(map(_output, cell.outputs))
        elif own.role == "given":
            html = markup.instructors(own.text, cell.get("attachments"))
        else:
            html = markup.markdown(own.text, cell.get("attachments"))
        page.append(f'<div class="{own.role}">{html}</div>')
    return "\n".join(page).encode(errors="replace")


def _notebook(cells: list[NotebookNode]) -> bytes:
    notebook = v4.new_notebook(metadata=KERNEL)
    for cell in cells:
        own = cell.metadata.mc_course
        if cell.cell_type == "code":
            text = "# The checks said:" if own.role == "check" else cell.source
            notebook.cells.append(v4.new_code_cell(text, outputs=own.get("shown", cell.outputs)))
        else:
            pictures = cell.get("attachments", {})
            unused = [name for name in pictures if f"attachment:{quote(name)}" not in own.text]
            text = own.text + "".join(f"\n\n![](attachment:{quote(name)})" for name in unused)
            notebook.cells.append(v4.new_markdown_cell(text, attachments=pictures))
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
    return nbformat.writes(notebook).encode(errors="replace")


class Feedback:
    def __init__(self, course: Course, paper: Paper, row: Row, marked: NotebookNode) -> None:
        self._course, self._student = course, row.student
        title = f"{course.name}: {row.student}"
        self._cells = _for_student(title, row, marked, paper)
        self.page = _page(title, self._cells)

    def notebook(self) -> bytes:
        return _notebook(self._cells)

    def write(self) -> None:
        path = self._course.path("feedback", self._student, ".html")
        write_whole(path, self.page)
        for name in EXCHANGE_FILES:
            receipt = self._course.path("submitted", self._student).with_name(name)
            if receipt.exists():
                write_whole(path.with_name(name), receipt.read_bytes())
