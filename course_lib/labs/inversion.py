"""The labs of chapter 02."""

import numpy as np
from scipy import special, stats

from course_lib import style
from course_lib._arguments import Array, Law
from course_lib.labs.machinery.canvas import Canvas
from course_lib.labs.machinery.controls import menu, slider, steps
from course_lib.labs.machinery.drawing import area, histogram, segments, uniforms
from course_lib.labs.machinery.lab import Lab
from course_lib.variates import StepEnvelope, table_quantile


def continuous_inversion() -> Lab:
    """Evenly spaced values of u go through the CDF and pile up into the density."""
    canvas = Canvas(
        {"xlabel": "x", "ylabel": "u", "xlim": (0, 4), "ylim": (0, 1.02)},
        {"xlabel": "x", "ylabel": "density", "xlim": (0, 4), "ylim": (0, 1.3)},
    )
    left, right = canvas.axes
    x, grid = np.linspace(0.001, 4, 300), (np.arange(2000) + 0.5) / 2000

    def draw(law: Law, u: float) -> str:
        levels, values = grid[grid <= u], law.ppf(grid[grid <= u])
        rungs, feet, here = levels[25::50], values[25::50], law.ppf(u)
        segments(left, 0, rungs, feet, rungs, color=style.FAINT, linewidth=0.6)
        segments(left, feet, rungs, feet, 0, color=style.FAINT, linewidth=0.6)
        left.plot(x, law.cdf(x), color=style.EXACT, label="exact CDF and density")
        left.plot([0, here, here], [u, u, 0], color=style.METHOD, lw=2.5, label="from u to x")
        histogram(
            right,
            values,
            np.linspace(0, 4, 41),
            len(grid),
            color=style.CRUDE,
            label="all the u so far",
        )
        right.plot(x, law.pdf(x), color=style.EXACT)
        return f"u = {u:.2f} gives x = {here:.3f}, where the density is {law.pdf(here):.3f}."

    laws = {
        "Weibull, shape 2": stats.weibull_min(2),
        "exponential": stats.expon(),
        "Pareto, index 1.2": stats.lomax(1.2),
        "normal, mean 2": stats.norm(2, 0.5),
    }
    return Lab(
        "inversion",
        canvas,
        draw,
        law=menu("law", laws),
        u=slider("uniform u", steps(0.01, 0.99, 0.01), 0.7),
    )


def discrete_inversion() -> Lab:
    """A staircase CDF gives each value a stretch of u as long as its probability."""
    values = np.arange(13)
    across = {"xlabel": "x", "xlim": (-0.6, 12.6), "xticks": values[::2]}
    canvas = Canvas(
        {**across, "ylabel": "u", "ylim": (0, 1.02)},
        {**across, "ylabel": "probability", "ylim": (0, 0.7)},
    )
    left, right = canvas.axes

    def draw(law: Array, u: float, n: int, seed: int) -> str:
        support, cdf = np.arange(len(law)), np.cumsum(law)
        x = int(table_quantile(u, support, law))
        segments(left, support, cdf, support + 1, cdf, color=style.EXACT, label="exact")
        segments(left, support, cdf - law, support, cdf, color=style.FAINT, linewidth=1)
        segments(
            left,
            x,
            cdf[x] - law[x],
            x,
            cdf[x],
            color=style.OTHER,
            lw=6,
            solid_capstyle="butt",
            label="every u that gives this x",
        )
        left.plot([-1, x, x], [u, u, 0], color=style.METHOD, label="from u to x")
        draws = table_quantile(uniforms(seed, 10_000)[:n], support, law)
        histogram(right, draws, np.arange(14) - 0.5, color=style.CRUDE, label="draws")
        right.plot(support, law, "o", color=style.EXACT)
        return (
            f"u = {u:.2f} gives x = {x}, as does every u in ({cdf[x] - law[x]:.3f}, {cdf[x]:.3f}]. "
            f"That stretch is {law[x]:.3f} long, and took {np.mean(draws == x):.3f} of the draws."
        )

    laws = {
        "table: 1/2, 3/8, 1/8 on 0, 2, 4": np.array([1 / 2, 0, 3 / 8, 0, 1 / 8] + [0] * 8),
        "geometric, p = 0.35": stats.geom.pmf(np.arange(1, 81), 0.35),
        "Poisson, mean 4": stats.poisson.pmf(np.arange(40), 4),
    }
    return Lab(
        "inversion of a discrete law",
        canvas,
        draw,
        law=menu("law", laws),
        u=slider("uniform u", steps(0.01, 0.99, 0.01), 0.7),
        n=slider("number of draws", [10, 30, 100, 300, 1000, 3000, 10_000], 300),
    )


def rejection_envelope() -> Lab:
    """A staircase envelope over the tilted Weibull density, and the candidates under it."""
    across = {"xlabel": "y", "xlim": (0, 5.5)}
    canvas = Canvas(
        {**across, "ylabel": "height", "ylim": (0, 1.2)},
        {**across, "ylabel": "density of the accepted", "ylim": (0, 0.7)},
        widths=(1.4, 1),
    )
    left, right = canvas.axes
    y = np.linspace(0, 5.5, 1101)
    tilt, last = 0.214272, 3.5
    mode = (tilt + np.sqrt(tilt**2 + 4)) / 2
    mass = 1 + tilt * np.sqrt(2 * np.pi) * np.exp(tilt**2 / 2) * special.ndtr(tilt)

    def density(y: Array) -> Array:
        return y * np.exp(-(y**2) / 2 + tilt * y)

    right.plot(y, density(y) / mass, color=style.EXACT, label="target")

    def draw(pieces: int, height: float, seed: int) -> str:
        edges = np.linspace(0, last, pieces + 1)
        tops = density(np.append(np.clip(mode, edges[:-1], edges[1:]), last))
        envelope = StepEnvelope(edges, height * tops, last - tilt - 1 / last)
        u = uniforms(seed, 2, 40_000)
        x = envelope.ppf(u[0])
        level = u[1] * envelope.area * envelope.pdf(x)
        kept, roof = level < density(x), envelope.area * envelope.pdf(y)
        area(left, y, roof, np.maximum(roof, density(y)), color=style.WRONG, label="out of reach")
        for chosen, colour, label in (
            (kept, style.METHOD, "accepted"),
            (~kept, style.FAINT, "rejected"),
        ):
            left.plot(
                x[:900][chosen[:900]], level[:900][chosen[:900]], ".", color=colour, label=label
            )
        left.plot(y, density(y), color=style.EXACT)
        left.plot(y, roof, color=style.OTHER, label="envelope")
        histogram(right, x[kept], np.linspace(0, 5.5, 45), color=style.METHOD)
        verdict = f"Theory says {mass / envelope.area:.1%}: the ratio of the two areas."
        if height < 1:
            verdict = "The envelope dips under the target, so they follow the wrong law."
        return f"{kept.mean():.1%} of 40,000 candidates are accepted. {verdict}"

    return Lab(
        "acceptance and rejection",
        canvas,
        draw,
        pieces=slider("number of steps", [1, 2, 3, 4, 6, 8, 12, 16, 24, 32], 4),
        height=slider("envelope multiplied by", steps(0.5, 1.5, 0.05), 1),
    )
