"""A real JupyterLab, started as a student starts it, and a real Chromium to drive it."""

import os
import re
import shutil
import socket
import subprocess
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.classroom import script

expect.set_options(timeout=90_000)


@contextmanager
def chromium(width=1366, height=768):
    with sync_playwright() as playwright:
        names = ["chromium", "chromium-browser", playwright.chromium.executable_path]
        path = next(filter(None, map(shutil.which, names)), None)
        if not path:
            (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
        browser = playwright.chromium.launch(executable_path=path)
        page = browser.new_page(viewport={"width": width, "height": height})
        page.set_default_timeout(90_000)
        yield page
        browser.close()


def serious_faults(page, selector=None):
    """What axe-core rates serious or critical, on the whole page or within the selector."""
    found = Axe().run(page, context=selector).response["violations"]
    return [
        (fault["id"], [node["html"][:200] for node in fault["nodes"]])
        for fault in found
        if fault["impact"] in ("serious", "critical")
    ]


@contextmanager
def static_host(folder):
    """Serve the folder on loopback, and give its address."""

    class Quiet(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=folder)) as server:
        server.handle_error = lambda *_: None  # a browser may hang up at any time
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def start(folder, *options):
    """Run `mc-course start` for a new user, whose home is the folder's parent."""
    own = {k: v for k, v in os.environ.items() if not k.startswith(("JUPYTER", "XDG"))}
    return subprocess.Popen(
        [script("mc-course"), "start", str(folder), "--no-browser", *map(str, options)],
        env=own | dict.fromkeys(("HOME", "USERPROFILE", "APPDATA"), str(folder.parent)),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )


@contextmanager
def jupyterlab(folder, lines=None):
    """Give the address that the command prints. All that it printed ends up in `lines`."""
    server, lines = start(folder, "--port", free_port()), [] if lines is None else lines
    try:
        for line in server.stdout:
            lines.append(line)
            if address := re.search(r"http://\S+", line):
                break
        assert address, "".join(lines)
        yield address[0]
    finally:
        server.terminate()
        lines += server.stdout.readlines()
        server.wait(30)
        server.stdout.close()


def open_notebook(page, address, path=""):
    page.goto(re.sub(r"/tree/[^?]*", f"/tree/{path}", address) + "&reset" if path else address)
    expect(page.locator("#jp-main-statusbar")).to_contain_text("(ipykernel) | Idle")


def menu(page, name, item):
    page.get_by_role("menuitem", name=name, exact=True).click()
    page.locator(".lm-Menu-itemLabel").get_by_text(item, exact=True).click()


def scroll_to(page, target):
    """JupyterLab renders only the cells near the window, so go down until the target shows."""
    panel = page.locator(".jp-NotebookPanel:visible .jp-WindowedPanel-outer")
    for _ in range(900):
        if target.first.is_visible():
            target.first.scroll_into_view_if_needed()
            return target.first
        panel.evaluate(
            "e => e.scrollTop = e.scrollTop + e.clientHeight < e.scrollHeight - 2"
            " ? e.scrollTop + 500 : 0"
        )
        page.wait_for_timeout(100)
    raise AssertionError(f"{target} never showed")
