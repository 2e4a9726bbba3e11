"""The labs of chapter 12."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from course_lib import _arguments as arg
from course_lib import ruin, style
from course_lib._arguments import Array, Law
from course_lib.labs.machinery.canvas import Canvas
from course_lib.labs.machinery.controls import slider
from course_lib.labs.machinery.drawing import curves, log_axis, marked_curve, uniforms
from course_lib.labs.machinery.lab import Lab, Nonsense
from course_lib.ruin.ladder import ladder_tails


def paths_to_ruin() -> Lab:
    """Paths that happened to end in ruin, with light-tailed and with heavy-tailed claims."""
    panel = {"xlabel": "claims so far", "ylabel": "reserve", "xlim": (0, 100), "ylim": (-20, 80)}
    canvas = Canvas({**panel, "title": "exponential claims"}, {**panel, "title": "Pareto claims"})
    for ax in canvas.axes:
        ax.axhline(0, color=style.EXACT, linewidth=1)

    @lru_cache(maxsize=8)
    def ruined(index: float, seed: int) -> tuple[Array, Array, Array]:
        """Of 6,000 paths, those that lose more than 3: their claims, losses and worst loss."""
        waits, sizes = exponentials(seed)
        claims = (index - 1) * np.expm1(sizes / index) if index else sizes
        loss = np.cumsum(claims - 1.5 * waits, axis=1)
        kept = loss.max(axis=1) > 3
        return claims[kept], loss[kept], loss[kept].max(axis=1)

    @lru_cache(maxsize=2)
    def exponentials(seed: int) -> Array:
        return -np.log(uniforms(seed, 2, 6000, 100))

    def draw(u: float, index: float, seed: int) -> str:
        found = []
        for ax, kind, colour in zip(
            canvas.axes, (0, index), (style.METHOD, style.OTHER), strict=True
        ):
            claims, loss, worst = ruined(kind, seed)
            claims, loss = claims[worst > u], loss[worst > u]
            ends = np.argmax(loss > u, axis=1)
            shown = zip(loss[:8], ends, strict=False)
            curves(
                ax,
                [(range(k + 2), u - np.append(0, d[: k + 1])) for d, k in shown],
                color=colour,
                lw=1,
            )
            largest = np.where(np.arange(100) <= ends[:, None], claims, 0).max(axis=1, initial=0)
            typical = (
                f", typically with a largest claim of {np.median(largest):.1f}" if len(ends) else ""
            )
            found.append(f"{len(ends)} of 6,000 paths are ruined{typical}")
        return f"Exponential: {found[0]}. Pareto: {found[1]}."

    return Lab(
        "two ways to be ruined",
        canvas,
        draw,
        u=slider("initial reserve", range(4, 21, 2), 12),
        index=slider("Pareto index", [1.5, 2, 2.5, 3, 5, 10], 10),
    )


def heavy_tail_error() -> Lab:
    """The relative error of one replication against the reserve, for Pareto claims."""
    canvas = Canvas(
        {
            **log_axis("x", "initial reserve", 0, 6),
            **log_axis("y", "relative error of one replication", -4, 4, 2),
        }
    )
    (ax,) = canvas.axes
    reserves = [1, 3, 10, 30, 100, 300, 1000, 10_000, 100_000, 1_000_000]

    @lru_cache(maxsize=32)
    def errors(index: float, seed: int) -> tuple[Array, Array, Array]:
        rng, u = np.random.default_rng(seed), np.array(reserves)[:, None]
        others = rng.geometric(1 / 3, 20_000) - 1
        owner, largest = np.repeat(np.arange(20_000), others), np.zeros(20_000)
        heights = (index - 1) * np.expm1(rng.standard_exponential(len(owner)) / (index - 1))
        np.maximum.at(largest, owner, heights)
        needed = np.maximum(largest, u - np.bincount(owner, heights, 20_000))
        plain = 2 / 3 * (others + 1) * (1 + needed / (index - 1)) ** (1 - index)
        slopes = plain @ (others - others.mean()) / (20_000 * others.var())
        controlled = plain - np.outer(slopes, others - 2)
        psi = controlled.mean(axis=1)
        return psi, plain.std(axis=1) / psi, controlled.std(axis=1) / psi

    def draw(u: int, index: float, seed: int) -> str:
        (psi, plain, controlled), at = errors(index, seed), reserves.index(u)
        crude = np.sqrt(1 / psi - 1)
        for y, colour, label in (
            (crude, style.CRUDE, "geometric sum"),
            (plain, style.OTHER, "conditioning"),
            (controlled, style.METHOD, "with the count as control"),
        ):
            shown = reserves[: at + 1], y[: at + 1]
            marked_curve(ax, *shown, (u, y[at]), color=colour, label=label)
        return (
            f"ψ is about {psi[at]:.2g}. Relative errors: {crude[at]:.3g} by the formula for an "
            f"indicator; {plain[at]:.2g} and {controlled[at]:.2g} on 20,000 replications."
        )

    return Lab(
        "the error with a heavy tail",
        canvas,
        draw,
        u=slider("initial reserve", reserves, 30),
        index=slider("Pareto index", [1.5, 1.75, 2, 2.5, 3], 2),
    )


def reserve_calculator(claims: ArrayLike | None = None) -> Lab:
    """The reserve for a target probability of ruin, from observed claims and from a fitted law.

    Without claims of your own, it uses 500 simulated ones.
    """
    simulated = stats.lomax(3, scale=2000).ppf(uniforms(1, 500))
    observed = arg.samples("claims", simulated if claims is None else claims)
    ruin.RiskModel(observed, 1, 1)  # refuses what cannot be claims
    data = observed[observed > 0]  # those that cost nothing do not change the risk
    mean = data.mean()
    index, _, scale = stats.lomax.fit(data / mean, floc=0)
    fitted = stats.lomax(index, scale=scale) if index < 50 else stats.expon()  # its limit
    laws: list[Law] = [ruin.RiskModel(data / mean, 1, 1).claims] + [fitted] * bool(index > 1.05)
    large = len(data) * fitted.sf(np.sort(data)[-10:][0] / mean)  # of the ten largest claims
    small = fitted.cdf(data.min() / mean)  # the share that it expects below the smallest
    is_poor = abs(fitted.mean() - 1) > 0.1 or not 4 < large < 25 or small > 0.05
    doubt = " The fit misses the claims' mean or one end: do not use its reserve." * bool(is_poor)
    canvas = Canvas(
        {
            **log_axis("x", "reserve, in mean claims", 0, 3),
            **log_axis("y", "probability of ruin", -6, 0, 2),
        }
    )
    (ax,) = canvas.axes
    # The renewal equation for all reserves at once, by a damped Fourier transform.
    size = 2**14
    grid, damping = np.arange(size + 1) / 8, 1e-6 ** (np.arange(size) / size)
    tails = [ladder_tails(law, grid)[1] for law in laws]
    spectra = [
        np.fft.rfft([t * damping, -np.diff(t, prepend=1) * damping], 2 * size) for t in tails
    ]
    u, shown = grid[:-1] + 1 / 16, np.unique(np.geomspace(4, size // 2, 200).astype(int))

    def draw(target: float, loading: int) -> str:
        ax.axhline(target, color=style.EXACT, linewidth=1, linestyle="--", label="target")
        found = ["the fitted law has too heavy a tail for any premium"] * 2
        looks = [("the observed claims", style.CRUDE), ("the fitted Pareto law", style.METHOD)]
        for j, (law, (tail, mass)) in enumerate(zip(laws, spectra, strict=True)):
            (name, colour), load = looks[j], law.mean() / (1 + loading / 100)
            if load >= 0.99:
                raise Nonsense(f"This premium hardly covers the mean claim of {name}.")
            psi = (np.fft.irfft(load * tail / (1 - load * mass))[:size] / damping)[
                : size // 2 + 1
            ].clip(1e-8)
            reserve = np.interp(-np.log(target), -np.log(psi), u[: len(psi)])
            ax.plot(u[shown], psi[shown], color=colour, label=name)
            ax.plot(reserve, target, "o", ms=9, color=colour)
            amount = f"{float(f'{reserve * mean:.3g}'):,.12g}"
            found[j] = f"{'more than ' * bool(psi[-1] > target)}{amount} by {name}"
        return f"Reserve needed: {found[0]}; {found[1]}.{doubt}"

    return Lab(
        "the reserve calculator",
        canvas,
        draw,
        target=slider("target probability", [1e-5, 1e-4, 0.001, 0.005, 0.01, 0.05, 0.1], 0.01),
        loading=slider("safety loading (%)", range(10, 101, 10), 50),
    )
