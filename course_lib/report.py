"""How the chapters report results: checks, races between methods, and complaints."""

import textwrap
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from course_lib.estimate import Estimate

__all__ = ["complaints", "confirm", "race", "race_over"]


def confirm(found: Any, expected: Any, *, rtol: float = 1e-5, atol: float = 0.0) -> None:
    """Do nothing if the two agree, and otherwise stop the notebook with a sentence.

    An `Estimate` agrees if expected is in its 99.99% interval, and so must each estimate of a list
    or a dictionary. Numbers and arrays agree within the tolerances.

    Examples
    --------
    >>> confirm(Estimate(0.5, 0.01, 100), 0.7)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    AssertionError: The estimate 0.500 ± 0.020 was compared with 0.7, and is too far off. ...
    """
    items = list(found.values()) if isinstance(found, Mapping) else found
    if isinstance(items, list) and items and isinstance(items[0], Estimate | list):
        for item, value in zip(items, np.broadcast_to(expected, len(items)), strict=True):
            confirm(item, value)
        return
    if isinstance(found, Estimate):
        if found.agrees_with(expected):
            return
        what = f"The estimate {found:s} was compared with {expected:.6g}, and is too far off."
    else:
        a, b = np.broadcast_arrays(np.asarray(found, float), np.asarray(expected, float))
        apart = ~np.isclose(a, b, rtol=rtol, atol=atol)
        if not apart.any():
            return
        what = (
            f"The value {a[apart][0]:.8g} was compared with {b[apart][0]:.8g}, and differs from it."
        )
    raise AssertionError(
        f"{what} If you have changed a parameter, the second may still belong to the old one. "
        "If not, one of the two is wrong."
    )


def race(methods: Mapping[str, Callable[[], Estimate]]) -> dict[str, Estimate]:
    """Run and time each method, print a row as it finishes, and return the estimates.

    Efficiency is 1 / (time * squared standard error). It and the factor by which the variance
    is divided, for as many runs of the model, are both given relative to the first method.
    """
    width, found = max(map(len, ["method", *methods])) + 2, {}
    print(f"{'method':{width}}{'estimate':24}{'variance ÷':>11}{'time':>11}{'efficiency ×':>14}")
    first: tuple[Estimate, float] | None = None
    for name, method in methods.items():
        started = time.perf_counter()
        found[name] = estimate = method()
        seconds = time.perf_counter() - started
        first = first or (estimate, seconds)
        factor = efficiency = "-"
        if estimate.std_error and first[0].std_error:
            gain = (first[0].std_error / estimate.std_error) ** 2
            factor = _figure(gain * first[0].evaluations / estimate.evaluations)
            efficiency = _figure(gain * first[1] / seconds)
        row = f"{name:{width}}{estimate:24}{factor:>11}{1000 * seconds:8.0f} ms{efficiency:>14}"
        print(row, flush=True)
    return found


def race_over(
    reserves: Sequence[float],
    methods: Mapping[str, Callable[[float], Estimate]],
    exact: Sequence[float],
) -> dict[str, list[Estimate]]:
    """Like `race`, with a column for each reserve: first the estimates, then the efficiencies."""
    width, seconds = max(map(len, ["efficiency ×", *methods])) + 2, {}
    found: dict[str, list[Estimate]] = {name: [] for name in methods}

    def row(name: str, cells: Iterable[str]) -> None:
        print(f"{name:{width}}{''.join(f'{cell:19}' for cell in cells)}".rstrip(), flush=True)

    row("", (f"u = {u:g}" for u in reserves))
    row("exact", (f"{value:.5f}" for value in exact))
    for name, method in methods.items():
        for u in reserves:
            started = time.perf_counter()
            found[name].append(method(u))
            seconds[name, u] = time.perf_counter() - started
        row(name, (f"{estimate:s}" for estimate in found[name]))
    costs = {
        name: [
            seconds[name, u] * e.std_error**2 for u, e in zip(reserves, found[name], strict=True)
        ]
        for name in methods
    }
    print("efficiency ×")
    for name, own in costs.items():
        ratios = (
            _figure(a / b) if b else "-"
            for a, b in zip(next(iter(costs.values())), own, strict=True)
        )
        row(
            name,
            (
                f"{1000 * seconds[name, u]:.0f} ms: {r}"
                for u, r in zip(reserves, ratios, strict=True)
            ),
        )
    return found


def _figure(x: float) -> str:
    return f"{float(f'{x:.3g}'):,.0f}" if 100 <= x < 1e7 else f"{x:.3g}"


@contextmanager
def complaints() -> Iterator[None]:
    """Print any warning or `ValueError` from the block as a plain line, and carry on.

    Examples
    --------
    >>> with complaints():
    ...     Estimate.from_samples([1.0])
    Refused: x must be a 1-D array of at least 2 values, not of shape (1,)
    """
    refusal = []
    with warnings.catch_warnings(action="always", record=True) as caught:
        try:
            yield
        except ValueError as error:
            refusal.append(f"Refused: {error}")
    for line in dict.fromkeys([*(f"Warning: {w.message}" for w in caught), *refusal]):
        print(textwrap.fill(line, 100, subsequent_indent="  "))
