"""How options are typed, and how numbers are worded."""

import datetime as dt

import pytest

from fielddata import InputError
from fielddata.analysis.shifts import parse_shifts
from fielddata.messages import listed, plural, render, show
from fielddata.quantities import HOURS, Unit, parse_probability, parse_span


@pytest.mark.parametrize("typed", [90, "90", "90%", "90 %", 0.9, "0,9"])
def test_probabilities(typed):
    assert parse_probability(typed, "--gamma") == 0.9


@pytest.mark.parametrize(
    ("typed", "hours"), [("8h", 8), ("90d", 2160), ("1y", 8760), ("1,5 год", 1.5), ("10 000", 1e4)]
)
def test_spans(typed, hours):
    assert parse_span(typed, "--horizon").to(HOURS) == hours


def test_a_bare_span_is_in_the_datas_unit_and_a_time_cannot_measure_kilometres():
    assert parse_span("5", "--horizon").to(Unit("d", 24)) == parse_span("120h", "--horizon").to(Unit("d", 24)) == 5
    with pytest.raises(InputError, match="measured in km"):
        parse_span("1y", "--horizon").to(Unit("km"))


def test_shifts_join_where_they_touch_and_wrap_round_the_week():
    shifts = parse_shifts(["mon-tue 06:00-14:00", "пн 14-22", "sun 22:00-06:30"], "--shift")
    assert shifts == ((0, 22), (30, 38), (166, 168))


@pytest.mark.parametrize(
    ("value", "spec", "english", "ukrainian"),
    [
        (12345.678, "", "12,346", "12\u00a0346"),
        (0.012345, "", "0.0123", "0,0123"),
        (0.9996, "%", "99.96%", "99,96%"),
        (float("nan"), "", "unknown", "невідомо"),
        (dt.datetime(2024, 3, 1, 8, 5), "", "2024-03-01 08:05", "01.03.2024 08:05"),
        ("{x}", "", "{x}", "{x}"),
    ],
)
def test_values_in_sentences(value, spec, english, ukrainian):
    assert (show(value, "en", spec), show(value, "uk", spec)) == (english, ukrainian)


def test_long_lists_and_ukrainian_plurals():
    assert str(listed(list("abcde"), 2)) == "a, b and 3 more"
    templates = [f"{{n}} {rows} read: {{used}} used, {{set_aside}} set aside." for rows in ("row", "rows")]
    words = [render(plural(*templates, n, used=0, set_aside=0), "uk").split()[2] for n in (21, 3, 11)]
    assert words == ["рядок:", "рядки:", "рядків:"]
