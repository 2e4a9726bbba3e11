"""What a failed check saw, drawn above its message."""

import io
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course_lib._arguments import Array


def is_wanted() -> bool:
    """Only a notebook can show a picture."""
    return "IPython" in sys.modules and sys.modules["IPython"].get_ipython() is not None


@contextmanager
def _axes(description: str, columns: int = 1) -> Iterator[tuple[Any, Any]]:
    # Matplotlib takes a second to load, which a right answer need not wait for.
    import matplotlib as mpl
    from IPython.display import Image, display
    from matplotlib.figure import Figure

    from course_lib import style

    with mpl.rc_context(style.SETTINGS):
        figure, file = Figure(figsize=(6.8, 2.5)), io.BytesIO()
        yield figure.subplots(1, columns), style
        figure.legend(loc="outside upper center", ncols=3)
        figure.savefig(file, format="png")
    display(Image(file.getvalue(), alt=description))


def values_against_mean(x: Array, exact: float) -> None:
    with _axes("Your values and their running mean, against the exact mean", 2) as (axes, style):
        left, right = axes
        edges = np.linspace(min(x.min(), exact), max(x.max(), exact), 41)
        left.hist(x, edges if np.all(np.diff(edges) > 0) else 1, color=style.METHOD, log=True)
        left.axvline(exact, color=style.EXACT, linestyle="--")
        left.set(xlabel="value", ylabel="how many")
        counts = np.arange(1, len(x) + 1)
        shown = np.unique(np.geomspace(len(x) // 100 + 1, len(x), 300).astype(int)) - 1
        right.semilogx(counts[shown], (x.cumsum() / counts)[shown], label="yours")
        right.axhline(exact, color=style.EXACT, linestyle="--", label="exact mean")
        right.set(xlabel="values used", ylabel="their average")


def sample_against_law(x: Array, cdf: Callable[[Array], ArrayLike]) -> None:
    with _axes("The distribution function of your draws, against the law's") as (ax, style):
        low, high = np.quantile(x, [0.002, 0.99])
        margin = (high - low or abs(low) or 1) / 4
        grid = np.linspace(low - margin, high + margin, 600)
        ax.plot(grid, np.searchsorted(np.sort(x), grid, "right") / len(x), label="your draws")
        ax.plot(grid, cdf(grid), "--", color=style.EXACT, label="the law")
        ax.set(xlabel="x", ylabel="share at most x")


def intervals_against_truth(low: Array, high: Array, exact: float) -> None:
    with _axes("Your intervals, against the exact value") as (ax, style):
        low, high = low[:60], high[:60]
        holds = (low <= exact) & (exact <= high)
        for chosen, color, name in (
            (holds, style.METHOD, "holds"),
            (~holds, style.WRONG, "misses"),
        ):
            runs = np.flatnonzero(chosen) + 1
            ax.vlines(runs, low[chosen], high[chosen], color=color, label=f"{name} it")
            ax.plot(runs, (low + high)[chosen] / 2, ".", color=color)
        ax.axhline(exact, color=style.EXACT, linestyle="--", label="exact value")
        ax.set(xlabel="run", ylabel="interval")
