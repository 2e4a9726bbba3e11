"""How often each estimator's 95% interval holds the exact value, at the chapters' sizes."""

import math
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from course_lib import Estimate, adaptive, control_variates, crude, importance, markov, qmc, ruin
from course_lib.models import AsianCall, BasketCall, Queue, example_network

SEEDS = 2000
NETWORK, MM1 = example_network(), Queue(stats.expon(), stats.expon(scale=1 / 2))
EXPONENTIAL, INTEREST = (ruin.RiskModel(stats.expon(), 1, 1.5, delta) for delta in (0, 0.05))
WEIBULL = ruin.RiskModel(stats.weibull_min(2, scale=np.sqrt(2)), 1, 1.5)
PARETO = ruin.RiskModel(stats.lomax(2), 1, 1.5)
STAGE = stats.make_distribution(stats.expon)()
MIXTURE = ruin.RiskModel(stats.Mixture([STAGE / 3, STAGE / 7]), 3, 1)
DISCRETE = ruin.RiskModel(stats.poisson(3, loc=0.1), 2, 7.75)
OBSERVED = ruin.RiskModel(np.random.default_rng(1).lognormal(size=500), 1, 2.5)
# The integral of Genz's corner peak in six dimensions, by differences of 1 / (1 + x).
CORNER = sum((-1) ** k * math.comb(6, k) / (1 + k) for k in range(7)) / math.factorial(6)
WALK = markov.gamblers_ruin(1 / 3, 10)


def _late(u: Any) -> Any:
    return NETWORK.conditional_tail(u, 90, [4, 5, 6, 8, 9])


def _corner_peak(u: Any) -> Any:
    return (1 + u.sum(axis=1)) ** -7


def _controlled(n: int, rng: int) -> Estimate:
    """The control of chapter 12, on the tail of a geometric sum of exponentials."""
    counts = np.random.default_rng(rng).geometric(1 / 3, n)
    return control_variates.estimate(
        2 / 3 * stats.poisson.cdf(np.arange(999), 4)[counts - 1], counts, 3
    )


def _call(strike: float) -> Callable[[Any], Any]:
    return lambda z: np.maximum(np.exp(z[:, 0]) - strike, 0)


