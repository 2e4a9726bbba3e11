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
        self._plain, self._places = plain, _PLACES[[0, 3]] if is_discrete else _PLACES
        self._made: dict[int, tuple[list[Array], float]] = {}

    def _fit(self, slots: int) -> tuple[list[Array], float]:
        """The coefficients from the highest power down, and the share of slots that are marked."""
        y = self._plain((np.arange(slots) + self._places[:, None]) / slots)
        terms, rise = [y[0]], y - y[0]
        if len(y) == 2:  # a discrete law needs only constants
            wrong = rise[1] != 0
        else:
            cubics = np.linalg.inv(_POWERS[:4]) @ rise[:4]
            error = np.abs(_POWERS[4:] @ cubics - rise[4:]).max(axis=0)
            wrong = error > 3e-11 * slots * np.abs(rise[3]) + 1e-15 * np.abs(y[0])
            terms = [*cubics[:3], y[0] + cubics[3]]
        return [*terms[:-1], np.where(wrong, np.nan, terms[-1])], wrong.mean()

    def __call__(self, u: Array) -> Array:
        if len(u) < 1000:  # a few draws do not repay the set-up
            return self._plain(u)
        for slots in 2**12, 2**14, 2**16, 2**18, 2**20:
            if slots not in self._made:
                self._made[slots] = self._fit(slots)
            terms, share = self._made[slots]
            if share < 0.05 or slots > len(u):
                break
        y = np.empty(len(u))
        for start in range(0, len(u), _BLOCK):
            s, part = u[start : start + _BLOCK] * slots, y[start : start + _BLOCK]
            slot = s.astype(np.intp)
            terms[0].take(slot, out=part, mode="clip")
            if len(terms) > 1:
                s -= slot
                for term in terms[1:]:
                    part *= s
                    part += term.take(slot, mode="clip")
        marked = np.flatnonzero(np.isnan(y))
        if len(marked):
            y[marked] = self._plain(u[marked])
        return y
