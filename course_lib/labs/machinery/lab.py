"""The class behind every lab: a few controls, one figure and a line of numbers."""

import base64
import html
import inspect
import traceback
from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from course_lib.labs.machinery.canvas import Canvas
from course_lib.labs.machinery.controls import Control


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
        self._seed = {"seed": 1} if "seed" in inspect.signature(draw).parameters else {}
        self._paused = False
        self._image = widgets.Image(format="png", layout={"max_width": "100%", "width": "800px"})
        self._line = widgets.HTML()
        row = [control.widget for control in controls.values()]
        for widget in row:
            for part in getattr(widget, "children", [widget]):
                part.observe(self._refresh, "value")
        if self._seed:
            row.append(widgets.Button(description="Draw again", tooltip="New random numbers"))
            row[-1].on_click(lambda _: self.draw_again())
        panel = widgets.Box(row, layout={"flex_flow": "row wrap", "max_width": "820px"})
        self._view = widgets.VBox([panel, self._image, self._line])
        self._refresh()

    def set(self, **settings: Any) -> "Lab":
        """Move controls from code, as in `labs.lcg_lattice().set(a=51)`."""
        self._paused = True
        try:
            for name, setting in settings.items():
                if name not in self._controls:
                    raise ValueError(f"{name} is not one of the controls {list(self._controls)}")
                self._controls[name].choose(setting)
        finally:
            self._paused = False
            self._refresh()
        return self

    def draw_again(self) -> "Lab":
        """Do what the button does: repeat the experiment with new random numbers."""
        self._seed = {name: seed + 1 for name, seed in self._seed.items()}
        self._refresh()
        return self

    @property
    def png(self) -> bytes:
        """The current picture."""
        return bytes(self._image.value)

    def _refresh(self, _change: Any = None) -> None:
        if self._paused:
            return
        values = {name: control.value for name, control in self._controls.items()}
        try:
            self.numbers = self._canvas.frame(lambda: self._draw(**values, **self._seed))
        except Nonsense as reason:
            self.numbers = str(reason)
        except Exception:  # a widget's callback would otherwise fail without a trace
            trace = html.escape(traceback.format_exc())
            self._line.value = f"<b>This lab has a bug.</b><pre>{trace}</pre>"
            raise
        self._image.value = self._canvas.png()
        self._line.value = (
            '<div style="line-height: 1.5; min-height: 3em; max-width: 800px">'
            f"{html.escape(self.numbers)}</div>"
        )

    def __repr__(self) -> str:
        settings = "; ".join(f"{c.label}: {c.text}" for c in self._controls.values())
        return f"Lab: {self.title} ({settings})\n{self.numbers}"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        """The live view, a picture for readers without a kernel, and text for nbval to compare."""
        return {
            **self._view._repr_mimebundle_(**options),
            "image/png": base64.b64encode(self._canvas.png(compression=9)).decode(),
            "text/plain": repr(self),
        }
