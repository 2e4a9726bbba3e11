"""Siegmund's algorithm: run the twisted walk until it passes the level."""

from collections.abc import Iterator

import numpy as np

from course_lib import _arguments as arg
from course_lib._arguments import Array, Law, Seed
from course_lib._laws import CheckedLaw, Sampler
from course_lib._reliability import require_feasible, watched_mean
from course_lib.estimate import Estimate
from course_lib.twisting.mgf import lundberg_root, step_laws, twisted


def first_passages(
    up: Sampler, down: Sampler, level: float, size: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """The position and the number of steps of so many walks, on first passing the level."""
    position, steps = np.zeros(size), 0
    ends, lengths = [], []
    while len(position):
        # Once few walks are left, take many steps at a time, or Python's overhead would dominate.
        block = max(1, min(4096 // len(position), steps))
        path = up((block, len(position)), rng)
        path -= down(path.shape, rng)
        path[0] += position
        if block == 1:
            position = path[0]
            done = position > level
            ends.append(position[done])
            lengths.append(np.full(len(ends[-1]), steps + 1))
        else:
            path = path.cumsum(axis=0)
            position, done = path[-1], path.max(axis=0) > level
            first = np.argmax(path[:, done] > level, axis=0)
            ends.append(path[first, done])
            lengths.append(steps + 1 + first)
        position, steps = position[~done] if len(ends[-1]) else position, steps + block
    return np.concatenate(ends), np.concatenate(lengths)


def require_no_underflow(root: float, level: float) -> None:
    """Refuse a level at which Lundberg's bound is already below the smallest floats."""
    if root * level > 700:
        raise ValueError(
            f"the probability is under exp(-{root * level:.0f}): too small for a float"
        )


def expected_steps(up: CheckedLaw, down: CheckedLaw, level: float, n: int) -> float:
    """Roughly how many steps a rising walk takes to pass the level; refuses a hopeless request."""
    drift, variance = up.mean() - down.mean(), up.var() + down.var()
    if not drift > 0:
        raise ValueError(
            f"theta must make the walk rise, but its mean step is {drift:.4g}: some paths would "
            "never end. Leave theta out, to use Lundberg's root"
        )
    steps = 1 + (level + np.sqrt(variance)) / drift
    advice = "the walk rises too slowly for its level. Lower n, or use a numerical solution"
    require_feasible(max(n * steps, variance / drift**2), advice)
    return steps


def level_crossing(
    step: Law,
    level: float,
    n: int,
    *,
    minus: Law | None = None,
    theta: float | None = None,
    rng: Seed,
) -> Estimate:
    """The probability that a random walk from 0, with a negative drift, ever exceeds the level.

    Each step is a draw of `step`, less an independent draw of `minus` if that is given. The twist
    theta defaults to Lundberg's root, which is the only good choice for a high level.

    Examples
    --------
    >>> from scipy import stats
    >>> service, gap = stats.expon(scale=1 / 2), stats.expon(scale=1)
    >>> level_crossing(service, 30, 1000, minus=gap, rng=1).agrees_with(np.exp(-30) / 2)
    True
    """
    level, n, rng = arg.number("level", level, 0), arg.sample_size(n), arg.generator(rng)
    up, down = step_laws(step, minus)
    root = lundberg_root(up, minus=down)
    require_no_underflow(root, level)
    tilt = root if theta is None else arg.number("theta", theta)
    log_m = 0.0 if theta is None else up.log_mgf(tilt) + down.log_mgf(-tilt)
    up, down = twisted(up, tilt), twisted(down, -tilt)
    expected_steps(up, down, level, n)
    # In floats 0.1 + 0.2 exceeds 0.3, but a walk that only reaches the level has not passed it.
    level += 1e-11 * (level + up.spread())

    def chunks() -> Iterator[Array]:
        for size in arg.chunk_sizes(n, 16):
            end, steps = first_passages(up.draw, down.draw, level, size, rng)
            yield np.exp(steps * log_m - tilt * end)

    return watched_mean(chunks(), "Use Lundberg's root for theta, and a larger n.")
