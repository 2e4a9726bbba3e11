"""What a law does beyond its last cell, judged from how its density falls before that."""

from dataclasses import dataclass

import numpy as np

from course_lib._arguments import Array
from course_lib._laws.cells import LOWEST, NODES, Cells, atoms, joined


@dataclass(frozen=True)
class Tail:
    """One side of a law. The defaults are those of a side on which it ends."""

    reach: float  # how far the density is known
    log_beyond: float = -np.inf  # the mass past the reach
    centre_beyond: float = 0.0  # and the mean of that part
    rate: float = np.inf  # E[exp(theta |Y|)] is finite for theta below this
    index: float = np.inf  # E[|Y|**p] is finite for p below this


def _probes(cells: Cells, side: int, grid: float | None) -> tuple[float, Array, Array]:
    """The bulk's place, five distances from it up to the last cell's end, and the log densities."""
    centre = cells.left[np.argmax(cells.log_mass)]
    reach = cells.right[-1] if side > 0 else cells.left[0]
    y = centre + (reach - centre) * 1.5 ** np.arange(-4, 1.0)
    y[:-1] = y[:-1] if grid is None else np.rint(y[:-1] - grid) + grid
    y[-1] = reach
    return centre, np.abs(y - centre), cells.log_density(y)


def tail(cells: Cells, side: int, grid: float | None) -> Tail:
    """The right tail (the left, if side is -1) of a law that goes on for ever."""
    centre, distance, log = _probes(cells, side, grid)
    reach, far = centre + side * distance[-1], distance[-1]
    if not (np.isfinite(log).all() and np.all(np.diff(distance) > 0) and log[-1] < log[-2]):
        # It falls too fast or too unevenly to judge, so the last cell stands for the rest.
        return Tail(reach, cells.log_mass[-(side > 0)], reach)
    # The slope of a light tail levels off or grows; that of a heavy one fades to 0.
    first, second, third = -np.diff(log[:-1]) / np.diff(distance[:-1])
    change, earlier = third - second, second - first
    if abs(change) < 1e-5 * third:
        rate = third
    elif abs(change) >= abs(earlier):
        rate = np.inf if change > 0 else 0.0
    else:
        rate = third + change * change / (earlier - change)  # Aitken's guess at the limit
    rate = 0.0 if rate < third / 2 else np.inf if rate > 2 * third else rate
    index = max((log[-2] - log[-1]) / np.log(far / distance[-2]) - 1, 1e-9)
    # Past the reach, the density is taken to fall as the same power.
    stretch = index / (index - 1) if index > 1 + 1e-7 else 2
    beyond = log[-1] + np.log(far / index), centre + side * far * stretch
    return Tail(reach, *beyond, rate, np.inf if rate else round(index, 7))


def remainders(*tails: Tail) -> Cells:
    """What lies past the reach on the left and on the right, each as one atom."""
    return atoms(*np.transpose([(t.centre_beyond, t.log_beyond) for t in tails]))


def continued(cells: Cells, side: int, grid: float | None) -> Cells:
    """Carry on an exactly exponential tail, where SciPy lets its density underflow."""
    centre, distance, log = _probes(cells, side, grid)
    if not (np.isfinite(log).all() and np.all(np.diff(distance) > 0) and log[-1] > -1e4):
        return cells
    slopes = np.diff(log[:-1]) / np.diff(distance[:-1])
    if not np.ptp(slopes) < -1e-6 * slopes[1]:
        return cells
    reach = cells.right[-1] if side > 0 else cells.left[0]
    start = reach + side * (grid is not None and not cells.width[-(side > 0)]) / 2
    doublings = np.arange(np.log2(LOWEST / slopes[1] / distance[-1]))
    edges = np.sort(start + side * distance[-1] * (2**doublings - 1))
    width = np.diff(edges)[:, None]
    away = np.abs(edges[:-1, None] + width * NODES - centre) - distance[2]
    return joined(cells, Cells(edges[:-1], edges[1:], log[2] + slopes[1] * away + np.log(width)))
