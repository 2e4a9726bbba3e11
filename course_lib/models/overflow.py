"""The busy cycles of a queue, cut short if it overflows."""

import numpy as np

from course_lib._arguments import Array
from course_lib._laws import Sampler


def cycles(
    gap: Sampler, service: Sampler, capacity: int, size: int, rng: np.random.Generator
) -> Array:
    """Run from a first arrival until one finds the queue empty, or brings it up to capacity.

    The rows of the result say, for each cycle: whether it overflowed, how long it lasted, how many
    gaps between arrivals were drawn, and how many services were drawn and their total.
    """
    # One column a running cycle. Arrival and departure are the times of the next of each.
    arrival, departure = gap(size, rng), service(size, rng)
    state = np.array([arrival, departure, *np.ones((3, size))])
    ended = []
    while state.shape[1]:
        arrival, departure, present, gaps, services = state  # views of its rows
        arrives = arrival < departure * (1 - 1e-12)  # a tie stays one, whatever the rounding
        present += np.where(arrives, 1, -1)
        done = (present == 0) | (present == capacity)
        ended.append(np.array([present > 0, arrival, gaps, services, departure])[:, done])
        for clock, count, draw, chosen in (
            (arrival, gaps, gap, arrives & ~done),
            (departure, services, service, ~arrives & ~done),
        ):
            clock[chosen] += draw(np.count_nonzero(chosen), rng)
            count += chosen
        state = state[:, ~done]
    return np.concatenate(ended, axis=1)
