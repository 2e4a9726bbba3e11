"""Rank-1 lattices with a random shift."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats.qmc import QMCEngine

from course_lib import _arguments as arg
from course_lib._arguments import Array, Seed
from course_lib._reliability import warn
from course_lib.qmc.search import generating_vector

EDGE = 2.0**-53


def checked_vector(vector: ArrayLike | None, n: int, dim: int) -> Array:
    if vector is None:
        return generating_vector(n, dim)
    if np.shape(vector) != (dim,) or np.asarray(vector).dtype.kind not in "iu":
        raise ValueError(f"vector must hold {dim} integers, one for each dimension")
    return np.asarray(vector, dtype=np.int64) % arg.integer("n", n, 2, 2**31)


def lattice_points(vector: Array, n: int, start: int, count: int) -> Array:
    return np.arange(start, start + count)[:, None] * vector % n / n


def randomised(points: Array, shift: Array, baker: bool) -> Array:
    """Shift modulo 1, fold if asked, and stay off 0 and 1, where quantiles are infinite."""
    u = points + shift
    if baker:  # 1 - |2 frac(u) - 1| is twice the distance to the nearest integer
        u -= np.rint(u)
        np.abs(u, out=u)
        u *= 2
    else:
        u -= np.floor(u)
    return u.clip(EDGE, 1 - EDGE, out=u)


class Lattice(QMCEngine):
    """The n points (i * vector / n + shift) modulo 1, in d dimensions, as a SciPy engine.

    The points are even only as a whole, so draw all n of them: it warns if the first draw takes
    fewer. In `scipy.integrate.qmc_quad`, n is to equal `n_points`.

    Parameters
    ----------
    vector : d integers, optional
        By default, `generating_vector(n, d)`.
    scramble : bool
        Whether to add a random shift; SciPy's engines all give their randomisation this name.
        Without it the first point is 2**-53, next to the corner 0.
    baker : bool
        Whether to apply the baker's transform, u -> 1 - abs(2 u - 1), after the shift.
    seed :
        SciPy's older name for rng, by which its own tools make copies of an engine.

    Examples
    --------
    >>> (5 * Lattice(2, 5, scramble=False).random(5)).round().tolist()
    [[0.0, 0.0], [1.0, 2.0], [2.0, 4.0], [3.0, 1.0], [4.0, 3.0]]
    """

    def __init__(
        self,
        d: int,
        n: int = 1024,
        *,
        vector: ArrayLike | None = None,
        scramble: bool = True,
        baker: bool = False,
        rng: Seed | None = None,
        seed: Seed | None = None,
    ) -> None:
        d, self.n, self.baker = arg.integer("d", d, 1), arg.integer("n", n, 2), baker
        rng = seed if rng is None else rng
        super().__init__(d=d, rng=None if rng is None else arg.generator(rng))
        self.vector, self.scramble = checked_vector(vector, self.n, d), scramble
        self.shift = self.rng.random(d) if scramble else np.zeros(d)
        # From these, qmc_quad makes the same lattice with other shifts.
        self._init_quad = {"d": d, "n": self.n, "vector": self.vector, "baker": baker}

    def _count(self, n: int) -> int:
        name = f"the number of points, of which a lattice of n = {self.n:,} has only so many left,"
        return arg.integer(name, n, 0, self.n - self.num_generated)

    def fast_forward(self, n: int) -> "Lattice":
        """Skip n points."""
        self.num_generated += self._count(n)
        return self

    def _random(self, n: int = 1, *, workers: int = 1) -> Array:
        n = self._count(n)
        if self.num_generated == 0 and 0 < n < self.n:
            warn(
                f"the first {n:,} of a lattice's {self.n:,} points are not spread evenly. Use all "
                "of them, or make a Lattice with as many points as you need"
            )
        points = lattice_points(self.vector, self.n, self.num_generated, n)
        return randomised(points, self.shift, self.baker)
