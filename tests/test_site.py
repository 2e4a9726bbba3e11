"""The book, built and then read in a browser at the width of a desktop and of a phone."""

import io
import re
import shutil
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from course_lib import labs
from tests import ROOT
from tests.browser import chromium, serious_faults, static_host
from tools.book.calls import find
from tools.site import build, draw_labs

INSPECT = """async () => {
  if (window.MathJax) await MathJax.startup.promise;
  const prose = document.querySelector('article').cloneNode(true);
  prose.querySelectorAll('pre, code, mjx-container').forEach(e => e.remove());
  return {
    prose: prose.textContent,
    badMath: [...document.querySelectorAll('mjx-merror, mjx-mtext[style*=red]')]
      .map(e => e.textContent),
    badImages: [...document.querySelectorAll('article img')]
      .filter(e => !e.matches('.lab-stage img + img'))  // a mark on a picture that has the words
      .filter(e => e.alt.length < 15 || e.alt.includes('.png')).map(e => e.src),
    links: [...document.querySelectorAll('a[href], img')].map(e => e.href ?? e.src),
  };
}"""
DESKTOP, PHONE = {"width": 1366, "height": 768}, {"width": 375, "height": 667}
CALLS = [call for path in sorted(ROOT.glob("notebooks/*.ipynb")) for call in find(path)]
OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book") / "site"
    for stale in ("solutions", "labs/gone-0123456789"):
        (folder / stale).mkdir(parents=True)
    assert build(folder, draft=True) == 0
    return folder


@pytest.fixture(scope="module")
def browser():
    with chromium() as page:
        yield page.context.browser


@pytest.fixture
def page(browser):
    page, errors = browser.new_page(viewport=DESKTOP), []
    page.set_default_timeout(90_000)
    page.on("pageerror", lambda error: errors.append(error))
    yield page
    page.close()
    assert not errors


def assert_shows(view, lab):
    """The view has the numbers and, but for the rounding of colours, the picture of this lab."""
    expect(view.get_by_role("status")).to_have_text(lab.numbers)
    right = Image.open(io.BytesIO(lab.png))
    stage = view.locator(".lab-stage")
    stage.evaluate("e => e.style = 'position: fixed; left: 0; top: 0; z-index: 99; width: 800px'")
    seen = Image.open(io.BytesIO(stage.screenshot())).convert("RGB").crop((0, 0, *right.size))
    stage.evaluate("e => e.style = ''")
    assert np.mean(abs(np.array(seen, int) - np.array(right)).max(axis=2) > 48) < 1e-4


def test_solutions_are_left_out(site):
    assert not (site / "solutions").exists()
    for path in [site / "searchindex.js", *site.glob("exercises/*.html")]:
        assert not re.search("Why it works|HIDDEN TESTS", path.read_text(encoding="utf-8"))


def test_a_second_build_draws_only_what_is_missing(site, tmp_path, capsys):
    assert len(list(site.glob("labs/*"))) == len(CALLS)
    copy = shutil.copytree(site / "labs", tmp_path / "labs")
    (spec,) = copy.glob("hash_collisions-*/spec.json")
    spec.unlink()  # as if the build had been interrupted there
    draw_labs(CALLS, copy, draft=True)
    assert f"Drawing 1 of {len(CALLS)} labs" in capsys.readouterr().out and spec.exists()


def test_every_page(site, page):
    pages = [site / "index.html", site / "library.html", *site.glob("[a-z]*/*.html")]
    notebooks = [*ROOT.glob("notebooks/*.ipynb"), *ROOT.glob("exercises/*.ipynb")]
    assert len(pages) > len(notebooks)
    requested, moving = [], 0
    page.on("request", lambda request: requested.append(urlsplit(request.url)))
    page.route("http*://**", lambda route: route.abort())
    for path in pages:
        requested.clear()
        page.set_viewport_size(DESKTOP)
        page.goto(path.as_uri())
        found = page.evaluate(INSPECT)
        assert not re.search(r"\$|\\[a-zA-Z(\[]", found["prose"]), path
        assert not found["badMath"] and not found["badImages"], path
        for link in set(map(urlsplit, found["links"])):
            if link.scheme == "file":
                assert Path(url2pathname(link.path)).exists(), (path, link)
        assert {url.scheme for url in requested} == {"file"}  # the book works offline
        assert sum(Path(url2pathname(url.path)).stat().st_size for url in set(requested)) < 2e6
        assert page.locator("a.prev-page, a.next-page").count(), path
        assert page.locator("input[name=q]").count() == 1, path
        moving += page.locator(".lab:has(input)").count()
        if (notebook := ROOT / path.relative_to(site).with_suffix(".ipynb")) in notebooks:
            offered = path.parent / page.locator(".download a").get_attribute("href")
            assert offered.read_bytes() == notebook.read_bytes()
        for size in (DESKTOP, PHONE):
            page.set_viewport_size(size)
            page.wait_for_function(f"{OVERFLOW} <= 1")
    assert moving == len(CALLS) + 1  # the front page has one too


