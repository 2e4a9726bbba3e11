"""A lab's view in a notebook. The controls are those of view.js, which the book uses too."""

from pathlib import Path
from typing import Any

import anywidget
import traitlets

HERE = Path(__file__).parent


class View(anywidget.AnyWidget):
    """`settings` and `draws` come from the reader, and `frame` goes back."""

    _esm = "\n".join((HERE / name).read_text("utf-8") for name in ("view.js", "widget.js"))
    _css = (HERE / "view.css").read_text("utf-8")

    spec = traitlets.Dict().tag(sync=True)
    settings: traitlets.List[Any] = traitlets.List().tag(sync=True)
    draws = traitlets.Int(0).tag(sync=True)
    frame = traitlets.Dict().tag(sync=True)
