"""The labs of chapter 11."""

from functools import partial

import numpy as np

from course_lib import ruin, style
from course_lib._arguments import Array
from course_lib.labs.insurer import race_lab, store_path, story
from course_lib.labs.machinery.canvas import Canvas
from course_lib.labs.machinery.controls import slider, steps
from course_lib.labs.machinery.drawing import area, log_axis, marked_curve, segments
from course_lib.labs.machinery.lab import Lab


def difference_step() -> Lab:
    """The bias and the noise of a central difference, against its step."""
    canvas = Canvas(
        {**log_axis("x", "step h", -4, 0), **log_axis("y", "error / exact derivative", -4, 1)}
    )
    (ax,) = canvas.axes
    grid = np.geomspace(1e-4, 0.45, 120)

    def psi(rate: Array | float) -> Array:
        return rate / 1.5 * np.exp(-(1 - rate / 1.5) * 4)

    def errors(h: Array | float, n: int) -> tuple[Array, Array, Array]:
        """The bias, and the root mean squared error with independent and with common numbers."""
        up, down, exact = psi(1 + h), psi(1 - h), psi(1) * (1 + 4 / 1.5)
        bias = ((up - down) / (2 * h) - exact) / exact
        variances = up * (1 - up) + down * (1 - down), (up - down) * (1 - up + down)
        apart, common = (np.hypot(bias, np.sqrt(v / n) / (2 * h * exact)) for v in variances)
        return bias, apart, common

    def draw(h: float, n: int) -> str:
        (bias, apart, common), here = errors(grid, n), errors(h, n)
        ax.plot(grid, bias, color=style.EXACT, linestyle="--", linewidth=1, label="bias alone")
        marked_curve(
            ax, grid, apart, (h, float(here[1])), color=style.CRUDE, label="independent numbers"
        )
        marked_curve(
            ax, grid, common, (h, float(here[2])), color=style.METHOD, label="common numbers"
        )
        return (
            f"Bias {here[0]:.2%}. Total error {here[1]:.1%} with independent numbers and "
            f"{here[2]:.1%} with common ones. "
            f"At the best steps: {apart.min():.2%} and {common.min():.2%}."
        )

    return Lab(
        "the step of a finite difference",
        canvas,
        draw,
        h=slider("step h", [1e-4, 3e-4, 0.001, 0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.45], 0.01),
        n=slider("replications", [10**k for k in range(3, 9)], 10**5),
    )


def phantom_path() -> Lab:
    """The store, and its phantom without one of the claims."""
    canvas = Canvas(
        {"xlabel": "time", "ylabel": "level of the store", "xlim": (0, 20), "ylim": (0, 14)}
    )
    (ax,) = canvas.axes

    def draw(claim: int, u: float, delta: float, seed: int) -> str:
        times, claims = story(seed)
        t, real = store_path(times, claims, delta)
        _, phantom = store_path(times, np.where(np.arange(1, 25) == claim, 0, claims), delta)
        area(ax, t, phantom, real, color=style.METHOD, alpha=0.25)
        ax.plot(t, phantom, color=style.METHOD, linewidth=1, label="the phantom")
        ax.plot(t, real, color=style.EXACT, linewidth=1.2, label="the store")
        ax.axhline(u, color=style.FAINT, linewidth=1)
        saved = (real[:-1] > u) & (phantom[:-1] <= u)
        look = {"color": style.WRONG, "lw": 5, "solid_capstyle": "butt"}
        segments(ax, t[:-1][saved], u, t[1:][saved], u, label="only the store is above u", **look)
        return (
            f"Without claim {claim}, of size {claims[claim - 1]:.2f}, the store would have spent "
            f"{np.diff(t)[saved].sum():.1f} less time above {u:g} in this picture."
        )

    return Lab(
        "a path and its phantom",
        canvas,
        draw,
        claim=slider("claim removed", range(1, 25), 8),
        u=slider("level u", steps(0, 8, 0.5), 2),
        delta=slider("interest δ", steps(0, 0.5, 0.05), 0),
    )


def derivative_race() -> Lab:
    """Four methods for the derivative, each allowed about 10,000 claims."""
    return race_lab(
        "four ways to a derivative",
        ruin.exact_derivative,
        {
            "score, geometric sum": (ruin.derivative_by_score, "sums"),
            "score, twisted": (partial(ruin.derivative_by_score, twisted=True), "paths"),
            "phantoms, twisted": (ruin.derivative_by_phantoms, "paths"),
            "phantoms, store": (ruin.derivative_by_storage, "cycles"),
        },
    )
