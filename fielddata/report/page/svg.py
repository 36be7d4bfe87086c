"""A chart as SVG to stand inside the page. Its text stays text, set in the page's own font.

It is written directly, since matplotlib takes longer over a report's hundred charts than all the rest of the job.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from markupsafe import Markup, escape

from fielddata.arrays import Floats
from fielddata.report.display import colours, labels
from fielddata.report.display.plots import Plot, Trace
from fielddata.report.page.frames import (
    EDGE,
    GAP,
    KEY,
    LABEL_SIZE,
    LINE,
    NAME_SIZE,
    TITLE_LINE,
    TITLE_SIZE,
    Frame,
    lines_in,
)

_TICK = 3
_TO_BASELINE = 0.35  # of the font's size, from the middle of a line of text
_STROKES = {
    "dashed": 'stroke-width="1.5" stroke-dasharray="5.5 2.4"',
    "bound": 'stroke-width="0.8" stroke-dasharray="3 1.3"',
    "spans": 'stroke-width="8"',
    "histogram": 'stroke-width="0.9"',
}
_LINE_STROKE = 'stroke-width="1.7"'


def chart_svg(plot: Plot, frame: Frame) -> Markup:
    area = f"{frame.left:.1f} {frame.top:.1f} {frame.right - frame.left:.1f} {frame.bottom - frame.top:.1f}"
    window = 'x="{}" y="{}" width="{}" height="{}"'.format(*area.split())
    # An inner drawing cuts off what runs out of the plot, and needs no id, which would have to differ on the page.
    parts = [
        f'<svg viewBox="0 0 {frame.width:.1f} {frame.height:.1f}">',
        _grid(plot, frame),
        f'<svg {window} viewBox="{area}">',
        *_traces(plot, frame),
        "</svg>",
        _axes(frame),
        *_tick_labels(frame),
        *_titles(plot, frame),
        *_legend(plot, frame),
        "</svg>",
    ]
    return Markup("".join(parts))


def _grid(plot: Plot, frame: Frame) -> str:
    level = (f"M{frame.left:.1f} {y:.1f}H{frame.right:.1f}" for y in frame.down(frame.y.ticks))
    upright = (f"M{x:.1f} {frame.top:.1f}V{frame.bottom:.1f}" for x in frame.across(frame.x.ticks))
    return _path("".join([*level, *(() if plot.categories else upright)]), colours.RULE, 'stroke-width="0.5"')


def _axes(frame: Frame) -> str:
    lines = [f"M{frame.left:.1f} {frame.top:.1f}V{frame.bottom:.1f}H{frame.right:.1f}"]
    lines += [f"M{x:.1f} {frame.bottom:.1f}v{_TICK}" for x in frame.across(frame.x.ticks)]
    lines += [f"M{frame.left:.1f} {y:.1f}h-{_TICK}" for y in frame.down(frame.y.ticks)]
    if frame.second_y:
        lines += [f"M{frame.right:.1f} {frame.top:.1f}V{frame.bottom:.1f}"]
        lines += [f"M{frame.right:.1f} {y:.1f}h{_TICK}" for y in frame.down(frame.second_y.ticks, second_axis=True)]
    return _path("".join(lines), colours.MUTED, 'stroke-width="0.8"')


def _traces(plot: Plot, frame: Frame) -> Iterator[str]:
    """Areas first, so that they hide no line."""
    bars = [trace for trace in plot.traces if trace.mark == "bars"]
    for turn, trace in enumerate(bars):
        yield _bars(trace, frame, *labels.bar_place(turn, len(bars)))
    for trace in sorted(plot.traces, key=lambda trace: trace.mark != "histogram"):
        if trace.mark == "histogram":
            heights = frame.down(np.nan_to_num(trace.y), trace.second_axis)
            yield _area(_outline(frame.across(trace.x), heights) + "Z", trace)
        elif trace.mark != "bars":
            yield _curve(trace, frame.across(trace.x), frame.down(trace.y, trace.second_axis))


def _bars(trace: Trace, frame: Frame, offset: float, thickness: float) -> str:
    known = ~np.isnan(trace.y)
    x, tops = trace.x[known] + offset, frame.down(trace.y[known], trace.second_axis)
    floor = frame.bottom if frame.upright(trace.second_axis).log else frame.down([0.0], trace.second_axis)[0]
    sides = zip(frame.across(x - thickness / 2), frame.across(x + thickness / 2), tops, strict=True)
    return _area("".join(f"M{a:.1f} {floor:.1f}V{top:.1f}H{b:.1f}V{floor:.1f}Z" for a, b, top in sides), trace)


def _area(outline: str, trace: Trace) -> str:
    edge = f' fill-opacity="0.18" stroke="{trace.colour}" {_STROKES["histogram"]}' * (trace.mark == "histogram")
    return f'<path d="{outline}" fill="{trace.colour}"{edge}/>'


def _curve(trace: Trace, x: Floats, y: Floats) -> str:
    if trace.mark == "points":
        return _dots(x, y, trace.colour, 4.5)
    line = _path(_outline(x, y), trace.colour, _STROKES.get(trace.mark, _LINE_STROKE))
    if not trace.has_lone_points:
        return line
    if trace.mark == "bound":
        return line + _path(_marks(x - 2.5, y, "h5"), trace.colour, 'stroke-width="1"')
    return line + _dots(x, y, trace.colour, 6)


def _dots(x: Floats, y: Floats, colour: str, size: float) -> str:
    """A line of no length with round ends is a dot."""
    return _path(_marks(x, y, "h0"), colour, f'stroke-width="{size}" stroke-linecap="round"')


def _marks(x: Floats, y: Floats, stroke: str) -> str:
    known = ~np.isnan(x + y)
    return "".join(f"M{a:.1f} {b:.1f}{stroke}" for a, b in zip(x[known].tolist(), y[known].tolist(), strict=True))


def _outline(x: Floats, y: Floats) -> str:
    """The pen is lifted at each gap."""
    known = ~np.isnan(x + y)
    moves = np.where(np.append(False, known[:-1]), "L", "M")
    return "".join(map("{}{:.1f} {:.1f}".format, moves[known].tolist(), x[known].tolist(), y[known].tolist()))


def _path(outline: str, colour: str, stroke: str) -> str:
    return f'<path d="{outline}" fill="none" stroke="{colour}" {stroke}/>'


def _tick_labels(frame: Frame) -> Iterator[str]:
    under = frame.bottom + GAP + LABEL_SIZE / 2
    for x, label in zip(frame.across(frame.x.ticks), frame.x.labels, strict=True):
        yield _text(label, x, under, "end", turn=labels.SLANT) if frame.slanted else _text(label, x, under)
    for y, label in zip(frame.down(frame.y.ticks), frame.y.labels, strict=True):
        yield _text(label, frame.left - GAP, y, "end")
    if frame.second_y:
        for y, label in zip(frame.down(frame.second_y.ticks, second_axis=True), frame.second_y.labels, strict=True):
            yield _text(label, frame.right + GAP, y, "start")


def _titles(plot: Plot, frame: Frame) -> Iterator[str]:
    heading = _text(frame.title, frame.width / 2, EDGE + TITLE_LINE / 2, size=TITLE_SIZE)
    yield f'<g fill="{colours.ACCENT}" font-weight="bold">{heading}</g><g fill="{colours.MUTED}">'
    name = labels.axis_title(plot.x.title, upright=False)
    yield _text(name, (frame.left + frame.right) / 2, _lines_before(frame.height, name), size=NAME_SIZE)
    middle = (frame.top + frame.bottom) / 2
    yield _text(labels.axis_title(plot.y.title, upright=True), EDGE + LINE / 2, middle, size=NAME_SIZE, turn=90)
    if plot.second_y:
        name = labels.axis_title(plot.second_y.title, upright=True)
        yield _text(name, _lines_before(frame.width, name), middle, size=NAME_SIZE, turn=90)
    yield "</g>"


def _lines_before(edge: float, text: str) -> float:
    """The middle of the first line of a text that ends at the chart's far edge."""
    return edge - EDGE - LINE * (lines_in([text]) - 0.5)


