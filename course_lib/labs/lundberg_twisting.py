"""The labs of chapter 05."""

import warnings
from functools import lru_cache

import numpy as np
from scipy import stats

from course_lib import ruin, style, twisting
from course_lib._arguments import Array, Law
from course_lib.labs.machinery.canvas import Canvas
from course_lib.labs.machinery.controls import menu, slider, steps
from course_lib.labs.machinery.drawing import area, curves, log_axis, marked_curve, uniforms
from course_lib.labs.machinery.lab import Lab, Nonsense
from course_lib.models import Queue


def lundberg_equation() -> Lab:
    """The moment generating function of a step, its root, and the claims twisted by that root."""
    canvas = Canvas(
        {"xlabel": "θ", "ylabel": "M(θ) of one step", "xlim": (-0.01, 0.3), "ylim": (0.9, 1.1)},
        {"xlabel": "claim", "ylabel": "density", "xlim": (0, 12), "ylim": (0, 0.6)},
    )
    left, right = canvas.axes
    left.axhline(1, color=style.FAINT, linewidth=1)
    thetas, y = np.linspace(0, 0.9, 181), np.linspace(0.01, 12, 200)

    @lru_cache
    def claims_mgf(claims: Law) -> Array:
        return np.minimum(np.exp([twisting.log_mgf(claims, t) for t in thetas]), 1e3)

    def draw(claims: Law, premium: float) -> str:
        left.plot(thetas, claims_mgf(claims) / (1 + premium * thetas), color=style.EXACT)
        right.plot(y, claims.pdf(y), color=style.EXACT, label="as they are")
        is_deep = np.min(claims_mgf(claims) / (1 + premium * thetas)) < 0.91
        left.set(
            xlim=(-0.03, 0.9) if is_deep else (-0.01, 0.45),
            ylim=(0.4, 1.4) if is_deep else (0.9, 1.1),
        )
        if claims_mgf(claims)[1] == 1e3:
            raise Nonsense("M is infinite for every θ > 0, so there is no root and no twist.")
        if premium <= 2:
            raise Nonsense("The premium is not above the mean claim: no root, and certain ruin.")
        root = ruin.adjustment_coefficient(ruin.RiskModel(claims, 1, premium))
        rate = 1 + premium * root  # and, by Lundberg's equation, M of a claim
        left.plot(root, 1, "o", ms=9, color=style.METHOD, label="the root θ*")
        area(
            right,
            y,
            0,
            claims.pdf(y) * np.exp(root * y) / rate,
            color=style.METHOD,
            label="twisted",
        )
        return (
            f"θ* = {root:.4f}. Twisted claims have mean {twisting.twist(claims, root).mean():.2f} "
            f"instead of 2, and arrive at rate {rate:.2f} instead of 1. Lundberg's bound for a "
            f"reserve of 200 is {np.exp(-200 * root):.1e}."
        )

    laws = {
        "exponential": stats.expon(scale=2),
        "Weibull, shape 2": stats.weibull_min(2, scale=4 / np.sqrt(np.pi)),
        "uniform": stats.uniform(0, 4),
        "Pareto, index 3": stats.lomax(3, scale=4),
    }
    return Lab(
        "Lundberg's equation",
        canvas,
        draw,
        claims=menu("claims, of mean 2", laws),
        premium=slider(
            "premium", [2, 2.25, 2.5, 3, 3.5, 4, 5, 6, 7, 8], 3, also=steps(1.5, 8, 0.25)
        ),
    )


def twisted_paths() -> Lab:
    """Paths of an insurer's reserve, as they are and twisted."""
    canvas = Canvas({"xlabel": "time", "ylabel": "reserve", "xlim": (0, 80), "ylim": (-10, 130)})
    (ax,) = canvas.axes
    ax.axhline(0, color=style.EXACT, linewidth=1)

    def show(theta: float, u: float, seed: int, colour: str, label: str) -> int:
        waits, claims = -np.log(uniforms(seed, 2, 12, 240))
        waits, claims = waits / (1 + 3 * theta), claims / (1 / 2 - theta)
        time, after = waits.cumsum(axis=1), u + np.cumsum(3 * waits - claims, axis=1)
        ends = np.argmax((after < 0) | (time > 80) | (np.arange(240) == 239), axis=1)
        teeth = [
            (np.r_[0, t[: k + 1].repeat(2)], np.r_[u, np.c_[x + c, x][: k + 1].ravel()])
            for t, x, c, k in zip(time, after, claims, ends, strict=True)
        ]
        curves(ax, teeth, color=colour, linewidth=0.7, label=label)
        return sum(x[-1] < 0 and t[-1] <= 80 for t, x in teeth)

    def draw(theta: float, u: float, seed: int) -> str:
        plain = show(0, u, seed, style.CRUDE, "as they are")
        twisted = show(theta, u, seed, style.METHOD, "twisted")
        drift = 3 - (1 + 3 * theta) / (1 / 2 - theta)
        return (
            f"Ruined by time 80: {plain} of 12 plain paths and {twisted} of 12 twisted ones. The "
            f"twisted reserve changes by {drift:+z.2f} per unit of time, instead of +1."
        )

    return Lab(
        "paths under the twist",
        canvas,
        draw,
        theta=slider("twist θ", steps(0, 0.25, 1 / 60), 20 / 120, also=steps(0, 0.25, 1 / 120)),
        u=slider("initial reserve", steps(10, 80, 5), 40),
    )


