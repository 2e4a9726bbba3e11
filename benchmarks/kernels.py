"""The library's inner loops, each beside another way to do the same job."""

import math
import warnings
from collections.abc import Callable
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np
import qmcpy
from mrg32k3a.rust import MRG32k3a as PeerMRG32k3a
from mrg32k3a_core import Mrg32k3a as RustCore
from scipy import stats
from scipy.stats import sampling

from benchmarks.timing import best
from course_lib import qmc, ruin, twisting
from course_lib.generators import MRG32k3a


def plain_store(u: float, delta: float, n: int, phantoms: bool, c: float = 1.5) -> float:
    """The store for n claims, as a loop over numbers that NumPy draws beforehand."""
    claims, waits = np.random.default_rng(1).exponential(1, (2, n)).tolist()

    def above(level: float, wait: float) -> float:
        excess = max(level - u, 0) / (c + delta * u)
        return min(math.log1p(delta * excess) / delta if delta else excess, wait)

    level, total = 0.0, 0.0
    others: list[float] = []
    for claim, wait in zip(claims, waits, strict=True):
        shrink = math.exp(-delta * wait) if delta else 1.0
        drained = c * (1 - shrink) / delta if delta else c * wait
        time = above(level + claim, wait)
        if phantoms:
            others = [x + claim for x in others] + [level] if level else [0.0]
            total += sum(time - above(x, wait) for x in others) if time else 0
            others = [max(x * shrink - drained, 0) for x in others]
        else:
            total += time
        level = max((level + claim) * shrink - drained, 0)
    return total / sum(waits)


def _show(what: str, ours: Callable[[], Any], beside: str, theirs: Callable[[], Any]) -> None:
    a, b = best(ours, theirs)
    ratio = f"{b / a:.1f} times faster" if a < b else f"{a / b:.1f} times slower"
    print(f"{what}: {1000 * a:.0f} ms; {beside}: {1000 * b:.0f} ms; {ratio}", flush=True)


def _one_by_one(generator: Any, count: int) -> Any:
    return np.fromiter(iter(generator.random, None), float, count)


def tabulated_draws(count: int = 4_000_000) -> None:
    """The cost of a draw in exponential draws. It counts the set-up, from a law not seen before."""
    rng = np.random.default_rng(1)
    data, k = rng.lognormal(size=500), np.arange(200)

    def polynomial(density: Callable[[float], float]) -> Any:
        law = SimpleNamespace(pdf=density)
        made = sampling.NumericalInversePolynomial(
            law, center=1, domain=(0, np.inf), random_state=rng
        )
        return made.rvs(count)

    def urn(values: Any, chances: Any) -> Any:
        return values[sampling.DiscreteAliasUrn(chances, random_state=rng).rvs(count)]

    # name: (our law, SciPy's draws from the same law)
    laws: dict[str, tuple[Callable[[], Any], Callable[[], Any]]] = {
        "twisted Weibull": (
            lambda: twisting.twist(stats.weibull_min(2), 0.5),
            partial(polynomial, lambda y: y * math.exp(0.5 * y - y * y)),
        ),
        "Weibull ladder heights": (
            lambda: ruin.ladder_heights(stats.weibull_min(2)),
            partial(polynomial, lambda y: math.exp(-y * y)),
        ),
        "Pareto ladder heights": (
            lambda: ruin.ladder_heights(stats.lomax(2)),
            partial(polynomial, lambda y: (1 + y) ** -2),
        ),
        "twisted Poisson": (
            lambda: twisting.twist(stats.poisson(3), 0.5),
            lambda: urn(1.0 * k, stats.poisson.pmf(k, 3) * np.exp(0.5 * k)),
        ),
        "500 claims, twisted": (
            lambda: twisting.twist(data, 0.1),
            lambda: urn(data, np.exp(0.1 * data)),
        ),
    }
    for name, (law, theirs) in laws.items():
        unit, ours, set_up, beside = best(
            partial(rng.exponential, 1, count),
            partial(lambda make: make().rvs(count, rng), law),
            partial(lambda make: make().rvs(1000, rng), law),
            theirs,
            rounds=7,
        )
        print(
            f"{name}: {ours / unit:.1f} exponential draws, set-up {1000 * set_up:.0f} ms; "
            f"SciPy: {beside / unit:.1f}",
            flush=True,
        )


def main() -> None:
    tabulated_draws()
    count, rng = 4_000_000, np.random.default_rng(1)
    ours = partial(MRG32k3a().random, count)
    _show("MRG32k3a", ours, "mrg32k3a with Rust", partial(_one_by_one, PeerMRG32k3a(), count))
    _show(
        "MRG32k3a",
        ours,
        "its Rust core, called directly",
        partial(_one_by_one, RustCore((12345,) * 6, (0, 0, 0)), count),
    )
    _show("MRG32k3a", ours, "PCG64", partial(rng.random, count))

    def our_lattice() -> None:
        qmc.search._search.cache_clear()  # the search for a vector counts too
        qmc.integrate(lambda u: u[:, 0], 16, 2**16, replications=16, baker=False, rng=1)

    def their_lattice() -> None:
        with warnings.catch_warnings(action="ignore"):
            qmcpy.Lattice(16, replications=16, seed=1).gen_samples(2**16)[..., 0].mean(axis=1)

    _show("shifted lattice", our_lattice, "QMCPy", their_lattice)

    model = ruin.RiskModel(stats.expon(scale=2), 1, 3)
    steps = 200 + 3  # by Wald's identity: the level and the overshoot, over a drift of 1

    def draws() -> None:
        for _ in range(2 * steps):
            rng.exponential(3, 50_000)

    _show("by_twisting", partial(ruin.by_twisting, model, 200, 50_000, rng=1), "its draws", draws)

    for delta in (0, 0.05):
        model, n = ruin.RiskModel(stats.expon(), 1, 1.5, delta), 1_000_000
        for phantoms, method in ((False, ruin.by_batch_means), (True, ruin.derivative_by_storage)):
            fast, plain = (
                partial(method, model, 2, n, batches=30, rng=1),
                partial(plain_store, 2, delta, n, phantoms),
            )
            assert abs(fast().value / plain() - 1) < 0.05
            _show(f"{method.__name__}, interest {delta}", fast, "plain loop", plain)
