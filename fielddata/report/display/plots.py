"""A chart reduced to lines, points and bars, so that the workbook, the page and a notebook draw the same picture."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fielddata.arrays import Flags, Floats, Ints
from fielddata.messages import Message, msg
from fielddata.report.display import colours
from fielddata.report.display.cells import cells_of, read_values
from fielddata.report.display.words import one_line, with_unit, worded
from fielddata.report.document import Axis, Chart, Column, Series, Style

LONGEST_LABEL = 48  # characters on an axis; tables give names in full
_NARROW_LABELS = 110  # characters of all category labels that half a page can hold
TIMELINE_ROWS = 30  # a longer timeline goes on in another chart
RESOLUTION = 600  # distinct places along an axis
_FEW = 24  # points, which are left as they are
_PASSES, _TOLERANCE = 3, 0.4  # how often a line is thinned, and how many pixels it may move each time


@dataclass(frozen=True)
class Trace:
    """NaN breaks a line. On an axis of categories or of rows, a place is its number from 0."""

    name: str
    mark: str
    x: Floats
    y: Floats
    colour: str
    second_axis: bool
    in_legend: bool

    @property
    def has_lone_points(self) -> bool:
        """Whether some point has no neighbour, so that a line alone would not show it."""
        drawn = np.concatenate([[False], ~np.isnan(self.x + self.y), [False]])
        return bool((drawn[1:-1] & ~drawn[:-2] & ~drawn[2:]).any())


@dataclass(frozen=True)
class Scale:
    """`minimum` and `maximum` are the ends that the axis must have; `least` and `most` those of the data."""

    title: str
    style: Style
    log: bool
    minimum: float | None
    maximum: float | None
    least: float
    most: float
    marks: Sequence[tuple[float, str]] = ()

    @property
    def fixed_start(self) -> float | None:
        """Where a drawn axis must begin, if anywhere. Data that begin at 0 get no margin before it."""
        return 0.0 if self.minimum is None and self.least == 0 else self.minimum


@dataclass(frozen=True)
class Plot:
    title: str
    x: Scale
    y: Scale
    second_y: Scale | None
    traces: list[Trace]
    categories: list[str]
    rows: list[str]
    wide: bool  # it takes the whole width of the page

    @property
    def has_legend(self) -> bool:
        return sum(trace.in_legend for trace in self.traces) > 1


def plots_of(charts: Sequence[Chart], lang: str) -> list[Plot]:
    """A chart with nothing to draw gives a plot without traces."""
    rows = in_rows([plot for chart in charts for plot in _paged(_plot(chart, lang))])
    # Bars with no neighbour may as well fill the row.
    return [replace(plot, wide=True) if len(row) == 1 and plot.categories else plot for row in rows for plot in row]


def nothing_to_draw(plot: Plot) -> Message:
    return msg("{chart}: there is nothing to draw.", chart=plot.title)


def in_rows(plots: Sequence[Plot]) -> list[list[Plot]]:
    """Two abreast, but a wide plot alone."""
    rows: list[list[Plot]] = []
    for plot in plots:
        if rows and len(rows[-1]) == 1 and not (plot.wide or rows[-1][0].wide):
            rows[-1].append(plot)
        else:
            rows.append([plot])
    return rows


def _plot(chart: Chart, lang: str) -> Plot:
    categories: list[str] = []
    rows: list[str] = []
    by_category = any(series.mark == "bars" or _has_text(series.x) for series in chart.series)
    spans = [series for series in chart.series if series.mark == "spans"]
    ends = [_numbers(values, chart.x, lang) for series in spans for values in (series.x, series.x_end)]
    extent = _scale(chart.x, ends, lang)
    traces: list[Trace] = []
    for series, colour in zip(chart.series, _colours(chart.series), strict=True):
        second = chart.second_y if series.second_axis else None
        if series.mark == "spans":
            start, end = (_numbers(values, chart.x, lang) for values in (series.x, series.x_end))
            x, y = spans_outline(start, end, _places(series.y, chart.y, rows, lang), extent.most - extent.least)
        elif by_category:
            x, y = (
                _by_category(series, chart.x, categories, lang),
                _numbers(series.y, second or chart.y, lang),
            )
        else:
            x, y = _outline(series, chart.x, second or chart.y, lang)
        name = one_line(worded(series.name, lang))
        repeated = series.mark == "bound" and bool(traces) and traces[-1].name == name
        if np.isfinite(x + y).any():
            traces.append(Trace(name, series.mark, x, y, colour, second is not None, not repeated))
    return _scaled(chart, traces, categories, rows, lang)


def _scaled(chart: Chart, traces: list[Trace], categories: list[str], rows: list[str], lang: str) -> Plot:
    if chart.second_y is not None and all(trace.second_axis for trace in traces):
        chart = replace(chart, y=chart.second_y)
        traces = [replace(trace, second_axis=False) for trace in traces]
    first, second = ([trace.y for trace in traces if trace.second_axis == side] for side in (False, True))
    y = _scale(chart.y, first, lang)
    if categories and not y.log:
        y = _within_reason(y, [trace for trace in traces if not trace.second_axis])
    from_zero = any(trace.mark in ("bars", "histogram") and not trace.second_axis for trace in traces)
    if from_zero and y.minimum is None and y.least >= 0 and not y.log:
        y = replace(y, minimum=0.0)
    return Plot(
        title=one_line(worded(chart.title, lang)),
        x=_scale(chart.x, [trace.x for trace in traces], lang),
        y=y,
        second_y=_scale(chart.second_y, second, lang) if chart.second_y and second else None,
        traces=traces,
        categories=categories,
        rows=rows,
        wide=bool(rows) or sum(len(label) + 2 for label in categories) > _NARROW_LABELS,
    )


def _within_reason(scale: Scale, traces: list[Trace]) -> Scale:
    """The vast bounds of a few thin periods run off the chart, rather than flatten all the others."""
    curves = [trace.y for trace in traces if trace.mark != "bound"]
    bounds = [np.nanquantile(trace.y, [0.25, 0.75]) for trace in traces if trace.mark == "bound"]
    if not curves or not bounds:
        return scale
    usual = np.concatenate([*curves, *bounds])
    least, most = float(np.nanmin(usual)), float(np.nanmax(usual))
    spread = most - least
    if spread and scale.maximum is None and scale.most > most + 2 * spread:
        scale = replace(scale, maximum=most + spread / 2)
    if spread and scale.minimum is None and scale.least < least - 2 * spread:
        scale = replace(scale, minimum=least - spread / 2)
    return scale


def _paged(plot: Plot) -> list[Plot]:
    if len(plot.rows) <= TIMELINE_ROWS:
        return [plot]
    pages = []
    for first in range(0, len(plot.rows), TIMELINE_ROWS):
        traces = []
        for trace in plot.traces:
            here = np.repeat(trace.y[::3] // TIMELINE_ROWS == first // TIMELINE_ROWS, 3)
            if here.any():
                traces.append(replace(trace, x=trace.x[here], y=trace.y[here] - first))
        pages.append(replace(plot, traces=traces, rows=plot.rows[first : first + TIMELINE_ROWS]))
    return pages


def _colours(series: Sequence[Series]) -> list[str]:
    """A bound takes the colour of the curve before it."""
    if series and series[0].mark == "spans":  # failures come first, and get the colour of alarm
        return [colours.SPANS[turn % len(colours.SPANS)] for turn in range(len(series))]
    turns = np.cumsum([one.mark != "bound" for one in series], dtype=int) - 1
    return [colours.SERIES[turn % len(colours.SERIES)] for turn in turns.tolist()]


def _outline(series: Series, across: Axis, up: Axis, lang: str) -> tuple[Floats, Floats]:
    x, y = _numbers(series.x, across, lang), _numbers(series.y, up, lang)
    if series.mark == "histogram":
        return bins_outline(x, y)
    needed = apart if series.mark in ("points", "steps") else bends
    kept = needed(pixels(x, across), pixels(y, up))
    return steps_outline(x[kept], y[kept]) if series.mark == "steps" else (x[kept], y[kept])


def _numbers(values: Any, axis: Axis, lang: str) -> Floats:
    """NaN for whatever the axis cannot show."""
    numbers = read_values(values, axis.style, lang)[0]
    return np.where(np.isfinite(numbers) & ((numbers > 0) | (not axis.log)), numbers, np.nan)


def _has_text(values: Any) -> bool:
    return isinstance(next(iter(values), None), str | Message)


def _labels(values: Any, axis: Axis, lang: str) -> list[str]:
    return [one_line(label) for label in cells_of(Column("", values, axis.style), lang).shown(lang)]


def _by_category(series: Series, axis: Axis, categories: list[str], lang: str) -> Floats:
    """Two categories may bear one label, so series that list them all are placed by order."""
    labels = _labels(series.x, axis, lang)
    if not categories:
        categories += labels
    if labels == categories:
        return np.arange(len(labels), dtype=float)
    return _places(series.x, axis, categories, lang)


def _places(values: Any, axis: Axis, known: list[str], lang: str) -> Floats:
    """Each label's place among those known, to which new ones are added."""
    labels = _labels(values, axis, lang)
    seen = set(known)
    known += [label for label in dict.fromkeys(labels) if label not in seen]
    place = {label: index for index, label in enumerate(known)}
    return np.array([place[label] for label in labels], dtype=float)