# name: (the estimator, still lacking n and rng; n; the exact value)
CASES: dict[str, tuple[Callable[..., Any], int, float]] = {
    "crude, P(0 ≤ Z ≤ 2)": (
        partial(crude.integrate, lambda u: 2 * stats.norm.pdf(2 * u[:, 0]), 1),
        1000,
        0.47724987,
    ),
    "crude, Asian call": (partial(crude.integrate, AsianCall().payoff, 12), 100_000, 13.12197),
    "quantile, 99%": (
        lambda n, rng: crude.quantile_interval(
            np.random.default_rng(rng).exponential(size=n), 0.99
        ),
        200_000,
        np.log(100),
    ),
    "importance, P(Z > 8)": (
        partial(importance.estimate, lambda y: y > 8, stats.norm(), stats.norm(8)),
        100_000,
        6.220961e-16,
    ),
    "importance, self-normalised": (
        partial(
            importance.estimate,
            lambda y: y,
            lambda y: np.log(y) - y**2 / 2 + 0.214272 * y,
            stats.gamma(2, scale=0.7),
            self_normalised=True,
        ),
        100_000,
        1.34944,
    ),
    "twisting, u = 200": (
        partial(ruin.by_twisting, ruin.RiskModel(stats.expon(scale=2), 1, 10), 200),
        10_000,
        3.609703e-36,
    ),
    "twisting, Weibull": (partial(ruin.by_twisting, WEIBULL, 6), 5000, 0.240879),
    "twisting, interest": (partial(ruin.by_twisting, INTEREST, 4), 35_000, 0.106251),
    "queue, waiting tail": (partial(MM1.wait_tail, 20), 10_000, np.exp(-20) / 2),
    "queue, overflow chance": (partial(MM1.overflow_probability, 10), 20_000, 1 / 1023),
    "queue, time to overflow": (partial(MM1.time_to_overflow, 10), 20_000, 2035),
    "network, through a cut": (partial(crude.integrate, _late, 8), 10_000, 0.113024),
    "control variate": (_controlled, 50_000, 0.175731),
    "learnt shift, K = 1": (partial(adaptive.gaussian_is, _call(1), 1), 10_000, 0.887142979),
    "learnt shift, K = 10": (partial(adaptive.gaussian_is, _call(10), 1), 100_000, 0.052356862),
    "learnt shift, basket": (
        partial(adaptive.gaussian_is, BasketCall().payoff_from_normals, 40),
        100_000,
        0.56049,
    ),
    "lattice, 10 plain shifts": (
        partial(qmc.integrate, lambda u: np.exp(u.sum(axis=1)), 2, replications=10, baker=False),
        1021,
        (np.e - 1) ** 2,
    ),
    "lattice, Asian call": (
        partial(qmc.integrate, AsianCall().payoff, 12, replications=32),
        2**13,
        13.12197,
    ),
    "Sobol', Asian call by PCA": (
        partial(
            qmc.integrate, AsianCall(construction="pca").payoff, 12, replications=32, points="sobol"
        ),
        2**13,
        13.12197,
    ),
    "chain, approximate kernel": (
        partial(WALK.estimate, WALK.kernel(WALK.mean_cost() ** 0.8), 1),
        2000,
        1 / 1023,
    ),
    "batch means": (partial(ruin.by_batch_means, EXPONENTIAL, 6), 1_000_000, 0.090224),
    "cycles": (partial(ruin.by_regeneration, EXPONENTIAL, 6), 300_000, 0.090224),
    "geometric sum": (partial(ruin.by_convolution, EXPONENTIAL, 6), 500_000, 0.090224),
    "conditioning, u = 100": (partial(ruin.by_conditioning, PARETO, 100), 50_000, 0.02283871),
    "conditioning, u = 10⁶": (
        partial(ruin.by_conditioning, PARETO, 1e6),
        50_000,
        ruin.exact(PARETO, 1e6),
    ),
    "score, geometric sum": (partial(ruin.derivative_by_score, EXPONENTIAL, 6), 200_000, 0.451118),
    "score, twisted": (
        partial(ruin.derivative_by_score, EXPONENTIAL, 4, twisted=True),
        20_000,
        0.644349,
    ),
    "phantoms, twisted": (partial(ruin.derivative_by_phantoms, EXPONENTIAL, 4), 20_000, 0.644349),
    "phantoms, cycles, interest": (
        partial(ruin.derivative_by_storage, INTEREST, 6),
        60_000,
        0.168018,
    ),
    "phantoms, batches": (
        partial(ruin.derivative_by_storage, EXPONENTIAL, 6, batches=30),
        300_000,
        0.451118,
    ),
    "twisting, a mixture": (
        partial(ruin.by_twisting, MIXTURE, 5),
        5000,
        (24 * np.exp(-5) + np.exp(-30)) / 35,
    ),
    "twisting, a discrete law": (partial(ruin.by_twisting, DISCRETE, 22.63), 5000, 0.08171),
    "geometric sum, a sample": (
        partial(ruin.by_convolution, OBSERVED, 10),
        100_000,
        ruin.exact(OBSERVED, 10),
    ),
    "lattice, a skewed integrand": (  # n counts the replications, each of 512 points
        lambda n, rng: qmc.integrate(_corner_peak, 6, 512, replications=n, rng=rng),
        800,
        CORNER,
    ),
}
# Theory promises nothing for these, and the library warns of it.
LOWER_INDEX = ruin.RiskModel(stats.lomax(1.5, scale=0.5), 1, 1.5)
WARNED: dict[str, tuple[Callable[..., Any], int, float]] = {
    "cycles, Pareto index 2": (partial(ruin.by_regeneration, PARETO, 6), 300_000, 0.282933),
    "cycles, Pareto index 1.5": (
        partial(ruin.by_regeneration, LOWER_INDEX, 6),
        30_000,
        ruin.exact(LOWER_INDEX, 6),
    ),
    "lattice, 16 skewed shifts": (partial(qmc.integrate, _corner_peak, 6), 512, CORNER),
    "Sobol', 16 skewed scrambles": (
        partial(qmc.integrate, _corner_peak, 6, points="sobol"),
        512,
        CORNER,
    ),
}


def covers(name: str, seed: int, shrink: int = 1) -> tuple[bool, bool]:
    """Whether one interval holds the exact value, and whether it came with a warning."""
    estimator, n, exact = (CASES | WARNED)[name]
    with warnings.catch_warnings(action="always", record=True) as caught:
        result = estimator(n // shrink, rng=seed)
    low, high = result.interval() if isinstance(result, Estimate) else result
    return low <= exact <= high, bool(caught)


def main() -> None:
    with ProcessPoolExecutor() as pool:
        for name, (_, n, _) in (CASES | WARNED).items():
            held, warned = np.mean(
                list(pool.map(partial(covers, name), range(SEEDS), chunksize=50)), axis=0
            )
            print(f"{name:30} n = {n:<10,} covers {held:.1%}, warns {warned:.1%}", flush=True)
