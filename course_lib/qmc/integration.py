"""Integrals from independent randomisations of one point set."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats.qmc import Sobol

from course_lib import _arguments as arg
from course_lib._arguments import Array, Integrand, Seed
from course_lib._reliability import require_feasible, warn
from course_lib.estimate import Estimate
from course_lib.qmc.lattice import EDGE, checked_vector, lattice_points, randomised
from course_lib.qmc.skewness import Peak


@dataclass(frozen=True, repr=False)
class QMCEstimate(Estimate):
    """An `Estimate` whose n replications are each the average over so many `points`."""

    points: int

    @property
    def evaluations(self) -> int:
        return self.n * self.points


def _warn_if_doubtful(means: Array, n: int, peak: Peak, trough: Peak) -> None:
    if np.ptp(means) <= 1e-14 * np.abs(means).max():
        warn(
            f"all {len(means):,} replications are equal, which proves nothing about the error: the "
            f"points may integrate f exactly, or miss a feature that is smaller than 1 / {n:,}"
        )
        return
    skewness = max(peak.skewness(means), trough.skewness(-means))
    if len(means) > 2 and skewness**2 > 0.6 * len(means):  # two always correlate perfectly
        warn(
            "the replications are skewed, as each hinges on its one point nearest to a peak of f, "
            "so the interval may cover less often than it says. Flatten the peak by importance "
            f"sampling, or use {100 * int(skewness**2 / 20 + 1):,} replications or more"
        )


def integrate(
    f: Integrand,
    dim: int,
    n: int,
    *,
    replications: int = 16,
    points: str = "lattice",
    vector: ArrayLike | None = None,
    baker: bool = True,
    rng: Seed,
) -> QMCEstimate:
    """Estimate the integral of f over the unit cube from randomisations of n even points.

    The error bar comes from the replications alone. f maps an array of shape (k, dim) to one of
    shape (k,), and never receives a 0 or a 1. It warns if the replications are all equal, or
    too skewed for their number.

    Parameters
    ----------
    n : a power of two or, for a lattice, a prime; with a vector of your own, any number
    points : "lattice" for a randomly shifted rank-1 lattice, or "sobol" for scrambled Sobol' points
    vector, baker : for a lattice only; see `Lattice`

    Examples
    --------
    >>> result = integrate(lambda u: np.exp(u.sum(axis=1)), dim=3, n=1024, rng=1)
    >>> result.agrees_with((np.e - 1) ** 3), result.relative_error < 1e-5
    (True, True)
    """
    dim, n, rng = arg.integer("dim", dim, 1), arg.integer("n", n, 2, 2**31), arg.generator(rng)
    replications = arg.integer("replications", replications, 2, 10**6)
    require_feasible(n * dim * replications, "lower n or replications")
    block = min(n, 2 ** (max(2**17 // dim, 1).bit_length() - 1))  # small enough to stay in cache

    def lattice_blocks() -> Iterator[tuple[int, Array]]:
        steps, shifts = checked_vector(vector, n, dim), rng.random((replications, dim))
        first = lattice_points(steps, n, 0, block)
        for start in range(0, n, block):  # a later block is the first one, shifted
            for r, shift in enumerate(shifts + lattice_points(steps, n, start, 1)):
                yield r, randomised(first[: n - start], shift, baker)

    def sobol_blocks() -> Iterator[tuple[int, Array]]:
        if n & (n - 1) or vector is not None:
            raise ValueError(f"Sobol' points take no vector, and n must be a power of two, not {n}")
        for r in range(replications):
            engine = Sobol(dim, bits=52, rng=rng)
            for _ in range(n // block):
                yield r, engine.random(block).clip(EDGE, 1 - EDGE)

    if points not in ("lattice", "sobol"):
        raise ValueError(f'points must be "lattice" or "sobol", not {points!r}')
    means, peak, trough = np.zeros(replications), Peak(replications, n), Peak(replications, n)
    for r, u in lattice_blocks() if points == "lattice" else sobol_blocks():
        values = arg.evaluate(f, u)
        means[r] += values.sum() / n
        peak.add(r, values)
        trough.add(r, -values)
    _warn_if_doubtful(means, n, peak, trough)
    result = Estimate.from_samples(means)
    return QMCEstimate(result.value, result.std_error, replications, n)
