"""Type names, and the argument checks that give every module the same error messages."""

from collections.abc import Callable, Iterator
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]
Seed: TypeAlias = int | np.random.SeedSequence | np.random.Generator
Law: TypeAlias = Any  # as a user gives it: a SciPy distribution, observed values or a constant
Integrand: TypeAlias = Callable[[Array], ArrayLike]

LARGEST_N = 10**10  # hours of work even for the cheapest model
CHUNK = 2**20  # how many random numbers an estimator holds at a time


def integer(name: str, value: Any, low: int, high: int | None = None) -> int:
    """Return value as an int. A float such as 1e6 is accepted when it is a whole number."""
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if not whole or isinstance(value, bool) or value < low or (high is not None and value > high):
        allowed = f"of at least {low:,}" if high is None else f"from {low:,} to {high:,}"
        raise ValueError(f"{name} must be an integer {allowed}, not {value!r}")
    return int(value)


def sample_size(n: Any, name: str = "n") -> int:
    """Two replications are the fewest that give an error bar."""
    return integer(name, n, 2, LARGEST_N)


def number(name: str, value: Any, low: float = -np.inf) -> float:
    if not isinstance(value, Real) or not np.isfinite(float(value)) or float(value) < low:
        allowed = "" if low == -np.inf else f" of at least {low:g}"
        raise ValueError(f"{name} must be a finite number{allowed}, not {value!r}")
    return float(value)


def positive(name: str, value: Any) -> float:
    if not isinstance(value, Real) or not 0 < float(value) < np.inf:
        raise ValueError(f"{name} must be a finite number above 0, not {value!r}")
    return float(value)


def fraction(name: str, value: Any) -> float:
    if not isinstance(value, Real) or not 0 < float(value) < 1:
        raise ValueError(f"{name} must be a number strictly between 0 and 1, not {value!r}")
    return float(value)


def finite(name: str, values: ArrayLike) -> Array:
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be an array of numbers") from None
    bad = np.count_nonzero(~np.isfinite(array))
    if bad:
        raise ValueError(f"{name} must be finite, but {bad:,} of {array.size:,} are NaN or inf")
    return array


def _unstacked(array: Array) -> Array:
    """A single column, as from a table or from u[:, :1], counts as a 1-D array."""
    return array[:, 0] if array.shape[1:] == (1,) else array


def samples(name: str, values: ArrayLike, fewest: int = 2) -> Array:
    array = _unstacked(finite(name, values))
    if array.ndim != 1 or array.size < fewest:
        count = f"{fewest} values" if fewest > 1 else "one value"
        raise ValueError(
            f"{name} must be a 1-D array of at least {count}, not of shape {array.shape}"
        )
    return array


def probabilities(name: str, values: ArrayLike) -> Array:
    array = np.asarray(values, dtype=float)
    if array.size and not (array.min() >= 0 and array.max() <= 1):
        outside = array[~((array >= 0) & (array <= 1))]
        raise ValueError(f"{name} must lie in [0, 1], but holds {outside[0]:g}")
    return array


def weights(name: str, values: ArrayLike) -> Array:
    array = probabilities(name, values)
    if array.ndim != 1 or abs(array.sum() - 1) > 1e-9:
        raise ValueError(f"{name} must be a list that sums to 1, not to {array.sum():g}")
    return array


def rows(name: str, values: ArrayLike, dim: int) -> Array:
    array = np.asarray(values, dtype=float)
    if array.ndim != 2 or array.shape[1] != dim:
        raise ValueError(f"{name} must have shape (n, {dim}), not {array.shape}")
    return array


def generator(rng: Seed) -> np.random.Generator:
    try:
        made = np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ValueError(
            f"rng must be a non-negative integer or a numpy.random.Generator, not {rng!r}"
        ) from None
    if made.bit_generator.seed_seq is None:  # from a RandomState, which cannot spawn as SciPy asks
        return np.random.default_rng(made.integers(2**63, size=4))
    return made


def evaluate(f: Integrand, points: Array, name: str = "f") -> Array:
    """Call the user's function, and insist on one finite value a point."""
    values = _unstacked(finite(f"the values of {name}", f(points)))
    if values.shape != (len(points),):
        raise ValueError(
            f"{name} must map an array of shape {points.shape} to one of shape "
            f"({len(points)},), but returned shape {values.shape}"
        )
    return values


def chunk_sizes(n: int, dim: int = 1) -> Iterator[int]:
    """Split n replications of dim numbers each into pieces that fit in memory."""
    size = max(1, CHUNK // dim)
    for start in range(0, n, size):
        yield min(size, n - start)
