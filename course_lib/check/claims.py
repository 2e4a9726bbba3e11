"""What can be claimed of an answer: its value, its mean, its law, its interval, its figure."""

import time
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from course_lib._arguments import Array
from course_lib.check import advice, pictures
from course_lib.check.call import Call, numbers, plain, show
from course_lib.check.running import failure, is_in_cell, is_trial
from course_lib.estimate import Estimate

_FALSE_ALARM = 1e-6
_ERRORS = 5.0  # a normal is this many standard errors off with probability 6e-7
_LATITUDE = 1.5  # the factor by which a sample's variance may miss the method's

Cdf = Callable[[Array], ArrayLike]
FORMULA = "A formula for the answer is not a simulation, and neither is a formula plus noise."


def _beside(others: Mapping[str, float]) -> str:
    return "; ".join(f"{name} {figure:.3g}" for name, figure in others.items())


class Answer:
    """One call of a student's function, about which one claim is checked.

    A claim prints one line if it holds and raises `CheckFailed` if not. The statistical ones
    pass a seeded generator as the argument `rng`. Where there is a `mistakes` argument, it maps
    a piece of advice to the result that the mistake would give. The common mistakes are built in.
    """

    def __init__(self, function: Callable[..., Any], arguments: dict[str, Any]) -> None:
        self._call, self._arguments = Call(function, arguments), arguments

    def beware(self, scales: Mapping[str, float]) -> "Answer":
        """If the claim fails and a sampler of `rng` was given one of these scales, advise so."""
        self._call.traps.update(scales)
        return self

    def equals(
        self,
        expected: ArrayLike,
        *,
        rtol: float = 1e-9,
        atol: float = 0.0,
        mistakes: Mapping[str, ArrayLike] | None = None,
    ) -> None:
        """The function is not random and returns expected; integers must match exactly."""
        right = np.asarray(expected)

        def agree(result: Any, target: Any, rtol: float = rtol) -> bool:
            a, b = plain(result).squeeze(), np.squeeze(target)
            if a.shape != b.shape or a.dtype.kind not in "biufO":
                return False
            if b.dtype.kind in "iuO":
                return bool(np.array_equal(a.astype(object), b.astype(object)))
            return bool(np.allclose(a.astype(float), b, rtol=rtol, atol=atol))

        with self._call.claim():
            started = time.process_time()
            result = self._call.run()
            self._call.seconds = time.process_time() - started
            seen = numbers(result, self._shape_of(result, right))
            if seen.shape == right.shape and agree(result, right):
                return self._call.passes("right")
            what = f"returned {show(seen)} instead of {show(right)}."
            if right.size > 6 and seen.shape == right.shape:
                worst = np.unravel_index(np.argmax(abs(seen - right.astype(float))), seen.shape)
                index = ", ".join(map(str, worst))
                what = f"entry [{index}] is {seen[worst]:.8g} instead of {right[worst]:.8g}."
            elif show(seen) == show(right.astype(float)):
                what = f"returned about {show(seen)}, but its later digits are wrong."

            def fits(wrong: Any) -> bool:
                return agree(result, wrong, max(rtol, 1e-4)) and not agree(right, wrong, rtol)

            cause = advice.first_that_fits(mistakes, fits)
            if not cause and right.dtype.kind in "iu" and np.any(seen % 1):
                cause = "The answer is a whole number: round it, in the right direction."
            elif not cause and seen.shape == right.shape and np.allclose(seen, right, 1e-4, 0):
                cause = "It is near, but not near enough: tighten a tolerance, and do not round."
            if right.size > 1 or abs(right.item()) > 10 or right.item() % 1:  # or too much fits
                cause = cause or advice.first_that_fits(
                    advice.on_value(right, self._arguments), fits
                )
                cause = cause or self._call.misread_argument(lambda other: agree(other, right))
            raise failure(
                what,
                cause or (advice.on_shape(seen, right.shape) if seen.size != right.size else ""),
            )

    @staticmethod
    def _shape_of(result: Any, right: Array) -> tuple[int, ...]:
        """A short list of the wrong length is shown, since its values may be what is wrong."""
        is_list = isinstance(result, list | np.ndarray) and np.ndim(result) == 1 == right.ndim
        return (len(result),) if is_list and 2 < right.size <= 6 else right.shape

    def has_mean(
        self,
        exact: float,
        *,
        variance: float | None = None,
        max_variance: float | None = None,
        min_variance: float = 0.0,
        zeros: bool = False,
        mistakes: Mapping[str, float] | None = None,
        variances: Mapping[str, float] | None = None,
        otherwise: str = "",
    ) -> None:
        """The function returns n independent replications with this mean and such a variance.

        Give the method's `variance`, which must then be met within a factor 1.5, or else bounds:
        a noisy enough estimator agrees with any value, and a constant is no estimator. `zeros`
        says that some replications must be 0. `variances` is like `mistakes`, for unbiased ones,
        and `otherwise` is the advice for any other variance that is too large.
        """
        if variance is not None:
            min_variance, max_variance = variance / _LATITUDE, variance * _LATITUDE
        if max_variance is None:
            raise TypeError("has_mean needs variance or max_variance")
        with self._call.claim():
            x, estimate = self._unbiased(exact, variance or 0, max_variance, zeros, mistakes)
            seen = estimate.variance
            if variance or zeros or (min_variance and is_in_cell.get()):
                self._refuse_noise(x)
            if not min_variance <= seen <= max_variance:
                cause = advice.first_that_fits(variances, lambda v: abs(seen - v) < v / 5)
                if seen > max_variance:
                    what = (
                        f"is {seen:.3g}, and the method asked for keeps it under {max_variance:.3g}"
                    )
                    cause = cause or (
                        "This is crude Monte Carlo." if np.isin(x, (0, 1)).all() else otherwise
                    )
                else:
                    what = f"is only {seen:.3g}, and the method's is at least {min_variance:.3g}"
                    cause = (
                        cause or f"Is each value one replication, of the size asked for? {FORMULA}"
                    )
                self._draw(pictures.values_against_mean, x, exact)
                raise failure(f"the mean is right, but the variance {what}.", cause)
            seen *= estimate.relative_error > 1e-12
            self._call.passes(f"the mean {estimate:s} agrees with {exact:.6g}; variance {seen:.3g}")

    def has_chance(self, exact: float, *, mistakes: Mapping[str, float] | None = None) -> None:
        """The function returns n independent indicators of an event of this probability."""
        with self._call.claim():
            variance = exact * (1 - exact)
            x, estimate = self._unbiased(exact, variance, variance, False, mistakes)
            if not np.isin(x, (0, 1)).all():
                raise failure(
                    "some values are neither 0 nor 1.", "Return one indicator for each run."
                )
            self._call.passes(f"the share {estimate:s} agrees with {exact:.6g}")

    def meets(
        self,
        exact: float,
        *,
        target: float,
        crude: float,
        worked: float,
        floor: float,
        draws: float,
        mistakes: Mapping[str, float] | None = None,
    ) -> None:
        """The function returns n replications of exact, with a relative error of at most target.

        That is one replication's standard deviation over its mean, and is shown beside crude Monte
        Carlo's and the worked answer's. It must not be under `floor`, which no simulation reaches.
        A replication may use `draws` random numbers on average, so averaging is no way out.
        """
        with self._call.claim():
            variance, most = (worked * exact) ** 2, (target * exact) ** 2
            x, estimate = self._unbiased(exact, variance, most, False, mistakes)
            error = estimate.variance**0.5 / abs(exact)
            used = self._call.ledger.draws / len(x)
            self._refuse_noise(x)
            if used < 0.5 and error >= floor:
                raise failure(
                    "the random numbers cannot be counted.", "Draw them from `rng` itself."
                )
            figures = _beside(
                {"target": target, "crude Monte Carlo": crude, "worked answer": worked}
            )
            if used > draws:
                raise failure(
                    f"a replication takes {used:.3g} random numbers, and may take {draws:g}.",
                    "Make each replication better, rather than average several or draw to spare.",
                )
            if not floor <= error <= target:
                self._draw(pictures.values_against_mean, x, exact)
                cause = "It is unbiased, but not precise enough."
                if error < floor or abs(error - crude) < crude / 5:
                    cause = FORMULA if error < floor else "That is the error of crude Monte Carlo."
                raise failure(f"the relative error is {error:.3g} ({figures}).", cause)
            self._call.passes(
                f"the mean {estimate:s} agrees with {exact:.6g}. "
                f"Your relative error is {error:.3g} ({figures})"
            )

    def _refuse_noise(self, x: Array) -> None:
        noise = self._call.ledger.noise
        if (
            np.shape(noise) == x.shape
            and abs(np.corrcoef(noise, x / abs(x).max())[0, 1]) > 1 - 1e-9
        ):
            raise failure("the values are a constant, plus a multiple of one draw.", FORMULA)

    def _unbiased(
        self,
        exact: float,
        variance: float,
        most: float,
        zeros: bool,
        mistakes: Mapping[str, float] | None,
    ) -> tuple[Array, Estimate]:
        """The replications, if their mean is right. variance is the method's, or 0 if unknown."""
        shape = (self._arguments["n"],)
        x = self._call.first(shape)
        estimate = Estimate.from_samples(x)
        # A skewed sample that falls short understates its own error, so the method's counts too.
        error = max(estimate.std_error, (variance / len(x)) ** 0.5)
        gap = abs(estimate.value - exact)
        is_wild = estimate.variance > 100 * most and gap > abs(exact) > 0
        if gap <= _ERRORS * error + 1e-9 * abs(exact) and not is_wild:
            return x, estimate

        def is_near(seen: Estimate, target: Any) -> bool:
            """Near enough, and precise enough for that to be no accident."""
            slack = 3.5 * seen.std_error + 2e-3 * abs(target)
            return bool(abs(seen.value - target) <= slack <= 0.6 * min(gap, abs(target) or gap))

        def fits(wrong: Any) -> bool:
            return is_near(estimate, wrong)

        def is_mended(other: Any) -> bool:
            seen = Estimate.from_samples(numbers(other, shape))
            return is_near(seen, exact) and seen.std_error < gap / 15 and seen.variance < 2 * most

        nearest = sorted((mistakes or {}).items(), key=lambda item: abs(item[1] - estimate.value))
        cause = advice.first_that_fits(dict(nearest), fits)
        cause = cause or advice.on_replications(x, exact, most**0.5, zeros)
        if not cause and self._call.can_probe and estimate.variance < 2 * most:
            means = [numbers(self._call.run(run), shape).mean() for run in range(1, 9)]
            cause = advice.on_dependence(means, error, exact) if (np.ptp(means) > 0) else ""
        if estimate.std_error < min(gap / 15, abs(estimate.value) / 30):
            cause = cause or advice.first_that_fits(advice.on_value(exact, self._arguments), fits)
        cause = cause or self._call.misread_argument(is_mended, 0)
        cause = cause or advice.on_uneven(x, exact)
        if not x.any():
            rare = "So rare an event is never seen without help." if 0 < exact * len(x) < 3 else ""
            raise failure(f"every value is 0, but the mean should be {exact:.6g}.", cause or rare)
        self._draw(pictures.values_against_mean, x, exact)
        ratio = estimate.value / exact if exact else 0
        size = f"{ratio:.3g} times that" if abs(ratio - 1) > 0.1 else f"{100 * (ratio - 1):+.2g}%"
        size = f" ({size})" if exact else ""
        raise failure(f"the mean should be {exact:.6g}, but is {estimate:s}{size}.", cause)

    def follows(self, cdf: Cdf, *, mistakes: Mapping[str, Cdf] | None = None) -> None:
        """The function returns n independent draws from the law, discrete or not, with this CDF."""
        n = self._arguments["n"]
        # Dvoretzky, Kiefer and Wolfowitz's bound on the largest gap holds for every law.
        allowed = np.sqrt(np.log(2 / _FALSE_ALARM) / (2 * n))

        def widest_gap(sample: Array, law: Cdf) -> tuple[float, str]:
            x, counts = np.unique(sample, return_counts=True)
            share = np.cumsum(counts) / n
            points = np.concatenate([x, x - 1e-9 * np.where(x, abs(x), 1)])  # at jumps, and before
            seen, due = np.concatenate([share, share - counts / n]), np.asarray(law(points))
            gaps = np.nan_to_num(abs(seen - due), nan=1.0)
            at = int(gaps.argmax())
            return gaps[at], (
                f"{seen[at]:.1%} of the draws are {'at most' if at < len(x) else 'below'} "
                f"{x[at % len(x)]:.5g}, where the law asks for {due[at]:.1%}."
            )

        with self._call.claim():
            x = self._call.first((n,))
            gap, what = widest_gap(x, cdf)
            if gap <= allowed:
                if abs(stats.spearmanr(x[1:], x[:-1]).statistic) > (_ERRORS + 0.5) / n**0.5:
                    raise failure("the draws are not independent.", "Are they sorted, or reused?")
                return self._call.passes(f"the draws follow the law (to within {gap:.4f})")

            def is_right(sample: Any) -> bool:
                return widest_gap(numbers(sample, (n,)), cdf)[0] <= min(allowed, gap / 3)

            slips = {
                "The draws are too small by exactly one.": x + 1,
                "The draws are too large by exactly one.": x - 1,
                "The sign is wrong.": -x,
            }
            cause = advice.first_that_fits(mistakes, lambda law: widest_gap(x, law)[0] <= allowed)
            cause = cause or advice.first_that_fits(slips, is_right)
            cause = cause or (
                "All the draws are equal: is one number reused?" if not np.ptp(x) else ""
            )
            self._draw(pictures.sample_against_law, x, cdf)
            raise failure(what, cause or self._call.misread_argument(is_right, 0))

    def is_near(
        self,
        exact: ArrayLike,
        *,
        std_error: ArrayLike,
        min_error: ArrayLike = 0.0,
        mistakes: Mapping[str, ArrayLike] | None = None,
    ) -> None:
        """The function returns an estimate, or an array of them, with at most this error.

        With `min_error` it is run twelve times, and must vary by at least so much.
        """
        with self._call.claim():
            seen = self._call.first(np.shape(exact))

            def fits(target: Any) -> bool:
                slack = (
                    _ERRORS * np.asarray(std_error) * np.maximum(1, abs(np.divide(target, exact)))
                )
                return bool(np.all(abs(seen - target) <= np.nan_to_num(slack, posinf=0)))

            if np.any(abs(seen - exact) > _ERRORS * np.asarray(std_error)):
                raise failure(
                    f"returned {show(seen)}, too far from {show(exact)} for a standard error of "
                    f"{show(std_error)}.",
                    advice.first_that_fits(mistakes, fits),
                )
            if np.any(min_error):
                runs = [numbers(self._call.run(run), seen.shape) for run in range(12)]
                if np.any(np.std(runs, axis=0) < min_error):
                    raise failure("an estimate hardly changes from run to run.", FORMULA)
                if 0 < self._call.ledger.draws <= seen.size:
                    raise failure("an estimate takes only one random number.", FORMULA)
            self._call.passes(f"{show(seen)} agrees with {show(exact)}")

    def is_interval(self, expected: ArrayLike, *, count: int, level: float = 0.95) -> None:
        """On fixed data of `count` replications, the function returns this interval."""
        centre, half = np.asarray(expected).mean(), np.ptp(expected) / 2 * np.array([-1, 1])
        slips = {cause: centre + r * half for cause, r in advice.on_width(level, count).items()}
        slips["Return (low, high), in that order."] = centre - half
        slips["Return the two ends, not the centre and the half-width."] = [centre, half[1]]
        spread = half[1] * count**0.5 / stats.t.ppf((1 + level) / 2, count - 1)
        slips["That uses the variance in place of the standard deviation."] = centre + spread * half
        self.equals(expected, rtol=1e-6, mistakes=slips)

    def covers(
        self,
        exact: float,
        *,
        width: float | None = None,
        max_width: float = np.inf,
        level: float = 0.95,
        runs: int = 400,
        count: int | None = None,
        mistakes: Mapping[str, float] | None = None,
        widths: Mapping[str, float] | None = None,
    ) -> None:
        """The function returns an interval (low, high) that holds exact in `level` of its runs.

        An interval from the central limit theorem may be two points off its level. Give the
        method's average `width`, which must be met within 4% and chance, or else `max_width`.
        `count` is the number of replications in an interval. `mistakes` gives the centres of wrong
        intervals, and `widths` their widths.
        """
        if width is None and max_width == np.inf:
            raise TypeError("covers needs width or max_width")
        with self._call.claim():
            first = self._call.first((2,))
            others = [numbers(self._call.run(run), (2,)) for run in range(1, runs)]
            low, high = np.transpose([first, *others])
            centre, seen = (
                Estimate.from_samples((low + high) / 2),
                Estimate.from_samples(high - low),
            )
            hits = np.count_nonzero((low <= exact) & (exact <= high))
            saw = f"{hits} of {runs} intervals hold the exact value {exact:.6g}"
            due = width or abs(seen.value)
            ratios = {k: r * due for k, r in advice.on_width(level, count).items()} if width else {}

            def is_near(estimate: Estimate, target: float, errors: float, share: float) -> bool:
                return abs(estimate.value - target) <= errors * estimate.std_error + share * target

            if np.any(low > high):
                what, cause = "the first end is above the second.", "Return (low, high)."
            elif abs(centre.value - exact) > max(due / 4, (_ERRORS + 1) * centre.std_error):
                what = f"the intervals are centred on {centre.value:.6g}, not on {exact:.6g}."
                cause = advice.first_that_fits(mistakes, lambda m: is_near(centre, m, 3.5, 0.002))
                cause = cause or "The estimate itself is biased."
            elif width and not is_near(seen, width, _ERRORS + 1, 0.04) or seen.value > max_width:
                asked = f"they are {width:.3g}" if width else f"they are under {max_width:.3g}"
                what = (
                    f"the intervals are {seen.value:.3g} wide, and by the method asked for {asked}."
                )
                known = sorted(
                    {**ratios, **(widths or {})}.items(), key=lambda k: abs(k[1] - seen.value)
                )
                cause = advice.first_that_fits(dict(known), lambda w: is_near(seen, w, 3, 0.01))
                cause = cause or (FORMULA if centre.variance**0.5 < due / 40 else "")
            elif hits < stats.binom.ppf(_FALSE_ALARM, runs, level - 0.02):
                what = f"only {saw}, and about {level:.0%} should."
                cause = "They are too narrow for the way in which their centres vary."
            elif not seen.value or centre.variance**0.5 < due / 20:
                what, cause = "the intervals hardly move from run to run.", FORMULA
            else:
                return self._call.passes(f"{saw}; average width {seen.value:.3g}")
            self._draw(pictures.intervals_against_truth, low, high, exact)
            raise failure(what, cause)

    def satisfies(
        self, test: Callable[[Array], Any], claim: str, *, shape: tuple[int, ...] = ()
    ) -> None:
        """The function, given `rng`, returns an array of this shape for which test is true."""
        with self._call.claim():
            if not test(self._call.first(shape)):
                raise failure(f"it should be true that {claim}, and it is not.")
            self._call.passes(claim)

    def scores(
        self,
        measure: Callable[[Array], float],
        what: str,
        *,
        target: float,
        beside: Mapping[str, float],
        shape: tuple[int, ...] = (),
        random: bool = False,
    ) -> None:
        """The function's result has a figure, `measure(result)`, of at most target.

        `measure` may raise `check.failure(symptom, cause)`. With `random`, the function gets `rng`.
        """
        with self._call.claim():
            figure = measure(
                self._call.first(shape) if random else numbers(self._call.run(), shape)
            )
            figures = f"{what} is {figure:.3g} ({_beside({'target': target, **beside})})"
            if not figure <= target:
                raise failure(f"your {figures}.", "It is valid, but misses the target.")
            self._call.passes(f"your {figures}")

    @staticmethod
    def _draw(picture: Callable[..., None], *what: Any) -> None:
        if (
            pictures.is_wanted()
            and not is_trial.get()
            and all(np.all(np.abs(x) < 1e150) for x in what if not callable(x))
        ):
            picture(*what)


def answer(function: Callable[..., Any], /, **arguments: Any) -> Answer:
    """Name a student's function and its arguments; then call one claim of the `Answer`."""
    return Answer(function, arguments)
