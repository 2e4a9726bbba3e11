"""The ruin probability without simulation."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate, interpolate, linalg

from course_lib import _arguments as arg
from course_lib._arguments import Array
from course_lib.ruin.ladder import ladder, ladder_tails
from course_lib.ruin.model import RiskModel, has_loading, require_loading

MOST_POINTS = 2**17  # the work grows as the square of this
Solution = Callable[[RiskModel], Array]  # the probability of ruin at each reserve
Quantity = Callable[[Solution], Array]  # that itself, or its derivative


def _exponential(model: RiskModel, u: Array) -> Array:
    """The classical formula, or with interest Segerdahl's, as integrals that cannot overflow."""
    mean, c, delta = model.law.mean(), model.premium, model.interest
    if not delta:
        return model.load * np.exp(-(1 - model.load) * u / mean)

    def log_density(x: float) -> float:
        return (model.rate / delta - 1) * np.log1p(delta * x / c) - x / mean

    def log_mass(start: float) -> float:
        peak = max(start, ((model.rate - delta) * mean - c) / delta)
        top, marks = log_density(peak), mean * 4.0 ** np.arange(-8, 20)
        edges = np.unique(np.r_[peak - marks, peak, peak + marks].clip(start))
        parts = [
            integrate.quad(lambda x: np.exp(log_density(x) - top), a, b)[0]
            for a, b in zip(edges[:-1], edges[1:], strict=True)
        ]
        return top + np.log(model.rate / c * sum(parts))

    return np.exp(np.array([log_mass(x) for x in u]) - np.logaddexp(0, log_mass(0)))


def _renewal(load: Array, mass: Array) -> Array:
    """The solution of g[k] = (k == 0) + load[k] * sum of mass[j] g[k - j], a block at a time."""
    g, block = np.zeros(len(load)), 128
    recent = np.tril(linalg.toeplitz(mass[:block]))
    for start in range(0, len(g), block):
        end = min(start + block, len(g))
        size, factor = end - start, load[start:end]
        known = factor * np.convolve(mass[1:end], g[:start], "valid") if start else np.eye(size)[0]
        system = np.eye(size) - factor[:, None] * recent[:size, :size]
        g[start:end] = linalg.solve_triangular(system, known, lower=True, check_finite=False)
    return g


def _masses(model: RiskModel, u: Array, top: float, steps: int, reach: int) -> tuple[Array, Array]:
    """The store's stationary mass up to each u and above it, when the mass at 0 is 1.

    The mass G solves G = (atom at 0) + load(x) (G convolved with the ladder heights), where
    load(x) allows for the interest at level x. It is solved on a lattice with so many steps up
    to top, as far as reach * top. Each ladder height is shared between its two neighbouring lattice
    points so as to keep its mean. No term is negative, so tiny masses keep their digits.
    """

    def load_at(x: Array) -> Array:
        return model.load / (1 + model.interest * x / model.premium)

    size, h = steps * reach, top / steps
    far = (size + 1) * h * 1.05 ** np.arange(1, 600 if model.interest else 1)
    grid = np.append(h * np.arange(size + 2), far)
    at, between = ladder_tails(model.law, grid)
    load, tail = load_at(grid), between[: size + 1]  # the tail of a ladder height on the lattice
    if load[0] * (1 - tail[0]) >= 1:
        return np.nan * u, np.nan * u  # the lattice is too coarse for so negative a loading
    g = _renewal(load[: size + 1], -np.diff(tail, prepend=1))
    # What jumps past the end, and all that it brings about. Without interest this is exact.
    lands = -np.diff(at[size + 1 :])
    typical = lands @ np.sqrt(load[size + 1 : -1] * load[size + 2 :]) / (lands.sum() or 1)
    typical = typical or load[size]
    beyond = g @ tail[::-1] * typical / (1 - typical) if load[size] < 1 else np.nan
    below, above = np.cumsum(g) - g / 2, np.cumsum(g[::-1])[::-1] - g / 2 + beyond
    # A single ladder height is known exactly. Without it, the rest is smooth enough to interpolate.
    k = np.arange(1, steps + 1)
    single = load[k] * (tail[k - 1] + tail[k]) / 2
    rest = np.nan_to_num([below[k] + single, above[k] - single], nan=0, posinf=0)
    rest = interpolate.make_interp_spline(k, rest, axis=1)(u / h)
    single = load_at(u) * ladder(model.law).sf(u)
    total = below[steps] + above[steps]
    if not np.isfinite(total):
        total, rest[1] = np.nan, np.nan
    return np.where(u, rest[0] - single, 1), np.where(u, rest[1] + single, total - 1)


