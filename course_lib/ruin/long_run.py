"""Ruin as the share of time that the dual storage process spends above u."""

from collections.abc import Callable, Iterator

import numpy as np

from course_lib import _arguments as arg
from course_lib._arguments import Array, Seed
from course_lib._reliability import Watch, ratio_of_means, require_feasible, warn
from course_lib.estimate import Estimate
from course_lib.ruin.model import RiskModel, checked
from course_lib.ruin.store import Cycles, path, phantom_effects, time_above

Reward = Callable[[RiskModel, float, Cycles], Array]  # one value for each claim
PIECE = 2**16  # claims


def _above(model: RiskModel, u: float, cycles: Cycles) -> Array:
    return time_above(model, u, cycles.levels, cycles.waits)


def _phantoms(model: RiskModel, u: float, cycles: Cycles) -> Array:
    return phantom_effects(model, u, cycles) / model.rate


def _long_run(
    reward: Reward, model: RiskModel, u: float, n: int, batches: int | None, rng: Seed
) -> Estimate:
    """The reward per unit of time, from n cycles, or from n claims in so many batches."""
    u, n, rng = checked(model, u, n, rng)
    per_cycle = 1 if model.interest else 1 / (1 - model.load)
    claims = n * per_cycle if batches is None else n
    work = claims * (per_cycle**2 if reward is _phantoms else 1)
    require_feasible(
        max(3 * work, 3e3 * per_cycle**2), "lower n or raise the premium, or use ruin.exact"
    )
    pieces, watch = path(model, int(min(1.1 * claims + 100, PIECE)), rng), Watch()

    def by_cycle() -> Iterator[tuple[Array, Array]]:
        while watch.n < n:
            piece = next(pieces)
            sums = np.add.reduceat([reward(model, u, piece), piece.waits], piece.starts, axis=1)
            earned, time = sums[:, : n - watch.n]
            yield watch.add(earned), time

    def by_batch(batches: int) -> Iterator[tuple[Array, Array]]:
        sums, done, squares = np.zeros((2, batches)), 0, 0.0
        firsts = -(-np.arange(batches) * n // batches)  # the first claim of each batch
        while done < n:
            piece = next(pieces)
            earned, time = reward(model, u, piece)[: n - done], piece.waits[: n - done]
            batch = np.arange(done * batches // n, (done + len(time) - 1) * batches // n + 1)
            cuts = np.maximum(firsts[batch] - done, 0)
            sums[:, batch] += np.add.reduceat(earned, cuts), np.add.reduceat(time, cuts)
            starts = piece.starts[: np.searchsorted(piece.starts, len(time))]
            watch.add(np.add.reduceat(earned, starts))
            squares += np.sum(np.diff(starts, append=len(time)) ** 2)
            done += len(time)
        if n / batches < 10 * squares / n:
            warn(
                f"batches of {n // batches:,} claims are too short to be independent, as a typical "
                f"claim lies in a cycle of {squares / n:,.0f}: use a larger n or fewer batches"
            )
        yield sums[0], sums[1]

    estimate = ratio_of_means(by_cycle() if batches is None else by_batch(batches))
    if not model.interest and model.law.tail_index() <= 2:
        instead = "derivative_by_score" if reward is _phantoms else "by_conditioning"
        warn(
            "the claims have infinite variance, and so have the cycles of the store. The estimate "
            "converges, but its interval may cover less often than it says: slightly at a tail "
            f"index of 2, and more so the lower it is. Here it is {model.law.tail_index():.3g}. "
            f"Use {instead}"
        )
    else:
        watch.is_sound("Too few cycles matter: use a larger n, or twisting if ruin is rare.")
    return estimate


def _batches(batches: int, n: int) -> int:
    return arg.integer("batches", batches, 2, min(arg.sample_size(n), 10**6))


def by_regeneration(model: RiskModel, u: float, n: int, *, rng: Seed) -> Estimate:
    """The time above u over the total time, in n independent cycles of the store.

    Examples
    --------
    >>> from scipy import stats
    >>> model = RiskModel(stats.expon(), rate=1, premium=1.5, interest=0.05)
    >>> by_regeneration(model, 2, 30_000, rng=1).agrees_with(0.264758)
    True
    """
    return _long_run(_above, model, u, n, None, rng)


def by_batch_means(model: RiskModel, u: float, n: int, *, batches: int = 30, rng: Seed) -> Estimate:
    """The same share of time, over n claims cut into batches; the estimate's `n` is the batches.

    The store carries over from each batch to the next. It warns if they are too short.
    """
    return _long_run(_above, model, u, n, _batches(batches, n), rng)


def derivative_by_storage(
    model: RiskModel, u: float, n: int, *, batches: int | None = None, rng: Seed
) -> Estimate:
    """The derivative of the ruin probability in the rate, from phantoms of the store.

    n counts cycles, or claims if `batches` is given.

    Examples
    --------
    >>> from scipy import stats
    >>> model = RiskModel(stats.expon(), rate=1, premium=1.5, interest=0.05)
    >>> derivative_by_storage(model, 0, 30_000, rng=1).agrees_with(0.568656)
    True
    """
    return _long_run(_phantoms, model, u, n, None if batches is None else _batches(batches, n), rng)
