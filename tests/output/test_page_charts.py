import datetime as dt
import json
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml.html import fromstring

from fielddata.report.display.plots import Scale
from fielddata.report.document import Axis, Chart, Charts, Series
from fielddata.report.page import blocks_html
from fielddata.report.page.rulers import ruler_of


def scale(least, most, style="number", log=False, minimum=None, maximum=None):
    return Scale("", style, log, minimum, maximum, least, most)


def days(*moment):
    return (dt.datetime(*moment) - dt.datetime(1970, 1, 1)) / dt.timedelta(days=1)


@pytest.mark.parametrize(
    ("axis", "labels"),
    [
        (scale(0, 2900), ["0", "1,000", "2,000", "3,000"]),
        (scale(0, 1, "percent", maximum=1), ["0%", "20%", "40%", "60%", "80%", "100%"]),
        (scale(0.1, 0.3, minimum=0.1, maximum=0.3), ["0.1", "0.15", "0.2", "0.25", "0.3"]),
        (scale(0, 2, "count"), ["0", "1", "2"]),
        (scale(-10, 10), ["-10", "-5", "0", "5", "10"]),
        (scale(8, 90, log=True), ["10", "20", "50", "100"]),
        (scale(1, 1000, log=True), ["1", "10", "100", "1,000"]),
        (scale(days(2021, 5, 1), days(2024, 8, 1), "date"), ["2022-01-01", "2023-01-01", "2024-01-01"]),
        (scale(days(2021, 2, 10), days(2021, 5, 24), "date"), ["2021-03-01", "2021-04-01", "2021-05-01"]),
    ],
)
def test_ticks_stand_at_round_values(axis, labels):
    assert [label.replace("−", "-") for label in ruler_of(axis, 6, "en").labels] == labels


@settings(max_examples=200, deadline=None, derandomize=True)
@given(st.floats(1e-200, 1e200), st.floats(1, 1e50), st.booleans())
def test_any_range_gets_a_few_ticks_and_holds_its_data(least, ratio, log):
    ruler = ruler_of(scale(least, least * ratio, log=log), 6, "en")
    shares = ruler.share([least, least * ratio, *ruler.ticks])
    assert 1 <= len(ruler.ticks) <= 12
    assert ((shares > -1e-3) & (shares < 1 + 1e-3)).all()


def drawn(*series, y=None):
    chart = Chart("Title", Axis("Age", minimum=0, maximum=10), y or Axis("P", minimum=0, maximum=4), series)
    return fromstring(blocks_html([Charts([chart])], "en")).xpath("//figure")[0]


def strokes(figure):
    """Each path in the plot, as (command, share across, share up)."""
    inner = figure.xpath("svg/svg")[0]
    left, top, width, height = map(float, inner.get("viewbox").split())
    return [
        [
            (move, round((float(x) - left) / width, 2), round(1 - (float(y) - top) / height, 2))
            for move, x, y in re.findall(r"([ML])(-?[\d.]+) (-?[\d.]+)", path.get("d"))
        ]
        for path in inner
    ]


def test_a_line_passes_through_its_values_and_breaks_at_a_gap():
    figure = drawn(Series("a", [0, 2, 5, 8, 10], [4, 3, np.nan, 1, 0]))
    assert strokes(figure) == [[("M", 0, 1), ("L", 0.2, 0.75), ("M", 0.8, 0.25), ("L", 1, 0)]]


def test_a_logarithmic_axis_puts_ten_halfway_from_one_to_a_hundred():
    figure = drawn(Series("a", [0, 5], [10, 100], "points"), y=Axis("P", log=True, minimum=1, maximum=100))
    assert strokes(figure) == [[("M", 0, 0.5), ("M", 0.5, 1)]]


def test_the_value_under_the_pointer_is_where_its_point_is_drawn():
    figure = drawn(Series("a", [2, 8], [3, 1]))
    *_, width, height = map(float, figure.xpath("svg")[0].get("viewbox").split())
    x, y = map(float, re.search(r"L([\d.]+) ([\d.]+)", figure.xpath("svg/svg/path/@d")[0]).groups())
    left, top, *words = json.loads(figure.get("data-readings"))["traces"][0]["points"][1]
    assert (left, top) == pytest.approx((1000 * x / width, 1000 * y / height), abs=1)
    assert words == ["8", "1"]


def test_a_long_legend_leaves_the_plot_its_room():
    figure = drawn(*(Series(f"{'a long name ' * 4}{n}", [0, 10], [1, 2]) for n in range(30)))
    *_, height = map(float, figure.xpath("svg")[0].get("viewbox").split())
    _, top, _, tall = map(float, figure.xpath("svg/svg")[0].get("viewbox").split())
    assert tall > 70
    assert top + tall < height
