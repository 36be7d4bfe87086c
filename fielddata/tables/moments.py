"""Dates and times, read in the one way that fits the whole file."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fielddata.arrays import Flags, Floats, Ints
from fielddata.messages import Message, Text, msg
from fielddata.notices import InputError
from fielddata.tables.cells import from_objects
from fielddata.tables.days import Day, Order, day_number
from fielddata.tables.stamps import DAY, Stamps, split_stamps

_SERIAL_OF_1970 = {1900: 25_569, 1904: 24_107}
_ORDERS: tuple[Order, Order] = ("dmy", "mdy")
_HINTS = {"dmy": r"dd?\Wmm?\Wyy|дд\Wмм\W|tt\Wmm\Wjj", "mdy": r"mm?\Wdd?\Wyy"}


@dataclass(frozen=True)
class DateColumn:
    """A column of dates with what a message needs to point into it."""

    stamps: Stamps
    heading: str
    place: Text
    rows: Ints

    def cite(self, day: Day) -> Message:
        row = self.stamps.example(day)
        text = self.stamps.cells.text(row)
        return msg(
            "“{text}” (row {row:d}, column “{heading}”)", text=text, row=self.rows[row], heading=self.heading
        )


@dataclass(frozen=True)
class DateStyle:
    """How one file writes its dates. An order is None where the file has no date of that style.

    `offset` is the clock, in seconds east of UTC, on which moments that carry an offset are given.
    `swapped` says that Excel exchanged day and month in the cells that it took for dates.
    """

    slashed: Order | None = None
    dotted: Order | None = None
    offset: float | None = None
    mixed_offsets: bool = False
    swapped: bool = False


@dataclass(frozen=True)
class Moments:
    """By row, in seconds: `day` since 1970, and `clock` since that midnight. NaN where the cell has none."""

    day: Floats
    clock: Floats
    bad: Flags

    @property
    def seconds(self) -> Floats:
        return self.day + np.nan_to_num(self.clock)


def as_datetimes(seconds: Floats) -> np.ndarray:
    missing = np.isnan(seconds)
    moments = (np.where(missing, 0, seconds).round().astype(np.int64) * 10**9).view("datetime64[ns]")
    moments[missing] = np.datetime64("NaT")
    return moments


def decide_style(
    columns: Sequence[DateColumn], asked: Order | None, fallback: Order | None = None
) -> DateStyle:
    """`fallback` is the order found elsewhere in the same file."""
    slashed, dotted = (_days(columns, style) for style in ("slashed", "dotted"))
    if asked is None:
        _refuse_year_first({**slashed, **dotted})
    offsets = np.unique(np.concatenate([[], *(_offsets(column.stamps) for column in columns)]))
    style = DateStyle(
        slashed=_slashed_order(slashed, asked, fallback) if slashed else None,
        dotted=_dotted_order(dotted, None if slashed else asked) if dotted else None,
        offset=float(offsets[0]) if len(offsets) else None,
        mixed_offsets=len(offsets) > 1,
    )
    suspect = next((column for column in columns if slashed and _looks_swapped(column.stamps, style)), None)
    if suspect is not None and asked is None:
        raise InputError(
            msg(
                "{place}: in column “{heading}” only the days up to the 12th are real dates and the rest are "
                "text, so Excel seems to have exchanged day and month in them. Export the file again, or "
                "give --dates {order} to have them exchanged back.",
                place=suspect.place,
                heading=suspect.heading,
                order=style.slashed,
            )
        )
    return replace(style, swapped=suspect is not None)


def _offsets(stamps: Stamps) -> Floats:
    return pd.unique(stamps.offset[~np.isnan(stamps.offset)])


def _days(columns: Sequence[DateColumn], style: str) -> dict[Day, DateColumn]:
    return {day: column for column in reversed(columns) for day in column.stamps.days if day.style == style}


def _proofs(days: dict[Day, DateColumn]) -> dict[Order, list[Day]]:
    """The days that exist in only one order."""
    valid = {day: [order for order in _ORDERS if day.number(order) is not None] for day in days}
    return {order: [day for day in days if valid[day] == [order]] for order in _ORDERS}


def _slashed_order(days: dict[Day, DateColumn], asked: Order | None, fallback: Order | None) -> Order:
    proofs = _proofs(days)
    proven = [order for order in _ORDERS if proofs[order]]
    if asked is not None:
        if proven and asked not in proven:
            day = proofs[proven[0]][0]
            raise InputError(
                msg(
                    "{place}: {cell} is no date in the order {order}. Correct --dates or leave it out.",
                    place=days[day].place,
                    cell=days[day].cite(day),
                    order=asked,
                )
            )
        return asked
    if len(proven) == 2:
        one, other = proofs["dmy"][0], proofs["mdy"][0]
        raise InputError(
            msg(
                "{place}: {one} has the day first, but {other} has the month first. Correct the file, or give "
                "--dates dmy or --dates mdy to set the other rows aside.",
                place=days[one].place,
                one=days[one].cite(one),
                other=days[other].cite(other),
            )
        )
    headings = " ".join({column.heading.lower() for column in days.values()})
    hinted = [order for order in _ORDERS if re.search(_HINTS[order], headings)]
    order = next(iter(proven or (hinted if len(hinted) == 1 else [])), fallback)
    doubtful = next((day for day in days if day.number("dmy") != day.number("mdy")), None)
    if order is None and doubtful is not None:
        raise InputError(
            msg(
                "{place}: dates such as {cell} can be read with the day or the month first. "
                "Give --dates dmy or --dates mdy.",
                place=days[doubtful].place,
                cell=days[doubtful].cite(doubtful),
            )
        )
    return order or "dmy"


def _dotted_order(days: dict[Day, DateColumn], asked: Order | None) -> Order:
    """Day first, unless the user says otherwise and the file agrees."""
    proofs = _proofs(days)
    if asked is None and len(proofs["mdy"]) > max(len(proofs["dmy"]), 0.1 * len(days)):
        day = proofs["mdy"][0]
        raise InputError(
            msg(
                "{place}: dates with dots have the day first, but {cell} cannot. Give --dates mdy if the "
                "month is first, or --dates dmy to set such rows aside.",
                place=days[day].place,
                cell=days[day].cite(day),
            )
        )
    return "mdy" if asked == "mdy" and len(proofs["dmy"]) <= len(proofs["mdy"]) else "dmy"


def _refuse_year_first(days: dict[Day, DateColumn]) -> None:
    """24-01-05 and 24-01-19 are two weeks apart, or fourteen years."""
    short = [day for day in days if day.short_year]
    year_first = np.array([day.number_with_year_first() for day in short], float)
    year_last = np.array([day.number("dmy") or day.number("mdy") for day in short], float)
    if len(short) < 3 or np.isnan(year_first).any() or np.isnan(year_last).all():
        return
    if 2 * np.ptp(year_first) < np.nanmax(year_last) - np.nanmin(year_last):
        raise InputError(
            msg(
                "{place}: dates such as {cell} seem to have the year first. Write the years with four digits, "
                "or give --dates dmy or --dates mdy if the year is last.",
                place=days[short[0]].place,
                cell=days[short[0]].cite(short[0]),
            )
        )


def _looks_swapped(stamps: Stamps, style: DateStyle) -> bool:
    """Excel, opening 03/01/2024 in the other order, makes a wrong date of it and leaves 13/01/2024 as text."""
    typed = [stamps.days[n] for n in np.unique(stamps.day[stamps.cells.typed])]
    typed = [day for day in typed if day.style == "fixed"]
    texts = [day for day in stamps.days if day.style == "slashed"]
    if (
        not (typed and texts)
        or any(day.first > 12 for day in typed)
        or any(max(d.first, d.second) <= 12 for d in texts)
    ):
        return False
    readings = (resolve(stamps, replace(style, swapped=swapped)).day for swapped in (False, True))
    as_is, exchanged = (np.abs(np.diff(days[~np.isnan(days)])).sum() for days in readings)
    return bool(exchanged < as_is or len(typed) >= 20)


def resolve(stamps: Stamps, style: DateStyle, epoch: int | None = None) -> Moments:
    orders: dict[str, Order | None] = {"slashed": style.slashed, "dotted": style.dotted}
    numbers = np.array([day.number(orders.get(day.style) or "dmy") for day in stamps.days], float)
    bad = (np.isnan(numbers) & np.array([day.style != "blank" for day in stamps.days], bool))[stamps.day]
    day, clock = DAY * numbers[stamps.day], stamps.clock.copy()
    if style.swapped:
        exchanged = (
            DAY * np.array([day_number(d.year, d.first, d.second) for d in stamps.days], float)[stamps.day]
        )
        day = np.where(stamps.cells.typed & ~np.isnan(exchanged), exchanged, day)
    serial = ~np.isnan(stamps.serial)
    seconds = np.round((stamps.serial[serial] - _SERIAL_OF_1970[epoch or 1900]) * DAY)
    day[serial], clock[serial] = seconds - seconds % DAY, np.where(seconds % DAY, seconds % DAY, np.nan)
    if style.mixed_offsets:
        clock += np.nan_to_num(style.offset - stamps.offset)
    clock[bad] = np.nan
    codes = stamps.cells.codes
    return Moments(day[codes], clock[codes], bad[codes])


def parse_moment(text: str, option: str, dates: Order | None = None) -> tuple[pd.Timestamp, bool]:
    """A date typed as an option's value, and whether it came without a time."""
    stamps = split_stamps(from_objects([text]))
    day = stamps.days[stamps.day[0]]
    readings = {day.number(order) for order in _ORDERS} - {None}
    if day.style == "slashed" and dates is None and len(readings) > 1:
        raise InputError(
            msg(
                "In {option}, “{typed}” can be read with the day or the month first. "
                "Write it as year-month-day, or give --dates.",
                option=option,
                typed=text,
            )
        )
    if not np.isnan(stamps.offset[0]):
        raise InputError(msg("Give {option} on the log's own clock, without a UTC offset.", option=option))
    only: Order = "dmy" if day.number("dmy") is not None else "mdy"
    moments = resolve(stamps, DateStyle(slashed=dates if len(readings) > 1 else only, dotted="dmy"))
    if np.isnan(moments.day[0]) or not np.isnan(stamps.serial[0]):
        raise InputError(
            msg(
                "{option} takes a date such as 2024-01-31 or 2024-01-31 08:00, not “{typed}”.",
                option=option,
                typed=text,
            )
        )
    return pd.Timestamp(as_datetimes(moments.seconds)[0]), bool(np.isnan(moments.clock[0]))
