"""The one way of reading dates that fits a whole file, or the question that would settle it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fielddata.arrays import Floats, Ints
from fielddata.messages import Message, Text, msg
from fielddata.notices import InputError
from fielddata.tables.days import ORDERS, Day, Order
from fielddata.tables.moments import DateStyle, resolve
from fielddata.tables.stamps import Stamps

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
        return msg("“{text}” (row {row:d}, column “{heading}”)", text=text, row=self.rows[row], heading=self.heading)


def decide_style(columns: Sequence[DateColumn], asked: Order | None, fallback: Order | None = None) -> DateStyle:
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
    valid = {day: [order for order in ORDERS if day.number(order) is not None] for day in days}
    return {order: [day for day in days if valid[day] == [order]] for order in ORDERS}


def _slashed_order(days: dict[Day, DateColumn], asked: Order | None, fallback: Order | None) -> Order:
    proofs = _proofs(days)
    proven = [order for order in ORDERS if proofs[order]]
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
                "{place}: {one} has the day first, but {other} has the month first. Correct the file, or "
                "give --dates dmy or --dates mdy to set the other rows aside.",
                place=days[one].place,
                one=days[one].cite(one),
                other=days[other].cite(other),
            )
        )
    headings = " ".join({column.heading.lower() for column in days.values()})
    hinted = [order for order in ORDERS if re.search(_HINTS[order], headings)]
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
                "{place}: dates such as {cell} seem to have the year first. Write the years with four "
                "digits, or give --dates dmy or --dates mdy if the year is last.",
                place=days[short[0]].place,
                cell=days[short[0]].cite(short[0]),
            )
        )


def _looks_swapped(stamps: Stamps, style: DateStyle) -> bool:
    """Opening a file in the other order, Excel misreads 03/01/2024 and leaves 13/01/2024 as text."""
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
