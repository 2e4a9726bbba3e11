"""From a value to its probability and back, to about nine digits in either tail."""

from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev

from course_lib._arguments import Array
from course_lib._laws.cells import INTEGRAL, NODES, POWERS, Cells

_AT_NODES = chebyshev.chebval(2 * NODES - 1, INTEGRAL.T)
_TIE = 1e-13  # probabilities this close are equal but for rounding


class Inversion:
    """The distribution function and the quantiles of sharpened cells whose masses sum to 1."""

    def __init__(self, cells: Cells) -> None:
        self.cells, self.mass = cells, np.exp(cells.log_mass)
        # Summed from both ends, so that either far tail keeps its digits.
        self._before = np.append(0, np.cumsum(self.mass[:-1]))
        self._after = np.append(np.cumsum(self.mass[:0:-1])[::-1], 0)
        self._rising = self._after[::-1].copy()
        self._shape = np.exp(cells.log - cells.log_mass[:, None])
        self._is_flat = cells.log.shape[1] == 1

    @cached_property
    def _integrals(self) -> Array:
        return POWERS.T @ (self._shape @ INTEGRAL).T

    @cached_property
    def _inverses(self) -> tuple[Array, Array]:
        """In each cell, Newton's polynomial from the share of its mass to that of its width."""
        shares = _AT_NODES.T @ self._shape.T
        differences = np.repeat(NODES[:, None], len(self.mass), axis=1)
        for k in range(1, len(NODES)):
            differences[k:] = (differences[k:] - differences[k - 1 : -1]) / (
                shares[k:] - shares[:-k]
            )
        return shares, differences

    def _share(self, y: Array) -> tuple[Array, Array]:
        """The cell of each y, and the share of its mass up to y."""
        cells = self.cells
        i = np.maximum(np.searchsorted(cells.left, y, side="right") - 1, 0)
        width = cells.width[i]
        share = s = np.clip(y - cells.left[i], 0, width) / np.where(width > 0, width, 1)
        if not self._is_flat:
            share, x = np.zeros(y.shape), 2 * s - 1
            for coefficients in self._integrals[::-1]:
                share *= x
                share += coefficients.take(i)
        return i, np.where(y >= cells.right[i], 1, np.where(s == 0, 0, np.clip(share, 0, 1)))

    def _place(self, i: Array, mass: Array) -> Array:
        """The point of cell i that has so much of the cell's mass to its left."""
        s = share = np.clip(mass / self.mass[i], 0, 1)
        if not self._is_flat:
            s = np.zeros(share.shape)
            for knots, differences in zip(*(rows[::-1] for rows in self._inverses), strict=True):
                s *= share - knots.take(i)
                s += differences.take(i)
        left = self.cells.left[i]
        return np.clip(left + self.cells.width[i] * s, left, self.cells.right[i])

    def cdf(self, y: Array) -> Array:
        i, share = self._share(y)
        return np.minimum(self._before[i] + self.mass[i] * share, 1)

    def sf(self, y: Array) -> Array:
        i, share = self._share(y)
        return np.minimum(self._after[i] + self.mass[i] * (1 - share), 1)

    def ppf(self, u: Array) -> Array:
        """The smallest y with cdf(y) >= u, for u that is not near 1."""
        i = np.maximum(np.searchsorted(self._before, u * (1 - _TIE)) - 1, 0)
        return self._place(i, u - self._before[i])

    def isf(self, q: Array) -> Array:
        """The smallest y with sf(y) <= q, for q that is not near 1."""
        i = len(self.mass) - np.searchsorted(self._rising, q * (1 + _TIE), side="right")
        return self._place(i, self.mass[i] - (q - self._after[i]))
