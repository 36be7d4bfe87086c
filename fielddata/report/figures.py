"""Charts drawn with matplotlib, for notebooks."""

from __future__ import annotations

import io
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from fielddata.report.display import colours, labels
from fielddata.report.display.digits import DATES
from fielddata.report.display.labels import NARROW, WIDE
from fielddata.report.display.plots import Plot, Scale, Trace, in_rows, nothing_to_draw, plots_of
from fielddata.report.display.words import worded
from fielddata.report.document import Chart

# Without this, a name such as $x$ would be set as mathematics.
_LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}
_STROKES: dict[str, dict[str, Any]] = {
    "dashed": {"linestyle": "--", "linewidth": 1.5},
    "bound": {"linestyle": "--", "linewidth": 0.8},
    "points": {"linestyle": "none", "marker": "o", "markersize": 3.5},
    "spans": {"linewidth": 8, "solid_capstyle": "butt"},
}


class _NotebookFigure(Figure):
    """Shows itself in a notebook, although pyplot knows nothing of it."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


def draw(charts: Sequence[Chart], lang: str) -> Figure:
    """One figure with all the charts. It opens no window and leaves pyplot's state alone."""
    plots = plots_of(charts, lang)
    rows = in_rows(plots)
    width = NARROW if len(plots) == 1 and not plots[0].wide else WIDE
    shares = [width if row[0].wide else NARROW for row in rows]
    heights = [max(labels.height_of(plot, share) for plot in row) for row, share in zip(rows, shares, strict=True)]
    figure = _NotebookFigure(figsize=(width, sum(heights) or 1), layout="constrained")
    if rows:
        grid = figure.add_gridspec(len(rows), 1 if width == NARROW else 2, height_ratios=heights)
        for index, (row, share) in enumerate(zip(rows, shares, strict=True)):
            for column, plot in enumerate(row):
                _paint(figure.add_subplot(grid[index, :] if plot.wide else grid[index, column]), plot, share, lang)
    return figure


def _paint(axes: Axes, plot: Plot, width: float, lang: str) -> None:
    """`width` is in inches, labels included."""
    if not plot.traces:
        axes.set_axis_off()
        _title(axes, worded(nothing_to_draw(plot), lang), width, 0)
        return
    second = axes.twinx() if plot.second_y is not None else axes
    bars = [id(trace) for trace in plot.traces if trace.mark == "bars"]
    handles = [_trace(second if trace.second_axis else axes, trace, bars) for trace in plot.traces]
    _across(axes, plot, width, lang)
    _up(axes, plot, width, lang)
    if plot.second_y is not None:
        _scale(second, second.yaxis, plot.second_y, lang)
        _frame(second, "right")
    _frame(axes, "left")
    axes.set_axisbelow(True)
    axes.grid(axis="y" if plot.categories else "both", color=colours.RULE, linewidth=0.5)
    _title(axes, plot.title, width, _legend(axes, plot, handles, width) if plot.has_legend else 0)


def _title(axes: Axes, title: str, width: float, legend_rows: int) -> None:
    font = {"fontsize": 10.5, "fontweight": "bold", "color": colours.ACCENT}
    axes.set_title(labels.chart_title(title, width), font, pad=9 + 13 * legend_rows, y=1, **_LITERAL)


def _trace(axes: Axes, trace: Trace, bars: list[int]) -> Any:
    if trace.mark == "bars":
        offset, thickness = labels.bar_place(bars.index(id(trace)), len(bars))
        return axes.bar(trace.x + offset, trace.y, thickness, color=trace.colour)
    if trace.mark == "histogram":
        face = (trace.colour, 0.18)
        return axes.fill(trace.x, np.nan_to_num(trace.y), facecolor=face, edgecolor=trace.colour, linewidth=0.9)[0]
    stroke: dict[str, Any] = {"linewidth": 1.7, **_STROKES.get(trace.mark, {})}
    if trace.has_lone_points:
        stroke |= {"marker": "_" if trace.mark == "bound" else "o", "markersize": 5}
    return axes.plot(trace.x, trace.y, color=trace.colour, **stroke)[0]