def twist_error() -> Lab:
    """The exact relative error of one twisted path, against the twist and against the reserve."""
    error_axis = log_axis("y", "relative error of one path", -1, 5)
    canvas = Canvas(
        {"xlabel": "twist θ", "xlim": (0, 0.25), **error_axis},
        {"xlabel": "initial reserve", "xlim": (0, 200), **error_axis},
    )
    left, right = canvas.axes
    for ends, colour, label in (
        ((0, 1 / 12), style.FAINT, "paths may never end"),
        ((0.2, 0.25), style.WRONG, "infinite variance"),
    ):
        left.axvspan(*ends, color=colour, alpha=0.2, linewidth=0, label=label)
    thetas, reserves = np.linspace(0, 0.2, 241), np.linspace(0, 200, 101)

    def error(theta: Array | float, u: Array | float) -> Array:
        # The second moment is one more ruin problem, solved by the twist eta with
        # M(eta) M(theta) = 1. For these exponential claims that is a quadratic equation.
        m = 0.5 / ((0.5 - theta) * (1 + 3 * theta))
        eta = (0.5 + np.sqrt(np.maximum(6.25 - 6 * m, 0))) / 6
        return np.sqrt(np.exp((1 / 3 - eta - theta) * u) * (0.5 - eta) / (0.5 + theta) * 9 / 4 - 1)

    right.plot(reserves, error(0, reserves), color=style.CRUDE, label="crude")

    def draw(theta: float, u: float) -> str:
        here = float(error(theta, u)) if theta <= 0.2 else np.inf
        marked_curve(left, thetas, error(thetas, u), (theta, here))
        if theta > 0.2:
            return "The variance is infinite, for every reserve."
        marked_curve(right, reserves, error(theta, reserves), (u, here), label="twisted")
        return f"Relative error {here:.3g}: a standard error of 1% takes {1e4 * here**2:.2g} paths."

    return Lab(
        "the error of a twist",
        canvas,
        draw,
        theta=slider("twist θ", steps(0, 0.25, 1 / 120), 15 / 120, keep=[25 / 120]),
        u=slider("initial reserve", steps(0, 200, 10), 100),
    )


def buffer_overflow() -> Lab:
    """The mean time until a buffer overflows, against its size."""
    canvas = Canvas(
        {
            "xlabel": "capacity K",
            "xlim": (0, 42),
            **log_axis("y", "mean time to overflow", 0, 15, 3),
        }
    )
    (ax,) = canvas.axes
    sizes = np.arange(2, 43)
    services = {
        "exponential": lambda mean: stats.expon(scale=mean),
        "steady (gamma, shape 4)": lambda mean: stats.gamma(4, scale=mean / 4),
        "erratic (gamma, shape 1/3)": lambda mean: stats.gamma(1 / 3, scale=3 * mean),
    }

    @lru_cache(maxsize=64)
    def queue(service: str, load: float) -> tuple[Queue, float]:
        model = Queue(stats.expon(), services[service](load))
        return model, 1 + twisting.lundberg_root(model.service, minus=model.interarrival)

    def draw(capacity: int, load: float, service: str, seed: int) -> str:
        exact = np.cumsum((load ** -sizes.astype(float) - 1) / (1 / load - 1))
        ax.plot(sizes, exact, color=style.EXACT, label="exact, for exponential service")
        model, factor = queue(service, load)
        with warnings.catch_warnings(action="ignore"):  # the error bar is there to be seen
            time = model.time_to_overflow(capacity, 1000, rng=seed)
        slope = time.value * factor ** (sizes - capacity)
        marked_curve(
            ax,
            sizes,
            slope,
            (capacity, time.value),
            color=style.METHOD,
            ls=":",
            label="estimate, and Lundberg's slope",
        )
        return (
            f"Mean time to overflow {time:s}, from 1,000 cycles of each kind; for exponential "
            f"service it is {exact[capacity - 2]:.4g}. Each place multiplies it by {factor:.2f}."
        )

    return Lab(
        "time to overflow",
        canvas,
        draw,
        capacity=slider("capacity K", range(2, 41), 10),
        load=slider("mean service time", steps(0.4, 0.7, 0.05), 0.5),
        service=menu("service times", list(services)),
    )
