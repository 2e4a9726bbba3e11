"""Pieces of picture that several labs share."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon
from numpy.typing import ArrayLike

from course_lib import style
from course_lib._arguments import Array
from course_lib.variates import inside, normal_quantile

TAG = {"facecolor": "white", "linewidth": 0, "pad": 1.5}  # the box behind a text on a busy picture


@lru_cache(maxsize=8)
def uniforms(seed: int, *shape: int) -> Array:
    """The same draws for the same seed, kept so that a slider does not wait for them."""
    u = inside(np.random.default_rng(seed).random(shape))
    u.flags.writeable = False
    return u


@lru_cache(maxsize=8)
def normals(seed: int, *shape: int) -> Array:
    z = normal_quantile(uniforms(seed, *shape))
    z.flags.writeable = False
    return z


def area(ax: Axes, x: ArrayLike, low: ArrayLike, high: ArrayLike, **look: Any) -> None:
    """Fill between two curves; quicker than `fill_between`, as the limits are fixed."""
    x, low, high = np.broadcast_arrays(x, low, high)
    outline = np.column_stack([np.r_[x, x[::-1]], np.r_[high, low[::-1]]])
    ax.add_artist(Polygon(outline, **{"linewidth": 0, "alpha": 0.6, **look}))


def histogram(ax: Axes, x: Array, edges: Array, total: int | None = None, **look: Any) -> None:
    """A density histogram. Values beyond the edges count in the total all the same."""
    heights = np.histogram(x, edges)[0] / (total or len(x)) / np.diff(edges)
    area(ax, np.repeat(edges, 2)[1:-1], 1e-9, np.repeat(heights, 2) + 1e-9, **look)  # 0 has no log


def curves(ax: Axes, pairs: Iterable[tuple[ArrayLike, ArrayLike]], **look: Any) -> None:
    """Many (x, y) curves as one line with gaps, which is far quicker than many lines."""
    pieces = [np.column_stack(np.broadcast_arrays(x, y)) for x, y in pairs]
    gap = np.full((1, 2), np.nan)
    ax.plot(*np.vstack([gap, *(part for piece in pieces for part in (piece, gap))]).T, **look)


def segments(
    ax: Axes, x0: ArrayLike, y0: ArrayLike, x1: ArrayLike, y1: ArrayLike, **look: Any
) -> None:
    """Straight lines from (x0, y0) to (x1, y1)."""
    x0, y0, x1, y1, gap = np.broadcast_arrays(x0, y0, x1, y1, np.nan)
    ax.plot(np.stack([x0, x1, gap], -1).ravel(), np.stack([y0, y1, gap], -1).ravel(), **look)


def log_axis(which: str, label: str, low: int, high: int, every: int = 1) -> dict[str, Any]:
    """Settings for a logarithmic x or y axis from 10**low to 10**high."""
    return {
        f"{which}scale": "log",
        f"{which}label": label,
        f"{which}ticks": 10.0 ** np.arange(-(-low // every) * every, high + 1, every),
        f"{which}lim": (10.0**low, 10.0**high),
    }


def unit_square(xlabel: str, ylabel: str) -> dict[str, Any]:
    return {"xlabel": xlabel, "ylabel": ylabel, "xlim": (0, 1), "ylim": (0, 1), "aspect": "equal"}


def marked_curve(
    ax: Axes, x: ArrayLike, y: ArrayLike, at: tuple[float, float], **look: Any
) -> None:
    """A curve, with a dot for the current setting; off the scale, it becomes an arrow."""
    low, high = ax.get_ylim()
    ax.plot(x, np.minimum(y, 1e3 * abs(high)), **{"color": style.EXACT, **look})
    height = np.clip(at[1], low, high)
    marker = "o" if height == at[1] else "^" if at[1] > high else "v"
    ax.plot(
        at[0], height, marker, ms=9, color=look.get("color", style.METHOD), clip_on=False, zorder=5
    )