def _scale(axis: Axis, data: Sequence[Floats], lang: str) -> Scale:
    ends = _numbers([axis.minimum, axis.maximum], axis, lang)
    values = np.concatenate([*data, ends])
    values = values[np.isfinite(values)]
    least, most = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    minimum, maximum = (None if np.isnan(end) else float(end) for end in ends)
    title = one_line(with_unit(axis.title, axis.unit, lang))
    marks = [(place, worded(label, lang)) for place, label in axis.marks]
    return Scale(title, axis.style, axis.log, minimum, maximum, least, most, marks)


def steps_outline(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    return np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]


def bins_outline(edges: Floats, heights: Floats) -> tuple[Floats, Floats]:
    """Up, across and down for each bin. A bin of unknown height is a gap."""
    if not len(heights):
        return heights, heights
    floor = heights * 0
    x = np.column_stack([edges[:-1], edges[:-1], edges[1:], edges[1:]])
    return x.ravel(), np.column_stack([floor, heights, heights, floor]).ravel()


def spans_outline(start: Floats, end: Floats, row: Floats, extent: float) -> tuple[Floats, Floats]:
    """Start, end and a gap for each span. None is too short to see, and those that then touch are joined."""
    dated = ~np.isnan(start)
    if not dated.any():
        return start[dated], row[dated]
    order = np.flatnonzero(dated)[np.lexsort((start[dated], row[dated]))]
    extent = extent or 1.0
    start, row = start[order], row[order]
    end = np.fmax(end[order], start + extent / RESOLUTION)
    # Each row is moved past the one before, so that one running maximum serves them all.
    shift = row * 2 * extent
    reach = np.maximum.accumulate(end + shift)
    first = np.flatnonzero(np.r_[True, (start + shift)[1:] > reach[:-1]])
    gap = np.full(len(first), np.nan)
    x = np.column_stack([start[first], np.maximum.reduceat(end, first), gap])
    return x.ravel(), np.column_stack([row[first], row[first], gap]).ravel()


