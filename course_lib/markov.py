"""Importance sampling for the total cost of a finite Markov chain (chapter 09)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csgraph

from course_lib import _arguments as arg
from course_lib._arguments import Array, Seed
from course_lib._reliability import require_feasible, warn, watched_mean
from course_lib.estimate import Estimate

__all__ = ["AbsorbingChain", "Performance", "gamblers_ruin"]


def _reached(steps: Array, starts: Array) -> Array:
    """Which states these steps lead to, sooner or later, from any of the starts."""
    if not len(starts):
        return np.zeros(len(steps), bool)
    return np.isfinite(csgraph.dijkstra(steps, indices=starts, min_only=True))


class Performance(NamedTuple):
    """The exact mean and variance of one replication, and its mean number of steps."""

    mean: float
    variance: float
    steps: float


class AbsorbingChain:
    """A chain that pays costs[i, j] for each step from i to j, until it is absorbed.

    A state is absorbing if its row of `transitions` has a 1 on the diagonal.

    Examples
    --------
    >>> chain = gamblers_ruin(1 / 3, 10)
    >>> perfect = chain.kernel(chain.mean_cost())
    >>> chain.estimate(perfect, start=1, n=100, rng=1)
    0.0009775171065 ± 0 (all replications equal, n = 100)
    """

    def __init__(self, transitions: ArrayLike, costs: ArrayLike) -> None:
        self.transitions = arg.probabilities("transitions", transitions)
        self.absorbing = np.diag(np.atleast_2d(self.transitions)) == 1
        self._checked("transitions", transitions)
        self.costs = arg.finite("costs", costs)
        if self.costs.shape != self.transitions.shape or np.any(self.costs < 0):
            raise ValueError("costs must have the shape of transitions, and no negative entry")

    def _checked(self, name: str, kernel: ArrayLike) -> Array:
        kernel, size = arg.probabilities(name, kernel), len(self.absorbing)
        if kernel.shape != (size, size) or not np.allclose(kernel.sum(axis=1), 1, rtol=1e-9):
            raise ValueError(f"{name} must be a square matrix of {size} rows that each sum to 1")
        if not _reached(kernel.T > 0, np.flatnonzero(self.absorbing)).all():
            raise ValueError(f"{name} must lead from every state to an absorbing one")
        return kernel

    def _total(self, steps: Array, rewards: Array) -> Array:
        """The solution of x = rewards + steps @ x that is 0 in the absorbing states."""
        live, x = ~self.absorbing, np.zeros(len(steps))
        x[live] = np.linalg.solve(np.eye(live.sum()) - steps[live][:, live], rewards[live])
        return x

    def mean_cost(self) -> Array:
        """The expected total cost from each state, by solving the recurrence."""
        return self._total(self.transitions, (self.transitions * self.costs).sum(axis=1))

    def kernel(self, approximation: ArrayLike) -> Array:
        """Transitions weighted by their cost, plus the approximate mean cost of what follows."""
        guess = arg.finite("approximation", approximation)
        if guess.shape != self.absorbing.shape or np.any(guess < 0):
            raise ValueError("approximation must hold one number of at least 0 for each state")
        weights = self.transitions * (self.costs + guess)
        weights = np.where(weights.any(axis=1, keepdims=True), weights, self.transitions)
        return weights / weights.sum(axis=1, keepdims=True)

    def _ratios(self, kernel: Array) -> Array:
        return np.divide(self.transitions, kernel, out=np.zeros_like(kernel), where=kernel > 0)

    def performance(self, kernel: ArrayLike, start: int) -> Performance:
        """How the estimator does with this kernel; the mean is low if it omits a useful step."""
        kernel, start = self._checked("kernel", kernel), self._state(start)
        ratios, live = self._ratios(kernel), ~self.absorbing
        mean = self._total(kernel * ratios, (kernel * ratios * self.costs).sum(axis=1))
        noise = (kernel * (ratios * (self.costs + mean) - mean[:, None]) ** 2).sum(axis=1)
        # Solve for each variance over its squared mean: the variances span too many orders.
        unit = np.where(mean > 1e-150, mean**2, 1)
        squares = kernel * ratios**2 * unit / unit[:, None]
        finite = np.abs(np.linalg.eigvals(squares[live][:, live])).max(initial=0) < 1 - 1e-12
        variance = self._total(squares, noise / unit)[start] * unit[start] if finite else np.inf
        steps = self._total(kernel, np.ones(len(kernel)))[start]
        return Performance(float(mean[start]), float(max(variance, 0)), float(steps))

    def _state(self, start: int) -> int:
        return arg.integer("start", start, 0, len(self.absorbing) - 1)

    def _warn_of_omissions(self, kernel: Array, start: int) -> None:
        """A kernel may leave out only the steps after which nothing more can be paid."""
        possible = (self.transitions > 0) & ~self.absorbing[:, None]
        pays = possible & (self.costs > 0)
        useful = pays | possible & _reached(possible.T, np.flatnonzero(pays.any(axis=1)))
        visited = _reached(possible & (kernel > 0), np.array([start]))
        omitted = np.argwhere(useful & (kernel == 0) & visited[:, None])
        if len(omitted):
            warn(
                f"the kernel never steps from {omitted[0, 0]} to {omitted[0, 1]}, as the chain can "
                "on its way to a cost, so the estimate is biased low. Give that step some chance"
            )

    def estimate(self, kernel: ArrayLike, start: int, n: int, *, rng: Seed) -> Estimate:
        """Simulate n paths with the kernel, and weight each cost by the likelihood ratio so far."""
        n, rng, kernel = arg.sample_size(n), arg.generator(rng), self._checked("kernel", kernel)
        steps = abs(self._total(kernel, np.ones(len(kernel)))[self._state(start)])
        require_feasible(steps * max(n, 10_000) * len(kernel), "the kernel's paths are too long")
        self._warn_of_omissions(kernel, self._state(start))
        ratios, thresholds = self._ratios(kernel), kernel.cumsum(axis=1)
        thresholds /= thresholds[:, -1:]

        def replications(size: int) -> Array:
            total, weight, state = np.zeros(size), np.ones(size), np.full(size, start)
            running = np.flatnonzero(~self.absorbing[state])
            while len(running):
                here = state[running]
                there = np.argmax(rng.random((len(here), 1)) < thresholds[here], axis=1)
                weight[running] *= ratios[here, there]
                total[running] += weight[running] * self.costs[here, there]
                state[running], running = there, running[~self.absorbing[there]]
            return total

        chunks = map(replications, arg.chunk_sizes(n, len(kernel)))
        return watched_mean(chunks, "Use a better approximation, or a larger n.")


def gamblers_ruin(p: float, top: int) -> AbsorbingChain:
    """The walk on 0, ..., top that goes up with probability p, and pays 1 on reaching the top."""
    p, top = arg.fraction("p", p), arg.integer("top", top, 2, 2000)
    transitions = p * np.eye(top + 1, k=1) + (1 - p) * np.eye(top + 1, k=-1)
    transitions[[0, top]] = np.eye(top + 1)[[0, top]]
    costs = np.zeros_like(transitions)
    costs[top - 1, top] = 1
    return AbsorbingChain(transitions, costs)
