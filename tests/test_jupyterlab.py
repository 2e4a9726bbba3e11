"""A student's first visit, in a real browser."""

import socket
import urllib.error
import urllib.request

import nbformat
import pytest
from playwright.sync_api import expect

from course_lib.classroom.server import WIDGET_VIEW
from tests.browser import chromium, jupyterlab, menu, open_notebook, scroll_to, start
from tests.classroom import command


def lab_cell(page):
    return page.locator(".jp-CodeCell", has_text="labs.hash_collisions()")


def test_run_move_save_and_reopen(tmp_path):
    folder = tmp_path / "mon cours é"
    chapter = folder / "notebooks" / "00_start_here.ipynb"
    with chromium() as page:
        with jupyterlab(folder, lines := []) as address:
            with pytest.raises(urllib.error.HTTPError, match="403"):
                urllib.request.urlopen(address.split("/lab/")[0] + "/api/contents")
            open_notebook(page, address)  # chapter 00 is where the server opens
            scroll_to(page, lab_cell(page).locator(".jp-RenderedImage img"))
            menu(page, "Run", "Run All Cells")
            picture = scroll_to(page, lab_cell(page).locator(".lab img"))
            before = picture.screenshot()
            lab_cell(page).get_by_role("slider").first.press("ArrowLeft")
            expect(lab_cell(page)).to_contain_text("Poisson approximation 4.51")  # 95 keys
            assert picture.screenshot() != before
            with page.expect_response(lambda r: r.request.method == "PUT" and "ipynb" in r.url):
                menu(page, "File", "Save Notebook")
            expect(page.get_by_text("Jupyter news")).to_have_count(0)
        assert len(lines) <= 10 and not any("[" in line for line in lines), lines  # and no log
        saved = nbformat.read(chapter, as_version=4)
        assert "kernelspec" in saved.metadata and WIDGET_VIEW not in nbformat.writes(saved)
        page.goto("about:blank")
        with jupyterlab(folder) as address:
            open_notebook(page, address)
            scroll_to(page, lab_cell(page).locator(".jp-RenderedImage img"))
            expect(page.get_by_text("model not found")).to_have_count(0)


def test_answer_wrongly_then_rightly(tmp_path):
    with chromium() as page, jupyterlab(tmp_path / "course") as address:
        open_notebook(page, address, "exercises/00_start_here.ipynb")
        feedback = page.locator(".jp-CodeCell", has_text="Check of 00.1").locator(".jp-OutputArea")
        editor = page.locator(".jp-CodeCell .cm-content", has_text="def shared_birthday")
        menu(page, "Run", "Run All Cells")
        expect(feedback).to_contain_text("not attempted yet")
        for comparison, message in (("==", "all the birthdays differ"), ("<", "✓")):
            scroll_to(page, editor).fill(
                "def shared_birthday(people, days, n, rng): return [len(set("
                f"rng.integers(days, size=people))) {comparison} people for _ in range(n)]"
            )
            menu(page, "Run", "Run All Cells")
            expect(feedback).to_contain_text(message)
            expect(feedback).not_to_contain_text("Traceback")
            expect(feedback.locator("img")).to_have_count(int(message != "✓"))
        expect(page.get_by_text("no_match")).to_have_count(0)  # the check is folded
        with page.expect_response(lambda r: r.request.method == "PUT" and "ipynb" in r.url):
            menu(page, "File", "Save Notebook")
        assert "Sheet 00: passed 00.1" in command(tmp_path, "progress", "course").stdout


def test_a_link_leads_to_its_own_worked_answer(tmp_path):
    with chromium() as page, jupyterlab(tmp_path / "course") as address:
        open_notebook(page, address, "exercises/04_importance_sampling.ipynb")
        scroll_to(page, page.get_by_role("link", name="The worked answer to 04.9")).click()
        solutions = page.locator(".jp-NotebookPanel:visible", has_text="BEGIN SOLUTION")
        heading = solutions.get_by_role("heading", name="Exercise 04.9")
        expect(heading).to_be_in_viewport(timeout=30_000)


def test_a_busy_port_and_a_second_start_get_one_sentence(tmp_path):
    folder = tmp_path / "course"
    with socket.create_server(("127.0.0.1", 0)) as busy:
        (line,) = start(folder, "--port", busy.getsockname()[1]).communicate()[0].splitlines()
    assert "is busy" in line
    with jupyterlab(folder) as address:
        urllib.request.urlopen(address).close()
        (line,) = start(folder).communicate()[0].splitlines()
    assert "already being served" in line and line.endswith(address)
