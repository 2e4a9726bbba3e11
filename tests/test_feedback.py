"""What the student and the marker see, in a real browser."""

import base64
import re
import subprocess

import pytest
from nbformat import v4
from playwright.sync_api import expect

from course_lib.classroom.grading import markup
from course_lib.classroom.homework.catalogue import chapters
from tests.browser import chromium
from tests.classroom import Class, add, cell, png, script

SCRIPT = "<img src=x onerror=\"document.title='ran'\"><script>document.title='ran'</script>"
PROOF = rf"""By the **power rule**, for $a<b$,
\begin{{aligned}} \int_a^b x^2\,dx &= \frac{{b^3 - a^3}}{{3}} \\ &> 0 \end{{aligned}}

{SCRIPT}

$\text{{{SCRIPT}}}$ [link](javascript:alert(1)) $\left(slip$ ![photo](attachment:my%20photo.png)
"""
PICTURED = """def double(x):
    from IPython.display import Image, display
    display(Image({!r} if x > 99 else {!r}))
    print(x)
    return 4""".format


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    def attach(notebook):
        cell(notebook, "proof").attachments = {"my photo.png": {"image/png": png("red")}}

    course = Class(tmp_path_factory.mktemp("class") / "STAT 540 [Fall]")
    shown = f"from IPython.display import *\ndisplay(HTML({SCRIPT!r}), Markdown({SCRIPT!r}))"
    hidden, visible = (base64.b64decode(png(colour)) for colour in ("black", "blue"))
    notebook = course.notebook(
        attach,
        add(f"{shown}\nprint({SCRIPT!r}, p)"),
        add(SCRIPT, make=v4.new_markdown_cell),
        proof=PROOF,
        double=PICTURED(hidden, visible),
        square="def square(x):\n    return 2 * x",
        study="plt.plot([0, 1, 4])\nplt.title('My figure');",
    )
    course.grade({"a.ipynb": notebook})
    return course


def loaded_pictures(page):
    shown = "[...document.images].filter(i => i.naturalWidth > 99).map(i => i.src)"
    return len(set(page.evaluate(shown)))


def test_the_page_stands_alone_and_gives_nothing_away(course):
    html, requests = course.page("a"), []
    for secret in ("7654", "8765", "HIDDEN", "model", "worked", "marker's", png("black")):
        assert secret not in re.sub(r"iVBOR[^\"]{500,}", "", html)
    assert png("blue") in html and png("black") in course.marked("a") and "javascript:" not in html
    with chromium() as page:
        page.on("request", lambda request: requests.append(request.url))
        page.goto((course.folder / "feedback/a/hw1/hw1.html").as_uri())
        text = page.inner_text("body")
        for part in (
            "Prove that",
            "The open rubric",
            "a hidden one",
            "instead of 9",
            SCRIPT,
            "slip",
        ):
            assert part in text
        assert page.locator("mfrac").count() == 2 and loaded_pictures(page) == 3
        assert page.locator("script, [onerror]").count() == 0 and len(requests) == 1


def test_one_command_opens_the_formgrader(course):
    words = [script("mc-course"), "mark", "hw1", "--no-browser", "--dir", course.folder]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, env={"PATH": ""}) as server:
        try:
            address = next(line.strip() for line in server.stdout if "http://" in line)
            with chromium() as page:
                page.route(re.compile(r"^https?://(?!127\.0\.0\.1)"), lambda route: route.abort())
                page.goto(address)
                page.get_by_role("link", name="Submission #1").click()
                for part in ("The marker's rubric", "The model proof", "power rule", SCRIPT):
                    expect(page.locator("body")).to_contain_text(part)
                assert loaded_pictures(page) == 5  # with the model's, and the hidden check's
                page.wait_for_load_state("networkidle")
                for field, text in (("#proof", "1.5"), ("#proof-comment", "Why is $b>a$?")):
                    with page.expect_response(lambda r: r.request.method == "PUT"):
                        page.fill(field, text)
                        page.locator(field).blur()
                assert page.title() == "hw1"
        finally:
            server.terminate()
        assert "mc-course grade hw1" in server.stdout.read()
    course.grade()
    assert course.rows()["a"]["04.3"] == "1.5" and "Comment: Why is <span" in course.page("a")


def test_all_the_mathematics_of_the_course_is_rendered():
    cells = [c for _, exercises in chapters() for e in exercises for c in e.cells]
    for text in (c.source for c in cells if c.cell_type == "markdown"):
        html = markup.instructors(text)
        assert "\\" not in re.sub(r'<pre>.*?</pre>|title="[^"]*"', "", html) and "$" not in html, (
            text
        )
