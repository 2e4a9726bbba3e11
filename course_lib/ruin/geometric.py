"""Ruin as the tail of a geometric sum of ladder heights."""

from collections.abc import Iterator

import numpy as np

from course_lib import _arguments as arg
from course_lib._arguments import Array, Seed
from course_lib._reliability import require_feasible, watched_mean
from course_lib.estimate import Estimate
from course_lib.ruin.ladder import ladder
from course_lib.ruin.model import RiskModel, checked, require_no_interest

RARE = "Ruin is too rare for this method: use by_twisting, or by_conditioning for a heavy tail."


def _counts(model: RiskModel, n: int, rng: np.random.Generator) -> Iterator[tuple[Array, Array]]:
    """In chunks: n geometric counts of ladder heights, and to which each height belongs."""
    mean = 1 / (1 - model.load)
    advice = "the safety loading is too near 0 for this n. Use ruin.exact"
    require_feasible(max(5 * n * mean, 1e4 * mean), advice)
    for size in arg.chunk_sizes(n, int(2 * mean)):
        counts = rng.geometric(1 - model.load, size) - 1
        yield counts, np.repeat(np.arange(size), counts)


def ruined(
    model: RiskModel, u: float, n: int, rng: np.random.Generator
) -> Iterator[tuple[Array, Array]]:
    """In chunks: whether the ladder heights add up to more than u, and how many they are."""
    draw = ladder(model.law).draw
    for counts, owner in _counts(model, n, rng):
        yield np.bincount(owner, draw(len(owner), rng), len(counts)) > u, counts


def by_convolution(model: RiskModel, u: float, n: int, *, rng: Seed) -> Estimate:
    """The share of n geometric sums of ladder heights that exceed u.

    Examples
    --------
    >>> from scipy import stats
    >>> by_convolution(RiskModel(stats.lomax(2), 1, 1.5), 4, 10_000, rng=1).agrees_with(0.344983)
    True
    """
    require_no_interest(model, "by_convolution", "by_twisting or by_regeneration")
    u, n, rng = checked(model, u, n, rng)
    return watched_mean((1.0 * hit for hit, _ in ruined(model, u, n, rng)), RARE)


def by_conditioning(model: RiskModel, u: float, n: int, *, rng: Seed) -> Estimate:
    """Asmussen and Kroese's (2006) estimator, whose relative error is bounded for Pareto tails.

    It conditions on all the ladder heights but the largest, with their number as a control
    variate. Some of the others are drawn large on purpose, and weighted, because a second big
    jump carries most of the remaining variance and would otherwise seldom be seen.

    Examples
    --------
    >>> from scipy import stats
    >>> model = RiskModel(stats.lomax(2), rate=1, premium=1.5)
    >>> by_conditioning(model, 100, 10_000, rng=1).agrees_with(0.02283871)
    True
    """
    require_no_interest(model, "by_conditioning", "by_twisting or by_regeneration")
    u, n, rng = checked(model, u, n, rng)
    height, load = ladder(model.law), model.load
    one_jump = float(height.sf(u))
    # A height drawn with the tail probability U**power exceeds u about one time in three.
    power = max(1, -np.log(max(one_jump, 1e-12)))

    def chunks() -> Iterator[Array]:
        for others, owner in _counts(model, n, rng):
            size, share = len(others), 0.5 / (others[owner] + 1)  # so no weight is above exp(1/2)
            tail = 1 - rng.random(len(owner))
            tail = np.where(rng.random(len(owner)) < share, np.maximum(tail**power, 1e-300), tail)
            mixture = 1 - share + share * tail ** (1 / power - 1) / power
            weight = np.exp(-np.bincount(owner, np.log(mixture), size))
            heights, largest = height.isf(tail), np.zeros(size)
            np.maximum.at(largest, owner, heights)
            needed = np.maximum(largest, u - np.bincount(owner, heights, size))
            yield load * (others + 1) * weight * (height.sf(needed) - one_jump)

    rest = watched_mean(chunks(), "If the claims have a light tail, use by_twisting.")
    return Estimate(load / (1 - load) * one_jump + rest.value, rest.std_error, n)
