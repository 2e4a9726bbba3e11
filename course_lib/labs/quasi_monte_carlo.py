"""The labs of chapter 08."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import stats

from course_lib import qmc, style
from course_lib._arguments import Array
from course_lib.labs.machinery.canvas import Canvas
from course_lib.labs.machinery.controls import menu, slider, steps
from course_lib.labs.machinery.drawing import (
    area,
    log_axis,
    marked_curve,
    segments,
    uniforms,
    unit_square,
)
from course_lib.labs.machinery.lab import Lab
from course_lib.qmc.lattice import lattice_points, randomised

SQUARE = unit_square("first coordinate", "second coordinate")


def _lattice(n: int, dim: int = 2) -> Array:
    return lattice_points(qmc.generating_vector(n, dim), n, 0, n)


def _hammersley(n: int, _seed: int) -> Array:
    return np.column_stack(
        [np.arange(n) / n, np.ravel(stats.qmc.Halton(1, scramble=False).random(n))]
    )


_SETS: dict[str, Callable[[int, int], Array]] = {
    "random": lambda n, seed: uniforms(seed, 1024, 2)[:n],
    "grid": lambda n, _: (np.array(list(np.ndindex(*[int(n**0.5)] * 2))) + 0.5) / n**0.5,
    "net": _hammersley,
    "scrambled Sobol'": lambda n, seed: stats.qmc.Sobol(2, rng=seed).random(n),
    "lattice": lambda n, _: _lattice(n),
}


@lru_cache(maxsize=64)
def _points(kind: str, n: int, seed: int) -> tuple[Array, float]:
    """A point set and its star discrepancy, which is reached at a box with points on its sides."""
    points = _SETS[kind](n, seed)
    (x, i), (y, j) = (np.unique(np.append(c, 1), return_inverse=True) for c in points.T)
    share = np.zeros((len(x) + 1, len(y) + 1))
    np.add.at(share, (i[:-1] + 1, j[:-1] + 1), 1 / n)
    share, volume = share.cumsum(axis=0).cumsum(axis=1), np.outer(x, y)
    return points, max((share[1:, 1:] - volume).max(), (volume - share[:-1, :-1]).max())


def point_sets() -> Lab:
    """How many points fall in a box, against how many should."""
    canvas = Canvas(
        SQUARE,
        {
            "xlabel": "width of the box",
            "ylabel": "share of points − area",
            "xlim": (0, 1),
            "ylim": (-0.15, 0.15),
        },
        height=4.1,
    )
    square, gaps = canvas.axes
    gaps.axhline(0, color=style.EXACT, linewidth=1)
    widths = np.linspace(0, 1, 1001)

    def draw(kind: str, n: int, width: float, height: float, seed: int) -> str:
        points, worst = _points(kind, n, seed)
        low = np.sort(points[points[:, 1] < height, 0])
        count, colour = (
            np.searchsorted(low, width),
            style.CRUDE if kind == "random" else style.METHOD,
        )
        area(square, [0, width], 0, height, color=style.FAINT, alpha=0.4, label="the box")
        square.plot(*points.T, ".", ms=5 if n < 500 else 2.5, color=colour)
        errors = np.searchsorted(low, widths) / n - widths * height
        marked_curve(gaps, widths, errors, (width, count / n - width * height), color=colour, lw=1)
        return (
            f"The box holds {count} points, and its fair share is {n * width * height:.1f}. The "
            f"worst of all boxes gives the star discrepancy {worst:.4f}, or {n * worst:.1f} points."
        )

    return Lab(
        "discrepancy",
        canvas,
        draw,
        kind=menu("points", list(_SETS)),
        n=slider("number of points", [16, 64, 256, 1024], 256),
        width=slider("width of the box", steps(0.05, 1, 0.05), 0.6, also=steps(0.01, 1, 0.01)),
        height=slider("height of the box", steps(0.1, 1, 0.1), 0.7, also=steps(0.01, 1, 0.01)),
    )


def net_boxes() -> Lab:
    """256 points, and 256 boxes of one shape."""
    canvas = Canvas(
        SQUARE,
        {
            "xlabel": "points in a box",
            "ylabel": "number of boxes",
            "xlim": (-0.6, 5.6),
            "ylim": (0, 260),
        },
        widths=(1.3, 1),
        height=4.4,
    )
    square, tally = canvas.axes

    def draw(kind: str, halvings: int, seed: int) -> str:
        points, shape = _points(kind, 256, seed)[0], (2**halvings, 2 ** (8 - halvings))
        counts = np.histogramdd(points, shape, [(0, 1), (0, 1)])[0].astype(int)
        x, y, look = (
            np.arange(shape[0]) / shape[0],
            np.arange(shape[1]) / shape[1],
            {"color": style.FAINT, "lw": 0.5},
        )
        segments(square, x, 0, x, 1, **look)
        segments(square, 0, y, 1, y, **look)
        fair = counts[tuple((points * shape).astype(int).T)] == 1
        square.plot(*points[fair].T, ".", color=style.METHOD, label="alone in its box")
        square.plot(*points[~fair].T, "x", color=style.WRONG, label="sharing")
        heights = np.bincount(np.minimum(counts.ravel(), 5), minlength=6)
        segments(
            tally, range(6), 0, range(6), heights, color=style.OTHER, lw=22, solid_capstyle="butt"
        )
        return f"{shape[0]} by {shape[1]} boxes: {heights[1]} hold one point, {heights[0]} none."

    return Lab(
        "the boxes of a net",
        canvas,
        draw,
        kind=menu("points", list(_SETS)),
        halvings=slider("halvings of the width", range(9), 4),
    )


def random_shift() -> Lab:
    """A lattice under a shift, and the error of its average for every horizontal shift."""
    canvas = Canvas(
        SQUARE,
        {
            "xlabel": "horizontal shift",
            "ylabel": "error of the average",
            "xlim": (0, 0.1),
            "ylim": (-0.06, 0.06),
        },
        height=4.1,
    )
    square, errors = canvas.axes
    errors.axhline(0, color=style.EXACT, linewidth=1)
    lattice, across = _lattice(89), np.linspace(0, 0.1, 401)

    def draw(right: float, up: float, baker: bool) -> str:
        shifts = np.column_stack([np.append(across, right), np.full(402, up)])
        points = randomised(lattice, shifts[:, None], baker)
        error = np.exp(points[..., 0] + points[..., 1]).mean(axis=1) - (np.e - 1) ** 2
        square.plot(*lattice.T, "o", color=style.FAINT, label="the lattice")
        square.plot(*points[-1].T, "o", color=style.METHOD, label="the points used")
        marked_curve(errors, across, error[:-1], (right, error[-1]), color=style.METHOD, lw=1)
        return (
            f"The average of exp(u₁ + u₂) over the 89 points is off by {error[-1]:+z.5f}. "
            "With 89 random points the standard error would be 0.129."
        )

    return Lab(
        "the random shift",
        canvas,
        draw,
        right=slider("horizontal shift", steps(0, 0.1, 0.002), 0.03, also=steps(0, 0.1, 0.001)),
        up=slider("vertical shift", steps(0, 0.1, 0.01), 0.05, also=steps(0, 0.1, 0.001)),
        baker=menu("then", {"nothing more": False, "the baker's transform": True}),
    )


_POWERS = range(4, 13)


@lru_cache(maxsize=2)
def _samples(seed: int) -> tuple[Array, Array, Array]:
    """Eight randomisations of each kind, with the coordinate first. Lattices lie end to end."""
    rng = np.random.default_rng(seed)
    sobol = [stats.qmc.Sobol(8, rng=rng).random(4096) for _ in range(8)]
    lattices = [randomised(_lattice(2**k, 8), rng.random((8, 1, 8)), True) for k in _POWERS]
    kinds = rng.random((8, 4096, 8)), np.array(sobol), np.concatenate(lattices, axis=1)
    random, net, lattice = (np.moveaxis(u, 2, 0).copy() for u in kinds)
    return random, net, lattice


def convergence_rates() -> Lab:
    """The error against the number of points, for random and for even points."""
    canvas = Canvas(
        {
            **log_axis("x", "number of points", 1, 4),
            "xlim": (13, 11_000),
            **log_axis("y", "root mean squared error", -9, 0, 3),
        },
        height=3.8,
    )
    (ax,) = canvas.axes
    sizes = 2 ** np.array(_POWERS)
    for slope in (-0.5, -1, -1.5, -2):
        guide = 0.02 * (sizes / 16) ** slope
        ax.plot(sizes, guide, ":", color=style.FAINT, linewidth=1)
        ax.text(4700, guide[-1], f"slope {slope}", va="center", size=9)

    def draw(integrand: Callable[[Array], Array], d: int, seed: int) -> str:
        random, sobol, lattice = (integrand(u[:d]) for u in _samples(seed))
        slopes = []
        for sums, colour, label in (
            (random.cumsum(axis=1)[:, sizes - 1], style.CRUDE, "random"),
            (sobol.cumsum(axis=1)[:, sizes - 1], style.OTHER, "scrambled Sobol'"),
            (np.add.reduceat(lattice, sizes - 16, axis=1), style.METHOD, "folded lattice"),
        ):
            error = np.sqrt(np.mean((sums / sizes) ** 2, axis=0)).clip(1e-17)  # 0 has no log
            ax.plot(sizes, error.clip(1e-9), "o-", color=colour, label=label)
            slopes.append(f"{label} {np.polyfit(np.log(sizes), np.log(error), 1)[0]:.1f}")
        return f"Slopes, from 8 randomisations: {', '.join(slopes)}."

    def mean(u: Array) -> Array:
        return u.mean(axis=0)

    integrands = {  # each has the integral 0
        "smooth": lambda u: np.exp(mean(u)) - (len(u) * np.expm1(1 / len(u))) ** len(u),
        "with a jump": lambda u: (mean(u) > 0.4) - stats.irwinhall.sf(0.4 * len(u), len(u)),
        "all interaction": lambda u: np.prod(3 * u * u - 1, axis=0) / 0.8 ** (len(u) / 2),
    }
    return Lab(
        "rates of convergence",
        canvas,
        draw,
        integrand=menu("integrand", integrands),
        d=slider("dimension", range(1, 9), 2),
    )
