"""A figure that is redrawn quickly: the axes are painted once, and only the data each time."""

import io
from collections.abc import Callable
from typing import Any

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from course_lib import style


class Canvas:
    """Side-by-side panels with fixed limits, each described by the arguments of `Axes.set`.

    What is drawn before the first frame stays as the backdrop; what a frame draws is wiped
    before the next. A frame may change limits and titles, at the price of repainting the axes.
    Labelled artists go into one legend above the panels.
    """

    def __init__(
        self, *panels: dict[str, Any], widths: tuple[float, ...] | None = None, height: float = 3.4
    ) -> None:
        with mpl.rc_context(style.SETTINGS):
            self.figure = Figure(figsize=(8, height))
            self._agg = FigureCanvasAgg(self.figure)
            grid = self.figure.subplots(1, len(panels), squeeze=False, width_ratios=widths)
            self.axes: list[Axes] = list(grid[0])
            for ax, settings in zip(self.axes, panels, strict=True):
                ax.set(**settings)
                ax.set_autoscale_on(False)
        self._backdrop: set[Artist] | None = None
        self._painted: dict[Any, Any] = {}

    def _artists(self) -> list[Artist]:
        return [
            artist
            for ax in self.axes
            for kind in (ax.images, ax.collections, ax.patches, ax.lines, ax.texts)
            for artist in kind
        ]

    def _drawn(self) -> list[Artist]:
        return [artist for artist in self._artists() if artist not in (self._backdrop or ())]

    def frame(self, draw: Callable[[], str]) -> str:
        """Wipe the last frame, call draw, paint what it drew, and return what it returned."""
        if self._backdrop is None:
            self._backdrop = set(self._artists())
        for artist in self._drawn():
            artist.remove()
        with mpl.rc_context(style.SETTINGS):
            try:
                return draw()
            finally:
                self._paint()

    def _paint(self) -> None:
        drawn = self._drawn()
        for artist in drawn:
            artist.set_animated(True)  # left out when the whole figure is drawn
            artist.set_in_layout(False)
        legend = {str(artist.get_label()): artist for artist in self._artists()}
        legend = {label: artist for label, artist in legend.items() if label[:1] not in "_"}
        axes = [
            (ax.get_xlim(), ax.get_ylim(), ax.get_title(), ax.get_xlabel(), ax.get_ylabel())
            for ax in self.axes
        ]
        key = (*legend, *axes)
        if key in self._painted:
            self._agg.restore_region(self._painted[key])
        else:
            self._paint_axes(legend)
            if len(self._painted) >= 16:
                del self._painted[next(iter(self._painted))]
            self._painted[key] = self._agg.copy_from_bbox(self.figure.bbox)
        for artist in sorted(drawn, key=Artist.get_zorder):
            artist.draw(self._agg.get_renderer())

    def _paint_axes(self, legend: dict[str, Artist]) -> None:
        self.figure.legends.clear()
        if legend:
            self.figure.legend(
                legend.values(), legend, loc="upper center", ncols=len(legend), columnspacing=1.2
            )
        if not self._painted:  # lay out once, with room for the legend and for wider numbers
            self.figure.set_layout_engine("constrained", rect=(0.015, 0, 0.97, 0.91), wspace=0.06)
            self.figure.draw_without_rendering()
            self.figure.set_layout_engine("none")
        self._agg.draw()

    def png(self, compression: int = 1) -> bytes:
        """The current frame. Light compression is several times faster, and as sharp."""
        pixels = self._agg.buffer_rgba()
        picture = Image.frombuffer(
            "RGBA", self._agg.get_width_height(), pixels, "raw", "RGBA", 0, 1
        )
        file = io.BytesIO()
        picture.convert("RGB").save(file, format="png", compress_level=compression)
        return file.getvalue()