@pytest.mark.parametrize("size", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_menus_search_and_download(site, page, size):
    def open_menu(name):
        if size is PHONE:
            page.locator(f".mobile-header label[for={name}]").click()

    page.set_viewport_size(size)
    page.goto((site / "index.html").as_uri())
    expect(page.get_by_role("slider").first).to_be_in_viewport()
    open_menu("__navigation")
    page.locator(".sidebar-tree a[href*='notebooks/00']").click()
    expect(page.locator("h1")).to_contain_text("Start here")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download this notebook").click()
    assert download.value.suggested_filename == "00_start_here.ipynb"
    chapter = ROOT / "notebooks" / "00_start_here.ipynb"
    assert Path(download.value.path()).read_bytes() == chapter.read_bytes()
    page.evaluate("MathJax.startup.promise")
    open_menu("__toc")
    page.locator(".toc-tree").get_by_role("link", name="When to simulate").click()
    expect(page.get_by_role("heading", name="When to simulate")).to_be_in_viewport()
    expect(page.locator(".toc-overlay")).not_to_have_css("opacity", "1")
    page.locator(".theme-toggle:visible").click()
    expect(page.locator("body")).to_have_attribute("data-theme", "dark")
    if size is PHONE:
        page.locator(".mobile-header label[for=__navigation]").press("Enter")
    page.get_by_placeholder("Search").click()
    page.keyboard.type("phantom\n")
    expect(page.locator("#search-results")).to_contain_text("Sensitivities")


def test_a_lab_moves_from_a_folder_on_disk(site, page):
    page.goto((site / "index.html").as_uri())
    view, twin = page.get_by_role("group", name="Lab: the Gaussian shift"), labs.gaussian_shift()
    assert_shows(view, twin)
    shift = view.get_by_role("slider", name="shift θ")
    shift.press("End")
    expect(shift).to_have_attribute("aria-valuetext", "13")
    assert_shows(view, twin.set(theta=13))
    view.get_by_role("button", name="Draw again").click()
    assert_shows(view, twin.draw_again())
    expect(view.get_by_role("img", name="density against y")).to_be_visible()
    view.get_by_role("button", name="Full screen").click()
    page.wait_for_function("document.fullscreenElement")
    expect(view.get_by_role("status")).to_be_in_viewport(ratio=1)


def test_the_chosen_cut_is_laid_over_its_picture(site, page):
    page.goto((site / "notebooks" / "06_conditional_monte_carlo.html").as_uri())
    view, twin = page.get_by_role("group", name="Lab: choosing a cut"), labs.network_cut()
    for arc, cut in [(11, [10, 11, 12]), (10, [11, 12]), (12, [11]), (11, []), (10, [10])]:
        view.get_by_role("checkbox", name=str(arc)).click()
        assert_shows(view, twin.set(cut=cut))
    view.get_by_role("checkbox", name="12").click()
    view.get_by_role("button", name="Draw again").click()
    assert_shows(view, twin.set(cut=[10, 12]).draw_again())


def test_a_slow_or_failing_host_never_leaves_the_wrong_picture(site, page):
    held, frames = [], re.compile(r"/[0-9a-f]{12}\.png")
    with static_host(site.parent) as host:
        page.route(frames, lambda route: held.append(route))
        with page.expect_request(frames):
            page.goto(f"{host}/site/index.html", wait_until="domcontentloaded")
        view, twin = page.locator(".lab"), labs.gaussian_shift()
        with page.expect_request(frames):
            view.get_by_role("slider").first.press("End")
        while len(held) < 2:
            page.wait_for_timeout(20)
        with page.expect_response(frames):
            held[0].continue_()  # the picture of the former setting comes late
        expect(view.get_by_role("status")).to_have_text("Loading…")
        assert view.locator("img").count() == 0
        held[1].abort()
        expect(view.get_by_role("status")).to_contain_text("could not be loaded")
        page.unroute(frames)
        with page.expect_response(held[1].request.url):  # a neighbour, before it is asked for
            view.get_by_role("slider").first.press("Home")
        view.get_by_role("slider").first.press("End")
        assert_shows(view, twin.set(theta=13))


def test_without_javascript_the_saved_picture_shows(site, browser):
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto((site / "notebooks" / "00_start_here.html").as_uri())
        picture = page.locator(".lab").get_by_role("img", name="collisions")
        picture.scroll_into_view_if_needed()
        expect(picture).to_have_js_property("naturalWidth", 800)
        expect(page.locator(".lab")).to_contain_text(labs.hash_collisions().numbers)
        assert page.locator(".lab input").count() == 0


@pytest.mark.parametrize(
    "name, size, theme",
    [
        ("index", DESKTOP, "dark"),
        ("notebooks/00_start_here", PHONE, "light"),
        ("exercises/00_start_here", DESKTOP, "dark"),
    ],
)
def test_axe_finds_nothing_serious(site, page, name, size, theme):
    """One page of each kind; `python start.py benchmark book` goes through them all."""
    page.set_viewport_size(size)
    page.emulate_media(color_scheme=theme)
    page.goto((site / f"{name}.html").as_uri())
    page.evaluate("window.MathJax?.startup.promise")
    assert not serious_faults(page)
