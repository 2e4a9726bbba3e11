"""Labs, folded answers and tabs in JupyterLab, as a keyboard and a screen reader meet them."""

import nbformat
import pytest
from nbformat import v4
from playwright.sync_api import expect

from course_lib import labs, style
from course_lib.classroom.homework.handout import KERNEL
from tests.browser import chromium, jupyterlab, menu, open_notebook, scroll_to, serious_faults

CELLS = [
    "from course_lib import labs, style\nstyle.use()\nlabs.gaussian_shift().set(theta=4.2)",
    "labs.network_cut()",
]


@pytest.fixture(scope="module")
def session(tmp_path_factory):
    folder = tmp_path_factory.mktemp("view") / "course"
    with chromium(height=1400) as page, jupyterlab(folder) as address:
        yield page, address, folder


def test_a_chapter_that_has_not_been_run(session):
    page, address, _ = session
    open_notebook(page, address)
    cell = page.locator(".jp-CodeCell", has_text="labs.hash_collisions()")
    scroll_to(page, cell.get_by_role("img", name="Mean number of collisions"))
    expect(cell).to_contain_text("This lab has not been run")
    expect(page.get_by_text("This lab has not been run")).to_have_count(1)  # no other figure
    assert not serious_faults(page, ".jp-OutputArea-output")
    answer = scroll_to(page, page.locator("details", has_text="What happens, and why"))
    expect(answer).to_have_css("border-bottom-style", "solid")
    expect(answer).not_to_have_css("margin-bottom", "0px")

    scroll_to(page, page.locator('a[href*="exercises/00_start_here.ipynb"]')).click()
    for name in ("Exercises: 00_start_here.ipynb", "00_start_here.ipynb"):
        expect(page.get_by_role("tab", name=name, exact=True)).to_be_visible()


def test_controls_have_names_and_announce_their_values(session):
    page, address, folder = session
    notebook = v4.new_notebook(cells=list(map(v4.new_code_cell, CELLS)), metadata=KERNEL)
    nbformat.write(notebook, folder / "labs.ipynb")
    open_notebook(page, address, "labs.ipynb")
    menu(page, "Run", "Run All Cells")

    style.use()  # as a chapter does
    view, twin = page.get_by_role("group", name="Lab: the Gaussian shift"), labs.gaussian_shift()
    shift, line = view.get_by_role("slider", name="shift θ"), view.get_by_role("status")
    expect(shift).to_have_attribute("aria-valuetext", "4.2")  # between two stops
    expect(line).to_have_text(twin.set(theta=4.2).numbers)
    for _ in range(3):
        shift.press("ArrowUp")  # which JupyterLab would take for a move to the cell above
    expect(shift).to_have_attribute("aria-valuetext", "5.5")
    view.get_by_role("combobox", name="event").select_option("|Z| > a")
    view.get_by_role("button", name="Draw again").press("Enter")
    expect(line).to_have_text(twin.set(theta=5.5, sides="|Z| > a").draw_again().numbers)
    picture = view.get_by_role("img", name="estimate / exact value against draws")
    fetch = "async e => [...new Uint8Array(await (await fetch(e.src)).arrayBuffer())]"
    assert hash(bytes(picture.evaluate(fetch))) == hash(twin.png)  # a diff of bytes takes minutes

    cut = page.get_by_role("group", name="Lab: choosing a cut")
    cut.get_by_role("checkbox", name="11", exact=True).press("Space")
    expect(cut.get_by_role("status")).to_have_text(labs.network_cut().set(cut=[10, 11, 12]).numbers)
    expect(page.locator(".lab-not-run")).to_have_count(0)
    assert not serious_faults(page, ".lab")
