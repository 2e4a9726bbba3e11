"""The labs of chapter 13."""

import numpy as np
from scipy import special

from course_lib import style
from course_lib._arguments import Array
from course_lib.estimate import Estimate
from course_lib.labs.machinery.canvas import Canvas
from course_lib.labs.machinery.controls import menu, slider, steps
from course_lib.labs.machinery.drawing import histogram, normals, segments, uniforms
from course_lib.labs.machinery.lab import Lab
from course_lib.models import AsianCall


def antithetic_pairs() -> Lab:
    """Pairs u and 1 - u on a parabola, whose lowest point moves from the edge to the middle."""
    canvas = Canvas(
        {"xlabel": "u", "ylabel": "f(u) / its mean", "xlim": (0, 1), "ylim": (0, 4.2)},
        {"xlabel": "average of two values", "ylabel": "density", "xlim": (0, 3), "ylim": (0, 6)},
    )
    left, right = canvas.axes
    left.axhline(1, color=style.EXACT, linewidth=1, label="exact mean")
    grid, edges = np.linspace(0, 1, 101), np.linspace(0, 3, 46)

    def draw(lowest: float, seed: int) -> str:
        def f(u: Array) -> Array:
            return (u - lowest) ** 2 / (1 / 12 + (0.5 - lowest) ** 2)

        u, other = uniforms(seed, 2, 20_000)
        pairs, apart, few = (f(u) + f(1 - u)) / 2, (f(u) + f(other)) / 2, u[:6]
        left.plot(grid, f(grid), color=style.EXACT)
        segments(left, few, f(few), 1 - few, f(1 - few), color=style.METHOD, lw=0.8, marker=".")
        left.plot(
            np.full(6, 0.5), pairs[:6], "o", ms=6, color=style.METHOD, label="antithetic pairs"
        )
        histogram(right, apart, edges, color=style.CRUDE, label="two independent values")
        histogram(right, pairs, edges, color=style.METHOD)
        return (
            f"The correlation within a pair is {np.corrcoef(f(u), f(1 - u))[0, 1]:+.2f}. "
            f"Pairs divide the variance by {apart.var() / pairs.var():.3g}."
        )

    return Lab(
        "antithetic pairs",
        canvas,
        draw,
        lowest=slider("lowest point of f", steps(-0.5, 0.5, 0.05), 0),
    )


def strata_allocation() -> Lab:
    """The draws for a call, shared among strata of equal probability."""
    canvas = Canvas(
        {"xlabel": "u", "ylabel": "payoff", "xlim": (0, 1), "ylim": (-5, 200)},
        {"xlabel": "u", "ylabel": "share of the draws", "xlim": (0, 1), "ylim": (0, 1)},
    )
    left, right = canvas.axes
    grid = (np.arange(2**16) + 0.5) / 2**16
    call = AsianCall(dim=1).payoff
    values = call(grid[:, None])
    left.plot(grid[::64], values[::64], color=style.EXACT, linewidth=1)

    def draw(strata: int, power: int, seed: int) -> str:
        sds, edges = values.reshape(strata, -1).std(axis=1), np.linspace(0, 1, strata + 1)
        shares = sds**power / np.sum(sds**power)
        stratum = np.searchsorted(shares.cumsum(), (np.arange(64) + 0.5) / 64)
        u = (stratum + uniforms(seed, 64)) / strata
        segments(left, edges, -5, edges, 200, color=style.FAINT, linewidth=0.6)
        left.plot(u, call(u[:, None]).clip(max=197), "o", color=style.METHOD, label="64 draws")
        histogram(right, (stratum + 0.5) / strata, edges, 64 * strata, color=style.METHOD)
        variance = np.sum((sds[sds > 0] / strata) ** 2 / shares[sds > 0])
        return (
            f"The last stratum gets {shares[-1]:.0%} of the draws. "
            f"The variance is divided by {values.var() / variance:,.1f}."
        )

    return Lab(
        "strata and their allocation",
        canvas,
        draw,
        strata=slider("number of strata", [1, 2, 4, 8, 16, 32, 64], 8),
        power=menu("allocation", {"proportional": 0, "Neyman's": 1}),
    )


def stratified_direction() -> Lab:
    """The Asian call against one combination of its twelve normals."""
    canvas = Canvas(
        {"xlabel": "date", "xlim": (0, 13), "xticks": [1, 4, 8, 12]}
        | {"ylabel": "weight of its normal", "ylim": (0, 1.02)},
        {"xlabel": "the combination", "ylabel": "payoff", "xlim": (-3.5, 3.5), "ylim": (-3, 120)},
        widths=(1, 1.4),
    )
    left, right = canvas.axes
    dates, call = np.arange(1.0, 13), AsianCall().payoff_from_normals

    def draw(lean: float, seed: int) -> str:
        direction = (13 - dates if lean > 0 else dates) ** abs(lean)
        direction = direction / np.linalg.norm(direction)
        z = normals(seed, 10_000, 12)
        along = special.ndtri((np.arange(10_000) // 100 + uniforms(seed + 1, 10_000)) / 100)
        x = call(z + np.outer(along - z @ direction, direction))
        segments(left, dates, 0, dates, direction, color=style.OTHER, lw=9, solid_capstyle="butt")
        right.plot(along[::10], x[::10], ".", markersize=3, color=style.METHOD)
        within = x.reshape(100, -1).var(axis=1, ddof=1).mean()
        price = Estimate(x.mean(), np.sqrt(within / 10_000), 10_000)
        return f"With 100 strata: {price:s}. The variance is divided by {x.var() / within:.1f}."

    return Lab(
        "the direction of the strata",
        canvas,
        draw,
        lean=slider("lean to early dates", [-8, -2, -1, 0, 0.25, 0.5, 1, 1.5, 2, 4, 8, 40], 0),
    )
