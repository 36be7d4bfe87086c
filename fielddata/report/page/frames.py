"""Where the parts of a chart stand on the page. Lengths are in points, from the top left corner."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fielddata.arrays import Floats
from fielddata.report.display import labels
from fielddata.report.display.plots import Plot
from fielddata.report.display.widths import ems
from fielddata.report.page.rulers import Ruler, ruler_of

TITLE_SIZE, NAME_SIZE, LABEL_SIZE = 10.5, 9.0, 8.5
TITLE_LINE, LINE = 13.0, 11.0
EDGE = 4.0  # left free around a chart
GAP = 7.0  # from an axis to its labels, across the tick
KEY = 21.0  # from the start of a legend's sample to its name
_INCH = 72
_SLANT = math.radians(labels.SLANT)
_UPRIGHT_TICKS = 6
_BETWEEN_ENTRIES = 10.0
# The browser chooses the font. DejaVu Sans is the widest that it is likely to take, so much wider than Calibri.
_WIDEST_FONT = 1.23
_FAR = 100  # heights of the plot; a browser would not draw a line to a point much further outside


@dataclass(frozen=True)
class Frame:
    """The plot lies between `left`, `right`, `top` and `bottom`. `legend` has each entry's start, height and name."""

    width: float
    height: float
    left: float
    right: float
    top: float
    bottom: float
    x: Ruler
    y: Ruler
    second_y: Ruler | None
    slanted: bool
    title: str
    legend: list[tuple[float, float, str]]

    def across(self, x: Sequence[float] | Floats) -> Floats:
        return self.left + (self.right - self.left) * self.x.share(x).clip(-_FAR, _FAR)

    def down(self, y: Sequence[float] | Floats, second_axis: bool = False) -> Floats:
        return self.bottom - (self.bottom - self.top) * self.upright(second_axis).share(y).clip(-_FAR, _FAR)

    def upright(self, second_axis: bool) -> Ruler:
        return self.second_y if second_axis and self.second_y else self.y


def frame_of(plot: Plot, inches: float, lang: str) -> Frame:
    width, height = _INCH * inches, _INCH * labels.height_of(plot, inches)
    x, slanted = _level_ruler(plot, inches, lang)
    y = _upright_ruler(plot, inches, lang)
    second_y = ruler_of(plot.second_y, _UPRIGHT_TICKS, lang) if plot.second_y else None
    left = _side(y, plot.y.title)
    right = _side(second_y, plot.second_y.title) if second_y and plot.second_y else 2 * EDGE
    # The first slanted label reaches to the left of its bar, and an upright one may reach past the axis.
    reach = np.array([widest([label]) for label in x.labels]) * (math.cos(_SLANT) if slanted else 0.5)
    along = x.share(x.ticks)
    left = _margin(left, reach, along, width - right)
    right = right if slanted else _margin(right, reach, 1 - along, width - left)
    title = labels.chart_title(plot.title, inches)
    under_title = EDGE + lines_in([title]) * TITLE_LINE
    legend = _legend(labels.legend_names(plot), width, under_title) if plot.has_legend else []
    top = max((down + LINE / 2 for _, down, _ in legend), default=under_title) + GAP
    below = LINE * lines_in(x.labels) + (math.sin(_SLANT) * widest(x.labels) if slanted else 0)
    bottom = height - (GAP + below + LINE * lines_in([labels.axis_title(plot.x.title, upright=False)]) + 2 * EDGE)
    # A long legend makes the chart taller, not its plot flatter.
    more = max(0.0, top + min(height / 3, 100) - bottom)
    return Frame(width, height + more, left, width - right, top, bottom + more, x, y, second_y, slanted, title, legend)


def widest(texts: Sequence[str]) -> float:
    return _WIDEST_FONT * LABEL_SIZE * max((ems(line) for text in texts for line in text.split("\n")), default=0.0)


def lines_in(texts: Sequence[str]) -> int:
    return max((len(text.splitlines()) for text in texts), default=0)


def _level_ruler(plot: Plot, inches: float, lang: str) -> tuple[Ruler, bool]:
    """And whether its labels are slanted."""
    if not plot.categories:
        return ruler_of(plot.x, labels.most_ticks(plot.x, inches), lang), False
    names, slanted = labels.category_labels(plot, inches)
    shown = labels.labelled_categories(plot, inches)
    return Ruler(-0.6, len(names) - 0.4, shown, [names[place] for place in shown]), slanted


def _upright_ruler(plot: Plot, inches: float, lang: str) -> Ruler:
    if not plot.rows:
        return ruler_of(plot.y, _UPRIGHT_TICKS, lang)
    return Ruler(len(plot.rows) - 0.5, -0.5, range(len(plot.rows)), labels.row_labels(plot, inches))


def _side(ruler: Ruler, title: str) -> float:
    return GAP + widest(ruler.labels) + LINE * lines_in([labels.axis_title(title, upright=True)]) + 2 * EDGE


def _margin(least: float, reach: Floats, along: Floats, room: float) -> float:
    """The margin m at which each label ends inside the chart: m + along * (room - m) - reach >= EDGE."""
    near = along < 0.5
    return float(((EDGE + reach[near] - along[near] * room) / (1 - along[near])).max(initial=least))


def _legend(names: list[str], width: float, top: float) -> list[tuple[float, float, str]]:
    """Centred lines of as many entries as fit."""
    lines: list[list[tuple[float, str]]] = [[]]
    for name in names:
        length = KEY + widest([name]) + _BETWEEN_ENTRIES
        if lines[-1] and sum(taken for taken, _ in lines[-1]) + length > width - 2 * EDGE:
            lines.append([])
        lines[-1].append((length, name))
    entries = []
    for row, line in enumerate(lines):
        start = max(EDGE, (width - sum(length for length, _ in line) + _BETWEEN_ENTRIES) / 2)
        for length, name in line:
            entries.append((start, top + (row + 0.75) * TITLE_LINE, name))
            start += length
    return entries
