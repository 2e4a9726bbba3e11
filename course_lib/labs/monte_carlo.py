"""The labs of chapter 03."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import special, stats

from course_lib import style
from course_lib._arguments import Array
from course_lib.estimate import Estimate
from course_lib.labs.machinery.canvas import Canvas
from course_lib.labs.machinery.controls import menu, slider, steps
from course_lib.labs.machinery.drawing import area, histogram, log_axis, normals, segments, uniforms
from course_lib.labs.machinery.lab import Lab
from course_lib.labs.network_drawing import NETWORK, PANEL, draw_network, highlight
from course_lib.models import Queue


def running_mean() -> Lab:
    """The mean of the first n replications, with its 95% band."""
    canvas = Canvas(
        {
            **log_axis("x", "number of replications", 1, 5),
            "ylabel": "estimate / exact value",
            "ylim": (0.5, 1.5),
        }
    )
    (ax,) = canvas.axes
    ax.axhline(1, color=style.EXACT, linewidth=1, label="exact")

    def draw(integrand: tuple[Callable[[Array], Array], float], n: int, seed: int) -> str:
        f, exact = integrand
        ax.set_ylim((-0.1, 3) if exact < 0.01 else (0.8, 1.2) if 0.4 < exact < 0.5 else (0.5, 1.5))
        x = f(uniforms(seed, 100_000)[:n])
        k = np.unique(np.geomspace(10, n, 500).round().astype(int))
        mean, squares = np.cumsum(x)[k - 1] / k, np.cumsum(x**2)[k - 1] / k
        half = 1.96 * np.sqrt(np.maximum(squares - mean**2, 0) / (k - 1))
        area(
            ax,
            k,
            (mean - half) / exact,
            (mean + half) / exact,
            color=style.CRUDE,
            alpha=0.25,
            label="95% interval",
        )
        ax.plot(k, mean / exact, color=style.CRUDE, label="running mean")
        estimate = Estimate.from_samples(x)
        return f"Estimate {estimate:s}, exact {exact:.5g}; sample variance {estimate.variance:.4g}."

    integrands = {
        "2φ(2u), for P(0 ≤ Z ≤ 2)": (
            lambda u: np.sqrt(2 / np.pi) * np.exp(-2 * u**2),
            special.ndtr(2) - 0.5,
        ),
        "an event of probability 0.1": (lambda u: 1.0 * (u < 0.1), 0.1),
        "an event of probability 0.001": (lambda u: 1.0 * (u < 0.001), 0.001),
        "u^(−1/2): infinite variance": (lambda u: u**-0.5, 2.0),
        "u^(−0.8): infinite variance": (lambda u: u**-0.8, 5.0),
    }
    sizes = [30, 100, 300, 1000, 3000, 10_000, 30_000, 100_000]
    return Lab(
        "the running mean",
        canvas,
        draw,
        integrand=menu("integrand", integrands),
        n=slider("replications", sizes, 10_000),
    )


def interval_coverage() -> Lab:
    """A hundred confidence intervals for the same mean."""
    canvas = Canvas(
        {
            "xlabel": "experiment",
            "ylabel": "error, in true standard errors",
            "xlim": (0, 101),
            "ylim": (-8, 8),
        }
    )
    (ax,) = canvas.axes
    ax.axhline(0, color=style.EXACT, linewidth=1, label="exact mean")
    index = np.arange(1, 101)

    def draw(n: int, level: float, skew: float, seed: int) -> str:
        z = normals(seed, 1000, 500)[:, :n]
        # A lognormal with log-scale `skew`, brought to mean 0 and variance 1; at 0, the normal.
        x = np.expm1(skew * z - skew**2 / 2) / np.sqrt(np.expm1(skew**2)) if skew else z
        centre = x.mean(axis=1) * np.sqrt(n)
        half = special.stdtrit(n - 1, (1 + level) / 2) * x.std(axis=1, ddof=1)
        low, high = centre - half, centre + half
        missed = (high < 0) | (low > 0)
        for chosen, colour, label in (
            (~missed[:100], style.CRUDE, "covers"),
            (missed[:100], style.WRONG, "misses"),
        ):
            at = index[chosen]
            width = 3.5 if label == "misses" else 1.6
            segments(ax, at, low[at - 1], at, high[at - 1], color=colour, lw=width, label=label)
        return (
            f"{100 - missed[:100].sum()} of these 100 intervals cover. Of 1,000, "
            f"{1 - missed.mean():.1%} cover, {np.mean(high < 0):.1%} lie wholly below the mean "
            f"and {np.mean(low > 0):.1%} wholly above."
        )

    return Lab(
        "a hundred intervals",
        canvas,
        draw,
        n=slider("replications in each", [2, 3, 5, 10, 20, 50, 100, 200, 500], 20),
        level=slider("confidence level", [0.5, 0.8, 0.9, 0.95, 0.99], 0.95),
        skew=slider("skew (0 is normal)", steps(0, 2.5, 0.25), 0),
    )


@lru_cache(maxsize=2)
def _projects(seed: int) -> tuple[Array, Array]:
    durations = NETWORK.durations(uniforms(seed, 20_000, NETWORK.dim))
    return NETWORK.longest_path(durations), NETWORK.critical_arcs(durations)


def activity_network() -> Lab:
    """One project with its critical path, and the law of the completion time."""
    canvas = Canvas(
        PANEL,
        {"xlabel": "completion time T", "ylabel": "density", "xlim": (20, 180), "ylim": (0, 0.027)},
        widths=(1.7, 1),
    )
    graph, times = canvas.axes
    draw_network(graph)
    edges = np.arange(20, 181, 2.5)

    def draw(project: int, deadline: float, seed: int) -> str:
        t, critical = _projects(seed)
        path = np.flatnonzero(critical[project - 1])
        highlight(graph, path, color=style.OTHER, label="critical path")
        histogram(times, t, edges[edges <= deadline], color=style.FAINT, label="on time")
        histogram(times, t, edges[edges >= deadline], color=style.CRUDE, label="late")
        times.axvline(t[project - 1], color=style.OTHER, label="this project")
        share = critical[:, path].all(axis=1).mean()
        return (
            f"This project takes {t[project - 1]:.1f} along arcs {', '.join(map(str, path))}, "
            f"the critical path of {share:.0%} of 20,000 projects. "
            f"P(T > {deadline:g}) = {Estimate.from_samples(t > deadline):s}."
        )

    return Lab(
        "the activity network",
        canvas,
        draw,
        project=slider("project number", range(1, 51), 1, keep=range(1, 9)),
        deadline=slider("deadline", steps(40, 160, 5), 90),
    )


def common_numbers() -> Lab:
    """Two servers compared on independent days, and on the same days."""
    canvas = Canvas(
        {
            "xlabel": "average wait, present server",
            "ylabel": "average wait, faster server",
            "xlim": (0, 10),
            "ylim": (0, 10),
        },
        {"xlabel": "time saved", "ylabel": "density", "xlim": (-5, 7), "ylim": (0, 1.6)},
    )
    left, right = canvas.axes
    left.axline((0, 0), slope=1, color=style.FAINT, linewidth=1)

    @lru_cache(maxsize=64)
    def days(mean_service: float, seed: int) -> Array:
        queue = Queue(stats.expon(), stats.expon(scale=mean_service))
        return queue.average_wait(uniforms(seed, 1000, 198))

    def draw(faster: float, seed: int) -> str:
        present, common = days(0.8, seed), days(0.8 * (1 - faster / 100), seed)
        independent = days(0.8 * (1 - faster / 100), seed + 10**6)
        found = []
        for other, colour, label in (
            (independent, style.CRUDE, "independent numbers"),
            (common, style.METHOD, "common numbers"),
        ):
            left.plot(present[:400], other[:400], ".", color=colour, label=label)
            histogram(right, present - other, np.linspace(-5, 7, 49), color=colour)
            found.append(Estimate.from_samples(present - other))
        return (
            f"Time saved over 1,000 days: {found[0]:s} with independent numbers, {found[1]:s} with "
            f"common ones. The variance is divided by {found[0].variance / found[1].variance:,.1f}."
        )

    return Lab(
        "common random numbers",
        canvas,
        draw,
        faster=slider("service shorter by (%)", [1, 2, 3, 5, 7, 10, 15, 20, 30, 40, 50], 10),
    )
