"""A student's page of feedback. Unlike nbgrader's, it shows nothing of the hidden tests."""

from html import escape

from nbformat import NotebookNode

from course_lib.classroom.files import write_whole
from course_lib.classroom.homework.catalogue import marks, split
from course_lib.classroom.homework.course import Course
from course_lib.classroom.submissions import RECEIPTS
from course_lib.classroom.table import Row

HEAD = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body { font: 16px/1.5 sans-serif; max-width: 52em; margin: 2em auto; padding: 0 1em }
pre { white-space: pre-wrap; overflow-wrap: anywhere; padding: 0.6em; background: #f4f4f4 }
pre.result { background: none; border-left: 4px solid #0072B2 }
</style>"""


def write_feedback(course: Course, row: Row, notebook: NotebookNode | None) -> None:
    exercises = split(notebook)[1] if notebook else []
    title, most = escape(f"{course.name}: {row.student}"), sum(e.points for e in exercises)
    so_far = " so far" * (None in row.scores.values())
    page = [
        HEAD,
        f"<title>{title}</title><h1>{title}</h1>",
        f"<p><b>{row.total:g} of {most:g} points{so_far}.</b></p>",
    ]
    page += [f"<p>Note: {escape(note)}</p>" for note in row.notes]
    for exercise in exercises:
        score = row.scores.get(exercise.id)
        result = "awaiting a mark" if score is None else f"{score:g} of {exercise.points:g}"
        page.append(f"<h2>{escape(f'{exercise.id} {exercise.title}')}: {result}</h2>")
        for cell in filter(marks, exercise.cells):
            if marks(cell).get("solution"):
                page.append(f"<pre>{escape(cell.source)}</pre>")
            if shown := cell.metadata.get("mc_course", {}).get("shown"):
                page.append(f'<pre class="result">{escape(shown)}</pre>')
            if comment := row.comments.get(marks(cell).get("grade_id", "")):
                page.append(f"<p><b>Comment:</b> {escape(comment)}</p>")
    path = course.path("feedback", row.student, ".html")
    write_whole(path, "\n".join(page).encode(errors="replace"))
    for name in RECEIPTS:
        receipt = course.path("submitted", row.student).with_name(name)
        if receipt.exists():
            write_whole(path.with_name(name), receipt.read_bytes())
