"""Integrals of the claims' tail, and the law of the ladder heights that they define."""

from functools import lru_cache

import numpy as np

from course_lib._arguments import Array, Law
from course_lib._laws import as_law, is_exponential
from course_lib._laws.cells import NODES, WEIGHTS, cells, quietly
from course_lib._laws.table import Table


def _pieces(claims: Law, edges: Array) -> tuple[Array, Array]:
    """The integral of the tail between each two edges, and its centre as a share of the width."""
    width = np.diff(edges)
    tail = quietly(claims.sf, edges[:-1, None] + width[:, None] * NODES, 0).clip(0) * WEIGHTS
    mean = tail.sum(axis=1)
    return width * mean, tail @ NODES / np.maximum(mean, 1e-310)


@lru_cache(maxsize=32)
def _edges(claims: Law) -> Array:
    """Points from 0 on, between which the tail is smooth, checked against the known mean."""
    edges, mean = np.union1d(0, cells(claims).edges), claims.mean()
    if not np.isfinite(mean):
        raise ValueError("claims must have a finite mean here: use ruin.by_regeneration")
    if abs(_pieces(claims, edges)[0].sum() / mean - 1) > 1e-6:
        raise ValueError(
            "the tail of the claims cannot be integrated to six digits, being too heavy or too "
            "roughly computed by SciPy: use ruin.by_regeneration, which only needs draws"
        )
    return edges


def ladder_tails(claims: Law, grid: Array) -> tuple[Array, Array]:
    """P(ladder height > x) at each point of a grid from 0, and its average between each two."""
    edges = np.union1d(_edges(claims), grid)
    mass, centre = _pieces(claims, edges)
    mass /= mass.sum()
    tail = np.append(np.cumsum(mass[::-1])[::-1], 0)
    at = np.searchsorted(edges, grid)
    integrals = (np.diff(edges) * (tail[1:] + mass * centre))[: at[-1]]
    return tail[at], np.add.reduceat(integrals, at[:-1]) / np.diff(grid)


@lru_cache(maxsize=32)
def _ladder_heights(claims: Law) -> Law:
    if is_exponential(claims):
        return claims
    edges = _edges(claims)
    mass, centre = _pieces(claims, edges)
    return Table(edges[:-1], mass, np.diff(edges), centre)


def ladder_heights(claims: Law) -> Law:
    """The law with density P(claim > y) / E[claim]: how far a new low undercuts the last.

    Examples
    --------
    >>> from scipy import stats
    >>> round(float(ladder_heights(stats.lomax(2)).sf(9)), 6)
    0.1
    """
    claims = as_law("claims", claims)
    if claims.support()[0] < 0:
        raise ValueError("claims must be at least 0")
    return _ladder_heights(claims)
