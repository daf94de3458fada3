"""The one redraw mechanism: plots painted on cached backgrounds, sent as one PNG.

Axes, ticks and text are most of Matplotlib's work. So each frame is rendered once and kept,
only the data are drawn over it, Pillow letters the labels, and the browser swaps one image
without flicker.
"""

import io
import struct
import textwrap
import threading
import warnings
import zlib
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, TypeAlias

import ipywidgets as w
import numpy as np
import traitlets
from matplotlib import get_data_path
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Affine2D
from PIL import Image, ImageDraw, ImageFont

from wmwssp_widgets.plots.style import FONT, INK, Frame, LiveAxes
from wmwssp_widgets.plots.style import Plot as Plot

Size: TypeAlias = tuple[int, int]

DPI = 100
WIDE: Size = 780, 240
# Matplotlib is not thread-safe, and a result may be shown from a background thread.
DRAWING = threading.RLock()


def _canvas(size: Size) -> Any:
    figure = Figure((size[0] / DPI, size[1] / DPI), DPI, facecolor="white")
    figure.set_layout_engine("none")
    return FigureCanvasAgg(figure)


def _place(size: Size, frames: Sequence[Frame], i: int) -> tuple[float, float, float, float]:
    left, right = frames[i].left * DPI / size[0], 26 / size[0]
    return i / len(frames) + left, 48 / size[1], 1 / len(frames) - left - right, 1 - 58 / size[1]


@lru_cache(maxsize=64)
def _background(size: Size, frames: tuple[Frame, ...]) -> Any:
    """The frames without their data."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        canvas = _canvas(size)
        for i, frame in enumerate(frames):
            ax = canvas.figure.add_axes(_place(size, frames, i), facecolor="white")
            frame.apply(ax)
            _make_legible(ax)
        canvas.draw()
    return canvas.copy_from_bbox(canvas.figure.bbox)


def _make_legible(ax: Axes) -> None:
    """Undo the user's style on these Axes. The rcParams are global, so no thread may set them."""
    ax.grid(False, which="both")
    ax.minorticks_off()
    ax.tick_params(
        color="black", labelcolor="black", direction="out", length=3.5, width=0.8, pad=3.5
    )
    ax.tick_params(left=True, bottom=True, top=False, right=False)
    ax.spines[["left", "bottom"]].set(visible=True, color="black", linewidth=0.8)
    legend = ax.get_legend()
    for text in [ax.xaxis.label, ax.yaxis.label, *(legend.get_texts() if legend else ())]:
        text.set_color("black")
    for text in ax.findobj(Text):
        text.set(fontfamily="DejaVu Sans", fontweight="normal", usetex=False)


def _describe(ax: LiveAxes) -> str:
    """A plot in words, for those who cannot see it."""
    axes = " against ".join(filter(None, [ax.frame.ylabel, ax.frame.xlabel]))
    marks = [text.strip() for _, text, *_ in ax.labels] + [text for text, _ in ax.frame.legend]
    return f"Chart: {axes}. Marked: {'; '.join(marks)}." if marks else f"Chart: {axes}."


@cache
def _easel(size: Size, panels: int) -> tuple[Any, list[LiveAxes]]:
    """A canvas with empty Axes, shared by all pictures of one shape."""
    canvas = _canvas(size)
    place = 0, 0, 0.8 / panels, 1
    return canvas, [canvas.figure.add_axes(place, axes_class=LiveAxes) for _ in range(panels)]


@cache
def _font(points: float) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(
        str(Path(get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")), points * DPI / 72
    )


def paint(plots: Sequence[Plot], size: Size = WIDE) -> Image.Image:
    """The plots side by side. The image's `info["description"]` has them in words."""
    with DRAWING:
        canvas, axes = _easel(size, len(plots))
        for ax, plot in zip(axes, plots, strict=True):
            ax.marks, ax.labels = [], []
            plot(ax)
        frames = tuple(ax.frame for ax in axes)
        canvas.restore_region(_background(size, frames))
        for i, ax in enumerate(axes):
            ax.set_position(_place(size, frames, i))
            ax.viewLim.set_points(np.array([ax.frame.xlim, ax.frame.ylim], dtype=float).T)
            to_pixels, edges = Affine2D(ax.transData.get_matrix()), ax.bbox.frozen()
            for mark in sorted(ax.marks, key=lambda mark: isinstance(mark, Line2D)):  # lines on top
                mark.set_transform(to_pixels)
                mark.set_clip_box(edges)
                mark.draw(canvas.get_renderer())
        image = Image.frombytes("RGB", size, canvas.buffer_rgba(), "raw", "RGBX")
        image.info["description"] = " ".join(map(_describe, axes))
        pen = ImageDraw.Draw(image)
        for ax in axes:
            for point, text, colour, side, points in ax.labels:
                x, y = ax.transData.transform(point)
                anchor = {"left": "lm", "center": "mm", "right": "rm"}[side]
                pen.text((round(x), round(size[1] - y)), text, colour, _font(points), anchor)
        return image


def png(image: Image.Image) -> bytes:
    """An RGB image as a PNG file. Pillow tries filters on every row, and takes thrice as long."""
    rows = np.asarray(image).reshape(image.height, -1)
    pixels = zlib.compress(np.insert(rows, 0, 0, axis=1).data, level=1)  # a first 0: no filter
    header = struct.pack(">2I5B", *image.size, 8, 2, 0, 0, 0)  # 8 bits a colour; type 2 is RGB
    file = b"\x89PNG\r\n\x1a\n"
    for chunk in b"IHDR" + header, b"IDAT" + pixels, b"IEND":
        file += struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
    return file


def with_caption(picture: Image.Image, caption: str) -> bytes:
    """The picture below its text: what readers without a kernel see of a widget."""
    rows = [
        row for part in caption.splitlines() for row in textwrap.wrap(part, picture.width // 8 - 3)
    ]
    page = Image.new("RGB", (picture.width, picture.height + 21 * len(rows) + 12), "white")
    page.paste(picture, (0, page.height - picture.height))
    with DRAWING:
        for i, row in enumerate(rows):
            ImageDraw.Draw(page).text((8, 6 + 21 * i), row, INK, _font(FONT))
    buffer = io.BytesIO()
    page.save(buffer, "png")  # slower than `png`, but smaller in a saved notebook
    return buffer.getvalue()


class Picture(w.Image):
    """Shows plots. The page's script turns its tooltip into its alternative text."""

    # The browser's side of ipywidgets fails on a tooltip unless there is a description too.
    description = traitlets.Unicode().tag(sync=True)

    def __init__(self, size: Size = WIDE) -> None:
        layout = {"width": f"{size[0]}px", "max_width": "100%", "margin": "0", "flex": "0 0 auto"}
        super().__init__(format="png", layout=layout)
        self.add_class("wmw-picture")
        self._blank = Image.new("RGB", size, "white")
        self.draw(())

    def draw(self, plots: Sequence[Plot]) -> None:
        self.image = paint(plots, self._blank.size) if plots else self._blank
        with self.hold_sync():
            self.value = png(self.image)
            self.tooltip = self.image.info.get("description", "No picture")

    def fade(self, words: str) -> None:
        """Mark the picture as out of date, until the next one is drawn."""
        faded = Image.blend(self.image, self._blank, 0.85)
        with DRAWING:
            middle = faded.width // 2, faded.height // 2
            ImageDraw.Draw(faded).text(middle, words, INK, _font(FONT + 2), "mm")
        self.value = png(faded)
