"""The fast way to draw: look the quantile up, instead of searching for its cell."""

from collections.abc import Callable

import numpy as np

from course_lib._arguments import Array

_BLOCK = 2**14  # draws at a time, so that the temporaries stay in cache
# A cubic goes through the first four places of a slot, and is tried at the other two. They are
# uneven, so that no staircase can pass for a line.
_PLACES = np.array([1e-9, 0.27, 0.71, 1 - 1e-9, 0.13, 0.52])
_POWERS = np.vander(_PLACES, 4)


class Guide:
    """A quantile function on [0, 1), as one cubic in each of thousands of equal slots.

    A slot in which no cubic is right to 3e-11 in probability (in a far tail, at a jump) is marked
    NaN, and there the plain function is called. So the tails lose nothing.
    """

    def __init__(self, plain: Callable[[Array], Array], is_discrete: bool) -> None:
        self._plain = plain
        for self._slots in 2**12, 2**14, 2**16, 2**18, 2**20:
            places = _PLACES[[0, 3]] if is_discrete else _PLACES
            y = plain((np.arange(self._slots) + places[:, None]) / self._slots)
            start, rise = y[0], y - y[0]
            if is_discrete:
                terms, wrong = [], rise[1] != 0
            else:
                cubics = np.linalg.solve(_POWERS[:4], rise[:4])
                error = np.abs(_POWERS[4:] @ cubics - rise[4:]).max(axis=0)
                allowed = 3e-11 * self._slots * np.abs(rise[3]) + 1e-15 * np.abs(start)
                terms, start, wrong = list(cubics[:3]), start + cubics[3], error > allowed
            self._terms = [*terms, np.where(wrong, np.nan, start)]
            if wrong.mean() < 0.04:
                break

    def __call__(self, u: Array) -> Array:
        y = np.empty(len(u))
        for start in range(0, len(u), _BLOCK):
            s, part = u[start : start + _BLOCK] * self._slots, y[start : start + _BLOCK]
            slot = s.astype(np.intp)
            self._terms[0].take(slot, out=part, mode="clip")
            if len(self._terms) > 1:
                s -= slot
                for term in self._terms[1:]:
                    part *= s
                    part += term.take(slot, mode="clip")
        marked = np.flatnonzero(np.isnan(y))
        if len(marked):
            y[marked] = self._plain(u[marked])
        return y
