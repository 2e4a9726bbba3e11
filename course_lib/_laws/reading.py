"""Read one of SciPy's laws into cells, and hold what it says against itself.

Only the density is taken, because SciPy has a formula for nearly every density, whereas its tails,
quantiles, means and draws are often worked out roughly. The density must integrate to 1, the
quantiles must agree with it, and what is missing is looked for in the distribution function.
"""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from course_lib._arguments import Array, Law
from course_lib._laws.cells import DERIVATIVE, LOWEST, NARROW, Cells, atoms, joined
from course_lib._laws.fitting import fitted
from course_lib._laws.law import CheckedLaw
from course_lib._laws.tails import continued

Function = Callable[[Array], Array]
LEVELS = np.array([0.001, 0.1, 0.3, 0.5, 0.7, 0.9, 0.999])


def quietly(function: Callable[..., Any], *arguments: Any) -> Array:
    """Call one of SciPy's functions far out, where it may complain, overflow or give up."""
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        try:
            return np.asarray(function(*arguments), dtype=float)
        except (ArithmeticError, RuntimeError, ValueError):
            y = np.asarray(arguments[0]) if arguments else np.zeros(())
            if y.ndim == 0 or len(y) <= 1:
                return np.full(y.shape, np.nan)
            return np.concatenate([quietly(function, half) for half in np.array_split(y, 2)])


def _has_formula(law: Law, method: str) -> bool:
    """False if a frozen law's class leaves this to SciPy's generic numerical methods."""
    family = type(getattr(law, "dist", law))
    return getattr(family, method, 0) is not getattr(stats.rv_continuous, method)


def _has_density(law: Law) -> bool:
    return _has_formula(law, "_pdf") or _has_formula(law, "_logpdf")


def _quantiles(law: Law, levels: Array = LEVELS) -> Array:
    return quietly(law.ppf if hasattr(law, "ppf") else law.icdf, levels)


def _landmarks(law: Law) -> Array:
    """Places at which a histogram or a mixture may have a feature too narrow to stumble on."""
    bins, (low, high) = getattr(getattr(law, "dist", None), "_hbins", None), law.support()
    if bins is not None:
        return low + (high - low) * (bins - bins[0]) / (bins[-1] - bins[0])
    parts = getattr(law, "components", [])
    return np.array([[*_quantiles(part), *part.support()] for part in parts]).ravel()


def _differentiated(law: Law, y: Array) -> Array:
    """The log density in each row of nodes, from a law that has only a distribution function."""
    below = law.cdf(y)
    rising = np.where(below[:, :1] > 0.5, -law.sf(y), below)
    return np.log((rising - rising[:, :1]) @ DERIVATIVE / (y[:, -1:] - y[:, :1]) * (1 - 2e-9))


def _spread_out(logpmf: Function, low: float, high: float, y: Array) -> Array:
    """A log density that passes smoothly through the chances of the whole numbers."""
    k = np.clip(np.rint(y), low + 1, high - 1)
    before, at, after, s = logpmf(k - 1), logpmf(k), logpmf(k + 1), y - k
    return at + s * (after - before) / 2 + s * s * (after - 2 * at + before) / 2


def _outwards(log_density: Function | None, start: float, step: float, end: float) -> Array:
    """Edges whose distance from start doubles, up to the end or to where the density gives out."""
    edges = start + step * (2.0 ** np.arange(min(400, np.log2(1e300) - np.log2(abs(step)))) - 1)
    if np.isfinite(end):
        return np.append(edges[(end - edges) / step > 1e-3 * abs((end - start) / step)], end)
    if log_density is None:
        return edges
    for count in 8, 30, len(edges):  # in stages, as some densities are slow
        gone = np.flatnonzero(~(quietly(log_density, edges[1:count]) > LOWEST))
        if len(gone):
            return edges[: gone[0] + 2]
    return edges


def _closed(cells: Cells, ends: tuple[float, float], grid: float | None = None) -> CheckedLaw:
    """The law, with a support that ends wherever the density plainly does."""
    if not len(cells):
        return CheckedLaw(cells, ends)
    found, centre = [], cells.left[np.argmax(cells.log_mass)]
    for side, end in zip((-1, 1), ends, strict=True):
        reach = cells.right[-1] if side > 0 else cells.left[0]
        outer = side * (cells.left + cells.width / 2 - (centre + reach) / 2) >= 0
        if np.isinf(end) and cells.log_mass[outer].max() > np.log(1e-6):
            end = reach
        elif np.isinf(end):
            cells = continued(cells, side, grid)
        found.append(float(end))
    return CheckedLaw(cells, (found[0], found[1]), grid)


