"""The labs of chapter 07."""

from functools import lru_cache

import numpy as np

from course_lib import adaptive, qmc, style
from course_lib._arguments import Array
from course_lib.estimate import Estimate
from course_lib.labs.machinery.canvas import Canvas
from course_lib.labs.machinery.controls import menu, slider, steps
from course_lib.labs.machinery.drawing import curves, histogram, normals
from course_lib.labs.machinery.lab import Lab, Nonsense
from course_lib.models import AsianCall
from course_lib.variates import normal_quantile


def _learn(z: Array, values: Array) -> Array:
    """Newton's iterates from these draws; without a hit there is nothing to learn."""
    start = np.zeros(z.shape[1])
    if not values.any():
        return start[None]
    return adaptive.newton(z[values != 0], 2 * np.log(values[values != 0]), start)


def newton_steps() -> Lab:
    """Newton's method on the estimated second moment, one step at a time."""
    canvas = Canvas({"xlabel": "shift θ", "xlim": (-0.5, 4.5)})
    (ax,) = canvas.axes
    ax.yaxis.set_label_coords(-0.06, 0.5)  # room for the longest ticks
    ax.ticklabel_format(axis="y", scilimits=(0, 3), useMathText=True)
    grid = np.linspace(-0.5, 4.5, 101)

    def draw(count: int, use_log: bool, strike: float, n: int, seed: int) -> str:
        z = normals(seed, 10_000)[:n]
        z = z[z > np.log(strike)]
        if not len(z):
            raise Nonsense("No draw has a payoff, so the estimated second moment is 0 everywhere.")
        squares = (np.exp(z) - strike) ** 2

        def terms(theta: Array) -> Array:
            return squares * np.exp(np.multiply.outer(theta, -z) + (theta**2 / 2)[..., None])

        iterates = [np.array(0.0)]
        for _ in range(count + 1):
            weights, gap = terms(iterates[-1]), iterates[-1] - z
            slope, curvature = (np.average(x, weights=weights) for x in (gap, 1 + gap**2))
            curvature -= use_log * slope**2
            iterates.append(np.array(iterates[-1] - slope / curvature))
        best = _learn(z[:, None], np.exp(z) - strike)[-1]
        lowest, at = terms(best).sum(), np.array(iterates[:-1])
        curve, heights = (terms(x).sum(axis=1) / lowest for x in (grid, at))
        change = slope * (grid - at[-1]) + curvature * (grid - at[-1]) ** 2 / 2
        parabola = heights[-1] * (1 + change)
        if use_log:
            curve, heights, parabola = np.log(curve), np.log(heights), np.log(heights[-1]) + change
        top = next(t for t in 4.0 ** np.arange(1, 12) * (1 if use_log else 2) if t > heights[-1])
        ax.set(ylim=(-top / 20, top), ylabel="log of " * use_log + "second moment / its minimum")
        ax.plot(grid, curve, color=style.EXACT, label="from the draws")
        ax.plot(grid, parabola, "--", color=style.OTHER, label="the next step's parabola")
        ax.plot(at, heights, "o", color=style.METHOD, label="Newton's iterates")
        ax.plot(at[-1], heights[-1], "o", ms=11, mfc="none", color=style.METHOD)
        return (
            f"At step {count}, θ = {at[-1]:.4f}. "
            f"The minimum, from {len(z):,} draws that pay, is at {best[0]:.4f}."
        )

    return Lab(
        "Newton's method",
        canvas,
        draw,
        count=slider("steps taken", range(15), 1, keep=range(15)),
        use_log=menu("Newton applied to", {"the second moment": False, "its logarithm": True}),
        strike=slider("strike K", [0.5, 1, 2, 5, 10, 20, 30], 1),
        n=slider("draws", [30, 100, 300, 1000, 3000, 10_000], 10_000),
    )


def _average_call(z: Array, strike: float) -> Array:
    return np.maximum(np.exp(z).mean(axis=-1) - strike, 0)


@lru_cache(maxsize=64)
def _reference(strike: float, d: int) -> float:
    def wide(u: Array) -> Array:  # draws of twice the spread reach every way in which it pays
        z = 2 * normal_quantile(u)
        return _average_call(z, strike) * 2**d * np.exp(-3 / 8 * (z**2).sum(axis=1))

    return qmc.integrate(wide, d, 2**14, replications=2, rng=1).value


