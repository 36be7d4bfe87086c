import datetime as dt

import numpy as np
import pandas as pd
import pytest

from fielddata.messages import msg
from fielddata.quantities import Estimate
from fielddata.report.display.cells import cells_of, worded_table
from fielddata.report.display.headlines import headlines
from fielddata.report.display.plots import plots_of
from fielddata.report.document import Axis, Chart, Column, Figure, Figures, Series, Table
from tests.output.documents import timeline

NAN = float("nan")


@pytest.mark.parametrize(
    ("values", "style", "shown"),
    [
        ([1234.56, 250.4, 980.0], "number", ["1,235", "250", "980"]),
        ([12.345, 0.0123, 45.0], "number", ["12.3", "0.012", "45.0"]),
        ([0.5, 0.25, 123456.789], "number", ["0.500", "0.250", "123,457"]),
        ([2.5e-9, 0.0], "number", ["2.50e-09", "0"]),
        ([0.97684, 0.9999962, 1.0, 0.00031], "ratio", ["0.9768", "0.9999962", "1.0000", "0.00031"]),
        ([0.18, 0.9996, 0.0004], "percent", ["18.0%", "99.96%", "0.04%"]),
        ([2.0637219, 1523.4567, 8.0], "precise", ["2.06372", "1,523.46", "8"]),
        ([19.5, 4.0], "money", ["19.50", "4.00"]),
        ([10.5, 2400, 900], "money", ["10.50", "2,400.00", "900.00"]),
        ([12345, 2.5], "count", ["12,345", "3"]),
        ([12345], "id", ["12345"]),
        ([2019, 1.5, "007"], "text", ["2019", "1.5", "007"]),
        ([None, NAN, np.inf, msg("unknown"), True], "number", ["–", "–", "∞", "unknown", "yes"]),
        (pd.Series([1, None], dtype="Int64"), "count", ["1", "–"]),
        (pd.Series(["a", None], dtype="category"), "text", ["a", "–"]),
        (pd.Series(["a", None], dtype="string"), "text", ["a", "–"]),
        (pd.to_datetime(["2024-03-01 08:30", None]), "moment", ["2024-03-01 08:30", "–"]),
        (
            [dt.date(2024, 3, 1), pd.NaT, np.datetime64("2024-03-02")],
            "date",
            ["2024-03-01", "–", "2024-03-02"],
        ),
        (["a\x1b[31m\x00", "b\r\nc\td", "\ud800"], "text", ["a␛[31m␀", "b\nc d", "\ufffd"]),
    ],
)
def test_values_get_sensible_digits(values, style, shown):
    assert cells_of(Column("", values, style), "en").shown("en") == shown


def test_ukrainian_marks_and_dates():
    assert cells_of(Column("", [1234.5], "precise"), "uk").shown("uk") == ["1\u00a0234,50"]
    assert cells_of(Column("", [dt.date(2024, 3, 1)], "date"), "uk").shown("uk") == ["01.03.2024"]


def test_columns_of_unequal_length_are_refused():
    with pytest.raises(ValueError, match="differ in length"):
        worded_table(Table([Column("a", [1]), Column("b", [1, 2])]), "en")


@pytest.mark.parametrize(
    ("estimate", "value", "bounds"),
    [
        (Estimate(150.0, 120.0, 190.0), "150", "90% bounds: 120 to 190"),
        (Estimate(150.0, 120.0, None), "150", "90% bounds: at least 120"),
        (Estimate(None, 120.0, None), "unknown", "90% bounds: at least 120 h"),
        (Estimate(None), "unknown", ""),
    ],
)
def test_a_headline_words_the_bounds_that_it_has(estimate, value, bounds):
    (item,) = headlines(Figures([Figure("T0", estimate, unit="h")], 0.9), "en")
    assert (item.value, item.bounds) == (value, bounds)


def plotted(*series, log=False):
    (plot,) = plots_of([Chart("", Axis("x"), Axis("y", log=log), series)], "en")
    return plot


def points(trace):
    return [(x, y) for x, y in zip(trace.x.tolist(), trace.y.tolist(), strict=True) if x == x and y == y]


def test_steps_hold_until_the_next_point():
    (trace,) = plotted(Series("", [0, 1, 3], [1, 0.5, 0.2], "steps")).traces
    assert points(trace) == [(0, 1), (1, 1), (1, 0.5), (3, 0.5), (3, 0.2)]


def test_a_log_axis_leaves_out_what_it_cannot_show():
    (trace,) = plotted(Series("", [1, 2, 3, 4], [0, 5, np.inf, 7]), log=True).traces
    assert points(trace) == [(2, 5), (4, 7)]


def test_a_long_curve_is_thinned_but_keeps_its_spike_and_ends():
    y = np.zeros(100_000)
    y[54_321] = 9
    (trace,) = plotted(Series("", np.arange(100_000), y)).traces
    assert len(trace.x) < 700
    assert {(0, 0), (54_321, 9), (99_999, 0)} <= set(points(trace))


def test_a_thinned_curve_stays_within_a_pixel_of_the_true_one():
    t = np.linspace(0, 3, 200)
    (trace,) = plotted(Series("", t, np.exp(-(t**3)))).traces
    assert len(trace.x) < 70
    assert np.abs(np.interp(t, trace.x, trace.y) - np.exp(-(t**3))).max() < 1 / 300


def test_spans_join_within_a_row_and_none_is_too_short_to_see():
    (trace,) = plotted(Series("", [0, 5, 5, 300], ["a", "a", "b", "a"], "spans", [100, 10, 600, 300])).traces
    assert points(trace) == [(0, 0), (100, 0), (300, 0), (301, 0), (5, 1), (600, 1)]


def test_a_long_timeline_goes_on_in_further_charts():
    names = [f"Pump {n}" for n in range(70)]
    plots = plots_of([timeline(names)], "en")
    assert [len(plot.rows) for plot in plots] == [30, 30, 10]
    assert [row for plot in plots for row in plot.rows] == names
    assert {y for _, y in points(plots[2].traces[0])} == set(range(10))


def test_one_vast_bound_does_not_flatten_the_periods():
    months, values = list("abcdefgh"), np.linspace(4, 6, 8)
    plot = plotted(Series("", months, values), Series("", months, [9000, *values[1:] + 1], "bound"))
    assert 7 < plot.y.maximum < 10
    assert plotted(Series("", months, values), Series("", months, values * 9, "bound")).y.maximum is None


def test_lines_by_period_meet_on_their_labels():
    plot = plotted(Series("a", ["Jan", "Feb", "Mar"], [1, 2, 3]), Series("b", ["Mar", "Apr"], [7, 8]))
    assert plot.categories == ["Jan", "Feb", "Mar", "Apr"]
    assert points(plot.traces[1]) == [(2, 7), (3, 8)]
