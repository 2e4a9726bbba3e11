"""One call of a student's function: its name, its generator, and its result as numbers."""

import textwrap
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from course_lib._arguments import Array
from course_lib.check import advice, running
from course_lib.check.generator import Ledger, Watched, counting_points
from course_lib.check.running import CheckFailed, failure

SEED = 1998


def show(value: Any) -> str:
    """A value, short enough for a message."""
    if hasattr(value, "dist") and hasattr(value, "kwds"):
        given = [*map(show, value.args), *(f"{k}={show(v)}" for k, v in value.kwds.items())]
        return f"{value.dist.name}({', '.join(given)})"
    if isinstance(value, np.ndarray):
        return show(value.tolist()) if value.size <= 6 else f"<array of shape {value.shape}>"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(show, value))}]" if len(value) <= 6 else f"<{len(value)} items>"
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, int | np.integer | str):
        return str(value)
    return getattr(value, "__name__", f"<{type(value).__name__}>")


def plain(result: Any) -> Array:
    """An array from whatever container was used. Python's long integers stay whole."""
    if isinstance(result, Iterator):
        result = list(result)
    try:
        return np.asarray(result)
    except ValueError:  # numbers mixed with arrays of one number
        return np.asarray([np.squeeze(item) for item in result])


def numbers(result: Any, shape: tuple[int, ...] | None = None) -> Array:
    """A result as finite floats of this shape, or of any length. A column will do for a row."""
    if result is None:
        raise failure("returned nothing.", "Is `return` missing?")
    wanted = f"an array of shape {shape}" if shape else "a single number"
    wanted = "a pair of numbers" if shape == (2,) else "a list" if shape is None else wanted
    try:
        array = plain(result)
        if array.dtype.kind in "cSU":
            raise TypeError
        array = array.astype(float)
    except (TypeError, ValueError, OverflowError):
        raise failure(
            f"returned a {type(result).__name__} that is not {wanted}.", "Return plain numbers."
        ) from None
    shape = (array.size,) if shape is None else shape
    if array.squeeze().shape != tuple(size for size in shape if size != 1):
        got = f"shape {array.shape}" if array.shape else "a single number"
        raise failure(
            f"returned {got}, but the exercise asks for {wanted}.", advice.on_shape(array, shape)
        )
    if bad := np.count_nonzero(~np.isfinite(array)):
        raise failure(
            f"returned NaN or infinity ({bad:,} of {array.size:,} values).", advice.on_nan(array)
        )
    return array.reshape(shape)


class Call:
    def __init__(self, function: Callable[..., Any], arguments: dict[str, Any]) -> None:
        self.function, self.arguments = function, arguments
        shown = ", ".join(f"{name}={show(value)}" for name, value in arguments.items())
        self.name = f"{show(function)}({shown})"
        self.traps: dict[str, float] = {}  # advice, by the scale that a sampler must not get
        self.ledger, self.seconds = Ledger(), 0.0  # of the first run

    def seed(self, run: int) -> list[int]:
        return [SEED, zlib.crc32(self.name.encode()), run]

    def run(self, run: int | None = None, **changes: Any) -> Any:
        """With a number, the function gets that run's generator."""
        more = {} if run is None else {"rng": Watched(np.random.PCG64(self.seed(run)))}
        return running.run(self.function, self.arguments | changes, **more)

    def first(self, shape: tuple[int, ...]) -> Array:
        """The result of run 0, once it is clear that the seed alone decides it."""
        rng, started = Watched(np.random.PCG64(self.seed(0))), time.process_time()
        self.ledger = rng.ledger
        with counting_points(self.ledger):
            result = numbers(running.run(self.function, self.arguments, rng=rng), shape)
        self.seconds = time.process_time() - started
        if rng.is_unused(self.seed(0)) or not (running.is_trial.get() or self._repeats(result)):
            raise failure(
                "the function ignores `rng`, wholly or in part.",
                "Take every random number from it, as in rng.random(n) or law.rvs(n, "
                "random_state=rng), and not from np.random or from a generator of your own.",
            )
        return result

    def _repeats(self, result: Array) -> bool:
        """Whether the same seed gives the same result. A long run is not done all over again."""
        if result.shape == (self.arguments.get("n"),) and result.size > 2000:
            try:
                result, again = (numbers(self.run(0, n=500)) for _ in range(2))
            except CheckFailed:  # too few draws for this method
                again = numbers(self.run(0))
        else:
            again = numbers(self.run(0), result.shape)
        return bool(np.allclose(result, again, rtol=1e-9, atol=0))

    @property
    def can_probe(self) -> bool:
        """Whether more runs, in search of a cause, are quick and wanted."""
        return self.seconds < 0.3 and not running.is_trial.get()

    def misread_argument(self, fits: Callable[[Any], bool], run: int | None = None) -> str:
        """Advice, if the function comes out right once one of its arguments is altered."""
        if not self.can_probe:
            return ""
        with suppress(running.TooSlow), running.cpu_limit(4):
            for cause, changes in advice.misreadings(self.arguments):
                # An altered argument may make no sense, and the function may then never end.
                with suppress(CheckFailed, running.TooSlow), running.cpu_limit(0.5):
                    if fits(self.run(run, **changes)):
                        return advice.Guess(cause)
        return ""

    @contextmanager
    def claim(self) -> Iterator[None]:
        """Keep the time rule, and put the call's name before any failure."""
        try:
            with running.allowance(), np.errstate(all="ignore"):
                try:
                    yield
                except running.TooSlow as stop:
                    raise running.too_slow(stop) from None
        except CheckFailed as failed:
            scales, cause = list(self.ledger.scales), failed.cause
            for trap, scale in self.traps.items():
                if np.isclose(scales, scale, rtol=1e-6, atol=0).any():
                    failed = failure(failed.symptom, cause := trap)
            named = CheckFailed(f"✗ {self.name}: {failed}", cause)
            named.symptom = f"✗ {self.name}: {failed.symptom}"
            raise named from None

    def passes(self, message: str) -> None:
        line = f"✓ {self.name}: {message}"
        print(textwrap.fill(line, running.WIDTH, subsequent_indent="  ", break_on_hyphens=False))
