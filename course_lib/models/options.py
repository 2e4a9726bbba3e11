"""Call options on prices that follow geometric Brownian motion."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from course_lib import _arguments as arg
from course_lib._arguments import Array
from course_lib.models.brownian import bridge, principal_components
from course_lib.variates import normal_quantile


@dataclass(frozen=True)
class _Call:
    """The terms that all the calls share."""

    spot: float
    strike: float
    rate: float
    volatility: float
    maturity: float

    def __post_init__(self) -> None:
        for name in ("spot", "strike", "volatility", "maturity"):
            arg.positive(name, getattr(self, name))
        arg.number("rate", self.rate)

    def _prices(self, times: Array | float, brownian: Array) -> Array:
        drift = (self.rate - self.volatility**2 / 2) * times
        return self.spot * np.exp(drift + self.volatility * brownian)

    def _discounted_gain(self, price: Array) -> Array:
        return np.exp(-self.rate * self.maturity) * np.maximum(price - self.strike, 0)


def black_scholes_call(
    spot: float, strike: float, rate: float, volatility: float, maturity: float
) -> float:
    """The exact price of a European call.

    Examples
    --------
    >>> round(black_scholes_call(100, 100, 0.05, 0.2, 1), 4)
    10.4506
    """
    _Call(spot, strike, rate, volatility, maturity)  # checks the arguments
    spread = volatility * np.sqrt(maturity)
    z0 = (np.log(strike / spot) - (rate - volatility**2 / 2) * maturity) / spread
    discounted_strike = strike * np.exp(-rate * maturity)
    return float(spot * special.ndtr(spread - z0) - discounted_strike * special.ndtr(-z0))


@dataclass(frozen=True)
class _AverageCall(_Call, ABC):
    """A call on the average of dim prices, which take one normal each."""

    dim: int

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "dim", arg.integer("dim", self.dim, 1))

    @abstractmethod
    def payoff_from_normals(self, z: ArrayLike) -> Array: ...

    def payoff(self, u: ArrayLike) -> Array:
        """The discounted payoff of each row of uniforms."""
        return self.payoff_from_normals(normal_quantile(arg.rows("u", u, self.dim)))


@dataclass(frozen=True)
class AsianCall(_AverageCall):
    """A call on the average price at dim equally spaced dates, the last at maturity.

    The defaults are the example of SSJ's tutorial, whose price is 13.12197. `construction` says
    how normals become a path: "sequential", "bridge" or "pca" (chapter 08). All give the same law.

    Examples
    --------
    >>> AsianCall().payoff(np.full((1, 12), 0.6)).round(2).tolist()
    [21.36]
    """

    spot: float = 100.0
    strike: float = 100.0
    rate: float = 0.05
    volatility: float = 0.5
    maturity: float = 1.0
    dim: int = 12
    construction: str = "sequential"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.construction not in ("sequential", "bridge", "pca"):
            raise ValueError(
                f'construction must be "sequential", "bridge" or "pca", not {self.construction!r}'
            )

    @property
    def times(self) -> Array:
        """The dates at which the price is observed."""
        return self.maturity * np.arange(1, self.dim + 1) / self.dim

    def prices(self, z: ArrayLike) -> Array:
        """The (n, dim) prices at those dates, from (n, dim) standard normals."""
        z = arg.rows("z", arg.finite("z", z), self.dim)
        if self.construction == "sequential":
            walk = z.cumsum(axis=1)
        else:
            walk = z @ (bridge if self.construction == "bridge" else principal_components)(self.dim)
        return self._prices(self.times, np.sqrt(self.maturity / self.dim) * walk)

    def payoff_from_normals(self, z: ArrayLike) -> Array:
        """The discounted payoff of each row of standard normals."""
        return self._discounted_gain(self.prices(z).mean(axis=1))


@dataclass(frozen=True)
class BasketCall(_AverageCall):
    """A call on the average of dim assets at maturity, any two of which have this correlation.

    The defaults have the price 0.56049.
    """

    spot: float = 50.0
    strike: float = 55.0
    rate: float = 0.05
    volatility: float = 0.2
    maturity: float = 1.0
    dim: int = 40
    correlation: float = 0.1

    def __post_init__(self) -> None:
        super().__post_init__()
        lowest = -1 / max(self.dim - 1, 1)
        if not lowest <= arg.number("correlation", self.correlation) <= 1:
            raise ValueError(f"correlation must be from {lowest:.3g} to 1, not {self.correlation}")

    def payoff_from_normals(self, z: ArrayLike) -> Array:
        """The discounted payoff of each row of independent standard normals."""
        z, rho = arg.rows("z", arg.finite("z", z), self.dim), self.correlation
        mean = z.mean(axis=1, keepdims=True)
        # The correlation matrix stretches the common direction, and shrinks all the others.
        correlated = np.sqrt(1 + (self.dim - 1) * rho) * mean + np.sqrt(1 - rho) * (z - mean)
        prices = self._prices(self.maturity, np.sqrt(self.maturity) * correlated)
        return self._discounted_gain(prices.mean(axis=1))
