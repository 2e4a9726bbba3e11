"""The class behind every lab: a few controls, one figure and a line of numbers."""

import base64
import inspect
import traceback
from collections.abc import Callable
from typing import Any

from course_lib.labs.machinery.canvas import Canvas
from course_lib.labs.machinery.controls import Control, Subset
from course_lib.labs.machinery.widget import View


class Nonsense(Exception):
    """Raised by a lab's drawing function, with a sentence, for a setting that has no meaning."""


class Lab:
    """Redraws a canvas whenever a control moves.

    `draw` receives the value of each control by name, draws on the canvas's axes and returns
    the line of numbers. If it also takes `seed`, the lab gets a button that draws anew; the
    seed stays the same while other controls move, so that the picture changes smoothly.
    """

    def __init__(
        self, title: str, canvas: Canvas, draw: Callable[..., str], **controls: Control
    ) -> None:
        self.title = title
        self._canvas, self._draw, self._controls = canvas, draw, controls
        self._seeded = "seed" in inspect.signature(draw).parameters
        spec = self._spec({name: list(control.options) for name, control in controls.items()})
        self._view = View(spec=spec, settings=self._settings)
        self._view.observe(self._follow_view, "settings")
        self._view.observe(self._refresh, "draws")
        self._refresh()

    def set(self, **settings: Any) -> "Lab":
        """Move controls from code, as in `labs.lcg_lattice().set(a=51)`."""
        try:
            for name, setting in settings.items():
                if name not in self._controls:
                    raise ValueError(f"{name} is not one of the controls {list(self._controls)}")
                self._controls[name].choose(setting)
        finally:
            self._view.settings = self._settings
        return self

    def draw_again(self) -> "Lab":
        """Do what the button does: repeat the experiment with new random numbers."""
        self._view.draws += 1
        return self

    @property
    def png(self) -> bytes:
        """The current picture."""
        return self._view.frame["png"]

    def _spec(self, stops: dict[str, list[str]]) -> dict[str, Any]:
        """What view.js needs in order to offer these stops of each control."""
        controls = [
            {"kind": control.kind, "label": control.label, "stops": stops[name]}
            for name, control in self._controls.items()
        ]
        size = self._canvas.size
        return {"title": self.title, "seeded": self._seeded, "size": size, "controls": controls}

    @property
    def _settings(self) -> list[Any]:
        """As the browser writes them: a text for each control, or a list for a subset."""
        controls = self._controls.values()
        return [list(c.setting) if isinstance(c, Subset) else c.setting for c in controls]

    def _follow_view(self, change: Any) -> None:
        for control, setting in zip(self._controls.values(), change.new, strict=True):
            control.choose(setting)
        self._refresh()

    def _compose(self, seed: int, marks: bool = True) -> str:
        """Put the current settings' artists on the axes, and return the line of numbers."""
        values = {name: control.value for name, control in self._controls.items()}
        for control in self._controls.values():
            if isinstance(control, Subset):
                control.mark(control.value if marks else ())
        return self._draw(**values, **({"seed": seed} if self._seeded else {}))

    def _paint(self, seed: int, marks: bool = True) -> str:
        try:
            return self._canvas.frame(lambda: self._compose(seed, marks))
        except Nonsense as reason:
            return str(reason)

    def _refresh(self, _change: Any = None) -> None:
        about = {"settings": self._settings, "draws": self._view.draws}
        try:
            self.numbers = self._paint(seed=1 + self._view.draws)
        except Exception:  # a widget's callback would otherwise fail without a trace
            bug = f"This lab has a bug.\n{traceback.format_exc()}"
            self._view.frame = {**self._view.frame, **about, "numbers": bug}
            raise
        picture = {"png": self._canvas.png(), "alt": self._canvas.description()}
        self._view.frame = {**about, **picture, "numbers": self.numbers}

    def __repr__(self) -> str:
        settings = "; ".join(f"{c.label}: {c.text}" for c in self._controls.values())
        return f"Lab: {self.title} ({settings})\n{self.numbers}"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        """The live view, a picture for readers without a kernel, and text for nbval to compare."""
        view, _ = self._view._repr_mimebundle_(**options) or ({}, {})
        return {
            **view,
            "image/png": base64.b64encode(self._canvas.png(compression=9)).decode(),
            "text/plain": repr(self),
        }
