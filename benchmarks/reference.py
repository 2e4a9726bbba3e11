"""Values for the sweep, by SciPy's quadrature and plain sums. Nothing here uses the library."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import integrate

from course_lib._arguments import Array

LEVELS = np.array([1e-3, 0.05, 0.25, 0.5, 0.75, 0.95, 0.999])
SIZE = 1024  # lattice points up to the reserve


class Reference:
    """Integrals against a frozen law. A discrete one is given before its shift."""

    def __init__(self, law: Any, shift: float = 0, kinks: tuple[float, ...] = ()) -> None:
        self.law, self.shift, self.is_discrete = law, shift, hasattr(law, "pmf")
        self.kinks = kinks
        self.quantiles = law.ppf(LEVELS) + shift
        self.low, self.high = np.add(law.support(), shift)
        if self.is_discrete:
            whole = np.arange(max(law.support()[0], -5000), min(law.support()[1], 5000) + 1)
            self.values, self.log_chances = whole + shift, law.logpmf(whole)

    def log_density(self, y: Array) -> Array:
        if self.is_discrete:
            return self.law.logpmf(np.rint(y - self.shift))
        y = np.where(np.abs(y) < 1e-20, 1e-20, y)  # where some densities raise OverflowError
        return np.nan_to_num(self.law.logpdf(y), nan=-np.inf, posinf=-np.inf, neginf=-np.inf)

    def integral(
        self, log_h: Callable[[Array], Any], low: float = -np.inf, high: float = np.inf
    ) -> float:
        """Of exp(log_h) against the law, over low < y <= high."""
        if self.is_discrete:
            inside = (self.values > low) & (self.values <= high)
            return np.exp(log_h(self.values) + self.log_chances)[inside].sum()
        low, high = max(low, self.low), min(high, self.high)
        edges = np.unique(np.clip([low, high, 0, *self.quantiles, *self.kinks], low, high))
        unit = np.ptp(self.quantiles[2:5])

        def integrand(x: Array) -> Array:
            return np.nan_to_num(unit * np.exp(log_h(unit * x) + self.log_density(unit * x)))

        pieces = integrate.tanhsinh(
            integrand, edges[:-1] / unit, edges[1:] / unit, rtol=1e-9, minlevel=3, maxlevel=8
        )
        for i in np.flatnonzero(~(pieces.error < 1e-8 * pieces.integral.sum())):  # a kink or a jump
            ends = edges[i : i + 2] / unit
            pieces.integral[i] = integrate.quad(integrand, *ends, epsabs=0, epsrel=1e-9)[0]
        return pieces.integral.sum()

    def limited_means(self, x: Array) -> Array:
        """E[min(Y, x)] at evenly spaced points from 0, for a law that is never negative."""
        if self.is_discrete:
            kept = self.values <= x[-1]
            short = np.maximum(x[:, None] - self.values[kept], 0)
            return x - short @ np.exp(self.log_chances[kept])
        edges = np.union1d(x, np.clip([self.low, self.high], 0, x[-1]))
        edges = np.union1d(edges, self.low + x[1] * 0.5 ** np.arange(30))
        width = np.diff(edges)
        tails = [self.law.sf(edges[:-1] + width * (0.5 + s / 12**0.5)) for s in (-1, 1)]
        return np.append(0, np.cumsum(width * np.mean(tails, axis=0)))[np.searchsorted(edges, x)]

    def ruin(self, mean: float, u: float) -> Callable[[float], float]:
        """psi(u) as a function of the load, by the trapezoid rule on the renewal equation."""
        below = self.limited_means(np.linspace(0, u, 2 * SIZE + 1)) / mean

        def solved(load: float, cdf: Array) -> float:
            mass, psi = np.diff(cdf), np.full(len(cdf), load)
            for k in range(1, len(cdf)):
                known = mass[:k] @ psi[:k][::-1] + mass[1:k] @ psi[1:k][::-1]
                psi[k] = load * (1 - cdf[k] + known / 2) / (1 - load * mass[0] / 2)
            return psi[-1]

        return lambda load: (4 * solved(load, below) - solved(load, below[::2])) / 3