def from_density(law: Law, marks: Array, ends: tuple[float, float]) -> CheckedLaw:
    """The cells of its density, unchecked. The marks say where its bulk is."""
    has_density = _has_density(law)
    log_density = law.logpdf if has_density else partial(_differentiated, law)
    marks = marks[np.isfinite(marks)]
    clear = np.abs(marks[:, None] - ends).min(axis=1) > 1e-200 + 100 * NARROW * np.abs(marks)
    marks = np.unique(marks[clear & (marks > ends[0]) & (marks < ends[1])])
    if not len(marks):
        marks = np.array([np.clip(0, *ends)])
    steps = np.diff(marks)[[0, -1]] if len(marks) > 1 else np.zeros(2)
    steps = np.maximum(steps, 1e-6 * np.ptp(marks) or abs(marks[0]) or 1) * [-1, 1]
    sides = zip(marks[[0, -1]], steps, ends, strict=True)
    outer = [_outwards(log_density if has_density else None, *side) for side in sides]
    edges = np.unique(np.concatenate([marks, *outer]))
    edges = np.union1d(edges, np.clip(0, edges[0], edges[-1]))
    low, high = np.where(np.isinf(ends), marks[[0, -1]], ends)
    return _closed(fitted(partial(quietly, log_density), edges, (low, high)), ends)


def _missing(law: Law, found: CheckedLaw, ends: tuple[float, float]) -> tuple[Array, Array, Array]:
    """By bisection, the intervals in which the distribution function outgrows the density."""
    total = np.exp(found.log_total) if len(found.cells) else 0

    def excess(y: Array) -> Array:
        return quietly(law.cdf, y) - (total * found.cdf(y) if total else 0)

    first = np.nextafter(ends[0], -np.inf)  # so that an atom at the very start is inside
    edges = np.concatenate([[first], ends, found.cells.left, found.cells.right, _quantiles(law)])
    edges = np.unique(edges[~np.isnan(edges)].clip(-1e300, 1e300))
    left, right = edges[:-1], edges[1:]
    smallest = 1e-60 * np.ptp(_quantiles(law)) or 1e-300
    while True:
        mass = excess(right) - excess(left)
        left, right, mass = (x[mass > 1e-12] for x in (left, right, mass))
        wide = right - left > np.maximum(2 * NARROW * np.maximum(-left, right), smallest)
        if not wide.any() or len(left) > 2000:
            return left, right, mass
        middle = left[wide] / 2 + right[wide] / 2
        left, right = np.sort(np.append(left, middle)), np.sort(np.append(right, middle))


def _roundest(left: float, right: float) -> float:
    """The number with the fewest digits in an interval: where an atom is meant to be."""
    tries = (float(f"{left / 2 + right / 2:.{digits}e}") for digits in range(17))
    return 0.0 if left <= 0 <= right else next(y for y in tries if left <= y <= right)


def _completed(found: CheckedLaw, left: Array, right: Array, mass: Array) -> CheckedLaw:
    """Add masses on narrow intervals: as atoms, or as cells where the density is singular."""
    cells, slivers = found.cells, np.zeros(len(mass), bool)
    if len(cells):
        reach = 10 * (right - left)
        nearby = np.exp(found.log_total) * (found.cdf(right + reach) - found.cdf(left - reach))
        slivers = mass < 1000 * nearby
        cells = cells.cut([*left[slivers], *right[slivers]])
    places = [_roundest(a, b) for a, b in zip(left[~slivers], right[~slivers], strict=True)]
    values, which = np.unique(np.clip(places, *found.ends), return_inverse=True)
    for a, b, extra in zip(left[slivers], right[slivers], mass[slivers], strict=True):
        inside = (cells.left >= a) & (cells.right <= b)
        log = np.log(extra + np.exp(cells.log_mass[inside]).sum())
        cells = joined(cells[~inside], Cells(np.array([a]), np.array([b]), np.array([[log]])))
    cells = cells.cut(values) if len(cells) else cells
    cells = joined(cells, atoms(values, np.log(np.bincount(which, mass[~slivers]))))
    return CheckedLaw(cells, found.ends if len(found.cells) else (values[0], values[-1]))


