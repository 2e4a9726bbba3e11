"""The labs of chapter 09."""

from functools import cache, lru_cache

import numpy as np

from course_lib import style
from course_lib._arguments import Array
from course_lib.labs.machinery.canvas import Canvas
from course_lib.labs.machinery.controls import menu, slider, steps
from course_lib.labs.machinery.drawing import curves, log_axis, marked_curve, uniforms
from course_lib.labs.machinery.lab import Lab
from course_lib.markov import AbsorbingChain, gamblers_ruin

ERROR = "variance / μ²"


def _figures(chain: AbsorbingChain, kernel: Array) -> tuple[float, float]:
    """The relative variance and the mean number of steps, from state 1."""
    mean, variance, length = chain.performance(kernel, 1)
    return variance / mean**2 if variance > 1e-18 * mean**2 else 0.0, length


def _sentence(variance: float, length: float) -> str:
    if variance == np.inf:
        return f"The variance is infinite, and a path takes {length:,.1f} steps."
    return (
        f"Variance / μ² is {variance:.3g} and a path takes {length:,.1f} steps: "
        f"their product, the work for a given accuracy, is {variance * length:.3g}."
    )


def _blocked(kernel: Array) -> Array:
    kernel = kernel.copy()
    kernel[1] = np.eye(len(kernel))[2]
    return kernel


def chain_kernels() -> Lab:
    """A way to simulate the walk, beside the true chances, and some of its paths."""
    canvas = Canvas(
        {
            "xlabel": "state",
            "ylabel": "probability of going up",
            "xlim": (0, 14),
            "ylim": (0, 1.05),
        },
        {"xlabel": "step", "ylabel": "state", "xlim": (0, 50), "ylim": (-0.3, 14.3)},
    )
    left, right = canvas.axes
    colours = {
        "crude": style.CRUDE,
        "blocked": style.WRONG,
        "swapped": style.OTHER,
        "zero variance": style.METHOD,
    }

    def draw(chosen: str, p: float, top: int, seed: int) -> str:
        chain = gamblers_ruin(p, top)
        kernels = {
            "crude": chain.transitions,
            "blocked": _blocked(chain.transitions),
            "swapped": gamblers_ruin(1 - p, top).transitions,
            "zero variance": chain.kernel(chain.mean_cost()),
        }
        for name in dict.fromkeys(["crude", *(["swapped"] * (chosen == "zero variance")), chosen]):
            look = {"lw": 3, "ms": 7} if name == chosen else {"lw": 0.8, "ms": 3}
            ups = np.diag(kernels[name], 1)[1:]
            left.plot(range(1, top), ups, "o-", color=colours[name], label=name, **look)
        paths = []
        for row in uniforms(seed, 6, 50):
            path = [1]
            for u in row:
                if 0 < path[-1] < top:
                    path.append(
                        path[-1] + (1 if u < kernels[chosen][path[-1], path[-1] + 1] else -1)
                    )
            paths.append((np.arange(len(path)), np.array(path)))
        curves(right, paths, color=colours[chosen], linewidth=1)
        right.axhline(top, color=style.EXACT, linewidth=1)
        return _sentence(*_figures(chain, kernels[chosen]))

    return Lab(
        "four kernels",
        canvas,
        draw,
        chosen=menu("kernel", list(colours), "swapped"),
        p=slider("true chance of up, p", [0.2, 0.25, 0.3, 1 / 3, 0.4, 0.45], 1 / 3, also=[0.35]),
        top=slider("top state K", range(4, 15), 10),
    )


def approximation_error() -> Lab:
    """The variance that is left when the mean cost is known only roughly."""
    canvas = Canvas(
        {"xlabel": "state / K", "xlim": (0, 1), **log_axis("y", "mean cost μ", -20, 0, every=4)},
        {"xlabel": "exponent", "xlim": (0.3, 1.7), **log_axis("y", ERROR, -4, 13, every=4)},
    )
    left, right = canvas.axes
    powers = np.linspace(0.3, 1.7, 29)

    @cache
    def curve(top: int) -> Array:
        chain = gamblers_ruin(1 / 3, top)
        mu, variances = chain.mean_cost(), np.full(len(powers), np.inf)
        for k, a in enumerate(powers):
            variances[k] = _figures(chain, chain.kernel(mu**a))[0]
            if a > 1 and variances[k] == np.inf:  # and so it stays
                break
        return variances.clip(1e-9, 1e20)

    def draw(power: float, top: int) -> str:
        chain = gamblers_ruin(1 / 3, top)
        costs = chain.mean_cost()
        mu, figures = costs[1:-1], _figures(chain, chain.kernel(costs**power))
        left.set_ylim(1e-8 if top <= 20 else 1e-20, 1)
        states = np.arange(1, top) / top
        left.plot(states, mu, color=style.EXACT, label="exact")
        left.plot(states, mu**power, "o", color=style.METHOD, label="approximation")
        seen = powers <= max(power, 1) + 1e-9  # the steep side is for the reader to find
        marked_curve(right, powers[seen], curve(top)[seen], (power, figures[0]))
        right.axhline(1 / mu[0] - 1, color=style.CRUDE, label="crude")
        return (
            f"At the start the approximation is {mu[0] ** (power - 1):.3g} times the truth. "
            + _sentence(*figures)
        )

    return Lab(
        "an approximate mean cost",
        canvas,
        draw,
        power=slider("exponent", steps(0.3, 1.7, 0.05), 0.8),
        top=slider("top state K", [5, 10, 20, 30, 40], 20),
    )


def variance_and_work() -> Lab:
    """Variance against the length of a path, as the chance of going up changes."""
    canvas = Canvas(
        {**log_axis("x", "mean steps in a path", 0, 5), **log_axis("y", ERROR, -2, 6, 2)},
        height=3.8,
    )
    (ax,) = canvas.axes
    ends = np.array([1, 1e5])
    curves(
        ax,
        [(ends, 10.0**k / ends) for k in range(-1, 11)],
        color=style.FAINT,
        lw=0.7,
        label="equal work",
    )
    chances = [1 / 3, *steps(0.34, 0.76, 0.02)]

    @lru_cache(maxsize=512)
    def figures(q: float, block: bool, top: int) -> tuple[float, float]:
        kernel = gamblers_ruin(q, top).transitions
        return _figures(gamblers_ruin(1 / 3, top), _blocked(kernel) if block else kernel)

    def draw(q: float, block: bool, top: int) -> str:
        for blocked, colour, label in (
            (False, style.OTHER, "0 allowed"),
            (True, style.WRONG, "0 blocked"),
        ):
            so_far = np.transpose(
                [figures(x, blocked, top)[::-1] for x in chances if x < q + 0.001]
            )
            ax.plot(*so_far, "o-", markevery=[-1], ms=6, color=colour, label=label)
            x, y = so_far[:, -1].clip(0.02, 2e4)
            if np.isfinite(so_far[1, -1]):
                ax.text(x, y, f"  q = {q:.2f}", va="top" if blocked else "bottom", clip_on=True)
        ax.plot(*figures(1 / 3, False, top)[::-1], "s", ms=8, color=style.CRUDE, label="crude")
        variance, length = figures(q, block, top)
        marked_curve(ax, [], [], (length, variance))
        return _sentence(variance, length)

    return Lab(
        "variance against work",
        canvas,
        draw,
        q=slider("chance of up, q", [1 / 3, *steps(0.34, 0.8, 0.02)], 0.5),
        block=menu("returns to 0", {"blocked": True, "allowed": False}),
        top=slider("top state K", range(6, 15, 2), 10),
    )
