"""Charts as the page's template needs them."""

from __future__ import annotations

from dataclasses import dataclass

from markupsafe import Markup

from fielddata.report.display.labels import NARROW, WIDE
from fielddata.report.display.plots import Plot, nothing_to_draw, plots_of
from fielddata.report.display.words import worded
from fielddata.report.document import Charts
from fielddata.report.page.frames import frame_of
from fielddata.report.page.readings import Reading, readings_json, readings_of
from fielddata.report.page.svg import chart_svg


@dataclass(frozen=True)
class Drawing:
    svg: Markup
    readings: str


@dataclass(frozen=True)
class ChartView:
    """Without a `drawing`, the title says why there is no chart."""

    title: str
    drawing: Drawing | None = None
    for_phones: Drawing | None = None  # a wide chart drawn again, narrow enough to be read on a phone


def chart_views(charts: Charts, lang: str) -> list[ChartView]:
    return [_view(plot, lang) for plot in plots_of(charts.items, lang)]


def _view(plot: Plot, lang: str) -> ChartView:
    if not plot.traces:
        return ChartView(worded(nothing_to_draw(plot), lang))
    readings, widths = readings_of(plot, lang), (WIDE, NARROW) if plot.wide else (NARROW,)
    return ChartView(plot.title, *(_drawing(plot, readings, width, lang) for width in widths))


def _drawing(plot: Plot, readings: list[Reading], width: float, lang: str) -> Drawing:
    frame = frame_of(plot, width, lang)
    return Drawing(chart_svg(plot, frame), readings_json(plot, readings, frame))
