"""The time of one slider move, beside `interact` with pyplot redrawing a 1,000-point line."""

import json
import statistics
import tempfile
from functools import partial
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat import v4
from playwright.sync_api import Locator

from benchmarks.timing import seconds
from course_lib import labs
from tests.browser import chromium, jupyterlab, menu, open_notebook, scroll_to

BASELINE = """
import matplotlib.pyplot as plt
import numpy as np
from ipywidgets import interactive

def redraw(k):
    x = np.linspace(0, 10, 1000)
    plt.plot(x, np.sin(k * x / 10))
    plt.show()

baseline = interactive(redraw, k=(1, 40))
baseline
"""
IN_KERNEL = """
import json
from benchmarks.labs import moves, seconds
times = [seconds(lambda: setattr(baseline.children[0], "value", k)) for k in range(1, 20)]
print(json.dumps([times, moves()]))
"""
SAMPLE = ["lcg_lattice", "gaussian_shift", "asian_drift", "derivative_race"]
# From a slider's step until the new picture has been decoded and the browser begins to paint it.
STEP = """async (view, step) => {
  const picture = () => view.querySelector('.lab-stage img, .jp-RenderedImage img');
  const old = picture().src, range = view.querySelector('input[type=range]');
  const changed = new Promise(done => new MutationObserver((_, observer) => {
    if (picture() && picture().src !== old) done(observer.disconnect());
  }).observe(view, {subtree: true, childList: true, attributes: true}));
  const started = performance.now();
  if (range) {
    range.stepUp(step);
    range.dispatchEvent(new Event('input'));
  } else {
    const key = step > 0 ? 'ArrowRight' : 'ArrowLeft';
    view.querySelector('.noUi-handle').dispatchEvent(new KeyboardEvent('keydown', {key}));
  }
  await changed;
  await picture().decode();
  await new Promise(requestAnimationFrame);
  return performance.now() - started;
}"""


def step_time(view: Locator) -> float:
    """The median of 11 steps of the view's first slider, in milliseconds."""
    times = []
    for step in [1] * 4 + [-1] * 4 + [1] * 3:
        view.page.wait_for_timeout(400)
        times.append(view.evaluate(STEP, step))
    return statistics.median(times)


def moves() -> dict[str, list[float]]:
    """For each lab, the mean time of a move for each slider, to up to ten values not yet seen."""
    found = {}
    for name in set(labs.__all__) - {"Lab", "draw_network"}:
        lab, means = getattr(labs, name)(), []
        for key, control in lab._controls.items():
            default, texts = control.setting, list(control.options)
            if control.kind == "menu":
                continue
            if control.kind == "subset":
                others = [set(default) ^ {j} for j in control.options.values()]
            else:
                others = [text for text in texts[:: -(-len(texts) // 10)] if text != default]
            means.append(statistics.mean(seconds(partial(lab.set, **{key: x})) for x in others))
            lab.set(**{key: default})
        found[name] = means
    return found


def _in_kernel() -> None:
    notebook = v4.new_notebook(cells=[v4.new_code_cell(BASELINE), v4.new_code_cell(IN_KERNEL)])
    NotebookClient(
        notebook, timeout=600, extra_arguments=["--IPKernelApp.log_level=ERROR"]
    ).execute()
    times, found = json.loads("".join(o.get("text", "") for o in notebook.cells[1].outputs))
    baseline = statistics.median(times)
    slowest = {
        name: max(means) for name, means in found.items()
    }  # a lab counts as its worst slider
    for name in sorted(slowest, key=slowest.__getitem__):
        print(f"{name:24}{1000 * slowest[name]:5.0f} ms {slowest[name] / baseline:5.2f}")
    middle, worst = statistics.median(slowest.values()), max(slowest.values())
    print(
        f"In the kernel: interact {1000 * baseline:.0f} ms; of {len(found)} labs, the median takes"
    )
    print(
        f"{middle / baseline:.2f} times that, and the slowest {worst / baseline:.2f}.", flush=True
    )


def in_jupyterlab() -> dict[str, float]:
    """The time of a step in Chromium, for `interact` and for the sample of labs."""
    found = {}
    with tempfile.TemporaryDirectory() as scratch, chromium() as page:
        folder = Path(scratch) / "course"
        with jupyterlab(folder) as address:
            codes = [BASELINE, *(f"from course_lib import labs\nlabs.{name}()" for name in SAMPLE)]
            notebook = v4.new_notebook(cells=list(map(v4.new_code_cell, codes)))
            notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
            nbformat.write(notebook, folder / "labs.ipynb")
            open_notebook(page, address, "labs.ipynb")
            menu(page, "Run", "Run All Cells")
            cells = [page.locator(".jp-CodeCell", has_text=name) for name in ["baseline", *SAMPLE]]
            scroll_to(page, cells[-1].locator(".lab-stage img"))
            for name, cell in zip(["interact", *SAMPLE], cells, strict=True):
                scroll_to(page, cell.locator(".jp-OutputArea img"))
                found[name] = step_time(cell)
    return found


def main() -> None:
    _in_kernel()
    for name, time in in_jupyterlab().items():
        print(f"In Chromium: {name:18}{time:5.0f} ms")
