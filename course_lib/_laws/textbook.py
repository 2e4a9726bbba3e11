"""The few laws whose formulas are known to be sound, and need not be read into cells first."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats

from course_lib._arguments import Array, Law
from course_lib._laws.cells import Cells
from course_lib._laws.law import CheckedLaw
from course_lib._laws.reading import LEVELS, from_density


class Textbook(CheckedLaw):
    """A frozen SciPy law with a density and light tails, taken at its word."""

    is_discrete = has_atoms = False
    gaps = np.empty(0)

    def __init__(self, source: Law) -> None:
        low, high = source.support()
        self.source, self.ends, self.grid = source, (float(low), float(high)), None
        self.formula_density = source.logpdf

    @cached_property
    def cells(self) -> Cells:  # type: ignore[override]
        return from_density(self.source, self.ppf(LEVELS), self.ends).cells

    @cached_property
    def _moments(self) -> tuple[float, float]:
        mean, variance = self.source.stats()
        return float(mean), float(variance)

    def is_heavy(self, side: int = 1) -> bool:
        return False

    def tail_index(self) -> float:
        return np.inf

    def require_known(self, y: float) -> None:
        """It is known everywhere."""

    def logpmf(self, y: ArrayLike) -> Array:
        return np.full(np.shape(y), -np.inf)

    def sf(self, y: ArrayLike) -> Array:
        return self.source.sf(y)

    def ppf(self, u: ArrayLike) -> Array:
        return self.source.ppf(u)

    def isf(self, q: ArrayLike) -> Array:
        return self.source.isf(q)


class Normal(Textbook):
    def draw(self, size: Any, rng: np.random.Generator) -> Array:
        return rng.normal(self.mean(), self.std(), size)

    def ppf(self, u: ArrayLike) -> Array:  # SciPy's own spends longer on its arguments
        return self.mean() + self.std() * special.ndtri(u)

    def log_mgf(self, theta: float) -> float:
        return theta * self.mean() + theta**2 * self.var() / 2

    def twisted(self, theta: float) -> CheckedLaw:
        return Normal(stats.norm(self.mean() + theta * self.var(), self.std())) if theta else self


class Gamma(Textbook):
    def __init__(self, source: Law) -> None:
        super().__init__(source)
        self.start = self.ends[0]
        self.scale = self.var() / (self.mean() - self.start)
        self.shape = (self.mean() - self.start) / self.scale

    def draw(self, size: Any, rng: np.random.Generator) -> Array:
        return self.start + rng.gamma(self.shape, self.scale, size)

    def log_mgf(self, theta: float) -> float:
        if theta * self.scale >= 1:
            return np.inf
        return float(theta * self.start - self.shape * np.log1p(-theta * self.scale))

    def twisted(self, theta: float) -> CheckedLaw:
        return self._rescaled(self.scale / (1 - theta * self.scale)) if theta else self

    def _rescaled(self, scale: float) -> CheckedLaw:
        return Gamma(stats.gamma(self.shape, self.start, scale))


class Exponential(Gamma):
    def __init__(self, source: Law) -> None:
        super().__init__(source)
        self.is_exponential = self.start == 0
        if self.is_exponential:
            self.integrated_tail = self

    def draw(self, size: Any, rng: np.random.Generator) -> Array:
        y = rng.exponential(self.scale, size)
        return y + self.start if self.start else y

    def _rescaled(self, scale: float) -> CheckedLaw:
        return Exponential(stats.expon(self.start, scale))


FAMILIES: dict[type, type[Textbook]] = {
    type(stats.norm): Normal,
    type(stats.uniform): Textbook,
    type(stats.expon): Exponential,
    **{type(family): Gamma for family in (stats.gamma, stats.erlang, stats.chi2)},
}
