"""The example network as a picture."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from course_lib import style
from course_lib.labs.machinery.drawing import TAG, segments
from course_lib.models import example_network

NETWORK = example_network()
PLACES = np.array(
    [(0, 1), (1, 2.2), (1.6, 0), (2, 3.6), (3.1, 2.3), (3.7, 0), (3.5, 4.2), (4.7, 3), (5.5, 1)]
)
PANEL = {"xlim": (-0.3, 5.8), "ylim": (-0.45, 4.6), "xticks": [], "yticks": [], "frame_on": False}
_NAMES = [
    f"{j}: {'E' if law.support()[0] == 0 else 'N'} {law.mean():g}"
    for j, law in enumerate(NETWORK.laws)
]


def _name_arc(ax: Axes, j: int, zorder: float = 3) -> None:
    x, y = PLACES[np.array(NETWORK.arcs[j])].mean(axis=0)
    look: dict[str, Any] = {"size": 8.5, "color": style.METHOD, "bbox": TAG, "zorder": zorder}
    ax.text(x, y, _NAMES[j], ha="center", va="center", **look)


def draw_network(ax: Axes, marked: Iterable[int] = ()) -> None:
    """The example network. Each arc has its number, its law (Normal or Exponential) and mean."""
    ax.set(**PANEL)
    arrow = {"arrowstyle": "-|>", "color": "0.4", "shrinkA": 9, "shrinkB": 9}
    for j, arc in enumerate(NETWORK.arcs):
        start, end = PLACES[np.array(arc)]
        ax.annotate("", tuple(end), tuple(start), arrowprops=arrow)
        _name_arc(ax, j)
    ax.plot(*PLACES.T, "o", markersize=17, markerfacecolor="0.93", color="0.4")
    for node, (x, y) in enumerate(PLACES):
        ax.text(x, y, str(node), ha="center", va="center_baseline")
    highlight(ax, marked, color=style.METHOD)


def highlight(ax: Axes, arcs: Iterable[int], **look: Any) -> None:
    """Mark some arcs with a broad stroke, and write their names again on top of it."""
    arcs, look = list(arcs), {"linewidth": 4.5, "zorder": 4, "solid_capstyle": "butt", **look}
    ends = PLACES[np.array([NETWORK.arcs[j] for j in arcs], dtype=int).reshape(-1, 2)]
    start, end = ends[:, 0], ends[:, 1]
    inset = 0.3 * (end - start) / np.linalg.norm(end - start, axis=1, keepdims=True)
    (x0, y0), (x1, y1) = (start + inset).T, (end - inset).T
    segments(ax, x0, y0, x1, y1, **look)
    for j in arcs:
        _name_arc(ax, j, look["zorder"] + 0.1)
