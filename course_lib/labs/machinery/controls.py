"""The kinds of control that a lab can have."""

from collections.abc import Iterable, Mapping
from typing import Any

import ipywidgets as widgets


class Control:
    """A label in words, the values on offer, and the widget that chooses among them."""

    def __init__(
        self, kind: type, label: str, options: Mapping[str, Any], default: Any, width: int = 400
    ) -> None:
        self.label, self.options = label, dict(options)
        # The widget holds the texts, so that an option may be any object, such as a law.
        self.widget = kind(
            options=list(self.options),
            value=default,
            description=label,
            style={"description_width": "150px"},
            layout={"width": f"{width}px"},
        )

    @property
    def text(self) -> str:
        return self.widget.value

    @property
    def setting(self) -> Any:
        """What `choose` takes to come back here."""
        return self.widget.value

    @property
    def value(self) -> Any:
        return self.options[self.widget.value]

    @property
    def ends(self) -> list[Any]:
        """The settings that the tests try: both ends of a slider, every entry of a menu."""
        texts = list(self.options)
        return texts if isinstance(self.widget, widgets.Dropdown) else [texts[0], texts[-1]]

    def choose(self, setting: Any) -> None:
        text = _text(setting)
        if text not in self.options:
            texts = list(self.options)
            allowed = texts if len(texts) < 9 else [*texts[:3], "...", texts[-1]]
            raise ValueError(f"{self.label!r} must be one of {'; '.join(allowed)}, not {text}")
        self.widget.value = text


class Subset(Control):
    """A row of buttons, any number of which are pressed. Its value is a tuple of numbers."""

    def __init__(self, label: str, count: int, default: Iterable[int]) -> None:
        self.label = label
        self.buttons = [
            widgets.ToggleButton(j in default, description=str(j), layout={"width": "42px"})
            for j in range(count)
        ]
        self.widget = widgets.HBox(
            [widgets.Label(label), *self.buttons], layout={"flex_flow": "row wrap"}
        )

    @property
    def text(self) -> str:
        return "{" + ", ".join(map(str, self.value)) + "}"

    @property
    def value(self) -> tuple[int, ...]:
        return tuple(j for j, button in enumerate(self.buttons) if button.value)

    setting = value

    @property
    def ends(self) -> list[Any]:
        return [(), range(len(self.buttons))]

    def choose(self, setting: Any) -> None:
        if not set(setting) <= set(range(len(self.buttons))):
            raise ValueError(f"{self.label!r} takes numbers from 0 to {len(self.buttons) - 1}")
        for j, button in enumerate(self.buttons):
            button.value = j in setting


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    return f"{int(value):,}" if float(value).is_integer() else f"{round(value, 10) + 0.0:.4g}"


def slider(
    label: str, values: Iterable[float], default: float, also: Iterable[float] = ()
) -> Control:
    """A slider that stops at the given values. `Lab.set` takes those of `also` too."""
    options = {_text(v): v if isinstance(v, int) else round(float(v), 10) for v in values}
    return Control(widgets.SelectionSlider, label, options, _text(default))


def steps(low: float, high: float, step: float) -> list[float]:
    """Evenly spaced values for a slider, both ends included."""
    return [low + i * step for i in range(round((high - low) / step) + 1)]


def menu(label: str, options: Mapping[str, Any] | Iterable[str], default: str = "") -> Control:
    """A drop-down list of names, each of which may stand for some other value."""
    named = options if isinstance(options, Mapping) else {name: name for name in options}
    return Control(widgets.Dropdown, label, named, default or next(iter(named)), width=400)