def adaptive_histograms() -> Lab:
    """A hundred runs of the crude estimator and of the adaptive one."""
    canvas = Canvas(
        {"xlabel": "estimate / true value", "ylabel": "density", "xlim": (0, 2), "ylim": (0, 20)}
    )
    (ax,) = canvas.axes
    ax.axvline(1, color=style.EXACT, linewidth=1, label="true value")

    def draw(strike: float, n: int, d: int, seed: int) -> str:
        z = normals(seed, 100, 400, 4)[:, :n, :d]
        values = _average_call(z, strike)
        theta = np.array([_learn(*run)[-1] for run in zip(z, values, strict=True)])[:, None]
        weights = np.exp(-((z + theta / 2) * theta).sum(axis=-1))
        crude = values.mean(axis=1) / _reference(strike, d)
        learnt = (_average_call(z + theta, strike) * weights).mean(axis=1) / _reference(strike, d)
        histogram(ax, crude, np.linspace(0, 2, 81), color=style.CRUDE, label="no shift")
        histogram(ax, learnt, np.linspace(0, 2, 81), color=style.METHOD, label="learnt shift")
        return (
            f"Mean of the runs over the true value: {Estimate.from_samples(crude):s} without a "
            f"shift, {Estimate.from_samples(learnt):s} with. The mean squared error is divided "
            f"by {np.mean((crude - 1) ** 2) / np.mean((learnt - 1) ** 2):.1f}."
        )

    return Lab(
        "a hundred runs",
        canvas,
        draw,
        strike=slider("strike K", [0.5, 1, 2, 3, 5, 10], 1),
        n=slider("draws in a run", [25, 50, 100, 200, 400], 200),
        d=slider("dimension d", [1, 2, 3, 4], 1),
    )


def asian_drift() -> Lab:
    """An equal shift of every normal of the Asian call, against the learnt one."""
    canvas = Canvas(
        {"xlabel": "date", "ylabel": "shift of its normal", "xlim": (0, 17), "ylim": (0, 1.3)},
        {"xlabel": "time", "ylabel": "price", "xlim": (0, 1), "ylim": (40, 85)},
    )
    shifts, prices = canvas.axes
    shifts.set_xticks([1, 4, 8, 12, 16])

    def shifted(call: AsianCall, theta: Array, seed: int) -> tuple[Estimate, float]:
        """The price under this shift, and what the same draws say of the crude variance."""
        z = normals(seed, 20_000, 16)
        payoff = call.payoff_from_normals(z + theta)
        weighted = payoff * np.exp(-z @ theta - theta @ theta / 2)
        result = Estimate.from_samples(weighted)
        return result, np.mean(payoff * weighted) - result.value**2

    @lru_cache(maxsize=32)
    def learnt(call: AsianCall, seed: int) -> tuple[Array, Estimate, float]:
        pilot = 0.3 + normals(seed, 20_000, 16)  # enough of these pay, whatever the strike
        values = call.payoff_from_normals(pilot) * np.exp(-0.3 * pilot.sum(axis=1) / 2)
        theta = _learn(pilot, values)[-1]
        return theta, *shifted(call, theta, seed)

    def draw(equal: float, strike: float, seed: int) -> str:
        call = AsianCall(50, strike, 0.05, 0.1, 1, 16)
        theta, best, crude_variance = learnt(call, seed)
        times, flat = np.append(0, call.times), np.full(16, equal)
        for shift, colour, label in ((flat, style.OTHER, "equal"), (theta, style.METHOD, "learnt")):
            shifts.plot(range(1, 17), shift, "o-", color=colour, label=f"{label} shift")
            paths = call.prices(shift + np.vstack([np.zeros(16), normals(seed, 20_000, 16)[:6]]))
            curves(prices, [(times, np.append(50, p)) for p in paths[1:]], color=colour, lw=0.7)
            prices.plot(times, np.append(50, paths[0]), color=colour, linewidth=2.5)
        prices.axhline(strike, color=style.EXACT, linewidth=1, linestyle="--", label="strike")
        other, _ = shifted(call, flat, seed)
        gain = f"{crude_variance / other.variance:.3g}" if other.variance else "nothing"
        return (
            f"Equal shift: {other:s}, variance divided by {gain}. "
            f"Learnt shift: {best:s}, variance divided by {crude_variance / best.variance:.3g}."
        )

    return Lab(
        "the drift of the Asian call",
        canvas,
        draw,
        equal=slider("equal shift", steps(0, 1, 0.05), 0.2),
        strike=slider("strike K", [50, 52.5, 55, 57.5, 60], 55),
    )