def _mass(law: CheckedLaw) -> float:
    return float(np.exp(min(law.log_total, 700))) if len(law.cells) else 0.0


def _continuous(law: Law) -> CheckedLaw:
    ends, quantiles = (float(law.support()[0]), float(law.support()[1])), _quantiles(law)
    marks = np.append(quantiles, _landmarks(law))
    if getattr(getattr(law, "dist", None), "name", "") == "vonmises":
        ends = stats.vonmises_line(*law.args, **law.kwds).support()  # one turn of its circle
    for _ in range(2):
        found = from_density(law, marks, ends)
        if _mass(found) > 1 - 1e-11 or not _has_formula(law, "_cdf"):
            break
        left, right, mass = _missing(law, found, ends)
        if 0 < len(mass) <= 2000:
            whole = _completed(found, left, right, mass)
            found = whole if abs(_mass(whole) - 1) < abs(_mass(found) - 1) else found
        if _mass(found) > 1 - 1e-6:
            break
        marks = np.append(marks, left[:: len(left) // 50 + 1])  # a bump that the nodes missed?
    _require_mass(found, "density integrates")
    blur = 1e-9 * np.abs(quantiles) + 1e-12 * np.ptp(quantiles)
    low, high = found.cdf(quantiles - blur - 1e-300), found.cdf(quantiles + blur)
    if np.sum((low > LEVELS + 1e-3) | (high < LEVELS - 1e-3)) > 2:  # SciPy may get a few wrong
        raise ValueError("its density and its distribution function describe different laws")
    if not found.has_atoms and _has_density(law):
        found.formula_density = partial(quietly, law.logpdf)
    return found


def _require_mass(found: CheckedLaw, what: str) -> None:
    if abs(_mass(found) - 1) > 1e-6:
        raise ValueError(f"as SciPy computes it, its {what} to {_mass(found):.7g}, and not to 1")


def _discrete(law: Law) -> CheckedLaw:
    shift = 0.0
    if hasattr(law, "dist"):  # SciPy loses atoms when it takes off a shift that is not whole
        shapes, keywords = law.args[: law.dist.numargs], dict(law.kwds)
        shift = float(keywords.pop("loc", sum(law.args[law.dist.numargs :])))
        if hasattr(law.dist, "xk"):
            cells = atoms(law.dist.xk + shift, quietly(np.log, law.dist.pk))
            return CheckedLaw(cells, (float(cells.left[0]), float(cells.left[-1])))
        law = law.dist(*shapes, **keywords)
    low, high = map(float, law.support())
    first, last = low, high
    if high - low > 2**17:
        bulk = _quantiles(law, LEVELS[2:5])
        reach = min(2**12 + 50 * np.ptp(bulk), 2**16)
        first, last = max(low, bulk[1] - reach), min(high, bulk[1] + reach)
    values = np.arange(first, last + 1)
    log = quietly(law.logpmf, values)
    if np.isinf(high - low) and np.isneginf(log[[0, -1]]).any():
        log[log < -690] = -np.inf  # about to underflow, and losing digits
    cells, density = atoms(values, log), partial(_spread_out, law.logpmf, low, high)
    for side, start, end in (-1, first, low), (1, last, high):
        if start != end and np.isfinite(log[-(side > 0)]):
            edges = _outwards(density, start + side / 2, side * 1024.0, end + side / 2)
            cells = joined(cells, fitted(partial(quietly, density), np.sort(edges), (start, start)))
    cells = Cells(cells.left + shift, cells.right + shift, cells.log)
    found = _closed(cells, (low + shift, high + shift), shift if high - low > 2**17 else None)
    _require_mass(found, "probabilities sum")
    return found


def read(law: Law) -> CheckedLaw:
    """A frozen law, or one of SciPy's newer random variables."""
    kinds = [kind.__name__ for kind in type(getattr(law, "dist", law)).__mro__]
    found = (_discrete if {"rv_discrete", "DiscreteDistribution"} & {*kinds} else _continuous)(law)
    found.source = law
    if hasattr(law, "dist") and _has_formula(law, "_stats") and np.isfinite(found.mean()):
        mean = float(quietly(law.mean))  # which has the last digits right, if it is right at all
        if abs(mean - found.mean()) < 1e-9 * (abs(mean) + np.ptp(found.ppf([0.1, 0.9]))):
            found.formula_mean = mean
    return found
