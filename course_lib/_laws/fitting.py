"""Fit cells to a log density, which may have poles, jumps and gaps, and noise far out."""

from collections.abc import Callable

import numpy as np

from course_lib._arguments import Array
from course_lib._laws.cells import LOWEST, NARROW, NODES, Cells, joined, roughness


def _children(parents: Cells, anchors: Array, halvings: int) -> tuple[Array, Array, Array]:
    """Quarters, and whose they are. Next to an anchor, they shrink towards it by halves."""
    quarters = parents.left[:, None] + parents.width[:, None] * np.arange(5) / 4
    quarters[:, -1] = parents.right
    near = np.isin(parents.left, anchors) | np.isin(parents.right, anchors)
    left, right = [quarters[~near, :-1].ravel()], [quarters[~near, 1:].ravel()]
    owner = [np.repeat(np.flatnonzero(~near), 4)]
    for i in np.flatnonzero(near):
        a, b = parents.left[i], parents.right[i]
        steps = (b - a) / 2.0 ** np.arange(3, 3 + halvings)
        steps = steps[steps > NARROW / 2 * max(abs(a), abs(b))]
        edges = np.unique([*quarters[i], *a + steps * (a in anchors), *b - steps * (b in anchors)])
        left, right = [*left, edges[:-1]], [*right, edges[1:]]
        owner.append(np.full(len(edges) - 1, i))
    return np.concatenate(left), np.concatenate(right), np.concatenate(owner)


def fitted(
    log_density: Callable[[Array], Array],
    edges: Array,
    bulk: tuple[float, float] = (-np.inf, np.inf),
) -> Cells:
    """Split the cells between these edges until polynomials fit. log_density gets a row a cell.

    Where the density is 0, or is tiny and no more than noise, there is no cell. Outside the
    bulk, such a gap shows where the density can no longer be computed, and the cells end there.
    """
    left, right, owner = edges[:-1], edges[1:], np.arange(len(edges) - 1)
    anchors = np.array([edges[0], edges[-1], 0])  # where a density is apt to be singular
    smallest, budget = max(1e-60 * np.diff(edges).min(), 1e-290), 30_000 + 4 * len(edges)
    before, done, halvings = np.full(len(left), np.inf), [], 1
    first, last = -np.inf, np.inf
    while len(left):
        width, place = right - left, np.maximum(-left, right)
        log = log_density(left[:, None] + width[:, None] * NODES)
        known = (log > LOWEST) & (log < np.inf)
        whole, top = known.all(axis=1), np.where(known, log, -np.inf).max(axis=1)
        cells = Cells(left, right, np.where(known, log, LOWEST) + np.log(width)[:, None])
        error, mass = np.where(whole, roughness(cells.log), 1e9), np.exp(cells.log_mass)

        # Where it gives out, there is no need to find the very place.
        underflows = (top < LOWEST / 10) | (top < -600) & (top > -800)
        outside = (right <= bulk[0]) | (left >= bulk[1])
        fizzles = outside & (mass < 1e-14) & (width < place / 20)
        rough = (error > 1e-7 + 1e-10 * np.abs(top)) & (whole | ~underflows & ~fizzles)
        # Splitting confines a jump to one child. Noise stays in them all, and does not shrink.
        stalled = (np.bincount(owner, rough & (error > before / 50))[owner] >= 3) & rough
        noise = stalled & ((error < 1e-5) | (np.minimum(error, 1) * mass < 1e-11))
        # A small jump where there is next to no mass is SciPy changing its method.
        seam = (before / 4 < error) & (error < 0.1) & (error * mass < 1e-12)
        noise |= rough & seam & (width < place / 300)
        narrow = width <= np.maximum(NARROW * place, smallest)
        split = rough & ~noise & ~narrow
        garbage = stalled & noise & (error > 1e-4) & (mass < 1e-8)

        # A cell that nothing fits gets the height of its middle. At a pole that is too little, and
        # the rest can be added from the distribution function.
        log = np.where((rough & (error > 0.1))[:, None], cells.log[:, 5:6], cells.log)
        done.append(Cells(left, right, log)[whole & ~split & ~garbage])

        gap = ~split & ~narrow & (garbage | ~whole)
        first = right[gap & (right <= bulk[0])].max(initial=first)
        last = left[gap & (left >= bulk[1])].min(initial=last)
        split &= (left >= first) & (right <= last)
        budget, halvings = budget - len(left), min(4 * halvings, 128)
        if budget < 0:
            raise ValueError(f"its density is too irregular to integrate, near {left[0]:.4g}")
        left, right, owner = _children(cells[split], anchors, halvings)
        before = error[split][owner]
    cells = joined(*done)
    return cells[(cells.left >= first) & (cells.right <= last)]
