"""Moment generating functions, twisted laws and Lundberg's equation."""

import numpy as np
from scipy import optimize

from course_lib import _arguments as arg
from course_lib._arguments import Law
from course_lib._laws import CheckedLaw, OutOfReach, as_law


def log_mgf(law: Law, theta: float) -> float:
    """The logarithm of M(theta) = E[exp(theta Y)], or infinity where that diverges.

    Examples
    --------
    >>> from scipy import stats
    >>> round(float(np.exp(log_mgf(stats.uniform(), 1))), 9)
    1.718281828
    """
    return as_law("law", law).log_mgf(arg.number("theta", theta))


def twisted(law: CheckedLaw, theta: float) -> CheckedLaw:
    if law.log_mgf(theta) == np.inf:
        why = (
            "the law has a heavy tail"
            if law.is_heavy(1 if theta > 0 else -1)
            else "it is too large"
        )
        raise ValueError(f"theta must leave E[exp(theta Y)] finite, and {theta:g} does not: {why}")
    return law.twisted(theta)


def twist(law: Law, theta: float) -> Law:
    """The law whose density is exp(theta y) / M(theta) times that of the given one.

    Normal, exponential and gamma laws stay in their family. Any other comes back as a law of
    the library's own, good to about nine digits, with the methods `pdf`, `cdf`, `sf`, `ppf`, `isf`,
    `rvs`, `mean` and `var`.

    Examples
    --------
    >>> from scipy import stats
    >>> float(twist(stats.expon(scale=2), 0.25).mean())
    4.0
    """
    return twisted(as_law("law", law), arg.number("theta", theta)).public


def step_laws(step: Law, minus: Law | None) -> tuple[CheckedLaw, CheckedLaw]:
    """The two parts of a step, of which the second may be nothing."""
    return as_law("step", step), as_law("minus", 0 if minus is None else minus)


def lundberg_root(step: Law, *, minus: Law | None = None) -> float:
    """The theta > 0 with E[exp(theta Y)] = 1, where Y is a draw of step less one of minus.

    Examples
    --------
    >>> from scipy import stats
    >>> round(lundberg_root(stats.expon(scale=1 / 3), minus=stats.expon(scale=1)), 9)
    2.0
    """
    up, down = step_laws(step, minus)
    if up.is_heavy() or down.is_heavy(-1):
        raise ValueError(
            "Lundberg's equation has no root, because the steps have a heavy tail: E[exp(theta Y)] "
            "is infinite for every theta > 0. Condition on all but the largest jump instead, as "
            "ruin.by_conditioning does"
        )
    drift = up.mean() - down.mean()
    if not drift < -1e-11 * up.spread():  # rounding is not to pass for a drift
        raise ValueError(
            f"the drift must be negative, but the mean step is {drift:.4g}: the walk passes every "
            "level with probability 1, and there is nothing to estimate"
        )
    if up.support()[1] <= down.support()[0]:
        raise ValueError("Lundberg's equation has no root, because no step is ever positive")

    def chord(theta: float) -> float:
        """The log of M over theta. It rises from the drift, and crosses 0 only at the root."""
        if theta == 0:
            return max(drift, -1e9 * scale)  # the drift may be infinite
        return (up.log_mgf(theta) + down.log_mgf(-theta)) / theta

    scale = up.spread() + down.spread()
    low, high, infinite, unknown = 0.0, 1 / scale, np.inf, None
    for _ in range(200):  # double until past the root, and back off from where M is infinite
        try:
            value = chord(high)
            unknown = None if value == np.inf else unknown
        except OutOfReach as error:
            value, unknown = np.inf, error
        if 0 < value < np.inf:
            return optimize.brentq(chord, low, high, xtol=1e-15 * high, rtol=1e-13)
        low, infinite = (high, infinite) if value <= 0 else (low, high)
        high = min(2 * high, (low + infinite) / 2)
        if infinite - low < 1e-13 * low:
            break
    if unknown:
        raise ValueError(f"Lundberg's equation has no root up to {low:.4g}, and {unknown}")
    raise ValueError(
        f"Lundberg's equation has no root: E[exp(theta Y)] stays below 1 up to theta = {low:.4g}, "
        "and is infinite beyond. For an insurer, use ruin.by_convolution or ruin.by_conditioning"
    )
