"""Checks of a student's answer that test its claims rather than its digits.

Two right answers use their random numbers differently, so no check compares a random result
with a stored one. The seeds are fixed: the same code always gets the same verdict. Each
statistical claim is designed to reject a right answer with probability about one in a million.

Examples
--------
>>> def squares(n, rng):
...     return rng.random(n) ** 2
>>> answer(squares, n=10_000).has_mean(1 / 3, max_variance=0.1)  # doctest: +ELLIPSIS
✓ squares(n=10000): the mean 0.33... agrees with 0.333333; variance 0.0...
"""

import io
import zlib
from collections.abc import Callable, Mapping
from contextlib import redirect_stdout
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from course_lib._arguments import Array
from course_lib.check import running as _running
from course_lib.check.running import CheckFailed
from course_lib.estimate import Estimate

__all__ = ["Answer", "CheckFailed", "answer"]

_SEED = 1998
_FALSE_ALARM = 1e-6
_ERRORS = 5.0  # a normal is this many standard errors off with probability 6e-7


def _show(value: Any) -> str:
    """A value, short enough for a message."""
    if hasattr(value, "dist") and hasattr(value, "kwds"):
        given = [*map(_show, value.args), *(f"{k}={_show(v)}" for k, v in value.kwds.items())]
        return f"{value.dist.name}({', '.join(given)})"
    if isinstance(value, np.ndarray):
        return _show(value.tolist()) if value.size <= 6 else f"<array of shape {value.shape}>"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_show, value))}]" if len(value) <= 6 else f"<{len(value)} items>"
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, int | np.integer | str):
        return str(value)
    return getattr(value, "__name__", f"<{type(value).__name__}>")


def _hint(mistakes: Mapping[str, Any] | None, fits: Callable[[Any], bool]) -> str:
    """The advice attached to the first known wrong answer that fits what was seen."""
    return next((f" {advice}" for advice, wrong in (mistakes or {}).items() if fits(wrong)), "")


