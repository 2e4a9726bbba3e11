"""The door for importance sampling, whose laws may have several coordinates."""

from collections.abc import Iterator
from numbers import Real
from typing import Any

import numpy as np

from course_lib._arguments import Array
from course_lib._laws import CheckedLaw, as_law, is_univariate


def _columns(y: Array) -> Array:
    return y.reshape(len(y), -1).T


def _never_gives(proposal: CheckedLaw, law: CheckedLaw, least: float) -> tuple[Array, Array]:
    """Values of a law that a proposal cannot give, and the chances that they stand for."""
    (low, high), (start, end) = law.support(), proposal.support()
    if not law.has_atoms and start <= low and high <= end and not len(proposal.gaps):
        return np.empty(0), np.empty(0)
    cells = law.inversion.cells.cut([start, end, *proposal.gaps])
    y, chances = cells.points, cells.weights
    is_atom = np.broadcast_to(cells.width[:, None] == 0, y.shape) | law.is_discrete
    y, chances, is_atom = (x[chances > least] for x in (law.rounded(y), chances, is_atom))
    missed = np.isneginf(np.where(is_atom, proposal.logpmf(y), proposal.logpdf(y)))
    return y[missed], chances[missed]


class Joint:
    """Independent coordinates, one of SciPy's multivariate laws, or a bare log density.

    `parts` holds the coordinates' laws, and is empty for the other two.
    """

    def __init__(self, name: str, law: Any) -> None:
        self.name, self._given, self.parts = name, law, []
        self._is_list = isinstance(law, list | tuple) and not all(isinstance(x, Real) for x in law)
        is_multivariate = hasattr(law, "rvs") and not is_univariate(law) and not callable(law)
        self._is_function = name == "target" and callable(law) and not hasattr(law, "rvs")
        if not is_multivariate and not self._is_function:
            self.parts = [as_law(name, part) for part in (law if self._is_list else [law])]
        self._is_discrete = [part.is_discrete for part in self.parts] or [hasattr(law, "logpmf")]

    @property
    def dim(self) -> int:
        return self.draw(2, np.random.default_rng(0))[0].size

    def _typed(self, y: Array) -> Array:
        """Counts come as integers, as from SciPy, so that they can serve as indices."""
        is_whole = all(self._is_discrete) and np.all((y == np.rint(y)) & (np.abs(y) < 2**53))
        return y.astype(int) if is_whole else y

    def draw(self, size: int, rng: np.random.Generator) -> Array:
        if not self.parts:  # SciPy would squeeze a single row
            return np.asarray(self._given.rvs(size=max(size, 2), random_state=rng))[:size]
        columns = [part.draw(size, rng) for part in self.parts]
        return self._typed(np.column_stack(columns) if self._is_list else columns[0])

    def require_comparable(self, proposal: "Joint") -> None:
        if self._is_function:
            return
        if self.dim != proposal.dim:
            raise ValueError("target and proposal must have the same number of coordinates")
        if self.parts and proposal.parts:
            pairs = zip(self.parts, proposal.parts, strict=True)
            clash = any(
                (a.is_discrete and not b.has_atoms) or (b.is_discrete and not a.is_discrete)
                for a, b in pairs
            )
        else:
            clash = set(self._is_discrete) != set(proposal._is_discrete)
        if clash:
            raise ValueError("target and proposal must be both continuous or both discrete")

    def _log_density(self, y: Array, on_atoms: list[Array]) -> Array:
        if not self.parts:
            law = self._given
            function = law if self._is_function else getattr(law, "logpmf", None) or law.logpdf
            values = np.atleast_1d(function(y))
            return values[:, 0] if values.shape[1:] == (1,) else values
        total = np.zeros(len(y))
        for part, x, on_atom in zip(self.parts, _columns(y), on_atoms, strict=True):
            log = part.logpdf(x)
            total += np.where(on_atom, part.logpmf(x), log) if on_atom.any() else log
        return total

    def log_ratio(self, proposal: "Joint", y: Array) -> Array:
        """On an atom of the proposal, masses are compared; elsewhere, densities."""
        on_atoms = [
            np.isfinite(part.logpmf(x)) | part.is_discrete if part.has_atoms else np.array(False)
            for part, x in zip(proposal.parts or self.parts, _columns(y), strict=False)
        ]
        with np.errstate(divide="ignore"):
            ours, theirs = self._log_density(y, on_atoms), proposal._log_density(y, on_atoms)
        if ours.shape != (len(y),) or np.isnan(ours).any() or np.isnan(theirs).any():
            raise ValueError(
                "target and proposal must give one log density, not NaN, for each draw"
            )
        return ours - theirs

    def missed_by(self, proposal: "Joint", least: float) -> Iterator[tuple[Array, Array]]:
        """Points that the proposal never gives, each with the chance that it stands for."""
        if self._is_function:
            return
        rng = np.random.default_rng(0)
        y = self.draw(1000, rng)
        with np.errstate(invalid="ignore"):
            missed = np.isposinf(self.log_ratio(proposal, y))
        if missed.any():
            yield y[missed], np.full(missed.sum(), 1 / len(y))
        # Draws from the target find nothing rare, so go through each coordinate's support too.
        for j, (ours, theirs) in enumerate(zip(self.parts, proposal.parts, strict=False)):
            values, chances = _never_gives(theirs, ours, least)
            if len(values) and len(self.parts) == 1:
                yield self._typed(values[:, None] if self._is_list else values), chances
            elif len(values):  # the other coordinates come from the proposal, with their weights
                odds = chances**0.5 / np.sum(chances**0.5)  # which favour the rare values
                chosen = rng.choice(len(values), 10_000, p=odds)
                y = proposal.draw(len(chosen), rng).astype(float)
                y[:, j], weights = values[chosen], (chances / odds)[chosen] / len(y)
                rest = [
                    Joint("law", law.parts[:j] + law.parts[j + 1 :]) for law in (self, proposal)
                ]
                yield (
                    self._typed(y),
                    weights * np.exp(rest[0].log_ratio(rest[1], np.delete(y, j, 1))),
                )
