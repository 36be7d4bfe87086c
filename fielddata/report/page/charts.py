"""Charts as SVG to stand inside the page. Their text stays text, set in the page's own font."""

from __future__ import annotations

import io
import re
import warnings
from dataclasses import dataclass

import matplotlib.style
from markupsafe import Markup
from matplotlib.figure import Figure

from fielddata.report.display.plots import Plot, nothing_to_draw, plots_of
from fielddata.report.display.words import worded
from fielddata.report.document import Charts
from fielddata.report.figures import NARROW, WIDE, height_of, paint

_SETTINGS = {"svg.fonttype": "none", "svg.hashsalt": "fielddata"}
# Parts of a standalone file that would repeat from chart to chart, or restyle the page.
_STANDALONE = re.compile(r"<style.*?</style>|(?<=<g) id=\"[^\"]*\"|(?<=>)\n *(?=<)", re.DOTALL)
_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))


@dataclass(frozen=True)
class ChartView:
    """Without `svg`, the title says why there is no chart."""

    title: str
    svg: Markup | None
    wide: bool


def chart_views(charts: Charts, lang: str) -> list[ChartView]:
    return [
        ChartView(plot.title, _svg(plot, lang), plot.wide)
        if plot.traces
        else ChartView(worded(nothing_to_draw(plot), lang), None, True)
        for plot in plots_of(charts.items, lang)
    ]


def _svg(plot: Plot, lang: str) -> Markup:
    width, text = WIDE if plot.wide else NARROW, io.StringIO()
    with matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        # matplotlib only measures the text; the browser finds a font that has the letters.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = Figure(figsize=(width, height_of(plot, width)), layout="constrained")
        paint(figure.add_subplot(), plot, width, lang)
        figure.savefig(text, format="svg", metadata=_NO_METADATA)
    size, body = re.search(r'<svg[^>]*?(viewBox="[^"]*")[^>]*>(.*)', text.getvalue(), re.DOTALL).groups()  # type: ignore[union-attr]
    return Markup(f"<svg {size}>{_STANDALONE.sub('', body)}")
