"""One look for every figure, in colours from Okabe and Ito's colour-blind-safe palette.

The paler ones are darkened, so that each has a contrast of at least 3:1 on white.
"""

from typing import Any

import matplotlib as mpl
from cycler import cycler

__all__ = ["CRUDE", "EXACT", "FAINT", "METHOD", "OTHER", "WRONG", "use"]

EXACT = "#000000"  # an exact value or curve
CRUDE = "#C98500"  # crude Monte Carlo
METHOD = "#0072B2"  # the method of the chapter
OTHER = "#009E73"  # a second method
WRONG = "#CC3311"  # a miss or a failure; this red is Paul Tol's
FAINT = "#929292"  # guides and background

SETTINGS: dict[Any, Any] = {
    "figure.figsize": (7.2, 3.2),
    "figure.dpi": 100,
    "figure.facecolor": "white",  # stays readable in a dark theme
    "figure.constrained_layout.use": True,
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=[METHOD, OTHER, "#CC79A7", "#3A9AD0"]),
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.linewidth": 1.6,
    "lines.markersize": 4,
}


def use() -> None:
    """Give the course's look to the figures drawn from now on."""
    mpl.rcParams.update(SETTINGS)
