"""The common causes of a wrong answer. One is named only if the numbers bear it out."""

import itertools
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
from scipy import stats

from course_lib._arguments import Array
from course_lib.estimate import Estimate

Fits = Callable[[Any], bool]


class Guess(str):
    """A cause that the numbers fit, but that a coincidence could fit too."""


def first_that_fits(mistakes: Mapping[str, Any] | None, fits: Fits) -> str:
    return next((cause for cause, wrong in (mistakes or {}).items() if fits(wrong)), "")


def on_shape(seen: Array, shape: tuple[int, ...]) -> str:
    if len(shape) == 2:
        return "Rows and columns are swapped." if seen.shape == shape[::-1] else ""
    if seen.squeeze().ndim > 1:
        return "An axis is left over: is a sum or a mean along it missing, or was it broadcast?"
    if len(shape) != 1 or shape[0] <= 3:
        return "Is a final sum or mean missing?" if not shape else ""
    if seen.size == 1:
        return "Is there a `return` in the loop, or a mean, sum or max of all the values?"
    if abs(seen.size - shape[0]) == 1:
        return "The count is off by one: look at the ends of a range or a slice."
    if seen.size > shape[0]:
        return "Keep only as many values as were asked for."
    if shape[0] > 200 and seen.size <= 50:
        return "There are far too few values: does a sum or a mean run along the wrong axis?"
    return "Some values were dropped. Keep the zeros, and replace any draw that is rejected."


def on_nan(seen: Array) -> str:
    if not np.isfinite(seen).any() and seen.size > 10:
        return (
            "Not one is finite: print the steps of your formula, and find the first that is absurd."
        )
    if np.isnan(seen).any():
        return "Look for 0 / 0, for 0 times infinity, or for the log or root of a negative number."
    return "Look for an overflow, for log(0), or for a quantile of a number rounded to 0 or 1."


def on_error(error: BaseException) -> str:
    """Plain words for NumPy's commonest complaints, on a line of their own."""
    cures = {
        "truth value of an array": "`if`, `and`, `or` and `max` take one value. For arrays, use "
        "np.where, &, | and np.maximum.",
        "can be converted to Python scalars": "The `math` module takes one value. Use NumPy's.",
        "could not be broadcast": "Print the shapes of the arrays in that line: they do not match.",
        "ufunc 'bitwise_": "A power is **, not ^. Around & and |, bracket each comparison.",
        "for ^:": "In Python a power is **, not ^.",
        "unexpected keyword argument 'rng'": "Keep the function's arguments as they are given.",
    }
    return next((f"\n{cure}" for words, cure in cures.items() if words in str(error)), "")


