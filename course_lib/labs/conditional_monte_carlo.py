"""The labs of chapter 06."""

from functools import lru_cache

import numpy as np
from scipy import special

from course_lib import style
from course_lib._arguments import Array
from course_lib.estimate import Estimate
from course_lib.labs.machinery.canvas import Canvas
from course_lib.labs.machinery.controls import Subset, slider, steps
from course_lib.labs.machinery.drawing import area, histogram, log_axis, marked_curve, uniforms
from course_lib.labs.machinery.lab import Lab, Nonsense
from course_lib.labs.network_drawing import NETWORK, PANEL, draw_network, highlight
from course_lib.models.network import InvalidCut

_VALUES = {"xlabel": "value of a replication", "xlim": (0, 1), **log_axis("y", "density", -2, 2)}
_EDGES = np.linspace(0, 1, 51)


def conditional_sum() -> Lab:
    """The tail of a sum of ten exponentials, when only some of them are drawn."""
    canvas = Canvas(
        _VALUES,
        {
            "xlabel": "terms drawn",
            "xlim": (0, 10.3),
            "ylabel": "share of the variance left",
            "ylim": (0, 1.05),
        },
    )
    left, right = canvas.axes
    y = np.arange(0.025, 60, 0.05)

    def tail(x: float, drawn: Array, s: int) -> Array:
        return special.gammaincc(10 - s, np.maximum(x - drawn, 0)) if s < 10 else 1.0 * (drawn > x)

    @lru_cache
    def variances(x: float) -> list[float]:
        exact = special.gammaincc(10, x)
        weights = [0.05 * y ** (s - 1) * np.exp(-y) / special.gamma(s) for s in range(1, 11)]
        return [w @ (tail(x, y, s) - exact) ** 2 for s, w in enumerate(weights, start=1)]

    def draw(s: int, x: float, seed: int) -> str:
        values = tail(x, -np.log(uniforms(seed, 10, 10_000)[:s].prod(axis=0)), s)
        histogram(left, values, _EDGES, color=style.METHOD, label="10,000 replications")
        left.axvline(special.gammaincc(10, x), color=style.EXACT, lw=1, label="exact")
        curve = variances(x)
        shares = np.append(0, curve) / curve[-1]
        marked_curve(right, range(s, 11), shares[s:], (s, shares[s]), marker="o")
        right.plot(10, 1, "s", ms=6, color=style.CRUDE, label="crude", zorder=6)
        gain = f"is divided by {curve[-1] / curve[s - 1]:,.2f}" if s else "is zero"
        return f"Estimate {Estimate.from_samples(values):s}. The variance {gain}."

    return Lab(
        "conditioning on part of a sum",
        canvas,
        draw,
        s=slider("terms drawn s", range(11), 7, keep=[2, 9]),
        x=slider("threshold x", steps(10, 22, 1), 16),
    )


def network_cut() -> Lab:
    """Choose the arcs of the network that are integrated out rather than drawn."""
    canvas = Canvas(PANEL, _VALUES, widths=(1.7, 1))
    graph, values = canvas.axes
    draw_network(graph)
    exact = 0.113024
    values.axvline(exact, color=style.EXACT, linewidth=1, label="P(T > 90)")

    def mark(cut: tuple[int, ...]) -> None:
        highlight(graph, cut, color=style.METHOD, label="chosen arcs")

    def draw(cut: tuple[int, ...], seed: int) -> str:
        try:
            NETWORK.check_cut(cut)
        except InvalidCut as error:
            look = {"color": style.WRONG, "linewidth": 10, "zorder": 3.5}  # under the chosen arcs
            highlight(graph, error.path, label="a path that shows the fault", **look)
            raise Nonsense(f"Not a cut. A {error}.") from None
        u = np.delete(uniforms(seed, 10_000, NETWORK.dim), list(cut), axis=1)
        x = NETWORK.conditional_tail(u, 90, cut)
        histogram(values, x, _EDGES, color=style.METHOD)
        estimate = Estimate.from_samples(x)
        factor = exact * (1 - exact) / estimate.variance
        return f"A cut. Estimate {estimate:s}; the variance is divided by {factor:.2f}."

    arcs = Subset("arcs in the cut", NETWORK.dim, (10, 12), mark)
    return Lab("choosing a cut", canvas, draw, cut=arcs)


_RATES = np.array([20, 45, 60, 45, 30, 0])  # arrivals in each hour; none after closing


@lru_cache(maxsize=4)
def _ticks(seed: int) -> tuple[Array, Array, Array, Array]:
    """Each tick's time, its arrival's patience (0 if none), its kind, and the mean arrivals."""
    gaps, kind = uniforms(seed, 2, 800, 300)
    time = np.minimum(np.cumsum(-np.log(gaps) / 135, axis=0), 5)
    rate, kind = _RATES[time.astype(int)], 135 * kind
    offered = np.interp(time, range(6), np.append(0, np.cumsum(_RATES[:-1])))
    patience = np.where(kind < rate, 1 - kind / np.maximum(rate, 1), 0)
    return time, patience, kind, np.diff(offered, axis=0, prepend=0)


def bank_day() -> Lab:
    """One day at the bank, and the two estimators over many days."""
    canvas = Canvas(
        {"xlabel": "hours since opening", "ylabel": "customers", "xlim": (0, 5)},
        {"xlabel": "customers lost in a day", "ylabel": "density"},
        widths=(1.5, 1),
    )
    day, totals = canvas.axes

    def draw(tellers: int, impatience: float, seed: int) -> str:
        # A clock ticks at the highest total rate, and each tick is an event or nothing.
        time, patience, kind, offered = _ticks(seed)
        chance = np.clip(impatience * (np.arange(900) - tellers + 1), 0, 1)
        service = 135 - 15 * np.minimum(np.arange(900), tellers)
        present = np.zeros((801, 300), dtype=int)
        for k, now in enumerate(present[:-1]):
            present[k + 1] = now + (patience[k] > chance[now]) - (kind[k] > service[now])
        leaving = chance[present[:-1]]
        left = (patience > 0) & (patience <= leaving)
        expected = np.cumsum(leaving * offered, axis=0)
        t = time[:, 0]
        area(day, t, 0, present[1:, 0], color=style.FAINT, label="in the bank")
        day.step(t, left[:, 0].cumsum(), where="post", color=style.CRUDE, label="lost: counted")
        day.plot(t, expected[:, 0], color=style.METHOD, label="lost: expected, given the queue")
        found, top = [], 12 if expected[-1].mean() < 3 else 24 if expected[-1].mean() < 10 else 72
        day.set_ylim(0, max(top, 24))
        totals.set(xlim=(-0.5, top), ylim=(0, {12: 0.9, 24: 0.3, 72: 0.1}[top]))
        for lost, colour in ((left.sum(axis=0), style.CRUDE), (expected[-1], style.METHOD)):
            histogram(totals, lost, np.arange(-0.5, top, 3 if top == 72 else 1), color=colour)
            found.append(Estimate.from_samples(lost))
        return (
            f"Over 300 days: {found[0]:s} counted, {found[1]:s} expected. "
            f"The variance is divided by {found[0].variance / found[1].variance:.2f}."
        )

    lab = Lab(
        "a day at the bank",
        canvas,
        draw,
        tellers=slider("tellers", [3, 4, 5], 4),
        impatience=slider("impatience", [0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1], 0.02),
    )
    return lab.set(tellers=3).set(tellers=5).set(tellers=4)  # paints all three scales in advance