def _across(axes: Axes, plot: Plot, width: float, lang: str) -> None:
    if not plot.categories:
        _scale(axes, axes.xaxis, plot.x, lang, ticks=labels.most_ticks(plot.x, width))
        return
    names, slanted = labels.category_labels(plot, width)
    shown = labels.labelled_categories(plot, width)
    slant: dict[str, Any] = {"rotation": labels.SLANT, "ha": "right", "rotation_mode": "anchor"} if slanted else {}
    axes.set_xticks(shown, [names[place] for place in shown], **slant, **_LITERAL)
    axes.set_xlim(-0.6, len(names) - 0.4)
    _name(axes.xaxis, plot.x.title)


def _up(axes: Axes, plot: Plot, width: float, lang: str) -> None:
    if not plot.rows:
        _scale(axes, axes.yaxis, plot.y, lang)
        return
    axes.set_yticks(range(len(plot.rows)), labels.row_labels(plot, width), **_LITERAL)
    axes.set_ylim(len(plot.rows) - 0.5, -0.5)
    _name(axes.yaxis, plot.y.title)


def _scale(axes: Axes, axis: Axis, scale: Scale, lang: str, ticks: int = 6) -> None:
    across = axis is axes.xaxis
    _name(axis, scale.title)
    if scale.log:
        (axes.set_xscale if across else axes.set_yscale)("log")
        decades = math.log10(scale.most / scale.least)
        axis.set_major_locator(ticker.LogLocator(subs=(1,) if decades > 2 else (1, 2, 5) if decades > 0.7 else "all"))
        axis.set_minor_locator(ticker.NullLocator())
    elif scale.style in DATES:
        axis.set_major_locator(dates.AutoDateLocator(minticks=2, maxticks=max(ticks, 5)))
    else:
        axis.set_major_locator(ticker.MaxNLocator(ticks, steps=[1, 2, 5, 10], integer=scale.style in ("count", "id")))
    axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: labels.tick_label(value, scale, lang)))
    if scale.marks:
        axis.set_ticks(*zip(*scale.marks, strict=True))
    least = scale.fixed_start
    if least is None or least != scale.maximum:
        (axes.set_xlim if across else axes.set_ylim)(least, scale.maximum)


def _name(axis: Axis, title: str) -> None:
    axis.set_label_text(
        labels.axis_title(title, upright=axis is axis.axes.yaxis), fontsize=9, color=colours.MUTED, **_LITERAL
    )


def _frame(axes: Axes, side: str) -> None:
    axes.tick_params(labelsize=8.5, color=colours.MUTED, labelcolor=colours.INK, length=3)
    for name, spine in axes.spines.items():
        spine.set(visible=name in (side, "bottom"), color=colours.MUTED)


def _legend(axes: Axes, plot: Plot, handles: list[Any], width: float) -> int:
    """Between the title and the plot, where it hides no data. Returns the number of its rows."""
    shown = [handle for handle, trace in zip(handles, plot.traces, strict=True) if trace.in_legend]
    names = labels.legend_names(plot)
    entries = [0.9 * labels.LETTER * len(name) + 0.45 for name in names]
    fitting = (n for n in range(len(names), 1, -1) if sum(map(max, np.array_split(entries, n))) < width - 0.7)
    abreast = next(fitting, 1)
    legend = axes.legend(
        shown,
        ["-"] * len(names),  # matplotlib would drop a name that starts with an underscore
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=abreast,
        fontsize=8.5,
        frameon=False,
        borderaxespad=0.1,
        columnspacing=1.2,
        handletextpad=0.5,
    )
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(text=name, **_LITERAL)
    return math.ceil(len(names) / abreast)
