"""The kinds of control that a lab can have."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any


class Control:
    """A label in words, the values on offer by their texts, and the one that is chosen."""

    def __init__(
        self,
        kind: str,
        label: str,
        options: Mapping[str, Any],
        default: str,
        also: Mapping[str, Any] | None = None,
        keep: Iterable[str] = (),
    ) -> None:
        self.kind, self.label, self.options, self.keep = kind, label, dict(options), set(keep)
        self._allowed = {**(also or {}), **options}
        if strays := {default, *self.keep} - set(self.options):
            raise ValueError(f"{label!r} has no stop at {'; '.join(sorted(strays))}")
        self.setting: Any = default  # what `choose` takes to come back here

    @property
    def text(self) -> str:
        return self.setting

    @property
    def value(self) -> Any:
        return self._allowed[self.setting]

    @property
    def ends(self) -> list[Any]:
        """The settings that the tests try: both ends of a slider, every entry of a menu."""
        texts = list(self.options)
        return texts if self.kind == "menu" else [texts[0], texts[-1]]

    def choose(self, setting: Any) -> None:
        text = _text(setting)
        if text not in self._allowed:
            texts = list(self.options)
            allowed = texts if len(texts) < 9 else [*texts[:3], "...", texts[-1]]
            raise ValueError(f"{self.label!r} must be one of {'; '.join(allowed)}, not {text}")
        self.setting = text


class Subset(Control):
    """A row of check boxes, any number of which are ticked. Its value is a tuple of numbers.

    `mark` draws the ticked numbers on top of the picture. Subsets that the lab refuses with
    the same sentence must otherwise look the same, whatever the seed. The book then lays one
    mark for each number over a few pictures, instead of holding a picture for every subset.
    """

    def __init__(
        self,
        label: str,
        count: int,
        default: Iterable[int],
        mark: Callable[[tuple[int, ...]], None] = lambda _: None,
    ) -> None:
        self.kind, self.label, self.mark = "subset", label, mark
        self.options = {str(j): j for j in range(count)}
        self.choose(default)

    @property
    def text(self) -> str:
        return "{" + ", ".join(map(str, self.value)) + "}"

    @property
    def value(self) -> tuple[int, ...]:
        return self.setting

    @property
    def ends(self) -> list[Any]:
        return [(), range(len(self.options))]

    def choose(self, setting: Any) -> None:
        chosen = set(setting) if isinstance(setting, Iterable) else {None}
        if not chosen <= set(self.options.values()):
            raise ValueError(f"{self.label!r} takes numbers from 0 to {len(self.options) - 1}")
        self.setting = tuple(j for j in self.options.values() if j in chosen)


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    return f"{int(value):,}" if float(value).is_integer() else f"{round(value, 10) + 0.0:.4g}"


def _by_text(values: Iterable[float]) -> dict[str, float]:
    return {_text(v): v if isinstance(v, int) else round(float(v), 10) for v in values}


def slider(
    label: str,
    values: Iterable[float],
    default: float,
    also: Iterable[float] = (),
    keep: Iterable[float] = (),
) -> Control:
    """A slider that stops at the given values. `Lab.set` takes those of `also` too.

    The book may leave out stops, but not those of `keep`, nor any that the lab's question or
    answer gives as a number.
    """
    stops = _by_text(values)
    return Control("slider", label, stops, _text(default), _by_text(also), _by_text(keep))


def steps(low: float, high: float, step: float) -> list[float]:
    """Evenly spaced values for a slider, both ends included."""
    return [low + i * step for i in range(round((high - low) / step) + 1)]


def menu(label: str, options: Mapping[str, Any] | Iterable[str], default: str = "") -> Control:
    """A drop-down list of names, each of which may stand for some other value."""
    named = options if isinstance(options, Mapping) else {name: name for name in options}
    return Control("menu", label, named, default or next(iter(named)))