def _legend(plot: Plot, frame: Frame) -> Iterator[str]:
    for trace, (x, y, name) in zip((t for t in plot.traces if t.in_legend), frame.legend, strict=False):
        length = KEY - EDGE
        if trace.mark in ("bars", "histogram"):
            yield _area(f"M{x:.1f} {y - 3:.1f}h{length}v6h-{length}Z", trace)
        elif trace.mark == "points":
            yield _curve(trace, np.array([x + length / 2]), np.array([y]))
        else:
            yield _path(f"M{x:.1f} {y:.1f}h{length}", trace.colour, _STROKES.get(trace.mark, _LINE_STROKE))
        yield _text(name, x + KEY, y, "start")


def _text(text: str, x: float, y: float, anchor: str = "middle", size: float = LABEL_SIZE, turn: float = 0) -> str:
    """(x, y) is level with the middle of the first line, and the text is turned about it against the clock."""
    turned = f' transform="rotate({-turn} {x:.1f} {y:.1f})"' if turn else ""
    step = TITLE_LINE if size == TITLE_SIZE else LINE
    return "".join(
        f'<text x="{x:.1f}" y="{y + _TO_BASELINE * size + row * step:.1f}" text-anchor="{anchor}" '
        f'font-size="{size}"{turned}>{escape(line)}</text>'
        for row, line in enumerate(text.splitlines())
    )
