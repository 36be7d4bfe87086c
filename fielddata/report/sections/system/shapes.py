"""Drawings as plain shapes, in points with y downwards, and their rendering."""

from __future__ import annotations

import io
import textwrap
import warnings
from dataclasses import dataclass, replace
from typing import Any, Literal

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import get_hinting_flag
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont, get_font
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from fielddata.messages import Text
from fielddata.report.display import colours
from fielddata.report.display.words import shortened
from fielddata.report.document import Picture

FONT, SMALL_FONT = 9.0, 7.5
_LEAST_WIDTH = 560  # a small drawing is padded to this, so that outputs which fill the page do not blow it up
_MARGIN = 10

Look = Literal["element", "block", "down", "frame", "wire", "dashed", "arrow", "name", "caption", "rate"]
_BOXES: dict[str, dict[str, Any]] = {
    "element": {"facecolor": colours.PANEL, "edgecolor": colours.ACCENT, "linewidth": 1.0, "zorder": 3},
    "block": {"facecolor": colours.PAPER, "edgecolor": colours.ACCENT, "linewidth": 2.0, "zorder": 3},
    "down": {"facecolor": colours.WARNING_PANEL, "edgecolor": colours.WARNING, "linewidth": 1.0, "zorder": 3},
    "frame": {"facecolor": "none", "edgecolor": colours.RULE, "linewidth": 1.0, "zorder": 1},
}
_WORDS: dict[str, dict[str, Any]] = {
    "name": {"size": FONT, "color": colours.INK, "ha": "center"},
    "caption": {"size": SMALL_FONT, "color": colours.MUTED, "ha": "left"},
    "rate": {"size": SMALL_FONT, "ha": "center", "bbox": {"color": colours.PAPER, "pad": 1}},
}


@dataclass(frozen=True)
class Shape:
    """A box from (x, y) of this width and height; a line that far, bent by `bend` of its length; or words at (x, y)."""

    look: Look
    x: float
    y: float
    width: float = 0.0
    height: float = 0.0
    words: str = ""
    bend: float = 0.0

    def at(self, share: Any) -> tuple[Any, Any]:
        """The point this far along a line. A bent one is a parabola."""
        aside = 2 * self.bend * share * (1 - share)
        return self.x + share * self.width - aside * self.height, self.y + share * self.height + aside * self.width

    def moved(self, right: float, down: float) -> Shape:
        return replace(self, x=self.x + right, y=self.y + down)


def width_of(words: str, size: float = FONT) -> float:
    font = get_font(findfont("DejaVu Sans"))
    font.set_size(size, 288)
    widths = []
    with warnings.catch_warnings(action="ignore"):  # a letter that the font lacks
        for line in words.splitlines():
            font.set_text(line, 0.0, flags=get_hinting_flag())
            widths.append(font.get_width_height()[0] / 64 / 4)
    return max(widths, default=0.0)


def box(look: Look, name: str) -> tuple[Shape, Shape]:
    """An outline and the name in it, centred on (0, 0)."""
    lines = textwrap.wrap(shortened(name, 48), 18) or [""]
    words = "\n".join(lines)
    width, height = max(width_of(words) + 14, 28), 11 * len(lines) + 10
    return Shape(look, -width / 2, -height / 2, width, height), Shape("name", 0, 0, words=words)


def picture(title: Text, shapes: list[Shape]) -> Picture:
    xs, ys = zip(*(shape.at(share) for shape in shapes for share in (0, 0.5, 1)), strict=True)
    left, top, bottom = min(xs) - _MARGIN, min(ys) - _MARGIN, max(ys) + _MARGIN
    width = max(max(xs) + _MARGIN - left, _LEAST_WIDTH)
    figure = Figure(figsize=(width / 72, (bottom - top) / 72))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(left, left + width), ylim=(bottom, top))
    axes.set_axis_off()
    for shape in shapes:
        _paint(axes, shape)
    png, svg = io.BytesIO(), io.StringIO()
    with rc_context({"svg.hashsalt": "fielddata", "svg.fonttype": "path"}), warnings.catch_warnings(action="ignore"):
        figure.savefig(png, format="png", dpi=170, metadata={"Software": None})
        figure.savefig(svg, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    return Picture(title, png.getvalue(), svg.getvalue())


def _paint(axes: Axes, shape: Shape) -> None:
    start, end = (shape.x, shape.y), (shape.x + shape.width, shape.y + shape.height)
    if shape.look in _BOXES:
        rounded = "round,pad=0,rounding_size=3"
        axes.add_artist(FancyBboxPatch(start, shape.width, shape.height, boxstyle=rounded, **_BOXES[shape.look]))
    elif shape.look in _WORDS:
        style = {"family": "DejaVu Sans", "parse_math": False, "usetex": False, **_WORDS[shape.look]}
        axes.text(*start, shape.words, va="center", zorder=4, **style)
    else:
        line = FancyArrowPatch(
            start,
            end,
            arrowstyle="-|>" if shape.look == "arrow" else "-",
            connectionstyle=f"arc3,rad={shape.bend}",
            linestyle=(0, (2.5, 2)) if shape.look == "dashed" else "-",
            color=colours.MUTED,
            mutation_scale=10,
            shrinkA=0,
            shrinkB=0,
            zorder=2,
        )
        axes.add_artist(line)
