"""The whole book: its build, its weight, a slider's step, and axe-core on every page."""

import sys
import tempfile
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import Page

from benchmarks.labs import SAMPLE, in_jupyterlab, step_time
from benchmarks.timing import seconds
from tests.browser import chromium, serious_faults, static_host
from tools.site import build

LOOKS = [(1366, "light"), (375, "dark")]


def _open(page: Page, address: str) -> None:
    page.goto(address, wait_until="networkidle")
    page.evaluate("window.MathJax?.startup.promise")


def weights(site: Path) -> None:
    files = [path for path in site.rglob("*") if path.is_file()]
    print(f"{sum(path.stat().st_size for path in files) / 1e6:.0f} MB in {len(files):,} files")
    opened, paths = {}, set()
    with static_host(site) as host, chromium() as page:
        page.on("request", lambda request: paths.add(site / urlsplit(request.url).path[1:]))
        for chapter in sorted(site.glob("notebooks/*.html")):
            paths.clear()
            _open(page, f"{host}/notebooks/{chapter.name}")
            opened[chapter.stem] = sum(path.stat().st_size for path in paths if path.is_file())
    name = max(opened, key=opened.__getitem__)
    print(f"The heaviest chapter, {name}, opens with {opened[name] / 1e6:.2f} MB", flush=True)


def steps(site: Path) -> None:
    live = in_jupyterlab()
    with static_host(site) as host, chromium() as page:
        for name in SAMPLE:
            chapters = site.glob("notebooks/*.html")
            chapter = next(p for p in chapters if f"labs/{name}-" in p.read_text("utf-8"))
            line = f"{name:18} JupyterLab {live[name]:3.0f} ms"
            for place, root in (("served", host), ("on disk", site.resolve().as_uri())):
                _open(page, f"{root}/notebooks/{chapter.name}")
                view = page.locator(f".lab[data-frames*='/{name}-']")
                view.scroll_into_view_if_needed()
                time = step_time(view)
                line += f"; {place} {time:3.0f} ms, {time / live[name]:.2f} of that"
            print(line, flush=True)


def accessibility(site: Path) -> None:
    pages, faulty = [*site.glob("*.html"), *site.glob("[a-z]*/*.html")], 0
    with chromium() as page:
        for path in sorted(pages):
            for width, theme in LOOKS:
                page.set_viewport_size({"width": width, "height": 768})
                page.emulate_media(color_scheme=theme)
                _open(page, path.resolve().as_uri())
                if faults := serious_faults(page):
                    print(path.relative_to(site), width, theme, faults, flush=True)
                    faulty += 1
    print(f"axe-core: serious faults in {faulty} of {len(LOOKS)} × {len(pages)} page views")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        site = Path(scratch) / "site"
        for which in ("first", "second"):
            time = seconds(partial(build, site))
            if not (site / "index.html").exists():
                sys.exit("The book was not built.")
            print(f"The {which} build took {time:.0f} s", flush=True)
        weights(site)
        steps(site)
        accessibility(site)