def on_value(exact: Any, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """What common slips at the very end would make of the right value."""
    x = np.asarray(exact, float)
    slips = {
        "The sign is wrong.": -x,
        "That is 1 minus the right value: is the event, or the tail, the wrong way round?": 1 - x,
        "That is twice the right value: a factor 2 is out of place.": 2 * x,
        "That is half of the right value: a factor 2, or one side, is missing.": x / 2,
        "That is 1 over the right value: a ratio is upside down.": 1 / x,
        "That is the square of the right value: a variance for a standard deviation?": x**2,
        "That is the square root of the right value: is a square missing?": np.sqrt(x),
        "That is too large by exactly one.": x + 1,
        "That is too small by exactly one.": x - 1,
    }
    for name, value in arguments.items():
        if _is_number(value) and abs(value) not in (0, 1):
            slips[f"That is the right value times `{name}`: divide by it."] = x * value
            slips[f"That is the right value over `{name}`: a factor is missing."] = x / value
    return {Guess(cause): wrong for cause, wrong in slips.items()}


def on_replications(x: Array, exact: float, spread: float, zeros: bool) -> str:
    """The mistakes of importance sampling. spread is the most that a right answer may have."""
    hits = x != 0
    if not 0 < exact < 1 or x.min() < 0 or x.mean() < 2 * exact:
        return ""
    if np.isin(x, (0, 1)).all():
        return (
            "The values are all 0 or 1: the weights are missing." if spread**2 < exact / 2 else ""
        )
    if abs(np.where(hits, 1 / x, 0).mean() - exact) < min(4 * spread / len(x) ** 0.5, exact / 3):
        return "The likelihood ratio is upside down: the original law goes on top."
    if zeros and hits.all():
        return (
            "No value is 0, so the draws that miss the event count too: the indicator is missing."
        )
    return ""


def on_uneven(x: Array, exact: float) -> str:
    squares = (x / (abs(x).max() or 1)) ** 2
    if x.min() >= 0 and x.mean() < exact and 0 < squares.sum() < 8 and np.count_nonzero(x) > 100:
        return (
            "A handful of values tower over the rest, and larger ones may be missing. If these are "
            "weights, the proposal is too light, or absent, somewhere that matters."
        )
    return ""


def on_dependence(means: list[float], std_error: float, exact: float) -> str:
    """The averages of several runs, each of which claims this standard error."""
    overall = Estimate.from_samples(means)
    if (
        overall.variance > (4 * std_error) ** 2
        and abs(overall.value - exact) < 3 * overall.std_error
    ):
        return (
            "From run to run the average moves far more than its error bar says, so the values "
            "are not independent. Do they share a draw, or a sample mean in place of an exact one? "
            "If not, a few huge values carry part of the mean, and most runs lack them."
        )
    return ""


def on_width(level: float, count: int | None) -> dict[str, float]:
    """Widths, relative to the right one, for an interval from `count` replications."""
    law = stats.t(count - 1) if count else stats.norm
    right = law.ppf((1 + level) / 2)
    ratios = {
        "That is the wrong quantile: each tail gets half of 1 - level.": law.ppf(level) / right,
        "The half-width is one standard error: the quantile is missing.": 1 / right,
        "The half-width is doubled.": 2.0,
    }
    if count:
        ratios["The standard deviation is not divided by the root of the count."] = count**0.5
        ratios["The standard deviation is divided by the count, not by its root."] = count**-0.5
    if count and count < 50:
        normal, biased = stats.norm.ppf((1 + level) / 2) / right, (1 - 1 / count) ** 0.5
        ratios["So few replications need Student's quantile, not the normal one."] = normal
        ratios["np.std divides by n unless you pass ddof=1."] = biased
        ratios["Use Student's quantile, and pass ddof=1 to np.std."] = normal * biased
        ratios["Student's law has one degree of freedom fewer than there are replications."] = (
            stats.t.ppf((1 + level) / 2, count) / right
        )
    return ratios


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e6


def misreadings(arguments: Mapping[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Changes to the arguments that would undo a common misreading of them."""
    given = {k: v for k, v in arguments.items() if k != "n" and _is_number(v)}
    for k, v in given.items():
        told = f"It comes out right with {{}} in place of `{k}`: "
        if isinstance(v, int):
            for step in (1, -1):
                cause = told.format(f"{k} {'+' if step > 0 else '-'} 1")
                yield cause + "a count is off by one, or > and >= are confused.", {k: v + step}
        if 0 < v < 1:
            yield told.format(f"1 - {k}") + "the two chances are swapped.", {k: 1 - v}
        if v > 0 and v != 1:
            yield told.format(f"1 / {k}") + "a rate and a scale are confused.", {k: 1 / v}
            confused = "a square or a root is out of place, as when a variance stands for an sd."
            yield told.format(f"{k}**2") + confused, {k: v**2}
            yield told.format(f"sqrt({k})") + confused, {k: v**0.5}
        if v:
            yield told.format(f"-{k}") + "its sign is wrong.", {k: -v}
    for a, b in itertools.combinations(arguments, 2):
        u, v = arguments[a], arguments[b]
        if "n" not in (a, b) and type(u) is type(v) and isinstance(u, int | float | np.ndarray):
            yield f"It comes out right with `{a}` and `{b}` exchanged.", {a: v, b: u}
