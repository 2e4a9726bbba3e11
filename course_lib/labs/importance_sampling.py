"""The labs of chapter 04."""

import numpy as np
from scipy import special, stats

from course_lib import style
from course_lib._arguments import Array
from course_lib.estimate import Estimate
from course_lib.labs.machinery.canvas import Canvas
from course_lib.labs.machinery.controls import menu, slider, steps
from course_lib.labs.machinery.drawing import (
    area,
    log_axis,
    marked_curve,
    normals,
    segments,
    uniforms,
)
from course_lib.labs.machinery.lab import Lab

ERROR = "relative error of one replication"


def _summary(x: Array, exact: float, error: float) -> str:
    size = f"{error:.3g}" if np.isfinite(error) else "infinite"
    counting = np.sum(x / x.max()) ** 2 / np.sum((x / x.max()) ** 2) if x.any() else 0
    return (
        f"{np.count_nonzero(x):,} hits in {len(x):,} draws, worth {counting:,.0f} of equal weight: "
        f"estimate {Estimate.from_samples(x):s}, "
        f"exact {exact:.4g}. True relative error of one replication: {size}."
    )


def exponential_proposal() -> Lab:
    """An exponential proposal over the target, and the error that each rate gives."""
    canvas = Canvas(
        {"xlabel": "y", "xlim": (0, 30), **log_axis("y", "density", -12, 1, every=3)},
        {
            **log_axis("x", "rate of the proposal", -3, 0),
            "xlim": (0.001, 3),
            **log_axis("y", ERROR, -1, 4),
        },
    )
    left, right = canvas.axes
    y, rates = (
        np.array([0, 30.0]),
        np.r_[np.geomspace(1e-4, 1, 150), 2 - np.geomspace(1, 1e-14, 150)],
    )
    left.plot(y, np.exp(-y), color=style.EXACT, label="target, and exact error")
    right.axvspan(2, 3, color=style.WRONG, alpha=0.15, linewidth=0, label="infinite variance")

    def error(rate: Array | float, level: float) -> Array:
        return np.sqrt(np.exp(rate * level) / (rate * (2 - rate)) - 1)

    def draw(rate: float, level: float, seed: int) -> str:
        draws = -np.log(uniforms(seed, 10_000)) / rate
        area(left, [level, 30], 1e-15, np.exp([-level, -30]), color=style.FAINT, label="the event")
        left.plot(y, rate * np.exp(-rate * y), color=style.METHOD, label="proposal, 200 draws")
        left.plot(draws[:200], np.full(200, 3e-12), "|", ms=10, color=style.METHOD)
        here = float(error(rate, level)) if rate < 2 else np.inf
        marked_curve(right, rates, error(rates, level), (rate, here))
        right.plot(1, error(1, level), "s", ms=7, color=style.CRUDE, label="crude")
        x = (draws > level) * np.exp((rate - 1) * np.minimum(draws, 400)) / rate
        return _summary(x, np.exp(-level), here)

    choices = [0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 1.9, 2, 2.4]
    return Lab(
        "an exponential proposal",
        canvas,
        draw,
        rate=slider("rate of the proposal", choices, 0.2, also=steps(0.1, 2.4, 0.1)),
        level=slider("threshold", [0.5, 1, 2, 3, 5, 7, 10, 15, 20], 10),
    )


def gaussian_shift() -> Lab:
    """A normal proposal moved towards a far tail, and the estimate as the draws come in."""
    canvas = Canvas(
        {"xlabel": "y", "ylabel": "density", "xlim": (-10, 16), "ylim": (0, 0.43)},
        {**log_axis("x", "draws", 1, 4), "ylabel": "estimate / exact value", "ylim": (-0.05, 2.5)},
    )
    left, right = canvas.axes
    y, sizes = np.linspace(-10, 16, 400), np.unique(np.geomspace(10, 10_000, 400).astype(int))
    left.plot(y, stats.norm.pdf(y), color=style.EXACT, label="target, and exact value")
    right.axhline(1, color=style.EXACT, linewidth=1)

    def draw(theta: float, a: float, sides: int, seed: int) -> str:
        exact = sides * special.ndtr(-a)
        tails = special.ndtr(-a - theta) + (sides - 1) * special.ndtr(theta - a)
        for ends in ([a, 16], [-10, -a])[:sides]:
            area(left, ends, 0, 1, color=style.FAINT, alpha=0.3, label="the event")
        area(left, y, 0, stats.norm.pdf(y - theta), color=style.METHOD, label="proposal")
        draws = theta + normals(seed, 10_000)
        x = ((abs(draws) if sides == 2 else draws) > a) * np.exp(theta**2 / 2 - theta * draws)
        right.plot(sizes, x.cumsum()[sizes - 1] / sizes / exact, color=style.METHOD)
        return _summary(x, exact, np.sqrt(np.exp(theta**2) * tails / exact**2 - 1))

    return Lab(
        "the Gaussian shift",
        canvas,
        draw,
        theta=slider("shift θ", steps(0, 13, 0.5), 4, also=steps(0, 13, 0.1), keep=[2, 5, 8]),
        a=slider("threshold a", steps(5, 8, 0.5), 5),
        sides=menu("event", {"Z > a": 1, "|Z| > a": 2}),
    )


def binomial_tilt() -> Lab:
    """A binomial proposal with another success probability, for the lower tail."""
    canvas = Canvas(
        {
            "xlabel": "successes in 300",
            "ylabel": "probability",
            "xlim": (-2, 105),
            "ylim": (0, 0.75),
        },
    )
    (ax,) = canvas.axes
    k = np.arange(301)
    log_target = stats.binom.logpmf(k, 300, 0.25)
    ax.plot(k, np.exp(log_target), color=style.EXACT, label="target")
    log_choices = log_target - k * np.log(0.25) - (300 - k) * np.log(0.75)

    def log_proposal(q: float) -> Array:
        return log_choices + k * np.log(q) + (300 - k) * np.log1p(-q)

    def draw(q: float, x: float, seed: int) -> str:
        hit, proposal = k <= 300 * x + 1e-9, log_proposal(q)
        log_exact = special.logsumexp(log_target[hit])
        perfect = log_target[hit] - log_exact
        error = np.sqrt(np.exp(np.minimum(2 * perfect - proposal[hit], 600)).sum() - 1)
        ax.set_ylim(0, 0.8 if max(perfect.max(), proposal.max()) < np.log(0.8) else 1.05)
        segments(
            ax,
            k[hit],
            0,
            k[hit],
            np.exp(perfect),
            color=style.OTHER,
            lw=3,
            label="perfect proposal",
        )
        area(ax, [-2, k[hit][-1] + 0.5], 0, 1, color=style.FAINT, alpha=0.3, label="the event")
        bars = np.repeat(np.arange(302) - 0.5, 2)[1:-1], 0, np.repeat(np.exp(proposal), 2)
        area(ax, *bars, color=style.METHOD, label="proposal")
        s = np.searchsorted(np.cumsum(np.exp(proposal)), uniforms(seed, 10_000))
        return _summary(hit[s] * np.exp(log_target[s] - proposal[s]), np.exp(log_exact), error)

    chances = [0.001, 0.005, *steps(0.01, 0.25, 0.01)]
    return Lab(
        "the binomial tilt",
        canvas,
        draw,
        q=slider("proposal's q", chances, 0.15, keep=[0.04, 0.08, 0.12, 0.16]),
        x=slider("share of successes x", [0.001, 0.02, 0.05, 0.1, 0.15, 0.2], 0.1),
    )
