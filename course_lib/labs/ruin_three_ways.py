"""The labs of chapter 10."""

from functools import lru_cache

import numpy as np
from scipy import special

from course_lib import ruin, style
from course_lib._arguments import Array
from course_lib.labs.insurer import insurer, race_lab, store_path, story
from course_lib.labs.machinery.canvas import Canvas
from course_lib.labs.machinery.controls import slider, steps
from course_lib.labs.machinery.drawing import area, log_axis, marked_curve, segments
from course_lib.labs.machinery.lab import Lab
from course_lib.ruin import store


def surplus_and_store() -> Lab:
    """An insurer's reserve, and the store that the same claims fill in reverse order."""
    canvas = Canvas({"xlabel": "time", "ylabel": "money", "xlim": (0, 20), "ylim": (-4, 22)})
    (ax,) = canvas.axes
    ax.axhline(0, color=style.EXACT, linewidth=1)

    def draw(u: float, delta: float, seed: int) -> str:
        times, claims = story(seed)
        back, needed = store_path(20 - times[::-1], claims[::-1], delta)
        area(
            ax,
            20 - back,
            0,
            needed,
            color=style.OTHER,
            alpha=0.4,
            label="the store, run from right to left",
        )
        t = np.sort(np.r_[np.linspace(0, 20, 200), times - 1e-9, times])
        income = store.drained(insurer(delta), t)
        paid = np.append(0, np.cumsum(claims * np.exp(-delta * times)))[
            np.searchsorted(times, t, "right")
        ]
        reserve = np.exp(delta * t) * (u + income - paid)
        end = int(np.argmax(reserve < 0)) + 1 if reserve.min() < 0 else len(t)
        ax.plot(t[:end], reserve[:end], color=style.METHOD, label="the reserve")
        fate = f"is ruined at time {t[end - 1]:.1f}" if reserve.min() < 0 else "survives to time 20"
        return f"The store ends at {needed[-1]:.2f}. An insurer who starts with {u:g} {fate}."

    return Lab(
        "the surplus and the store",
        canvas,
        draw,
        u=slider("initial reserve", steps(0, 10, 0.1), 8),
        delta=slider("interest δ", steps(0, 0.2, 0.01), 0),
    )


def batch_length() -> Lab:
    """How often an interval from batch means covers, against the length of a batch."""
    canvas = Canvas(
        {"xlabel": "run", "ylabel": "estimate / exact value", "xlim": (0, 41), "ylim": (0.6, 1.4)},
        {
            **log_axis("x", "claims in a batch", 0, 4),
            "xlim": (0.8, 3000),
            "ylabel": "coverage",
            "ylim": (0, 1.03),
        },
        widths=(1.3, 1),
    )
    left, right = canvas.axes
    left.axhline(1, color=style.EXACT, linewidth=1)
    right.axhspan(0.907, 0.993, color=style.FAINT, alpha=0.25, label="within chance of 95%")
    right.axhline(0.95, color=style.EXACT, linewidth=1, label="exact, and 95%")
    lengths = [2**k for k in range(12)]

    @lru_cache(maxsize=32)
    def errors(premium: float, seed: int) -> tuple[Array, Array, Array]:
        """For 100 runs: the ratio to the truth, and for each length its half-width and coverage."""
        model = insurer(0, premium)
        cycles = next(store.path(model, 830_000, np.random.default_rng(seed)))
        waits = cycles.waits[:819_200].reshape(100, -1)
        above = store.time_above(model, 2, cycles.levels[:819_200].reshape(100, -1), waits)
        total, exact, halves = waits.sum(axis=1), ruin.exact(model, 2), []
        estimate = above.sum(axis=1) / total
        residual = above - estimate[:, None] * waits
        for _ in lengths:
            k = residual.shape[1]
            spread = np.sqrt(np.einsum("ij,ij->i", residual, residual) * k / (k - 1))
            halves.append(special.stdtrit(k - 1, 0.975) * spread / total / exact)
            residual = residual[:, ::2] + residual[:, 1::2]
        return (
            estimate / exact,
            np.array(halves),
            np.mean(abs(estimate / exact - 1) < halves, axis=1),
        )

    def draw(length: int, premium: float, seed: int) -> str:
        centre, halves, coverage = errors(premium, seed)
        at, run = lengths.index(length), np.arange(1, 41)
        low, high = (centre - halves[at])[:40], (centre + halves[at])[:40]
        missed = (low > 1) | (high < 1)
        for chosen, colour, label in (
            (~missed, style.METHOD, "covers"),
            (missed, style.WRONG, "misses"),
        ):
            segments(
                left,
                run[chosen],
                low[chosen],
                run[chosen],
                high[chosen],
                color=colour,
                lw=3,
                label=label,
            )
        marked_curve(right, lengths, coverage, (length, coverage[at]), color=style.METHOD)
        return (
            f"8,192 claims in {8192 // length:,} batches: {coverage[at]:.0%} of 100 intervals hold "
            f"ψ(2). Their mean half-width is {halves[at].mean():.1%} of it."
        )

    return Lab(
        "the length of a batch",
        canvas,
        draw,
        length=slider("claims in a batch", lengths, 8),
        premium=slider("premium", [1.1, 1.2, 1.5, 2], 1.5),
    )


def ruin_race() -> Lab:
    """Three methods for the ruin probability, each allowed about 10,000 claims."""
    return race_lab(
        "three ways to ruin",
        ruin.exact,
        {
            "twisting": (ruin.by_twisting, "paths"),
            "store, by cycles": (ruin.by_regeneration, "cycles"),
            "geometric sum": (ruin.by_convolution, "sums"),
        },
    )
