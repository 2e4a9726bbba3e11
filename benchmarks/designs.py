"""How often the intervals that chapters 13 to 15 write out hold the exact value.

The code under test is the notebooks' own, so each chapter is run first.
"""

import contextlib
import io
import math
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from types import SimpleNamespace
from typing import Any

import matplotlib.pyplot as plt
import nbformat
import numpy as np

from course_lib import Estimate
from tests import ROOT

SEEDS = 2000


@cache
def _chapter(number: str) -> SimpleNamespace:
    (path,) = (ROOT / "notebooks").glob(f"{number}_*.ipynb")
    names: dict[str, Any] = {}
    plt.switch_backend("agg")
    with contextlib.redirect_stdout(io.StringIO()):
        for cell in nbformat.read(path, as_version=4).cells:
            if cell.cell_type == "code" and not cell.source.startswith("labs."):
                exec(cell.source.replace("plt.show()", "plt.close('all')"), names)
    return SimpleNamespace(**names)


def _afterwards(c: Any, rng: Any) -> Any:
    u = rng.random((10_000, 1))
    return c.post_stratified(c.european(u), np.floor(8 * u[:, 0]), 8), c.exact_call


def _along(c: Any, rng: Any) -> Any:
    return c.stratified(c.along(c.seldom, c.theta, c.theta, rng), [50] * 20, rng), 0.20236


def _network(c: Any, rng: Any, is_insured: bool) -> Any:
    model = c.completion, c.all_means[c.arcs]
    estimate, rounds = c.cross_entropy(*model, 200, 20_000, rng, pilot=2000)
    return c.insured(
        *model, rounds[-1][1], 200, 20_000, rng
    ) if is_insured else estimate, c.very_late


def _split(c: Any, rng: Any) -> Any:
    return Estimate.from_samples([c.split_walk(7, 200, rng).prod() for _ in range(20)]), 1 / 127


def _ratio(c: Any, rng: Any) -> Any:
    days = [c.day(c.RATE, c.AGENTS, c.one_stream(rng), closing=150) for _ in range(20)]
    count, in_time, _ = np.transpose(days)
    return c.ratio_of_means(in_time, count), c.exact[2]


# "chapter name": from the chapter's names and a generator, an estimate and the exact value
CASES: dict[str, Callable[[Any, Any], Any]] = {
    "13 antithetic pairs": lambda c, rng: (c.antithetic(c.growth, 1, 10_000, rng), math.e - 1),
    "13 strata": lambda c, rng: (c.stratified(c.european, [1250] * 8, rng), c.exact_call),
    "13 strata, with a pilot": lambda c, rng: (
        c.with_a_pilot(c.european, 8, 10_000, rng),
        c.exact_call,
    ),
    "13 post-stratification": _afterwards,
    "13 Latin hypercubes": lambda c, rng: (
        c.by_hypercubes(c.asian.payoff, 12, 100, 20, rng),
        13.12197,
    ),
    "13 strata along a shift": _along,
    "14 cross-entropy, one input": lambda c, rng: (
        c.cross_entropy(lambda y, _: y[:, 0], np.ones(1), 10, 20_000, rng)[0],
        math.exp(-10),
    ),
    "14 cross-entropy, network": partial(_network, is_insured=False),
    "14 the same, insured": partial(_network, is_insured=True),
    "14 splitting": _split,
    "15 ratio of means": _ratio,
}


def _covers(name: str, seed: int) -> bool:
    estimate, exact = CASES[name](_chapter(name[:2]), np.random.default_rng(seed))
    low, high = estimate.interval()
    return bool(low <= exact <= high)


def main() -> None:
    with ProcessPoolExecutor() as pool:
        for name in CASES:
            held = np.mean(list(pool.map(partial(_covers, name), range(SEEDS), chunksize=50)))
            print(f"{name:30} covers {held:.1%}", flush=True)
