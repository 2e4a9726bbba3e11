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


def draw_network(ax: Axes, marked: Iterable[int] = ()) -> None:
    """The example network. Each arc has its number, its law (Normal or Exponential) and mean."""
    ax.set(**PANEL)
    arrow = {"arrowstyle": "-|>", "color": "0.4", "shrinkA": 9, "shrinkB": 9}
    for j, arc in enumerate(NETWORK.arcs):
        start, end = PLACES[np.array(arc)]
        ax.annotate("", tuple(end), tuple(start), arrowprops=arrow)
        x, y = (start + end) / 2
        law = NETWORK.laws[j]
        name = f"{j}: {'E' if law.support()[0] == 0 else 'N'} {law.mean():g}"
        ax.text(x, y, name, ha="center", va="center", size=8.5, color=style.METHOD, bbox=TAG)
    ax.plot(*PLACES.T, "o", markersize=17, markerfacecolor="0.93", color="0.4")
    for node, (x, y) in enumerate(PLACES):
        ax.text(x, y, str(node), ha="center", va="center_baseline")
    highlight(ax, marked, color=style.METHOD)


def highlight(ax: Axes, arcs: Iterable[int], **look: Any) -> None:
    """Mark some arcs with a translucent stroke, through which their numbers still show."""
    ends = PLACES[np.array([NETWORK.arcs[j] for j in arcs], dtype=int).reshape(-1, 2)]
    start, end = ends[:, 0], ends[:, 1]
    inset = 0.3 * (end - start) / np.linalg.norm(end - start, axis=1, keepdims=True)
    (x0, y0), (x1, y1) = (start + inset).T, (end - inset).T
    segments(ax, x0, y0, x1, y1, linewidth=9, alpha=0.3, zorder=4, solid_capstyle="butt", **look)
