"""The values that a chart shows under the pointer, and where each of them is drawn."""

from __future__ import annotations

import json
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fielddata.arrays import Floats
from fielddata.report.display.cells import cells_of
from fielddata.report.display.plots import Plot, Scale, Trace
from fielddata.report.document import Column
from fielddata.report.page.frames import Frame

_MOST_POINTS = 120  # of one curve: one for every four pixels of a narrow chart
_GRID = 1000  # places are given in thousandths of the drawing


@dataclass(frozen=True)
class Reading:
    """The points of one trace, with each one's place on the two axes in words."""

    x: Floats
    y: Floats
    across: list[str]
    up: list[str]


def readings_of(plot: Plot, lang: str) -> list[Reading]:
    readings = []
    for trace in plot.traces:
        x, y, across = _points(trace, plot, lang)
        scale = plot.second_y if trace.second_axis and plot.second_y else plot.y
        readings.append(
            Reading(x, y, across, [plot.rows[int(row)] for row in y] if plot.rows else _words(y, scale, lang))
        )
    return readings


def readings_json(plot: Plot, readings: list[Reading], frame: Frame) -> str:
    """{x: the axis title, traces: [{name, colour, bars, points: [[left, top, x in words, y in words]]}]}"""
    traces = []
    for trace, reading in zip(plot.traces, readings, strict=True):
        places = frame.across(reading.x) / frame.width, frame.down(reading.y, trace.second_axis) / frame.height
        left, top = (np.rint(_GRID * share).astype(int).tolist() for share in places)
        points = zip(left, top, reading.across, reading.up, strict=True)
        seen = [point for point in points if 0 <= point[0] <= _GRID and 0 <= point[1] <= _GRID]
        traces.append({"name": trace.name, "colour": trace.colour, "bars": trace.mark == "bars", "points": seen})
    return json.dumps({"x": plot.x.title, "traces": traces}, ensure_ascii=False, separators=(",", ":"))


def _points(trace: Trace, plot: Plot, lang: str) -> tuple[Floats, Floats, list[str]]:
    """One point for each bin, span or step, and not one for each corner of its outline."""
    x, y = trace.x, trace.y
    if trace.mark in ("histogram", "spans"):
        first, corners = (1, 4) if trace.mark == "histogram" else (0, 3)
        start, end, y = x[first::corners], x[first + 1 :: corners], y[first::corners]
        known = np.isfinite(start + end + y)
        start, end, y = start[known], end[known], y[known]
        edges = zip(_words(start, plot.x, lang), _words(end, plot.x, lang), strict=True)
        return (start + end) / 2, y, [" – ".join(dict.fromkeys(pair)) for pair in edges]
    if trace.mark == "steps" and not plot.categories:
        x, y = x[::2], y[::2]
    kept = np.flatnonzero(np.isfinite(x + y))
    if plot.categories:
        return x[kept], y[kept], [plot.categories[int(place)] for place in x[kept]]
    kept = kept[np.unique(np.linspace(0, len(kept) - 1, min(len(kept), _MOST_POINTS)).round().astype(int))]
    return x[kept], y[kept], _words(x[kept], plot.x, lang)


def _words(values: Floats, scale: Scale, lang: str) -> list[str]:
    if scale.marks:  # the numbers behind such an axis mean nothing to the reader, so the marks on each side are named
        places, labels = zip(*sorted(scale.marks), strict=True)
        between = [f"< {labels[0]}", *map(" – ".join, pairwise(labels)), f"> {labels[-1]}"]
        return [between[n] for n in np.searchsorted(places, values)]
    return cells_of(Column("", values, scale.style), lang).shown(lang)
