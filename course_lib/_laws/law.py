"""The one type that the methods know."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from course_lib import _arguments as arg
from course_lib._arguments import Array, Law, Seed
from course_lib._laws.cells import LOWEST, Cells, atoms, joined
from course_lib._laws.fitting import fitted
from course_lib._laws.guide import Guide
from course_lib._laws.inversion import Inversion
from course_lib._laws.tails import Tail, remainders, tail

Sampler: TypeAlias = Callable[[Any, np.random.Generator], Array]  # from a size to draws


class OutOfReach(ValueError):
    """The answer depends on a part of a tail whose density cannot be computed."""


def _out_of_reach(what: str, far: Tail) -> OutOfReach:
    return OutOfReach(
        f"{what} depends on the law beyond {far.reach:.4g}, where its density can no longer be "
        "computed. If the law is your own, give it a log density that holds further out"
    )


class CheckedLaw:
    """A law on the line, with or without atoms. Its methods are named like a frozen SciPy law's.

    Parameters
    ----------
    cells : its measure, up to a constant factor
    ends : its support, which may go on past the cells
    grid : for a law on the whole numbers shifted by so much. There are too many to list, so in
        the far tails they are spread out into a density, and quantiles are rounded back.
    """

    is_exponential = False  # whether it has no memory
    source: Law = None  # the SciPy law that it came from, if any
    formula_mean: float | None = None  # SciPy's own figure and function, once they are confirmed
    formula_density: Callable[[Array], Array] | None = None

    def __init__(self, cells: Cells, ends: tuple[float, float], grid: float | None = None) -> None:
        self.cells, self.ends, self.grid = cells, ends, grid

    @property
    def public(self) -> Law:
        """What to hand back to a user: a SciPy law stays one, with all its methods."""
        return self if self.source is None else self.source

    @cached_property
    def tails(self) -> tuple[Tail, Tail]:
        """The left one and the right one."""
        left, right = (
            Tail(end) if np.isfinite(end) else tail(self.cells, side, self.grid)
            for side, end in zip((-1, 1), self.ends, strict=True)
        )
        return left, right

    @cached_property
    def _measure(self) -> Cells:
        return joined(self.cells, remainders(*self.tails))

    @cached_property
    def _for_twisting(self) -> Cells:
        """With the bulk cut finely enough for most theta, so that each need not do it again."""
        return self._measure.cut(self._measure.sharpened(depth=70, step=4).left)

    @cached_property
    def log_total(self) -> float:
        return self._measure.log_integral()

    @cached_property
    def inversion(self) -> Inversion:
        cells = self._measure.sharpened()
        return Inversion(cells.times(-cells.log_total))

    @cached_property
    def is_discrete(self) -> bool:
        return self.grid is not None or not self.cells.width.any()

    @cached_property
    def has_atoms(self) -> bool:
        return self.is_discrete or not self.cells.width.all()

    @cached_property
    def gaps(self) -> Array:
        """The ends of the intervals inside its support in which it has no density."""
        wide = self.cells[self.cells.width > 0]
        after, before = np.append(self.ends[0], wide.right), np.append(wide.left, self.ends[1])
        return np.append(after[after < before], before[after < before])

    def support(self) -> tuple[float, float]:
        return self.ends

    def is_heavy(self, side: int = 1) -> bool:
        """Whether the right tail (the left, if side is -1) outlasts every exponential."""
        return self.tails[side > 0].rate == 0

    def tail_index(self) -> float:
        """The order from which the moments are infinite."""
        return min(tail.index for tail in self.tails)

    def require_known(self, y: float) -> None:
        """Refuse a question about the right tail at y, if that is past a reach that matters."""
        far = self.tails[1]
        if y > far.reach and (far.rate == 0 or far.log_beyond > -450):
            raise _out_of_reach(f"the answer at {y:.4g}", far)

    @cached_property
    def _moments(self) -> tuple[float, float]:
        if self.tail_index() <= 1:
            signs = [s for s, tail in zip((-1, 1), self.tails, strict=True) if tail.index <= 1]
            return np.inf * sum(signs), np.inf
        weights, points = self.inversion.cells.weights, self.inversion.cells.points
        mean = float(np.sum(weights * points))
        if self.tail_index() <= 2:
            return mean, np.inf
        with np.errstate(over="ignore"):
            return mean, float(np.sum(weights * (points - mean) * (points - mean)))

    def mean(self) -> float:
        return self._moments[0] if self.formula_mean is None else self.formula_mean

    def var(self) -> float:
        return self._moments[1]

    def std(self) -> float:
        return self.var() ** 0.5

    def spread(self) -> float:
        """A length on the law's own scale, which exists even if no moment does."""
        low, high = self.ppf([0.001, 0.999])
        return float(high - low or abs(high) or self.std())

    def rounded(self, y: Array) -> Array:
        return y if self.grid is None else np.rint(y - self.grid) + self.grid

    def _stepped(self, y: ArrayLike) -> Array:
        """Half way to the next point of the grid, where a spread-out atom ends."""
        y = np.asarray(y, dtype=float)
        if self.grid is None:
            return y
        return np.floor(y - self.grid + np.minimum(1e-15 * np.abs(y), 0.01)) + self.grid + 0.5

    def cdf(self, y: ArrayLike) -> Array:
        return self.inversion.cdf(self._stepped(y))

    def sf(self, y: ArrayLike) -> Array:
        return self.inversion.sf(self._stepped(y))

    def _quantile(self, below: Array, above: Array) -> Array:
        """Floats are dense near 0 and sparse near 1, so measure from the nearer end."""
        y, left = np.empty(below.shape), below < above
        y[left], y[~left] = self.inversion.ppf(below[left]), self.inversion.isf(above[~left])
        return self.rounded(y)[()]

    def ppf(self, u: ArrayLike) -> Array:
        u = arg.probabilities("u", u)
        return self._quantile(u, 1 - u)

    def isf(self, q: ArrayLike) -> Array:
        q = arg.probabilities("q", q)
        return self._quantile(1 - q, q)

    @cached_property
    def _guide(self) -> Guide:
        return Guide(self.inversion.isf, not self.inversion.cells.width[1:-1].any())

    def draw(self, size: Any, rng: np.random.Generator) -> Array:
        q = rng.random(size)
        return self.rounded(self._guide(q.ravel()).reshape(q.shape))

    def rvs(self, size: Any = None, random_state: Seed | None = None) -> Array:
        rng = np.random.default_rng() if random_state is None else arg.generator(random_state)
        return self.draw(() if size is None else size, rng)[()]

    def _log_part(self, which: Array, y: Array) -> Array:
        return self.cells[which].log_density(y.ravel()).reshape(y.shape) - self.log_total

    def logpdf(self, y: ArrayLike) -> Array:
        """The logarithm of the density, leaving out the atoms."""
        y = np.asarray(y, dtype=float)
        if self.formula_density:
            return self.formula_density(y)
        return self._log_part((self.cells.width > 0) & (self.grid is None), y)

    def logpmf(self, y: ArrayLike) -> Array:
        """The logarithm of the chance of exactly y."""
        y = np.asarray(y, dtype=float)
        if self.grid is None:
            return self._log_part(self.cells.width == 0, y)
        near = self.rounded(y)
        on_grid = np.abs(near - y) <= 1e-14 * np.abs(y)
        return np.where(on_grid, self._log_part(np.ones(len(self.cells), bool), near), -np.inf)

    def pdf(self, y: ArrayLike) -> Array:
        return np.exp(self.logpdf(y))

    def log_mgf(self, theta: float) -> float:
        if theta == 0:
            return 0.0
        far = self.tails[theta > 0]
        if abs(theta) > far.rate * (1 + 1e-9):
            return np.inf
        log = self._for_twisting.times(theta * self._for_twisting.points).log_integral()
        slack = max(1 - abs(theta) / far.rate, 1e-300)
        if far.log_beyond + theta * far.reach - np.log(slack) > log + np.log(1e-7):
            if slack < 1e-9:
                return np.inf
            raise _out_of_reach(f"E[exp(theta Y)] at theta = {theta:.4g}", far)
        return log - self.log_total

    def twisted(self, theta: float) -> "CheckedLaw":
        """For a theta at which the moment generating function is finite."""
        if theta == 0:
            return self
        return CheckedLaw(self.cells.times(theta * self.cells.points), self.ends, self.grid)

    def between(self, low: float, high: float, finest: tuple[float, float]) -> "CheckedLaw":
        """The law given low < Y <= high, good for tail chances down to finest, left and right."""
        part, (left, right) = f"from {low:.6g} to {high:.6g}", self.tails
        if self.grid is None:
            cells = self._measure.within(low, high)
            nearest = np.nextafter(low, high) if low > right.reach else high
        else:  # list the atoms that now matter most
            low, high = self._stepped([low, high])
            nearest = np.clip(self.ppf(0.5), low + 0.5, high - 0.5)
            values = self.rounded(nearest + np.arange(-4096, 4097))
            values = np.unique(values[(values >= low) & (values <= high)])
            first, last = values.min(initial=high + 0.5), values.max(initial=low - 0.5)
            listed = atoms(values, self.logpmf(values) + self.log_total)
            rest = self._measure.within(low, first - 0.5), self._measure.within(last + 0.5, high)
            cells = joined(listed, *rest)
        found = cells.log_integral()
        wanted = low < left.reach, high > right.reach
        for far, is_wanted, chance in zip(self.tails, wanted, finest, strict=True):
            if is_wanted and far.log_beyond > found + np.log(1e-6 * chance):
                if far.log_beyond > LOWEST / 100:
                    raise _out_of_reach(f"the part {part}", far)
                # So far out in a light tail, all the mass is at the nearer end, to ten digits.
                return Observed(np.array([nearest if np.isfinite(nearest) else far.reach]))
        if not len(cells):
            raise ValueError(
                f"low and high must enclose some probability, but the law has none {part}, "
                "as far as its density can be computed"
            )
        return CheckedLaw(cells, (cells.left[0], cells.right[-1]), self.grid)

    @cached_property
    def integrated_tail(self) -> "CheckedLaw":
        """The law with density sf(y) / mean from 0 on, for a law that is never negative."""
        last = min(self.tails[1].reach, float(self.inversion.isf(np.array(1e-290))))
        edges = np.unique(np.concatenate([[0, last], self.cells.left, self.cells.right]))
        first = float(self.inversion.ppf(np.array(1e-16)))  # up to here, the tail rounds to 1
        edges = edges[(edges == 0) | (edges >= first) & (edges <= last)]
        if not self.cells.width.any():
            log = np.log(self.sf(edges[:-1])) + np.log(np.diff(edges))
            return CheckedLaw(Cells(edges[:-1], edges[1:], log[:, None]), (0.0, self.ends[1]))
        with np.errstate(divide="ignore"):
            cells = fitted(lambda y: np.log(self.inversion.sf(y)), edges)
        return CheckedLaw(cells, (0.0, self.ends[1]))

    def __repr__(self) -> str:
        return f"<law from {self.ends[0]:.6g} to {self.ends[1]:.6g}, with mean {self.mean():.6g}>"


class Observed(CheckedLaw):
    """The law that gives each of the values the same chance."""

    def __init__(self, values: Array) -> None:
        distinct, counts = np.unique(values, return_counts=True)
        super().__init__(atoms(distinct, np.log(counts)), (float(distinct[0]), float(distinct[-1])))
        self.formula_mean, self._falling = (
            float(values.mean()),
            np.repeat(distinct[::-1], counts[::-1]),
        )

    def draw(self, size: Any, rng: np.random.Generator) -> Array:
        return self._falling.take((rng.random(size) * len(self._falling)).astype(np.intp))