def _settled(model: RiskModel, u: Array, quantity: Quantity) -> Array:
    """The quantity on ever finer lattices, until it settles.

    It is NaN at any reserve so far below the largest that a lattice of its own costs less.
    """
    top, mean = u.max(), model.law.mean()
    anchor = max(top, mean) if model.interest else top

    def on_lattice(steps: int, reach: int) -> Array:
        if steps * reach > MOST_POINTS:
            instead = "by_twisting or " + (
                "by_regeneration" if model.interest else "by_conditioning"
            )
            raise ValueError(
                f"five digits would need more than {MOST_POINTS:,} grid points, because the "
                f"reserves that matter are too large beside the claims: use {instead}"
            )

        def psi(m: RiskModel) -> Array:
            below, above = _masses(m, u, anchor, steps, reach)
            if 0 < top < anchor:  # reserves below the mean claim get a lattice of their own
                return 1 - _masses(m, u, top, steps, 1)[0] / (below + above)
            return above / (below + above)

        with np.errstate(over="ignore", invalid="ignore"):
            return quantity(psi)

    steps, reach = (int(min(8 * anchor / mean, 512)), 2) if model.interest else (128, 1)
    value, largest = on_lattice(steps, reach), np.argmax(u)
    while model.interest:  # first go far enough
        further = on_lattice(steps, 2 * reach)
        if abs(further - value)[largest] <= 5e-7 * abs(further[largest]):
            break
        value, reach = further, 2 * reach
    extrapolated = np.nan * u
    while True:
        steps *= 2
        finer = on_lattice(steps, reach)
        before, extrapolated = extrapolated, finer + (finer - value) / 3  # the error goes as h**2
        settled = abs(extrapolated - before) <= 2e-6 * abs(extrapolated) + 1e-305
        settled &= (u == 0) | (u * steps >= 16 * top)
        if settled[u >= (top / 8 if steps * reach >= 4096 else 0)].all():
            return np.where(settled, extrapolated, np.nan)
        value = finer


def _solve(model: RiskModel, u: Array, quantity: Quantity) -> Array:
    """A quantity of the ruin probability, at a 1-D array of reserves."""
    if model.law.is_exponential:
        return quantity(lambda m: _exponential(m, u))
    model.law.require_known(u.max(initial=0))
    values = np.full(len(u), np.nan)
    if not model.interest:
        values[u == 0] = quantity(lambda m: np.array(m.load))
    while (left := np.isnan(values)).any():  # once, unless the reserves differ by orders of size
        values[left] = _settled(model, u[left], quantity)
    return values


def _reserves(u: ArrayLike) -> Array:
    reserves = arg.finite("u", u) if np.ndim(u) else np.array(arg.number("u", np.asarray(u).item()))
    arg.number("u", float(reserves.min(initial=0)), low=0)
    return reserves


def _shaped(values: Array, like: Array) -> Any:
    return values.reshape(like.shape) if like.ndim else float(values[0])


def exact(model: RiskModel, u: ArrayLike) -> Any:
    """The probability of ruin from the reserve u, to five significant digits.

    Exponential claims have a formula. For any others the renewal equation is solved numerically,
    on finer and finer grids until the result settles; if it does not, the error says so. An array
    of reserves gives an array, from one solution for all of them.

    Examples
    --------
    >>> from scipy import stats
    >>> round(exact(RiskModel(stats.lomax(2), rate=1, premium=1.5), u=4), 5)
    0.34498
    >>> exact(RiskModel([1, 1, 4], rate=1, premium=2.5), u=[0, 5, 20]).round(4).tolist()
    [0.8, 0.4173, 0.0519]
    """
    u = _reserves(u)
    if not has_loading(model) and not model.interest:
        return _shaped(np.ones(u.size), u)
    values = _solve(model, u.ravel(), lambda psi: psi(model))
    if np.any(values < 1e-300):
        raise ValueError(
            f"u must be smaller: from {u.max():g}, the probability is too small for a float"
        )
    return _shaped(values, u)


def exact_derivative(model: RiskModel, u: ArrayLike) -> Any:
    """The derivative of `exact` with respect to the rate of claims.

    Examples
    --------
    >>> from scipy import stats
    >>> round(exact_derivative(RiskModel(stats.expon(), 1, 1.5, interest=0.05), u=0), 5)
    0.56866
    """
    if not model.interest:
        require_loading(model)
    step = 1e-5 * model.rate * (1 if model.interest else 1 - model.load)
    up, down = (
        RiskModel(model.law, model.rate + s, model.premium, model.interest) for s in (step, -step)
    )
    u = _reserves(u)
    return _shaped(_solve(model, u.ravel(), lambda psi: (psi(up) - psi(down)) / (2 * step)), u)
