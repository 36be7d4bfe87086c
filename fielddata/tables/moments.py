"""Dates and times as numbers, once the way in which a file writes them is known."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fielddata.arrays import Flags, Floats
from fielddata.messages import msg
from fielddata.notices import InputError
from fielddata.tables.cells import from_objects
from fielddata.tables.days import ORDERS, Order, day_number
from fielddata.tables.stamps import DAY, Stamps, split_stamps

_SERIAL_OF_1970 = {1900: 25_569, 1904: 24_107}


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


def resolve(stamps: Stamps, style: DateStyle, epoch: int | None = None) -> Moments:
    orders: dict[str, Order | None] = {"slashed": style.slashed, "dotted": style.dotted}
    numbers = np.array([day.number(orders.get(day.style) or "dmy") for day in stamps.days], float)
    bad = (np.isnan(numbers) & np.array([day.style != "blank" for day in stamps.days], bool))[stamps.day]
    day, clock = DAY * numbers[stamps.day], stamps.clock.copy()
    if style.swapped:
        exchanged = DAY * np.array([day_number(d.year, d.first, d.second) for d in stamps.days], float)[stamps.day]
        day = np.where(stamps.cells.typed & ~np.isnan(exchanged), exchanged, day)
    serial = ~np.isnan(stamps.serial)
    seconds = np.round((stamps.serial[serial] - _SERIAL_OF_1970[epoch or 1900]) * DAY)
    day[serial], clock[serial] = seconds - seconds % DAY, np.where(seconds % DAY, seconds % DAY, np.nan)
    if style.mixed_offsets and style.offset is not None:
        clock += np.nan_to_num(style.offset - stamps.offset)
    clock[bad] = np.nan
    codes = stamps.cells.codes
    return Moments(day[codes], clock[codes], bad[codes])


def parse_moment(text: str, option: str, dates: Order | None = None) -> tuple[pd.Timestamp, bool]:
    """A date typed as an option's value, and whether it came without a time."""
    stamps = split_stamps(from_objects([text]))
    day = stamps.days[stamps.day[0]]
    readings = {day.number(order) for order in ORDERS} - {None}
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
