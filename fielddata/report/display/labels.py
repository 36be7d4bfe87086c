"""The words on a drawn chart and the room that they take, alike on the page and in notebooks. Widths are in inches."""

from __future__ import annotations

import math
import textwrap

import numpy as np

from fielddata.messages import show
from fielddata.report.display.digits import DATES, moment_of
from fielddata.report.display.plots import LONGEST_LABEL, Plot, Scale
from fielddata.report.display.words import shortened

NARROW, WIDE = 5.2, 10.4
SLANT = 40  # degrees
LETTER, _TITLE_LETTER = 0.072, 0.1  # the usual width of a character
_MOST_LINES = 3  # of a title; a longer one would leave no room for its chart


def height_of(plot: Plot, width: float) -> float:
    if plot.rows:
        return 1.3 + 0.2 * max(len(plot.rows), 3)
    labels, slanted = category_labels(plot, width)
    return 3.3 + (0.6 * LETTER * max(map(len, labels)) if slanted else 0.0)


def chart_title(title: str, width: float) -> str:
    return _wrapped(title, int((width - 0.8) / _TITLE_LETTER))


def axis_title(title: str, upright: bool) -> str:
    return _wrapped(title, 42 if upright else 70)


def category_labels(plot: Plot, width: float) -> tuple[list[str], bool]:
    """Wrapped if three lines are enough, and otherwise to be slanted."""
    room = max(1, int((width - 1.4) / max(len(plot.categories), 1) / LETTER))
    lines = [textwrap.wrap(label, room, break_long_words=False, break_on_hyphens=False) for label in plot.categories]
    if all(len(label) <= 3 and all(len(line) <= room for line in label) for label in lines):
        return ["\n".join(label) for label in lines], False
    return [shortened(label, min(LONGEST_LABEL, int(0.42 * width / LETTER))) for label in plot.categories], True


def labelled_categories(plot: Plot, width: float) -> range:
    """Every one, or as many as have room."""
    return range(0, len(plot.categories), math.ceil(len(plot.categories) * 0.2 / (width - 1)))


def bar_place(turn: int, bars: int) -> tuple[float, float]:
    """The offset from its category, and the thickness, of one of several bars that stand side by side."""
    thickness = 0.7 / bars
    return thickness * (turn + 0.5) - 0.35, thickness


def row_labels(plot: Plot, width: float) -> list[str]:
    return [shortened(row, min(LONGEST_LABEL, int(0.3 * width / LETTER))) for row in plot.rows]


def legend_names(plot: Plot) -> list[str]:
    return [shortened(trace.name, LONGEST_LABEL) for trace in plot.traces if trace.in_legend]


def most_ticks(scale: Scale, width: float) -> int:
    """Along a level axis. Dates are long, so they get fewer."""
    return round(width * (0.8 if scale.style in DATES else 1.2))


def tick_label(value: float, scale: Scale, lang: str) -> str:
    if scale.style in DATES:
        return show(moment_of(value), lang)
    if scale.style == "percent":
        return show(100 * value, lang, "z.8g") + "%"
    if value and not 1e-6 <= abs(value) < 1e12:
        return show(value, lang, ".3g")
    places = len(np.format_float_positional(value, 8, fractional=False, trim="-").partition(".")[2])
    return show(value, lang, f"z{'' if scale.style == 'id' else ','}.{places}f")


def _wrapped(text: str, characters: int) -> str:
    return "\n".join(textwrap.wrap(shortened(text, _MOST_LINES * characters), characters))
