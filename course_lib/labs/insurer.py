"""What the labs of chapters 10 and 11 share: an insurer with exponential claims, and a race."""

import warnings
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import stats

from course_lib import ruin, style
from course_lib._arguments import Array
from course_lib.estimate import Estimate
from course_lib.labs.machinery.canvas import Canvas
from course_lib.labs.machinery.controls import slider
from course_lib.labs.machinery.drawing import segments, uniforms
from course_lib.labs.machinery.lab import Lab
from course_lib.ruin.store import drained

_CLAIMS = stats.expon()


@lru_cache
def insurer(delta: float, premium: float = 1.5) -> ruin.RiskModel:
    return ruin.RiskModel(_CLAIMS, 1, premium, delta)


def story(seed: int) -> tuple[Array, Array]:
    """The times and sizes of 24 claims in 20 units of time: a rather bad spell."""
    times, sizes = uniforms(seed, 2, 24)
    return 20 * np.sort(times), -1.25 * np.log(sizes)


def store_path(times: Array, claims: Array, delta: float) -> tuple[Array, Array]:
    """The store from time 0 to 20, at enough points to draw it."""
    t, x, level = [], [], 0.0
    for start, end, claim in zip(
        np.append(0, times), np.append(times, 20), np.append(0, claims), strict=True
    ):
        s = np.linspace(0, end - start, 30)
        t.append(start + s)
        x.append(np.maximum((level + claim) * np.exp(-delta * s) - drained(insurer(delta), s), 0))
        level = x[-1][-1]
    return np.concatenate(t), np.concatenate(x)


def race_lab(
    title: str,
    exact: Callable[[ruin.RiskModel, float], float],
    methods: dict[str, tuple[Callable[..., Estimate], str]],
) -> Lab:
    """Intervals from methods that each get about 10,000 claims, in paths, cycles or sums."""
    rows = np.arange(len(methods))[::-1]
    canvas = Canvas(
        {
            "xlabel": "estimate / exact value, with its 95% interval",
            "yticks": rows,
            "yticklabels": list(methods),
            "xlim": (-0.05, 2),
            "ylim": (-0.6, len(rows) - 0.4),
        },
        height=2.9,
    )
    (ax,) = canvas.axes
    ax.axvline(1, color=style.EXACT, linewidth=1, label="exact")

    def draw(u: float, delta: float, seed: int) -> str:
        model, found = insurer(delta), []
        truth, sizes = (
            exact(model, u),
            {"paths": int(10_000 / (3 + 2 * u)), "cycles": 3333, "sums": 5000},
        )
        for row, (name, (method, unit)) in zip(rows, methods.items(), strict=True):
            try:
                with warnings.catch_warnings(action="ignore"):  # the picture shows the trouble
                    estimate = method(model, u, sizes[unit], rng=seed)
            except ValueError:
                if not delta:
                    raise
                ax.text(1.02, row, "does not cover interest", va="center")
                continue
            centre, half = estimate.value / truth, 1.96 * estimate.std_error / truth
            colour = style.METHOD if abs(centre - 1) <= half else style.WRONG
            segments(ax, centre - half, row, centre + half, row, color=colour, linewidth=3)
            ax.plot(min(centre, 2), row, "o", ms=8, color=colour)
            found.append(f"{name} ± {half:.1%}" if half else f"{name}: no hits")
        return f"Exact {truth:.4g}. Half-widths: {'; '.join(found)}."

    return Lab(
        title,
        canvas,
        draw,
        u=slider("initial reserve", [0, 1, 2, 4, 6, 8, 10, 15, 20, 30], 6),
        delta=slider("interest δ", [0, 0.01, 0.02, 0.05], 0),
    )
