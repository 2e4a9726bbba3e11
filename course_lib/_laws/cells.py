"""A measure as a row of cells, in each of which the logarithm of the density is a polynomial.

Logarithms keep their digits however far out a cell lies, and twisting only adds a line to them.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from course_lib._arguments import Array

# Chebyshev's points on (0, 1). The outer two all but touch the ends, so that no jump can hide.
NODES = np.clip((1 - np.cos(np.linspace(0, np.pi, 12))) / 2, 1e-9, 1 - 1e-9)
# Values at the nodes, times these matrices, give the series, its integral and its derivative.
SERIES = np.linalg.inv(chebyshev.chebvander(2 * NODES - 1, 11)).T
INTEGRAL = chebyshev.chebint(SERIES, lbnd=-1, scl=1 / 2, axis=1)
DERIVATIVE = chebyshev.chebval(2 * NODES - 1, chebyshev.chebder(SERIES.T, scl=2))
# From the terms of a series to the powers of 2 s - 1, which are quicker to sum.
POWERS = np.array([np.pad(chebyshev.cheb2poly(row), (0, 13))[:13] for row in np.eye(13)])
WEIGHTS = INTEGRAL.sum(axis=1)
NARROW = 2e-13  # a width, relative to the place, below which rounding blurs a cell
LOWEST = -1e13  # a log density below this has no decimals left


@dataclass(frozen=True, eq=False)
class Cells:
    """Row i of `log` holds log(density * width) at the nodes from left[i] to right[i].

    A cell of width 0 is an atom, and its row the logarithm of its mass. If every row is constant,
    one column will do.
    """

    left: Array
    right: Array
    log: Array

    def __len__(self) -> int:
        return len(self.left)

    def __getitem__(self, which: Any) -> "Cells":
        return Cells(self.left[which], self.right[which], self.log[which])

    @cached_property
    def width(self) -> Array:
        return self.right - self.left

    @cached_property
    def points(self) -> Array:
        return self.left[:, None] + self.width[:, None] * (NODES if self.width.any() else 0)

    @property
    def weights(self) -> Array:
        """The integral of h is the sum of weights * h(points)."""
        return np.exp(self.log) * WEIGHTS if self.width.any() else np.exp(self.log[:, :1])

    @cached_property
    def log_mass(self) -> Array:
        top = self.log.max(axis=1)
        if self.log.shape[1] == 1:
            return top
        return top + np.log(np.exp(self.log - top[:, None]) @ WEIGHTS)

    @property
    def log_total(self) -> float:
        top = self.log_mass.max()
        return float(top + np.log(np.exp(self.log_mass - top).sum()))

    def log_integral(self) -> float:
        """`log_total` for cells that have not been sharpened yet."""
        return self.sharpened(depth=45, step=9).log_total if len(self) else -np.inf

    def times(self, log_factor: Any) -> "Cells":
        return Cells(self.left, self.right, self.log + log_factor)

    def _interpolated(self, i: Array, s: Array) -> Array:
        """The polynomial of cell i[k] at the fractions s[k] of its width."""
        first = self.log[i, :1]
        if self.log.shape[1] == 1:
            return first
        values, x = np.zeros(s.shape[::-1]), 2 * s.T.copy() - 1
        for coefficients in (POWERS[:-1, :-1].T @ ((self.log[i] - first) @ SERIES).T)[::-1]:
            values *= x
            values += coefficients
        return first + values.T

    def log_density(self, y: Array) -> Array:
        """At each point of a 1-D array; on an atom, the logarithm of its mass."""
        if not len(self):
            return np.full(len(y), -np.inf)
        blur = 1e-14 * np.abs(y) * ~self.width.any()  # 0.1 + 0.2 is to find the atom at 0.3
        i = np.maximum(np.searchsorted(self.left, y + blur, side="right") - 1, 0)
        width = np.where(self.width[i] > 0, self.width[i], 1)
        s = np.clip((y - self.left[i]) / width, 0, 1)
        inside = (y + blur >= self.left[i]) & (y - blur <= self.right[i])
        return np.where(inside, self._interpolated(i, s[:, None])[:, 0] - np.log(width), -np.inf)

    def cut(self, marks: Any) -> "Cells":
        """The same measure, with a border between cells at each mark."""
        marks = np.unique(marks)
        owner = np.searchsorted(self.left, marks) - 1
        inside = (owner >= 0) & (marks < self.right[owner])
        marks, owner, whole = marks[inside], owner[inside], np.ones(len(self), bool)
        if not len(marks):
            return self
        whole[owner] = False
        left = np.sort(np.append(self.left[~whole], marks))
        right = np.sort(np.append(self.right[~whole], marks))
        i = np.sort(np.append(np.flatnonzero(~whole), owner))
        start, share = (
            np.array([left - self.left[i], right - left])[..., None] / self.width[i, None]
        )
        log = self._interpolated(i, start + share * NODES) + np.log(share)
        parts = Cells(left, right, log)
        return joined(self[whole], parts) if whole.any() else parts

    def within(self, low: float, high: float) -> "Cells":
        """The part above low and up to high."""
        cells = self.cut([low, high])
        place = cells.left + cells.width / 2 - 1e-14 * np.abs(cells.left) * (cells.width == 0)
        return cells[(place > low) & (place <= high)]

    def sharpened(self, depth: float = 700, step: float = 0.75) -> "Cells":
        """Cells in which the density itself is a polynomial, and its logarithm varies by a step.

        Those that are exp(depth) times lighter than the heaviest are left out.
        """
        done: list[Cells] = []
        cells, heaviest = self, -np.inf
        while len(cells):
            top = cells.log.max(axis=1)
            heaviest = max([top.max(), *(part.log.max(initial=-np.inf) for part in done)])
            cells, top = cells[top > heaviest - depth], top[top > heaviest - depth]
            if cells.log.shape[1] == 1 or not cells.width.any():
                done.append(Cells(cells.left, cells.right, cells.log[:, :1]))
                break
            log = cells.log - top[:, None]
            error = roughness(np.exp(log)) / (1e-8 + 1e-14 * np.abs(top))
            steps = np.where(top > heaviest - 10, step / 3, step)  # finer in the bulk
            pieces = np.maximum(-log.min(axis=1) / steps, error**0.1)
            done.append(cells[pieces <= 1])
            cells, pieces = cells[pieces > 1], np.minimum(1.1 * pieces[pieces > 1] + 1, 100)
            finer = cells._divided(pieces.astype(int))
            if len(finer) == len(cells):  # there is no float inside any of them
                done.append(Cells(cells.left, cells.right, cells.log_mass[:, None]))
                break
            cells = finer
        cells = joined(*done)
        return cells[cells.log[:, 0] > heaviest - depth - 10]

    def _divided(self, pieces: Array) -> "Cells":
        """Each cell cut into so many equal pieces."""
        owner = np.repeat(np.arange(len(self)), pieces - 1)
        rank = np.arange(1, len(owner) + 1) - np.searchsorted(owner, owner)
        return self.cut(self.left[owner] + self.width[owner] * rank / pieces[owner])


def atoms(values: Array, log_mass: Array) -> Cells:
    """Rising values, each with its mass."""
    return Cells(values, values, log_mass[:, None])[log_mass > LOWEST]


def joined(*parts: Cells) -> Cells:
    columns = max((part.log.shape[1] for part in parts if len(part)), default=1)
    logs = [np.broadcast_to(part.log[:, :columns], (len(part), columns)) for part in parts]
    left, right = np.concatenate([(part.left, part.right) for part in parts], axis=1)
    return Cells(left, right, np.concatenate(logs))[np.lexsort((right, left))]


def roughness(values: Array) -> Array:
    """The last terms of each row's series: what its polynomial may be wrong by, at most."""
    return np.abs((values - values[:, :1]) @ SERIES[:, -2:]).sum(axis=1)
