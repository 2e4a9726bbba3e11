"""The one door by which a law comes in. Behind it, every law is a `CheckedLaw`."""

from functools import lru_cache
from typing import Any

import numpy as np
from scipy import stats

from course_lib import _arguments as arg
from course_lib._arguments import Law
from course_lib._laws.law import CheckedLaw, Observed, OutOfReach, Sampler
from course_lib._laws.reading import read
from course_lib._laws.textbook import FAMILIES

__all__ = ["CheckedLaw", "OutOfReach", "Sampler", "as_law", "is_univariate"]

Family = stats.rv_continuous | stats.rv_discrete


def is_univariate(value: Any) -> bool:
    """Whether it is one of SciPy's laws on the line, old or new, or one of ours."""
    is_frozen = isinstance(getattr(value, "dist", None), Family)
    return isinstance(value, CheckedLaw | Family) or is_frozen or hasattr(value, "iccdf")


@lru_cache(maxsize=64)
def _converted(law: Law) -> CheckedLaw:
    if isinstance(law, Family):
        law = law()
    low = law.support()[0]
    if np.ndim(low) or np.isnan(low):
        raise ValueError("it needs one valid value for each of its parameters")
    return FAMILIES.get(type(getattr(law, "dist", None)), read)(law)


def as_law(name: str, value: Law) -> CheckedLaw:
    """Convert a SciPy law, observed values or a constant. The name is for the error message."""
    if isinstance(value, CheckedLaw):
        return value
    # A family counts as a law only if it is the user's own, and has no parameters to give.
    is_bare = isinstance(value, Family) and (value.numargs or vars(stats).get(value.name) is value)
    if is_univariate(value) and not is_bare and not isinstance(value, type):
        try:
            return _converted(value)
        except ValueError as error:
            raise ValueError(f"{name} must be a sound law, but {error}") from None
    if not np.ndim(value) and np.asarray(value).dtype.kind not in "iuf":
        raise ValueError(
            f"{name} must be a law: a frozen scipy.stats distribution such as "
            f"stats.expon(scale=2), a random variable such as stats.Normal(), observed values or "
            f"a constant, not {value!r}"
        )
    return Observed(arg.samples(name, np.atleast_1d(arg.finite(name, value)), fewest=1))
