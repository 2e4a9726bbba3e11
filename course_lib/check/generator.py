"""The generator that a check hands to an answer. It notes what is drawn from it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any
from unittest import mock

import numpy as np
from scipy.stats.qmc import QMCEngine

_SCALE_AT = {"exponential": 0, "gamma": 1, "normal": 1, "lognormal": 1}  # among the arguments


@dataclass
class Ledger:
    draws: int = 0
    scales: set[float] = field(default_factory=set)  # the first few that samplers were given
    noise: Any = None  # the last array of plain normals or uniforms
    is_busy: bool = False  # some samplers call others


class Watched(np.random.Generator):
    def __init__(self, bit_generator: np.random.BitGenerator) -> None:
        super().__init__(bit_generator)
        self.ledger = Ledger()

    def spawn(self, n_children: int) -> list[np.random.Generator]:
        children = [Watched(bits) for bits in self.bit_generator.spawn(n_children)]
        for child in children:
            child.ledger = self.ledger
        return list(children)

    def is_unused(self, seed: list[int]) -> bool:
        spawned = getattr(self.bit_generator.seed_seq, "n_children_spawned", 0)
        return not spawned and self.bit_generator.state == np.random.PCG64(seed).state


@contextmanager
def counting_points(ledger: Ledger) -> Iterator[None]:
    """SciPy's point sets make a generator of their own from `rng`, so count what they return."""
    points = QMCEngine.random

    def counted(engine: QMCEngine, *args: Any, **options: Any) -> Any:
        before, drawn = ledger.draws, points(engine, *args, **options)
        ledger.draws = before + drawn.size
        return drawn

    with mock.patch.object(QMCEngine, "random", counted):
        yield


def _noting(name: str) -> Callable[..., Any]:
    sampler, at = getattr(np.random.Generator, name), _SCALE_AT.get(name)

    def method(self: Watched, *args: Any, **options: Any) -> Any:
        ledger = self.ledger
        if at is not None and len(ledger.scales) < 20:
            scale = args[at] if len(args) > at else options.get("scale", options.get("sigma", 1))
            ledger.scales.update(np.ravel(scale)[:20].tolist())
        was_busy, ledger.is_busy = ledger.is_busy, True
        try:
            drawn = sampler(self, *args, **options)
        finally:
            ledger.is_busy = was_busy
        ledger.draws += 0 if was_busy else getattr(drawn, "size", 1)
        if name in ("standard_normal", "normal", "random", "uniform") and np.ndim(drawn) == 1:
            ledger.noise = drawn.copy()
        return drawn

    return method


for _name in dir(np.random.Generator):
    if not _name.startswith("_") and _name not in ("bit_generator", "spawn"):
        setattr(Watched, _name, _noting(_name))
