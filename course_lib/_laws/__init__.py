"""What the methods need from a law, be it one of SciPy's or a sample of observed values."""

from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np

from course_lib import _arguments as arg
from course_lib._arguments import Array, Law
from course_lib._laws.table import Table

Sampler = Callable[[Any, np.random.Generator], Array]  # from a size and a generator to draws


def as_law(name: str, value: Any) -> Law:
    """A frozen SciPy law as it is; observed values, or a constant, as a table of their chances."""
    if isinstance(value, Table):
        return value
    if isinstance(value, Real):
        return Table(np.array([arg.number(name, value)]), np.ones(1))
    if hasattr(value, "ppf") or not np.ndim(value):
        return arg.law(name, value)
    values, counts = np.unique(arg.samples(name, value), return_counts=True)
    return Table(values, counts)


def family(law: Law) -> str:
    """SciPy's name for the law, such as "expon"."""
    return "" if isinstance(law, Table) else law.dist.name


def is_exponential(law: Law) -> bool:
    """Whether it is an exponential law that starts at 0, and so has no memory."""
    return family(law) == "expon" and law.support()[0] == 0


def sampler(law: Law) -> Sampler:
    """Like law.rvs, but spares the most common law SciPy's checks on every call."""
    if is_exponential(law):
        mean = law.mean()
        return lambda size, rng: rng.exponential(mean, size)
    return lambda size, rng: np.asarray(law.rvs(size=size, random_state=rng), dtype=float)
