"""Importance sampling with any target and proposal (chapter 04)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from course_lib import _arguments as arg
from course_lib._arguments import Array, Integrand, Seed
from course_lib._laws.joint import Joint
from course_lib._reliability import Watch, ratio_of_means
from course_lib.estimate import Estimate

__all__ = ["WeightedEstimate", "estimate"]


@dataclass(frozen=True, repr=False)
class WeightedEstimate(Estimate):
    """An `Estimate` with the effective sample size of its weights, (sum of L)^2 / sum of L^2."""

    effective_sample_size: float


def _require_cover(
    h: Integrand, target: Joint, proposal: Joint, result: Estimate, self_normalised: bool
) -> None:
    """Refuse a proposal that never goes where more than a negligible part of the mean lies."""
    negligible = max(result.std_error / 10, 1e-9 * abs(result.value))
    for y, chances in target.missed_by(proposal, 1e-12 * min(negligible, 1)):
        with np.errstate(all="ignore"):
            values = np.nan_to_num(np.asarray(h(y), dtype=float).ravel(), posinf=0, neginf=0)
        # A self-normalised estimate misses that part in its denominator as well.
        parts = chances * np.abs(values - result.value * self_normalised)
        if parts.sum() > negligible:
            raise ValueError(
                f"proposal must be able to give every value that counts, but never gives "
                f"{np.round(y[parts.argmax()], 4)}: the estimate would be biased"
            )


def estimate(
    h: Integrand, target: Any, proposal: Any, n: int, *, self_normalised: bool = False, rng: Seed
) -> WeightedEstimate:
    """Estimate the mean of h under the target from n draws of the proposal.

    It warns if a few weights carry the estimate, and refuses a proposal whose support leaves out a
    part of the target's that counts. No warning can reveal a region that the draws could visit, but
    never do.

    Parameters
    ----------
    h : function of an array of draws, of shape (k,) or (k, dim), that returns shape (k,)
    target, proposal : laws
        Each is a law on the line, one of SciPy's multivariate laws, or a list of laws for
        independent coordinates. The target may also be a function that gives its log density; its
        support is then taken to lie within the proposal's.
    self_normalised : bool
        Divide by the sum of the weights instead of by n. The target's density is then needed
        only up to a constant, at the price of a bias of order 1 / n.

    Examples
    --------
    >>> from scipy import stats
    >>> tail = estimate(lambda y: y > 8, stats.norm(), stats.norm(8), 10_000, rng=1)
    >>> tail.agrees_with(stats.norm.sf(8))
    True
    """
    n, rng = arg.sample_size(n), arg.generator(rng)
    target, proposal = Joint("target", target), Joint("proposal", proposal)
    target.require_comparable(proposal)
    terms, weights = Watch(), Watch()

    def chunks() -> Iterator[tuple[Array, Array]]:
        offset = None
        for size in arg.chunk_sizes(
            n, 8 * proposal.dim
        ):  # with their temporaries, these fit in cache
            y = proposal.draw(size, rng)
            log_weight = target.log_ratio(proposal, y)
            if offset is None:  # the weights are handled relative to the largest of the first
                offset = log_weight.max() if np.isfinite(log_weight.max()) else 0.0
            relative = weights.add(np.exp(log_weight - offset))
            values = arg.evaluate(h, y, "h")
            with np.errstate(divide="ignore"):
                log_term = np.log(np.abs(values)) + log_weight - (offset if self_normalised else 0)
            yield terms.add(np.sign(values) * np.exp(log_term)), relative

    advice = "Use a proposal closer to |h| times the target, with tails at least as heavy."
    if self_normalised:
        result = ratio_of_means(chunks())
    else:
        result = Estimate.from_chunks(term for term, _ in chunks())
    _require_cover(h, target, proposal, result, self_normalised)
    if terms.is_sound(advice) and self_normalised:
        weights.is_sound(advice)
    return WeightedEstimate(result.value, result.std_error, n, weights.effective_size)
