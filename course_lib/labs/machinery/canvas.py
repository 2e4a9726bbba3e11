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
                ax.minorticks_off()  # on a log axis, they take longer to paint than all the rest
        self.size = self._agg.get_width_height()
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

    def _legend(self) -> dict[str, Artist]:
        labelled = {str(artist.get_label()): artist for artist in self._artists()}
        return {label: artist for label, artist in labelled.items() if label[:1] not in "_"}

    def sketch(self, draw: Callable[[], Any]) -> Any:
        """Wipe the last frame, call draw, and return what it returned. Nothing is painted yet."""
        if self._backdrop is None:
            self._backdrop = set(self._artists())
        for artist in self._drawn():
            artist.remove()
        return draw()

    def frame(self, draw: Callable[[], str]) -> str:
        """Sketch a frame, and paint it."""
        with mpl.rc_context(style.SETTINGS):
            try:
                return self.sketch(draw)
            finally:
                self._paint()

    def _paint(self) -> None:
        drawn = self._drawn()
        for artist in drawn:
            artist.set_animated(True)  # left out when the whole figure is drawn
            artist.set_in_layout(False)
        legend = self._legend()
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
        self._paint_drawn()

    def _paint_drawn(self) -> None:
        for artist in sorted(self._drawn(), key=Artist.get_zorder):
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

    def layer(self, draw: Callable[[], Any]) -> Image.Image:
        """Only what draw draws, on a transparent ground, to be laid over a frame."""
        with mpl.rc_context(style.SETTINGS):
            self.sketch(draw)
            self._agg.get_renderer().clear()
            self._paint_drawn()
        return self.picture("RGBA")

    def description(self) -> str:
        """The current frame in words, from its axes and its legend."""
        sentences = []
        for number, ax in enumerate(self.axes, start=1):
            plotted = " against ".join(filter(None, [ax.get_ylabel(), ax.get_xlabel()]))
            content = ", ".join(filter(None, [ax.get_title(), plotted])) or "a diagram"
            sentences.append(f"Panel {number}: {content}.")
        if legend := self._legend():
            sentences.append(f"Shown: {'; '.join(legend)}.")
        return " ".join(sentences)

    def picture(self, mode: str = "RGB") -> Image.Image:
        """A copy of the current frame."""
        pixels = self._agg.buffer_rgba()
        return Image.frombuffer("RGBA", self.size, pixels, "raw", "RGBA", 0, 1).convert(mode)

    def png(self, compression: int = 1) -> bytes:
        """The current frame. Light compression is several times faster, and as sharp."""
        file = io.BytesIO()
        self.picture().save(file, format="png", compress_level=compression)
        return file.getvalue()
