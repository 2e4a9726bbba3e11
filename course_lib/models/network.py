"""A project as a network of activities with random durations."""

from collections.abc import Hashable, Iterable, Sequence
from graphlib import CycleError, TopologicalSorter

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from course_lib import _arguments as arg
from course_lib._arguments import Array, Law
from course_lib._laws import as_law
from course_lib.variates import inside


class InvalidCut(ValueError):
    """A set of arcs is not a cut. `path` lists the arcs of a path that shows why."""

    def __init__(self, message: str, path: Sequence[int] = ()) -> None:
        super().__init__(message)
        self.path = path


class ActivityNetwork:
    """Arc j is an activity that starts once every activity into its first node has ended.

    Parameters
    ----------
    arcs : pairs (from, to) of nodes, in any order
        Nodes are numbers or names. There must be no cycle, one node that no arc enters
        (the `source`) and one that no arc leaves (the `sink`).
    laws : for each arc, a SciPy distribution, observed durations or a constant
        The durations are independent, and a negative one counts as 0.

    Examples
    --------
    >>> network = ActivityNetwork([(0, 1), (1, 2), (0, 2)], [stats.expon()] * 3)
    >>> network.longest_path([[1, 2, 2.5], [1, 1, 2.5]]).tolist()
    [3.0, 2.5]
    """

    def __init__(self, arcs: Sequence[tuple[Hashable, Hashable]], laws: Sequence[Law]) -> None:
        if len(arcs) == 0 or len(arcs) != len(laws) or any(len(arc) != 2 for arc in arcs):
            raise ValueError("arcs must be one or more pairs (from, to), with one of the laws each")
        self.arcs = tuple((start, end) for start, end in arcs)
        self._laws = [as_law(f"laws[{j}]", law) for j, law in enumerate(laws)]
        self.laws = tuple(law.public for law in self._laws)
        self.dim = len(self.arcs)
        sorter: TopologicalSorter[Hashable] = TopologicalSorter()
        for start, end in self.arcs:
            sorter.add(end, start)
        try:
            self.nodes = tuple(sorter.static_order())
        except CycleError as error:
            raise ValueError(f"arcs must not form a cycle, but {error.args[1]} is one") from None
        starts, ends = (set(side) for side in zip(*self.arcs, strict=True))
        for role, found in (("source", starts - ends), ("sink", ends - starts)):
            if len(found) > 1:
                raise ValueError(
                    f"arcs must have one {role}, not {sorted(found, key=str)}: "
                    f"join these nodes to a single {role}"
                )
        self.source, self.sink = self.nodes[0], self.nodes[-1]
        rank = {node: i for i, node in enumerate(self.nodes)}
        self._order = sorted(range(self.dim), key=lambda j: rank[self.arcs[j][0]])

    def durations(self, u: ArrayLike) -> Array:
        """The (n, dim) durations, by inversion of column j of u for arc j."""
        return self._durations(u, range(self.dim))

    def _durations(self, u: ArrayLike, arcs: Sequence[int]) -> Array:
        """The durations of these arcs, from one column of u each; the other arcs take no time."""
        u = inside(arg.rows("u", u, len(arcs)))
        y = np.zeros((self.dim, len(u)))
        for column, j in enumerate(arcs):
            y[j] = np.maximum(self._laws[j].ppf(u[:, column]), 0)
        return y.T

    def _distances(self, durations: ArrayLike, backwards: bool = False) -> dict[Hashable, Array]:
        """For each node, the longest path from the source to it (or from it to the sink)."""
        y = arg.rows("durations", arg.finite("durations", durations), self.dim)
        if np.any(y < 0):
            raise ValueError("durations must be at least 0")
        distance = {node: np.zeros(len(y)) for node in self.nodes}
        for j in reversed(self._order) if backwards else self._order:
            known, other = reversed(self.arcs[j]) if backwards else self.arcs[j]
            distance[other] = np.maximum(distance[other], distance[known] + y[:, j])
        return distance

    def longest_path(self, durations: ArrayLike) -> Array:
        """The length of the longest path from source to sink, for each row of durations."""
        return self._distances(durations)[self.sink]

    def completion_time(self, u: ArrayLike) -> Array:
        """The time T that the project takes, for each row of uniforms."""
        return self.longest_path(self.durations(u))

    def critical_arcs(self, durations: ArrayLike) -> Array:
        """An (n, dim) array that is True where the arc lies on a longest path."""
        before, after = self._distances(durations), self._distances(durations, backwards=True)
        around = np.transpose([before[start] + after[end] for start, end in self.arcs])
        return around + np.asarray(durations) >= before[self.sink][:, None] * (1 - 1e-12)

    def check_cut(self, cut: Iterable[int]) -> None:
        """Raise ValueError, naming a path, unless every path has exactly one of these arcs."""
        cut = {arg.integer("each arc of cut", j, 0, self.dim - 1) for j in cut}
        # For each node, a path to it with no arc of the cut, with one, and with more, if any.
        paths: dict[Hashable, dict[int, list[int]]] = {node: {} for node in self.nodes}
        paths[self.source][0] = []
        for j in self._order:
            start, end = self.arcs[j]
            for count, path in paths[start].items():
                paths[end].setdefault(min(count + (j in cut), 2), [*path, j])
        for count, path in sorted(paths[self.sink].items()):
            if count != 1:
                nodes = " → ".join(map(str, [self.source, *(self.arcs[j][1] for j in path)]))
                met = f"arcs {[j for j in path if j in cut]}" if count else "none"
                raise InvalidCut(
                    f"cut must hold exactly one arc of every path, but the path {nodes} "
                    f"(arcs {path}) has {met} of it",
                    path,
                )

    def conditional_tail(self, u: ArrayLike, deadline: float, cut: Iterable[int]) -> Array:
        """P(T > deadline) given the durations outside the cut, for each row of uniforms.

        cut lists arcs by their numbers. u has one column for each of the other arcs, in order.

        Examples
        --------
        >>> network = ActivityNetwork([(0, 1), (1, 2)], [stats.uniform(0, 4)] * 2)
        >>> network.conditional_tail([[0.5]], deadline=5, cut=[1]).round(9).tolist()
        [0.25]
        """
        deadline, cut = arg.number("deadline", deadline), set(cut)
        self.check_cut(cut)
        y = self._durations(u, [j for j in range(self.dim) if j not in cut])
        before, after = self._distances(y), self._distances(y, backwards=True)
        late = np.zeros(len(y))
        for j in sorted(cut):
            slack = deadline - before[self.arcs[j][0]] - after[self.arcs[j][1]]
            if self._laws[j].has_atoms:  # to end on the deadline is not late, whatever the rounding
                slack += 1e-13 * abs(deadline)
            # This is 1 minus the product of the CDFs, in a form that keeps a tiny result exact.
            late += (1 - late) * np.where(slack < 0, 1, self._laws[j].sf(slack))
        return late


def example_network() -> ActivityNetwork:
    """The 13 activities of Avramidis and Wilson (1998), with the parameters used in SSJ."""

    def normal(mean: float) -> Law:
        return stats.norm(mean, mean / 4)

    def exponential(mean: float) -> Law:
        return stats.expon(scale=mean)

    activities = {
        (0, 1): normal(13),
        (0, 2): normal(5.5),
        (1, 2): exponential(7),
        (1, 3): normal(5.2),
        (1, 5): exponential(16.5),
        (2, 5): exponential(14.7),
        (3, 6): exponential(10.3),
        (3, 4): exponential(6),
        (4, 7): exponential(4),
        (4, 5): exponential(20),
        (5, 8): normal(3.2),
        (6, 7): normal(3.2),
        (7, 8): exponential(16.5),
    }
    return ActivityNetwork(list(activities), list(activities.values()))
