"""Ruin on twisted paths of the surplus."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from course_lib import _arguments as arg
from course_lib import twisting
from course_lib._arguments import Array, Seed
from course_lib._laws import CheckedLaw, Sampler
from course_lib._reliability import require_feasible, watched_mean
from course_lib.estimate import Estimate
from course_lib.ruin.model import (
    RiskModel,
    adjustment_coefficient,
    checked,
    has_loading,
    income,
    require_light_tail,
    require_no_interest,
)
from course_lib.twisting.walk import expected_steps, require_no_underflow

RUNG = np.log(1.05)  # the income in excess of the expected claims grows by 5% from rung to rung


def _twisted(model: RiskModel, u: float, n: int) -> tuple[float, Sampler, float, float]:
    """Without interest: theta, the twisted claims and rate, and the claims on a typical path."""
    theta = adjustment_coefficient(model)
    require_no_underflow(theta, u)
    claims = model.law.twisted(theta)
    steps = expected_steps(claims, income(model).twisted(-theta), u, n)
    return theta, claims.draw, model.rate + theta * model.premium, steps


@lru_cache(maxsize=512)
def _local_twist(claims: CheckedLaw, rate: float, premium: float) -> tuple[float, Sampler, float]:
    """Theta, the twisted claims and the twisted rate for a constant premium."""
    local = RiskModel(claims, rate, premium)
    # Where the income is no more than the claims, ruin needs no help.
    theta = adjustment_coefficient(local) if has_loading(local) else 0.0
    return theta, claims.twisted(theta).draw, rate + theta * premium


def twisted_paths(
    model: RiskModel, u: float, n: int, rng: np.random.Generator
) -> Iterator[tuple[Array, Array, Array]]:
    """In chunks: the likelihood ratio, the number of claims and the time, at ruin.

    Each step is twisted for the income at the reserve from which it starts, rounded down to a
    rung of a ladder so that few twisted laws are needed. The weights are exact for what is drawn.
    """
    c, delta, expected = model.premium, model.interest, model.load * model.premium
    lowest = c - expected if has_loading(model) else 1e-3 * expected

    if delta:
        require_feasible(20 * n * (1 + u / model.law.mean()), "lower n, or use ruin.exact")
    else:
        _twisted(model, u, n)
    for size in arg.chunk_sizes(n, 16):
        state, ended, claims = np.array([np.full(size, u), np.zeros(size), np.zeros(size)]), [], 0
        while state.shape[1]:
            reserve, log_ratio, time = state  # views of its rows
            excess = np.maximum(c + delta * reserve - expected, lowest / 2)
            rungs = np.maximum(np.floor(np.log(excess / lowest) / RUNG), -1).astype(np.int16)
            order, counts = np.argsort(rungs, kind="stable"), np.bincount(rungs + 1)
            wait, claim = rng.standard_exponential(len(reserve)), np.empty(len(reserve))
            for rung, chosen in enumerate(np.split(order, np.cumsum(counts)[:-1]), start=-1):
                if len(chosen):
                    theta, draw, rate = _local_twist(
                        model.law,
                        model.rate,
                        expected + lowest * np.exp(rung * RUNG) * (rung >= 0),
                    )
                    wait[chosen] /= rate
                    claim[chosen] = draw(len(chosen), rng)
                    log_ratio[chosen] += (rate - model.rate) * wait[chosen] - theta * claim[chosen]
            growth = np.expm1(delta * wait) / delta if delta else wait
            reserve += (c + delta * reserve) * growth - claim
            time += wait
            claims, done = claims + 1, reserve < 0
            ended.append([np.exp(log_ratio[done]), np.full(done.sum(), claims), time[done]])
            state = state[:, ~done]
        ratio, count, end = np.concatenate(ended, axis=1)
        yield ratio, count, end


def by_twisting(model: RiskModel, u: float, n: int, *, rng: Seed) -> Estimate:
    """The mean likelihood ratio of n paths, twisted so that each ends in ruin.

    With interest, the twist follows the reserve: Asmussen and Nielsen's (1995) local adjustment
    coefficients.

    Examples
    --------
    >>> from scipy import stats
    >>> model = RiskModel(stats.expon(scale=2), rate=1, premium=10)
    >>> by_twisting(model, 200, 10_000, rng=1).agrees_with(3.609703e-36)
    True
    """
    u, n, rng = checked(model, u, n, rng)
    require_light_tail(model, "ruin.by_regeneration" if model.interest else "ruin.by_conditioning")
    if not model.interest:
        return twisting.level_crossing(model.law, u, n, minus=income(model), rng=rng)
    return watched_mean(
        (ratio for ratio, _, _ in twisted_paths(model, u, n, rng)), "Use a larger n."
    )


def derivative_by_phantoms(model: RiskModel, u: float, n: int, *, rng: Seed) -> Estimate:
    """The derivative of the ruin probability in the rate, from n twisted paths and their phantoms.

    A phantom is the path without one of the claims before ruin. It is ruined once the loss of the
    real path, carried on past its own ruin, exceeds u by more than that claim.

    Examples
    --------
    >>> from scipy import stats
    >>> model = RiskModel(stats.expon(), rate=1, premium=1.5)
    >>> derivative_by_phantoms(model, 4, 10_000, rng=1).agrees_with(0.644349)
    True
    """
    require_no_interest(model, "derivative_by_phantoms", "derivative_by_storage")
    u, n, rng = checked(model, u, n, rng)
    require_light_tail(model, "ruin.derivative_by_score or ruin.derivative_by_storage")
    theta, draw, rate, steps = _twisted(model, u, n)

    def step(size: int) -> tuple[Array, Array]:
        claim = draw(size, rng)
        return claim, claim - rng.exponential(model.premium / rate, size)

    def replications(size: int) -> Array:
        loss, running, history = np.zeros(size), np.arange(size), []
        while len(running):
            claim, change = step(len(running))
            history.append((running, claim))
            loss[running] += change
            running = running[loss[running] <= u]
        owner, spared = map(np.concatenate, zip(*history, strict=True))
        total = np.bincount(owner) * np.exp(-theta * loss)
        while len(owner):
            dead = loss[owner] - spared > u
            np.subtract.at(total, owner[dead], np.exp(-theta * loss[owner[dead]]))
            owner, spared = owner[~dead], spared[~dead]
            running = np.flatnonzero(np.bincount(owner))
            loss[running] += step(len(running))[1]
        return total / model.rate

    return watched_mean(map(replications, arg.chunk_sizes(n, int(steps))), "Use a larger n.")