class Answer:
    """One call of a student's function, about which one claim is checked.

    A claim prints one line if it holds and raises `CheckFailed` if not. The statistical ones
    pass a seeded generator as the argument `rng`. Where there is a `mistakes` argument, it maps
    a piece of advice to the result that the mistake would give.
    """

    def __init__(self, function: Callable[..., Any], arguments: dict[str, Any]) -> None:
        self._function, self._arguments = function, arguments
        shown = ", ".join(f"{name}={_show(value)}" for name, value in arguments.items())
        self._call = f"{_show(function)}({shown})"

    def equals(
        self,
        expected: ArrayLike,
        *,
        rtol: float = 1e-9,
        atol: float = 0.0,
        mistakes: Mapping[str, ArrayLike] | None = None,
    ) -> None:
        """The function is not random and returns expected; integers must match exactly."""
        result = self._run()
        seen = self._numbers(result, np.shape(expected))

        def fits(target: Any) -> bool:
            if np.asarray(target).dtype.kind in "iuO":
                return bool(np.array_equal(np.asarray(result, object), np.asarray(target, object)))
            return bool(np.allclose(seen, target, rtol=rtol, atol=atol))

        if not fits(expected):
            what = f"returned {_show(result)} instead of {_show(expected)}."
            if seen.size > 6:
                worst = np.unravel_index(np.argmax(abs(seen - np.asarray(expected))), seen.shape)
                index, right = ", ".join(map(str, worst)), np.asarray(expected)[worst]
                what = f"entry [{index}] is {seen[worst]:.8g} instead of {right:.8g}."
            elif _show(result) == _show(expected):
                what = f"returned about {_show(result)}, but its later digits are wrong."
            self._fail(what + _hint(mistakes, fits))
        self._pass("right")

    def has_mean(
        self,
        exact: float,
        *,
        max_variance: float,
        min_variance: float = 0.0,
        mistakes: Mapping[str, float] | None = None,
    ) -> None:
        """The function returns n independent replications with this mean and such a variance.

        max_variance is required because a noisy enough estimator agrees with any value.
        """
        estimate = Estimate.from_samples(self._random((self._arguments["n"],)))

        def fits(target: float) -> bool:
            return abs(estimate.value - target) <= _ERRORS * estimate.std_error + 1e-9 * abs(target)

        if estimate.value == estimate.std_error == 0 and exact != 0:
            self._fail(f"every value is 0, but the mean should be {exact:.6g}.")
        if not fits(exact):
            ratio = f" ({estimate.value / exact:.3g} times that)" if exact else ""
            self._fail(
                f"the mean should be {exact:.6g}, but is {estimate:s}{ratio}: too far for chance."
                + _hint(mistakes, fits)
            )
        if estimate.variance > max_variance:
            self._fail(
                f"the variance of one replication is {estimate.variance:.3g}, and the method "
                f"asked for keeps it under {max_variance:.3g}. Is it the estimator described?"
            )
        if estimate.variance < min_variance:
            self._fail(
                f"the variance is only {estimate.variance:.3g}, and one replication of the method "
                f"asked for has at least {min_variance:.3g}. Is each value a single replication?"
            )
        variance = estimate.variance if estimate.relative_error > 1e-12 else 0
        self._pass(f"the mean {estimate:s} agrees with {exact:.6g}; variance {variance:.3g}")

    def follows(
        self,
        cdf: Callable[[Array], ArrayLike],
        *,
        mistakes: Mapping[str, Callable[[Array], ArrayLike]] | None = None,
    ) -> None:
        """The function returns n independent draws from the law, discrete or not, with this CDF."""
        n = self._arguments["n"]
        x, counts = np.unique(self._random((n,)), return_counts=True)
        share = np.cumsum(counts) / n
        # Dvoretzky, Kiefer and Wolfowitz's bound on the largest gap holds for every law.
        allowed = np.sqrt(np.log(2 / _FALSE_ALARM) / (2 * n))
        points = np.concatenate([x, x - 1e-9 * abs(x) - 1e-300])  # each jump, and just before
        seen = np.concatenate([share, share - counts / n])

        def gaps(law: Callable[[Array], ArrayLike]) -> Array:
            with np.errstate(all="ignore"):
                return np.nan_to_num(abs(seen - np.asarray(law(points))), nan=1.0)

        gap = gaps(cdf)
        if gap.max() > allowed:
            at = int(gap.argmax())
            self._fail(
                f"{seen[at]:.1%} of the draws are {'at most' if at < len(x) else 'below'} "
                f"{x[at % len(x)]:.5g}, where the law asks for {np.asarray(cdf(points))[at]:.1%}."
                + _hint(mistakes, lambda law: gaps(law).max() <= allowed)
            )
        self._pass(f"the draws follow the law (their CDF is within {gap.max():.4f} of it)")

    def is_near(
        self,
        exact: ArrayLike,
        *,
        std_error: ArrayLike,
        mistakes: Mapping[str, ArrayLike] | None = None,
    ) -> None:
        """The function returns an estimate, or an array of them, with at most this error."""
        seen = self._random(np.shape(exact))

        def fits(target: Any) -> bool:
            return bool(np.all(abs(seen - target) <= _ERRORS * np.asarray(std_error)))

        if not fits(exact):
            self._fail(
                f"returned {_show(seen)}, too far from {_show(exact)} for a standard error of "
                f"{_show(std_error)}." + _hint(mistakes, fits)
            )
        self._pass(f"{_show(seen)} agrees with {_show(exact)}")

    def covers(
        self, exact: float, *, max_width: float, level: float = 0.95, runs: int = 400
    ) -> None:
        """The function returns an interval (low, high) that holds exact in `level` of its runs.

        An interval from the central limit theorem may fall two points short of its level.
        max_width bounds the average width, since a wide enough interval always covers.
        """
        self._random((2,))
        with redirect_stdout(io.StringIO()):  # a student's print, hundreds of times over
            results = [self._numbers(self._run(rng=self._rng(i)), (2,)) for i in range(runs)]
        low, high = np.transpose(results)
        if np.any(low > high):
            self._fail("the first end of the interval is above the second: return (low, high).")
        hits, width = np.count_nonzero((low <= exact) & (exact <= high)), np.mean(high - low)
        saw = f"{hits} of {runs} intervals hold the exact value {exact:.6g}"
        if hits < stats.binom.ppf(_FALSE_ALARM, runs, level - 0.02):
            centres = Estimate.from_samples((low + high) / 2)
            cause = "They are too narrow: which values are the independent replications?"
            if abs(centres.value - exact) > max(width / 4, _ERRORS * centres.std_error):
                cause = f"They are centred on {centres.value:.6g}: the estimate is biased."
            self._fail(f"only {saw}, and about {level:.0%} should. {cause}")
        if width > max_width:
            self._fail(
                f"the intervals are {width:.3g} wide on average, and the method asked for keeps "
                f"them under {max_width:.3g}. Check the estimator, and its standard error."
            )
        self._pass(f"{saw}; average width {width:.3g}")

    def satisfies(
        self, test: Callable[[Array], Any], claim: str, *, shape: tuple[int, ...] = ()
    ) -> None:
        """The function, given `rng`, returns an array of this shape for which test is true."""
        if not test(self._random(shape)):
            self._fail(f"it should be true that {claim}, and it is not.")
        self._pass(claim)

    def _rng(self, run: int) -> np.random.Generator:
        return np.random.default_rng([_SEED, zlib.crc32(self._call.encode()), run])

    def _run(self, **more: Any) -> Any:
        try:
            return _running.run(self._function, self._arguments, **more)
        except CheckFailed as failure:
            self._fail(str(failure))

    def _random(self, shape: tuple[int, ...]) -> Array:
        """The result of one seeded run, once it is clear that the seed alone decides it."""
        rng = self._rng(0)
        first = self._numbers(self._run(rng=rng), shape)
        spawned = getattr(rng.bit_generator.seed_seq, "n_children_spawned", 0)
        untouched = rng.random() == self._rng(0).random() and not spawned
        with redirect_stdout(io.StringIO()):
            second = self._numbers(self._run(rng=self._rng(0)), shape)
        if untouched or not np.allclose(first, second, rtol=1e-9, atol=0):
            self._fail(
                "the function ignores `rng`, wholly or in part. Take every random number from "
                "it, as in rng.random(n) or law.rvs(n, random_state=rng), and not from "
                "np.random or from a generator of your own."
            )
        return first

    def _numbers(self, result: Any, shape: tuple[int, ...]) -> Array:
        if result is None:
            self._fail("returned nothing. Is `return` missing?")
        wanted = f"an array of shape {shape}" if shape else "a single number"
        wanted = "a pair of numbers" if shape == (2,) else wanted
        try:
            if np.asarray(result).dtype.kind in "cSU":
                raise TypeError
            array = np.asarray(result, dtype=float)
        except (TypeError, ValueError, OverflowError):
            self._fail(f"returned a {type(result).__name__} that is not {wanted}.")
        if array.shape != shape:
            got = f"shape {array.shape}" if array.shape else "a single number"
            self._fail(f"returned {got}, but the exercise asks for {wanted}.")
        if bad := np.count_nonzero(~np.isfinite(array)):
            self._fail(
                f"returned NaN or infinity ({bad:,} of {array.size:,} values). Look for 0 / 0, "
                "an overflow, the log or root of a negative number, or a quantile of 0 or 1."
            )
        return array

    def _fail(self, message: str) -> NoReturn:
        raise CheckFailed(f"✗ {self._call}: {message}") from None

    def _pass(self, message: str) -> None:
        print(f"✓ {self._call}: {message}")


def answer(function: Callable[..., Any], /, **arguments: Any) -> Answer:
    """Name a student's function and its arguments; then call one claim of the `Answer`."""
    return Answer(function, arguments)
