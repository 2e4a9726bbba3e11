"""The law of the ladder heights, which is the integral of the claims' tail."""

import numpy as np
from scipy import special

from course_lib._arguments import Array, Law
from course_lib._laws import CheckedLaw
from course_lib.ruin.model import claim_law

NODES, WEIGHTS = special.roots_sh_legendre(4)  # Gauss's rule on (0, 1)


def ladder(claims: CheckedLaw) -> CheckedLaw:
    if claims.mean() == np.inf:
        raise ValueError("claims must have a finite mean here: use ruin.by_regeneration")
    return claims.integrated_tail


def ladder_tails(claims: Law, grid: Array) -> tuple[Array, Array]:
    """P(ladder height > x) at each point of a grid from 0, and its average between each two."""
    heights = ladder(claim_law(claims))
    kinks = heights.inversion.cells.right
    edges = np.union1d(grid, kinks[kinks < grid[-1]])
    width = np.diff(edges)
    integrals = width * (heights.sf(edges[:-1, None] + width[:, None] * NODES) @ WEIGHTS)
    averages = np.add.reduceat(integrals, np.searchsorted(edges, grid[:-1])) / np.diff(grid)
    return heights.sf(grid), averages


def ladder_heights(claims: Law) -> Law:
    """The law with density P(claim > y) / E[claim]: how far a new low undercuts the last.

    Examples
    --------
    >>> from scipy import stats
    >>> round(float(ladder_heights(stats.lomax(2)).sf(9)), 6)
    0.1
    """
    return ladder(claim_law(claims)).public