def apart(across: Floats, up: Floats) -> Flags:
    """The points that would not be drawn on top of the one before. Places are in pixels."""
    if len(across) <= RESOLUTION:
        return np.ones(len(across), dtype=bool)
    moved = (np.diff(np.floor(across)) != 0) | (np.diff(np.floor(up)) != 0)
    return np.concatenate([[True], moved[:-1], [True]])


def bends(across: Floats, up: Floats) -> Ints:
    """The points of a line without which it would look different. Each pass weighs every other point."""
    kept = np.flatnonzero(apart(across, up))
    for turn in range(_PASSES if len(kept) > _FEW else 0):
        places = (across + 1j * up)[kept]
        middle = np.arange(1 + turn % 2, len(kept) - 1, 2)
        offset, chord = places[middle] - places[middle - 1], places[middle + 1] - places[middle - 1]
        turned = offset * chord.conj()
        between = (turned.real >= 0) & (np.abs(offset) <= np.abs(chord))
        kept = np.delete(kept, middle[between & (np.abs(turned.imag) <= _TOLERANCE * np.abs(chord))])
    return kept


def pixels(values: Floats, axis: Axis) -> Floats:
    """Places on an axis that shows these values alone; beside others they can only be closer together."""
    known = values[~np.isnan(values)].clip(axis.minimum or -np.inf, axis.maximum or np.inf)
    if not len(known):
        return values
    along, known = (np.log(values), np.log(known)) if axis.log else (values, known)
    return (along - known.min()) / (np.ptp(known) or 1.0) * RESOLUTION
