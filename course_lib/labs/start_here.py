"""The lab of chapter 00."""

import numpy as np
from scipy import stats

from course_lib import style
from course_lib.estimate import Estimate
from course_lib.generators.collisions import count_collisions, expected_collisions
from course_lib.labs.machinery.canvas import Canvas
from course_lib.labs.machinery.controls import slider
from course_lib.labs.machinery.drawing import histogram, uniforms
from course_lib.labs.machinery.lab import Lab


def hash_collisions() -> Lab:
    """The simulated law of the number of collisions, beside the Poisson approximation."""
    canvas = Canvas(
        {
            "xlabel": "number of collisions",
            "ylabel": "probability",
            "xlim": (-0.6, 45),
            "ylim": (0, 0.4),
        }
    )
    (ax,) = canvas.axes
    counts = np.arange(101)

    def draw(keys: int, slots: int, n: int, seed: int) -> str:
        c = count_collisions((slots * uniforms(seed, 10_000, 100)[:n, :keys]).astype(np.int32))
        mean = keys**2 / (2 * slots)
        poisson = stats.poisson.pmf(counts, mean)
        histogram(ax, c, np.arange(102) - 0.5, color=style.CRUDE, label="simulated tables")
        ax.plot(counts, poisson, "o-", lw=0.6, color=style.OTHER, label="Poisson approximation")
        exact = expected_collisions(keys, slots)
        ax.axvline(exact, color=style.EXACT, linestyle="--", linewidth=1, label="exact mean")
        top = max(poisson.max(), np.bincount(c).max() / n)
        ax.set_xlim(-0.6, 16 if mean < 7 else 80)
        ax.set_ylim(0, 0.4 if top < 0.39 else 1.03)
        return (
            f"Mean number of collisions: simulated {Estimate.from_samples(c):s}, "
            f"exact {exact:.3f}, Poisson approximation {mean:.3f}."
        )

    return Lab(
        "collisions in a hash table",
        canvas,
        draw,
        keys=slider("keys", range(10, 101, 5), 100),
        slots=slider("slots", [100, 150, 200, 300, 500, 1000, 2000, 5000, 10_000], 1000),
        n=slider("tables simulated", [10, 30, 100, 300, 1000, 3000, 10_000], 3000),
    )
