"""One long path of the storage process, and its phantoms, computed many claims at a time."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from course_lib._arguments import Array
from course_lib.ruin.model import RiskModel

LONGEST_CYCLE = 10**7  # claims


@dataclass(frozen=True)
class Cycles:
    """Whole cycles. Claim k raises the store to levels[k], and the next comes waits[k] later."""

    claims: Array
    waits: Array
    levels: Array
    starts: Array  # the claims that found the store empty


def _reflected(first: float, steps: Array) -> Array:
    """Lindley's recursion is a running sum less its running minimum. The steps are overwritten."""
    steps[0] += first
    total = steps.cumsum()
    steps[:] = total
    steps[0] = min(steps[0], 0)
    total -= np.fmin.accumulate(steps, out=steps)
    return total


def _found(model: RiskModel, first: float, claims: Array, waits: Array) -> Array:
    """The level that each claim's successor finds, when the first claim finds `first`.

    With interest, Lindley's recursion holds once every amount is multiplied by
    exp(interest * time), in stretches that cannot overflow.
    """
    c, delta = model.premium, model.interest
    if not delta:
        return _reflected(first, claims - c * waits)
    exponents, found = np.minimum(delta * waits, 200), []  # any store has drained by then
    clock = exponents.cumsum()
    breaks = np.searchsorted(clock, np.arange(300, clock[-1], 300))
    steps = claims - c / delta * np.expm1(exponents)
    for start, end in zip([0, *breaks], [*breaks, len(claims)], strict=True):
        growth = np.exp(clock[start:end] - (clock[start - 1] if start else 0))
        steps[start + 1 : end] *= growth[:-1]
        found.append(_reflected(first, steps[start:end]) / growth)
        first = found[-1][-1]
    return np.concatenate(found)


def path(model: RiskModel, size: int, rng: np.random.Generator) -> Iterator[Cycles]:
    """An endless path from an empty store, in pieces of about size claims."""
    claims = waits = found = np.empty(0)  # of the cycle under way
    while True:
        more = max(size, len(claims))
        new = model.law.draw(more, rng), rng.exponential(1 / model.rate, more)
        found = np.append(found, _found(model, found[-1] if len(found) else 0.0, *new))
        claims, waits = np.append(claims, new[0]), np.append(waits, new[1])
        ends = np.flatnonzero(found == 0) + 1
        if len(ends):
            k = ends[-1]
            levels = claims[:k] + np.append(0, found[: k - 1])
            yield Cycles(claims[:k], waits[:k], levels, np.append(0, ends[:-1]))
            claims, waits, found = claims[k:], waits[k:], found[k:]
        if len(claims) > LONGEST_CYCLE:
            raise ValueError(
                f"the store has not emptied in {LONGEST_CYCLE:,} claims, as the premium is too low "
                "or the tail too heavy for this method: use ruin.exact or ruin.by_conditioning"
            )


def drained(model: RiskModel, time: Array) -> Array:
    """The premiums of so long a time, discounted to its start: what a store loses besides decay."""
    c, delta = model.premium, model.interest
    return -c / delta * np.expm1(-delta * time) if delta else c * time


def time_above(model: RiskModel, u: float, levels: Array, waits: Array) -> Array:
    """How much of each wait a store that starts it at this level spends above u."""
    time = np.maximum(levels - u, 0)
    time /= model.premium + model.interest * u
    if model.interest:
        time = np.log1p(model.interest * time) / model.interest
    return np.minimum(time, waits, out=time)


def phantom_effects(model: RiskModel, u: float, cycles: Cycles) -> Array:
    """For each claim, how much less time the store would spend above u without it."""
    delta, waits, size = model.interest, cycles.waits, len(cycles.waits)
    above = time_above(model, u, cycles.levels, waits)
    # Until its cycle's last moment above u, a phantom is followed by its gap below the real store.
    ends = np.append(cycles.starts[1:], size)
    last = np.maximum.reduceat(np.where(above > 0, np.arange(size), -1), cycles.starts)
    left = np.repeat(last, ends - cycles.starts) - np.arange(size)
    shrink = np.exp(-delta * waits)
    found = cycles.levels * shrink - drained(model, waits)  # by the next claim; no gap exceeds it
    # With the longest-lived phantoms first, those still alive are always a leading slice.
    owner = np.flatnonzero(left >= 0)
    owner = owner[np.argsort(-left[owner].astype(np.int32), kind="stable")]
    alive = np.cumsum(np.bincount(left[owner])[::-1])[::-1]
    gaps, saved = cycles.claims[owner], np.zeros(len(owner))
    for lag, count in enumerate(alive):
        k, gap = owner[:count] + lag, gaps[:count]
        saved[:count] += above[k] - time_above(model, u, cycles.levels[k] - gap, waits[k])
        np.minimum(gap * shrink[k] if delta else gap, found[k], out=gap)
    effects = np.zeros(size)
    effects[owner] = saved
    return effects
