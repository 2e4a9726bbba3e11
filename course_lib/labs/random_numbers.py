"""The labs of chapter 01."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from course_lib import style
from course_lib._arguments import Array
from course_lib.generators import (
    LCG,
    LFSR113,
    CollisionResult,
    MRG32k3a,
    collision_test,
    spectral_test,
)
from course_lib.labs.machinery.canvas import Canvas
from course_lib.labs.machinery.controls import menu, slider, steps
from course_lib.labs.machinery.drawing import TAG, log_axis, segments, unit_square
from course_lib.labs.machinery.lab import Lab, Nonsense


def lcg_lattice() -> Lab:
    """The pairs of successive outputs of an LCG, and the widest-spaced lines through them."""
    canvas = Canvas(
        unit_square("output", "next output"),
        {"xlabel": "dimension", "ylabel": "merit", "xlim": (1.5, 6.5), "ylim": (0, 1)},
        widths=(1.2, 1),
        height=4.2,
    )
    square, merits = canvas.axes

    def draw(m: int, a: int) -> str:
        if a >= m:
            raise Nonsense(f"The multiplier must be below the modulus: choose it under {m}.")
        results = [spectral_test(m, a, dim) for dim in range(2, 7)]
        (h1, h2), reach = results[0].normal, sum(map(abs, results[0].normal))
        k, look = np.arange(-reach, reach + 1), {"color": style.FAINT, "linewidth": 0.7}
        if h2:
            segments(square, 0, k / h2, 1, (k - h1) / h2, **look)
        else:
            segments(square, k / h1, 0, k / h1, 1, **look)
        x, orbit = np.arange(m), np.unique(LCG(m, a).states(m + 8)[8:]).astype(int)
        size = 4 if m < 500 else 2.5
        square.plot(x / m, a * x % m / m, "o", ms=size, color=style.FAINT, label="from other seeds")
        square.plot(
            orbit / m,
            a * orbit % m / m,
            "o",
            ms=size,
            color=style.METHOD,
            label="the cycle from seed 1",
        )
        heights = [result.merit for result in results]
        segments(
            merits,
            range(2, 7),
            0,
            range(2, 7),
            heights,
            color=style.OTHER,
            lw=22,
            solid_capstyle="butt",
        )
        return (
            f"Period {len(orbit)}. The lines have normal h = ({h1}, {h2}) and are "
            f"{results[0].spacing:.3f} apart. Merit in two dimensions {heights[0]:.3f}; "
            f"worst of dimensions 2 to 6: {min(heights):.3f}."
        )

    return Lab(
        "the lattice of an LCG",
        canvas,
        draw,
        m=slider("modulus m", [101, 251, 256, 509, 1021], 101, also=[31, 64]),
        a=slider("multiplier a", range(2, 71), 12, also=range(71, 251)),
    )


def randu_planes() -> Lab:
    """Triples from RANDU and from MRG32k3a, in a cube that turns."""
    bare = {
        "xlim": (-0.9, 0.9),
        "ylim": (-0.9, 0.9),
        "aspect": "equal",
        "xticks": [],
        "yticks": [],
        "frame_on": False,
    }
    canvas = Canvas({**bare, "title": "RANDU"}, {**bare, "title": "MRG32k3a"}, height=4.2)
    clouds = [g.random((3000, 3)) for g in (LCG(2**31, 65539), MRG32k3a())]
    corners = np.array(list(np.ndindex(2, 2, 2)))
    edges = np.array(
        [(p, q) for p in corners for q in corners if (q - p).min() == 0 and (q - p).sum() == 1]
    )
    normal = np.array([9, -6, 1]) / np.sqrt(118)

    def draw(turn: float, tilt: float) -> str:
        t, e = np.radians([turn, tilt])
        sight = np.array([np.cos(t) * np.cos(e), np.sin(t) * np.cos(e), np.sin(e)])
        right = np.array([-np.sin(t), np.cos(t), 0])
        screen = np.column_stack([right, np.cross(sight, right)])

        def project(points: Array) -> Array:
            return ((points - 0.5) @ screen).T

        for ax, cloud in zip(canvas.axes, clouds, strict=True):
            (x0, y0), (x1, y1) = project(edges[:, 0]), project(edges[:, 1])
            segments(ax, x0, y0, x1, y1, color=style.FAINT, linewidth=1)
            ax.plot(*project(cloud), ".", markersize=2, color=style.METHOD)
            for name, place in zip(
                ("first", "second", "third"), np.eye(3) * 0.75 - 0.1, strict=True
            ):
                x, y = project(place)
                ax.text(x, y, name, ha="center", va="center", fontsize=9, bbox=TAG)
        angle = np.degrees(np.arcsin(abs(sight @ normal)))
        return f"3,000 triples each. The line of sight is {angle:.1f}° from RANDU's planes."

    return Lab(
        "RANDU in three dimensions",
        canvas,
        draw,
        turn=slider("turn (degrees)", steps(0, 180, 2), 30, also=range(181)),
        tilt=slider("tilt (degrees)", steps(0, 60, 15), 15, also=range(61)),
    )


_GENERATORS: dict[str, Callable[[int], Any]] = {
    "RANDU": lambda seed: LCG(2**31, 65539, seed=2 * seed - 1),
    "LCG, m = 65521, a = 17364": lambda seed: LCG(65521, 17364, seed=seed % 65520 + 1),
    "LCG, m = 2³¹ − 1, a = 16807": lambda seed: LCG(2**31 - 1, 16807, seed=seed),
    "MRG32k3a": lambda seed: MRG32k3a(stream=seed),
    "LFSR113": lambda seed: LFSR113(stream=seed),
    "NumPy's PCG64": np.random.default_rng,
}
_SIZES = [2**power for power in range(8, 19)]


@lru_cache(maxsize=1024)
def _collisions(generator: str, dim: int, n: int, seed: int) -> CollisionResult:
    points = _GENERATORS[generator](seed).random((n, dim))
    return collision_test(points, round((16 * n) ** (1 / dim)))


def collision_p_values() -> Lab:
    """The p-value of the collision test as the sample grows."""
    sizes = {**log_axis("x", "number of points", 2, 6), "xlim": (180, 400_000)}
    canvas = Canvas(
        {**sizes, "ylabel": "collisions seen / expected", "ylim": (-0.1, 4)},
        {**sizes, **log_axis("y", "p-value", -16, 0, every=4), "ylim": (3e-17, 4)},
    )
    counts, p_values = canvas.axes
    counts.axhline(1, color=style.EXACT, linewidth=1)
    p_values.axhline(1e-10, color=style.WRONG, linestyle=":", label="clear failure")

    def draw(generator: str, dim: int, n: int, seed: int) -> str:
        at = _SIZES.index(n)
        results = [_collisions(generator, dim, size, seed) for size in _SIZES[: at + 1]]
        ratios = np.minimum([r.collisions / r.expected for r in results], 3.9)
        for ax, y in ((counts, ratios), (p_values, [max(r.p_value, 1e-16) for r in results])):
            ax.plot(
                _SIZES[: at + 1],
                y,
                "o-",
                color=style.METHOD,
                label="one test (at the edge if off the scale)",
            )
            ax.plot(n, y[at], "o", ms=11, mfc="none", color=style.EXACT)
        result = results[at]
        p_value = f"{result.p_value:.2g}" if result.p_value > 1e-300 else "under 1e-300"
        return (
            f"{n:,} points in about {16 * n:,} cells: {result.collisions:,} collisions, "
            f"{result.expected:,.1f} expected; p-value {p_value}."
        )

    return Lab(
        "the collision test",
        canvas,
        draw,
        generator=menu("generator", list(_GENERATORS), "LCG, m = 65521, a = 17364"),
        dim=slider("dimension", [2, 3, 4], 3),
        n=slider("number of points", _SIZES, 4096),
    )
