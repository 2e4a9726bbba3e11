"""The labs of chapter 14."""

from functools import lru_cache

import numpy as np

from course_lib import style
from course_lib._arguments import Array
from course_lib.estimate import Estimate
from course_lib.labs.machinery.canvas import Canvas
from course_lib.labs.machinery.controls import slider
from course_lib.labs.machinery.drawing import curves, histogram, log_axis, marked_curve, segments
from course_lib.labs.machinery.lab import Lab
from course_lib.labs.network_drawing import NETWORK

_ARCS = [2, 4, 5, 6, 7, 8, 9, 12]  # the exponential ones
_MEANS = np.array([law.mean() for law in NETWORK.laws])


def _projects(means: Array, n: int, seed: list[int]) -> tuple[Array, Array, Array]:
    """The exponential durations under these means, the completion times, and the weights."""
    rng = np.random.default_rng(seed)
    y = np.maximum(_MEANS * (1 + rng.standard_normal((n, 13)) / 4), 0)
    y[:, _ARCS] = changed = means * rng.standard_exponential((n, 8))
    log_weights = np.log(means / _MEANS[_ARCS]).sum() - changed @ (1 / _MEANS[_ARCS] - 1 / means)
    return changed, NETWORK.longest_path(y), np.exp(log_weights)


@lru_cache(maxsize=128)
def _learnt(rounds: int, size: int, seed: int) -> Array:
    if not rounds:
        return _MEANS[_ARCS]
    y, t, weights = _projects(_learnt(rounds - 1, size, seed), size, [seed, rounds])
    elite = t >= min(np.quantile(t, 0.9), 200)
    return np.average(y[elite], axis=0, weights=weights[elite])


def cross_entropy_rounds() -> Lab:
    """The means that cross-entropy gives the network's exponential arcs, round by round."""
    canvas = Canvas(
        {"xlabel": "arc", "xlim": (-0.6, 7.6), "xticks": range(8), "xticklabels": _ARCS}
        | {"ylabel": "mean duration", "ylim": (0, 200)},
        {"xlabel": "completion time", "ylabel": "density", "xlim": (0, 500), "ylim": (0, 0.025)},
    )
    left, right = canvas.axes
    left.plot(_MEANS[_ARCS], "_", ms=20, mew=2, color=style.EXACT, label="true mean")
    right.axvline(200, color=style.EXACT, linewidth=1, linestyle="--", label="deadline")

    def draw(rounds: int, size: int, seed: int) -> str:
        means = _learnt(rounds, size, seed)
        _, t, weights = _projects(means, 5000, [seed])
        look = {"color": style.METHOD, "label": "proposal", "alpha": 0.6}
        segments(left, range(8), 0, range(8), means, lw=14, solid_capstyle="butt", **look)
        histogram(right, t, np.arange(0, 501, 10), color=style.METHOD)
        return (
            f"{np.mean(t > 200):.1%} of 5,000 projects are late. P(T > 200) is estimated as "
            f"{Estimate.from_samples((t > 200) * weights):s}; a long run gives 2.76e-04."
        )

    return Lab(
        "cross-entropy",
        canvas,
        draw,
        rounds=slider("rounds", range(7), 1),
        size=slider("draws in a round", [20, 50, 200, 1000, 5000], 5000),
    )


def split_paths() -> Lab:
    """One run of splitting on the walk that falls twice as often as it climbs."""
    canvas = Canvas({"xlabel": "step", "ylabel": "state", "xlim": (0, 80), "ylim": (-0.3, 12.4)})
    (ax,) = canvas.axes

    def draw(gap: int, effort: int, seed: int) -> str:
        rng, starts, counts = np.random.default_rng(seed), [0], []
        levels = np.arange(gap, 13, gap)[int(gap == 1) :]
        paths: dict[bool, list[tuple[Array, Array]]] = {False: [], True: []}
        for low, level in zip([1, *levels], levels, strict=False):
            born, starts = rng.choice(starts, effort), []
            for time in born:
                path = [low]
                while 0 < path[-1] < level:
                    path.append(path[-1] + (1 if rng.random() < 1 / 3 else -1))
                blur = rng.uniform(-0.12, 0.12)  # or equal paths would hide one another
                paths[path[-1] > 0].append((time + np.arange(len(path)), np.add(path, blur)))
                starts += [time + len(path) - 1] * int(path[-1] > 0)
            counts.append(len(starts))
            if not starts:
                break
        segments(ax, 0, levels, 80, levels, color=style.EXACT, linewidth=0.6, label="levels")
        curves(ax, paths[False], color=style.FAINT, linewidth=0.5, label="falls to 0")
        curves(ax, paths[True], color=style.METHOD, linewidth=1.3, label="reaches the next level")
        return (
            f"Of {effort} paths at each stage, {', '.join(map(str, counts))} get through. "
            f"Estimate {np.prod(np.divide(counts, effort)):.2g}, exact {1 / 4095:.2g}."
        )

    return Lab(
        "the tree of split paths",
        canvas,
        draw,
        gap=slider("distance between levels", [1, 2, 3, 4, 6, 12], 2),
        effort=slider("paths at each stage", [5, 10, 20, 50, 100], 20),
    )


def splitting_levels() -> Lab:
    """The exact work of splitting on the same walk, against the number of levels."""
    canvas = Canvas(
        {"xlabel": "number of stages", "xlim": (0, 25), **log_axis("y", "work", 3, 8)},
    )
    (ax,) = canvas.axes
    counts = np.array([1, 2, 3, 4, 6, 8, 12, 24])

    def figures(stages: int, effort: int) -> tuple[float, float, float]:
        """A later stage's chance, the variance / μ² of a run, and its mean steps if it lasts."""
        ends = 1 + 24 // stages * np.arange(stages + 1)
        chances = (2.0 ** ends[:-1] - 1) / (2.0 ** ends[1:] - 1)
        lengths = 3 * (ends[:-1] - ends[1:] * chances)
        return chances[-1], np.prod(1 + (1 / chances - 1) / effort) - 1, effort * lengths.sum()

    def draw(stages: int, effort: int) -> str:
        tried = counts[counts <= stages]
        work = [np.prod(figures(k, effort)[1:]) for k in tried]
        marked_curve(ax, tried, work, (stages, work[-1]), marker="o", label="variance / μ² × steps")
        chance, variance, length = figures(stages, effort)
        return (
            f"A stage succeeds with a chance of {chance:.2g}. A run has variance / μ² "
            f"{variance:.3g} and takes {length:,.0f} steps: the work is {work[-1]:,.0f}."
        )

    return Lab(
        "levels against work",
        canvas,
        draw,
        stages=slider("number of stages", counts.tolist(), 4),
        effort=slider("paths at each stage", [10, 100, 1000, 10_000], 1000),
    )
