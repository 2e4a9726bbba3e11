"""The ruin probability without simulation."""

import dataclasses
from collections.abc import Callable

import numpy as np
from scipy import integrate

from course_lib import _arguments as arg
from course_lib._laws import is_exponential
from course_lib.ruin.ladder import ladder_tails
from course_lib.ruin.model import RiskModel, require_loading

MOST_POINTS = 2**17  # the work grows as the square of this
Solution = Callable[[RiskModel], float]


def _exponential(model: RiskModel, u: float) -> float:
    """The classical formula, or with interest Segerdahl's, as integrals that cannot overflow."""
    mean, c, delta = model.claims.mean(), model.premium, model.interest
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

    return np.exp(log_mass(u) - np.logaddexp(0, log_mass(0)))


def _masses(model: RiskModel, u: float, steps: int, reach: int) -> tuple[float, float]:
    """The store's stationary mass up to u and above it, when the mass at 0 is 1.

    The mass G solves G = (atom at 0) + load(x) (G convolved with the ladder heights), where
    load(x) allows for the interest at level x. It is solved on a lattice with so many steps up
    to u, as far as reach * u. Each ladder height is shared between its two neighbouring lattice
    points so as to keep its mean. No term is negative, so tiny masses keep their digits.
    """
    size, h = steps * reach, u / steps
    far = (size + 1) * h * 1.05 ** np.arange(1, 600)
    grid = np.append(h * np.arange(size + 2), far)
    at, between = ladder_tails(model.claims, grid)
    load = model.load / (1 + model.interest * grid / model.premium)
    tail = between[: size + 1]  # of a ladder height on the lattice
    stay, backwards = 1 - tail[0], (-np.diff(tail))[::-1].copy()
    if load[0] * stay >= 1:
        return np.nan, np.nan  # the lattice is too coarse for so negative a loading
    g = np.empty(size + 1)
    with np.errstate(over="ignore", invalid="ignore"):
        for k in range(size + 1):
            g[k] = (load[k] * (g[:k] @ backwards[size - k :]) + (k == 0)) / (1 - load[k] * stay)
        # What jumps past the end, and all that it brings about. Without interest this is exact.
        lands = -np.diff(at[size + 1 :])
        typical = lands @ np.sqrt(load[size + 1 : -1] * load[size + 2 :]) / (lands.sum() or 1)
        typical = typical if model.interest and typical else load[size]
        beyond = g @ tail[::-1] * typical / (1 - typical) if load[size] < 1 else np.nan
    # A single ladder height is known exactly, which matters where its density jumps.
    excess = load[steps] * ((tail[steps - 1] + tail[steps]) / 2 - at[steps])
    below = g[:steps].sum() + g[steps] / 2 + excess
    return below, g[steps] / 2 + g[steps + 1 :].sum() + beyond - excess


def _refuse(model: RiskModel) -> ValueError:
    instead = (
        "by_twisting or by_regeneration" if model.interest else "by_twisting or by_conditioning"
    )
    return ValueError(
        f"five digits would need more than {MOST_POINTS:,} grid points, because the reserves "
        f"that matter are too large beside the claims: use {instead}"
    )


def _solve(model: RiskModel, u: float, quantity: Callable[[Solution], float]) -> float:
    """Compute a quantity from the ruin probability on ever finer lattices, until it settles."""
    if is_exponential(model.claims):
        return float(quantity(lambda m: _exponential(m, u)))
    if u == 0 and not model.interest:
        return quantity(lambda m: m.load)
    anchor = max(u, model.claims.mean()) if model.interest else u

    def on_lattice(steps: int, reach: int) -> float:
        if steps * reach > MOST_POINTS:
            raise _refuse(model)

        def psi(m: RiskModel) -> float:
            below, above = _masses(m, anchor, steps, reach)
            if u == anchor:
                return above / (below + above)
            # A reserve below the mean claim gets a lattice of its own.
            return 1 - (_masses(m, u, steps, 1)[0] if u else 1) / (below + above)

        return quantity(psi)

    steps, reach = (
        (int(min(8 * anchor / model.claims.mean(), 512)), 2) if model.interest else (128, 1)
    )
    value = on_lattice(steps, reach)
    while model.interest:  # first go far enough
        further = on_lattice(steps, 2 * reach)
        if abs(further - value) <= 5e-7 * abs(further):
            break
        value, reach = further, 2 * reach
    extrapolated = np.nan
    while True:
        steps *= 2
        finer = on_lattice(steps, reach)
        before, extrapolated = extrapolated, finer + (finer - value) / 3  # the error goes as h**2
        if abs(extrapolated - before) < 2e-6 * abs(extrapolated):
            return float(extrapolated)
        value = finer


def exact(model: RiskModel, u: float) -> float:
    """The probability of ruin from the reserve u, to five significant digits.

    Exponential claims have a formula. For any others the renewal equation is solved numerically,
    on finer and finer grids until the result settles; if it does not, the error says so.

    Examples
    --------
    >>> from scipy import stats
    >>> round(exact(RiskModel(stats.lomax(2), rate=1, premium=1.5), u=4), 5)
    0.34498
    """
    u = arg.number("u", u, low=0)
    if model.load >= 1 and not model.interest:
        return 1.0
    value = _solve(model, u, lambda psi: psi(model))
    if value < 1e-300:
        raise ValueError(f"u must be smaller: from {u:g}, the probability is too small for a float")
    return value


def exact_derivative(model: RiskModel, u: float) -> float:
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
    up, down = (dataclasses.replace(model, rate=model.rate + s) for s in (step, -step))
    return _solve(model, arg.number("u", u, low=0), lambda psi: (psi(up) - psi(down)) / (2 * step))
