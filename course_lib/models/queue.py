"""A queue with one server, who takes customers in their order of arrival."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from course_lib import _arguments as arg
from course_lib import twisting
from course_lib._arguments import Array, Law, Seed
from course_lib._laws import CheckedLaw, as_law
from course_lib._reliability import require_feasible, watched_mean
from course_lib.estimate import Estimate
from course_lib.models.overflow import cycles
from course_lib.variates import inside


@dataclass(frozen=True)
class Queue:
    """The GI/GI/1 queue: independent times between arrivals, and independent service times.

    Each is given by a SciPy law, by an array of observed times, or by a constant.

    Examples
    --------
    >>> from scipy import stats
    >>> queue = Queue(interarrival=stats.uniform(0, 2), service=stats.uniform(0, 2))
    >>> queue.waiting_times([[0.75, 0.25, 0.5, 0.25]]).tolist()
    [[0.0, 1.0, 1.5]]
    """

    interarrival: Law
    service: Law
    _interarrival: CheckedLaw = field(init=False, repr=False, compare=False)
    _service: CheckedLaw = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        for name in ("interarrival", "service"):
            law = as_law(name, getattr(self, name))
            if law.support()[0] < 0:
                raise ValueError(f"{name} must be the law of a time, which is never negative")
            object.__setattr__(self, name, law.public)
            object.__setattr__(self, f"_{name}", law)

    def waiting_times(self, u: ArrayLike) -> Array:
        """The waits of k + 1 customers, from (n, 2 k) uniforms; the first finds nobody there.

        Columns 2 j and 2 j + 1 give the service of customer j and the time to the next
        arrival, so that each uniform keeps its role when the laws change.
        """
        u = inside(u)
        if u.ndim != 2 or u.shape[1] % 2:
            raise ValueError(f"u must have shape (n, 2 k), two columns a customer, not {u.shape}")
        surplus = self._service.ppf(u[:, 0::2]) - self._interarrival.ppf(u[:, 1::2])
        waits = np.zeros((len(u), surplus.shape[1] + 1))
        for j in range(surplus.shape[1]):  # Lindley's recursion
            waits[:, j + 1] = np.maximum(waits[:, j] + surplus[:, j], 0)
        return waits

    def average_wait(self, u: ArrayLike) -> Array:
        """The average of those waits, for each row."""
        return self.waiting_times(u).mean(axis=1)

    def _require_stable(self) -> None:
        service, gap = self._service.mean(), self._interarrival.mean()
        if not service < gap:
            raise ValueError(
                f"twisting needs a negative drift: a mean service below the mean gap, not "
                f"{service:g} against {gap:g}. This queue grows for ever: use waiting_times"
            )

    def wait_tail(self, level: float, n: int, *, rng: Seed) -> Estimate:
        """The chance that a customer of the settled queue waits longer than level, by twisting."""
        self._require_stable()
        return twisting.level_crossing(self._service, level, n, minus=self._interarrival, rng=rng)

    def overflow_probability(self, capacity: int, n: int, *, rng: Seed) -> Estimate:
        """The chance that, from a first arrival, capacity customers are present before none is.

        It is estimated from n twisted cycles. A departure goes before an arrival at the same time.
        """
        capacity, n, rng = (
            arg.integer("capacity", capacity, 2),
            arg.sample_size(n),
            arg.generator(rng),
        )
        self._require_stable()
        theta = twisting.lundberg_root(self._service, minus=self._interarrival)
        gap, service = self._interarrival.twisted(-theta).draw, self._service.twisted(theta).draw
        log_m = self._service.log_mgf(theta)  # that of a gap is minus this
        if (capacity - 2) * log_m > 700:
            raise ValueError(f"capacity must be under {700 / log_m:.0f}, or the chance underflows")
        require_feasible(20 * n * capacity, "lower n or the capacity")

        def chunks() -> Iterator[Array]:
            for size in arg.chunk_sizes(n, 16):
                overflowed, time, gaps, services, work = cycles(gap, service, capacity, size, rng)
                log_ratio = (services - gaps) * log_m + theta * (time - work)
                yield np.exp(np.where(overflowed, log_ratio, -np.inf))

        return watched_mean(chunks(), "Use a larger n.")

    def time_to_overflow(self, capacity: int, n: int, *, rng: Seed) -> Estimate:
        """The mean time from a first arrival until capacity customers are present.

        It is the mean length of a cycle, from n plain ones, over `overflow_probability`.

        Examples
        --------
        >>> from scipy import stats
        >>> queue = Queue(stats.expon(), stats.expon(scale=1 / 2))
        >>> queue.time_to_overflow(10, 10_000, rng=1).agrees_with(2035)
        True
        """
        rng = arg.generator(rng)
        chance = self.overflow_probability(capacity, n, rng=rng)
        if chance.value == 0:
            raise ValueError("no twisted cycle overflowed: n must be larger")
        gap, service = self._interarrival.draw, self._service.draw
        length = Estimate.from_chunks(
            cycles(gap, service, capacity, size, rng)[1] for size in arg.chunk_sizes(chance.n, 16)
        )
        ratio = length.value / chance.value
        return Estimate(ratio, ratio * np.hypot(length.relative_error, chance.relative_error), n)
