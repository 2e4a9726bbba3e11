"""A measure as a row of cells, in each of which the logarithm of the density is a polynomial.

Logarithms keep their digits however far out a cell lies, and twisting only adds a line to them.
"""

from collections.abc import Callable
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
        done, cells, heaviest = [], self, -np.inf
        while len(cells):
            top = cells.log.max(axis=1)
            heaviest = max(top.max(), *(part.log.max(initial=-np.inf) for part in done), -np.inf)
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


def _children(parents: Cells, anchors: Array, halvings: int) -> tuple[Array, Array, Array]:
    """Quarters, and whose they are. Next to an anchor, they shrink towards it by halves."""
    quarters = parents.left[:, None] + parents.width[:, None] * np.arange(5) / 4
    quarters[:, -1] = parents.right
    near = np.isin(parents.left, anchors) | np.isin(parents.right, anchors)
    left, right = [quarters[~near, :-1].ravel()], [quarters[~near, 1:].ravel()]
    owner = [np.repeat(np.flatnonzero(~near), 4)]
    for i in np.flatnonzero(near):
        a, b = parents.left[i], parents.right[i]
        steps = (b - a) / 2.0 ** np.arange(3, 3 + halvings)
        steps = steps[steps > NARROW / 2 * max(abs(a), abs(b))]
        edges = np.unique([*quarters[i], *a + steps * (a in anchors), *b - steps * (b in anchors)])
        left, right = [*left, edges[:-1]], [*right, edges[1:]]
        owner.append(np.full(len(edges) - 1, i))
    return np.concatenate(left), np.concatenate(right), np.concatenate(owner)


def fitted(
    log_density: Callable[[Array], Array],
    edges: Array,
    bulk: tuple[float, float] = (-np.inf, np.inf),
) -> Cells:
    """Split the cells between these edges until polynomials fit. It is called a row a cell.

    Where the density is 0, or is tiny and no more than noise, there is no cell. Outside the
    bulk, such a gap shows where the density can no longer be computed, and the cells end there.
    """
    left, right, owner = edges[:-1], edges[1:], np.arange(len(edges) - 1)
    anchors = np.array([edges[0], edges[-1], 0])  # where a density is apt to be singular
    smallest, budget = max(1e-60 * np.diff(edges).min(), 1e-290), 30_000 + 4 * len(edges)
    before, done, halvings = np.full(len(left), np.inf), [], 1
    first, last = -np.inf, np.inf
    while len(left):
        width = right - left
        log = log_density(left[:, None] + width[:, None] * NODES)
        known = (log > LOWEST) & (log < np.inf)
        whole, top = known.all(axis=1), np.where(known, log, -np.inf).max(axis=1)
        cells = Cells(left, right, np.where(known, log, LOWEST) + np.log(width)[:, None])
        error, mass = np.where(whole, roughness(cells.log), 1e9), np.exp(cells.log_mass)
        # Where it gives out, there is no need to find the very place.
        underflows = (top < LOWEST / 10) | (top < -600) & (top > -800)
        fizzles = (mass < 1e-14) & (width < np.maximum(-left, right) / 20)
        rough = (error > 1e-7 + 1e-10 * np.abs(top)) & (whole | ~underflows & ~fizzles)
        # Splitting confines a jump to one child. Noise stays in them all, and does not shrink.
        stalled = (np.bincount(owner, rough & (error > before / 50))[owner] >= 3) & rough
        noise = stalled & ((error < 1e-5) | (np.minimum(error, 1) * mass < 1e-11))
        # A small jump where there is next to no mass is SciPy changing its method.
        seam = (before / 4 < error) & (error < 0.1) & (error * mass < 1e-12)
        noise |= rough & seam & (width < np.maximum(-left, right) / 300)
        narrow = width <= np.maximum(NARROW * np.maximum(-left, right), smallest)
        split = rough & ~noise & ~narrow
        garbage = stalled & noise & (error > 1e-4) & (mass < 1e-8)
        # A cell that nothing fits gets the height of its middle. At a pole that is too little, and
        # the rest can be added from the distribution function.
        flat = (rough & (error > 0.1))[:, None]
        done.append(
            Cells(left, right, np.where(flat, cells.log[:, 5:6], cells.log))[
                whole & ~split & ~garbage
            ]
        )
        gap = ~split & ~narrow & (garbage | ~whole)
        first = right[gap & (right <= bulk[0])].max(initial=first)
        last = left[gap & (left >= bulk[1])].min(initial=last)
        split &= (left >= first) & (right <= last)
        budget, halvings = budget - len(left), min(4 * halvings, 128)
        if budget < 0:
            raise ValueError(f"its density is too irregular to integrate, near {left[0]:.4g}")
        left, right, owner = _children(cells[split], anchors, halvings)
        before = error[split][owner]
    cells = joined(*done)
    return cells[(cells.left >= first) & (cells.right <= last)]
