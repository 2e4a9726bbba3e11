"""From uniforms to other laws: inversion, composition and rejection (chapter 02)."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from course_lib import _arguments as arg
from course_lib._arguments import Array, Law, Seed
from course_lib._laws import as_law

__all__ = [
    "StepEnvelope",
    "composition",
    "normal_quantile",
    "rejection",
    "table_quantile",
    "truncated_quantile",
]


def inside(u: ArrayLike) -> Array:
    """Uniforms with 0 and 1 moved just inside the interval, where every quantile is finite."""
    return np.clip(arg.probabilities("u", u), 2.0**-53, 1 - 2.0**-53)


def normal_quantile(u: ArrayLike) -> Array:
    """Standard normals from uniforms. 0 and 1 give about -8.2 and 8.2 rather than infinity."""
    return special.ndtri(inside(u))


def table_quantile(u: ArrayLike, values: ArrayLike, probabilities: ArrayLike) -> Array:
    """Invert a finite table: the first value whose cumulative probability reaches u.

    Examples
    --------
    >>> table_quantile([0.3, 0.5, 0.6, 0.9], [0, 2, 4], [1 / 2, 3 / 8, 1 / 8]).tolist()
    [0, 0, 2, 4]
    """
    values, p = np.asarray(values), arg.weights("probabilities", probabilities)
    if values.shape != p.shape:
        raise ValueError(f"values must have one entry for each of the {p.size} probabilities")
    cumulative = np.cumsum(p[p > 0])
    cumulative[-1] = 1  # rounding may leave it just short, with no entry for the largest u
    return values[p > 0][np.searchsorted(cumulative, arg.probabilities("u", u))]


def truncated_quantile(u: ArrayLike, law: Law, low: float = -np.inf, high: float = np.inf) -> Array:
    """Invert a law conditioned on low < X <= high, however far in a tail that lies.

    Only the logarithm of the density is needed there. If SciPy cannot give it, the error says so.

    Examples
    --------
    >>> from scipy import stats
    >>> round(float(truncated_quantile(0.5, stats.norm(), low=200)), 4)
    200.0035
    """
    u, law = inside(u), as_law("law", law)
    if not low < high:
        raise ValueError(f"low must be below high, not {low} and {high}")
    return law.between(low, high, (u.min(initial=0.5), 1 - u.max(initial=0.5))).ppf(u)


def composition(weights: ArrayLike, laws: Sequence[Law], n: int, *, rng: Seed) -> Array:
    """n draws from a mixture: choose a law by its weight, then invert that law."""
    p, n, rng = arg.weights("weights", weights), arg.integer("n", n, 1, 10**9), arg.generator(rng)
    if len(laws) != len(p):
        raise ValueError(f"laws must have one entry for each of the {len(p)} weights")
    u = inside(rng.random((n, 2)))
    chosen, x = table_quantile(u[:, 0], np.arange(len(p)), p), np.empty(n)
    for j, law in enumerate(laws):
        x[chosen == j] = as_law(f"laws[{j}]", law).ppf(u[chosen == j, 1])
    return x


class StepEnvelope:
    """A staircase over the edges, continued past the last edge by an exponential tail.

    heights[j] is the height from edges[j] on; the last one is where the tail starts. Divided
    by its `area` the envelope is a density, with `pdf` and `ppf` like a SciPy law, so that
    `rejection(density, envelope, envelope.area, n, rng=rng)` samples under it.
    """

    def __init__(self, edges: ArrayLike, heights: ArrayLike, tail_rate: float) -> None:
        self.edges, self.heights = arg.samples("edges", edges), arg.samples("heights", heights)
        self.tail_rate = arg.positive("tail_rate", tail_rate)
        if np.any(np.diff(self.edges) <= 0):
            raise ValueError("edges must be increasing")
        if self.heights.shape != self.edges.shape or np.any(self.heights <= 0):
            raise ValueError("heights must hold one number above 0 for each edge")
        areas = self.heights * np.append(np.diff(self.edges), 1 / self.tail_rate)
        self.area = float(areas.sum())
        self._area_before = np.cumsum(areas) - areas

    def pdf(self, y: ArrayLike) -> Array:
        """The height of the envelope over its area."""
        y = np.asarray(y, dtype=float)
        piece = np.searchsorted(self.edges, y, side="right") - 1
        decay = np.exp(-self.tail_rate * np.maximum(y - self.edges[-1], 0))
        return np.where(piece < 0, 0.0, self.heights[piece] * decay / self.area)

    def ppf(self, u: ArrayLike) -> Array:
        """Composition with a single uniform: u picks the piece, and what is left, the place."""
        u = inside(u)
        piece = np.maximum(np.searchsorted(self._area_before, u * self.area) - 1, 0)
        flat = self.edges[piece] + (u * self.area - self._area_before[piece]) / self.heights[piece]
        tail_share = self.heights[-1] / self.tail_rate / self.area
        tail = self.edges[-1] - np.log((1 - u) / tail_share) / self.tail_rate
        return np.where(piece == len(self.edges) - 1, tail, flat)


def rejection(
    density: Callable[[Array], ArrayLike], proposal: Law, bound: float, n: int, *, rng: Seed
) -> Array:
    """n draws from a density, known up to a constant, that lies under bound * proposal.pdf.

    It raises ValueError if a candidate shows the envelope dipping under the density, or if
    fewer than one candidate in 100,000 is accepted.

    Examples
    --------
    >>> from scipy import stats
    >>> x = rejection(lambda y: y * (1 - y), stats.uniform(), 1 / 4, 1000, rng=1)
    >>> x.shape
    (1000,)
    """
    bound, n, rng = arg.positive("bound", bound), arg.integer("n", n, 1, 10**9), arg.generator(rng)
    if not isinstance(proposal, StepEnvelope):
        proposal = as_law("proposal", proposal)
        if proposal.has_atoms:
            raise ValueError("proposal must be a continuous law, with no atoms")
    kept, accepted, tried = [], 0, 0
    while accepted < n:
        u = inside(rng.random((min(max(2 * n, tried, 64), arg.CHUNK), 2)))
        y = proposal.ppf(u[:, 0])
        target, envelope = arg.evaluate(density, y, "density"), bound * proposal.pdf(y)
        if np.any(target < 0):
            raise ValueError(f"density must not be negative, but is at {y[target.argmin()]:.4g}")
        if np.any(target > envelope * (1 + 1e-9)):
            worst = np.argmax(target - envelope)
            raise ValueError(
                f"bound is too small: at {y[worst]:.4g} the density is {target[worst]:.4g} "
                f"and the envelope only {envelope[worst]:.4g}"
            )
        kept.append(y[u[:, 1] * envelope < target])
        accepted, tried = accepted + len(kept[-1]), tried + len(y)
        if tried > 10**6 and accepted < 1e-5 * tried:
            raise ValueError(
                f"only {accepted} of {tried:,} candidates were accepted: "
                "use a smaller bound, or a proposal closer to the density"
            )
    return np.concatenate(kept)[:n]
