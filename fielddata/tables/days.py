"""The date in a cell, taken apart but not yet put in order."""

from __future__ import annotations

import datetime as dt
import re
from functools import lru_cache
from typing import Literal, NamedTuple

from fielddata.tables.words import DATE_FILLERS, MONTHS, folded

Order = Literal["dmy", "mdy"]
ORDERS: tuple[Order, Order] = ("dmy", "mdy")
FIRST_YEAR, LAST_YEAR = 1901, 2200
_CENTURY_PIVOT = 50
_EPOCH = dt.date(1970, 1, 1).toordinal()
_NUMERIC = re.compile(r"(\d{1,4}) ?([-./ ]) ?(\d\d?) ?\2 ?(\d{1,4})")
# What databases and spreadsheets write where there is no date.
_PLACEHOLDER = re.compile(r"[0./ -]*|1899\D12\D3[01]|3[01]\D12\D1899|1900\D01\D0[01]|0?[01]\D0?[01]\D1900|.*9999.*")


class Day(NamedTuple):
    """For the style "fixed", `first` is the day and `second` the month. Otherwise they stand as written."""

    style: Literal["fixed", "dotted", "slashed", "blank", "bad"]
    year: int = 0
    first: int = 0
    second: int = 0
    short_year: bool = False

    def number(self, order: Order) -> int | None:
        """Days since 1970, if the date exists when read in this order."""
        day, month = (self.second, self.first) if order == "mdy" else (self.first, self.second)
        return day_number(self.year, month, day)

    def number_with_year_first(self) -> int | None:
        return day_number(_full_year(self.first), self.second, self.year % 100)


BLANK, BAD = Day("blank"), Day("bad")


def day_number(year: int, month: int, day: int) -> int | None:
    try:
        return dt.date(year, month, day).toordinal() - _EPOCH if FIRST_YEAR <= year <= LAST_YEAR else None
    except ValueError:
        return None


@lru_cache(maxsize=2**15)
def read_day(text: str) -> Day:
    text = folded(text)
    words = [word for word in re.findall(r"[^\W\d_]+", text) if word not in DATE_FILLERS]
    if words:
        return _named_month(text, words)
    digits = re.sub(r"[^\W\d_]+", "", text).strip(" ,._-:'")
    if _PLACEHOLDER.fullmatch(digits):
        return BLANK
    if re.fullmatch(r"(19|20)\d{6}", digits):
        return Day("fixed", int(digits[:4]), int(digits[6:]), int(digits[4:6]))
    match = _NUMERIC.fullmatch(digits)
    if match is None:
        return BAD
    first, separator, second, last = match.groups()
    if len(first) == 4 and len(last) <= 2:
        return Day("fixed", int(first), int(last), int(second))
    if len(first) > 2 or len(last) not in (2, 4):
        return BAD
    style: Literal["dotted", "slashed"] = "dotted" if separator == "." else "slashed"
    return Day(style, _full_year(int(last)) if len(last) == 2 else int(last), int(first), int(second), len(last) == 2)


def lacks_year(text: str) -> bool:
    """Whether the text, such as 15.01 or 15 Jan 08:00, would be a date if it had a year."""
    text = re.sub(r"\s+\d\d?:\d\d.*", "", text).rstrip(".")
    numeric = re.fullmatch(r"\d\d?([-./])\d\d?", text)
    day = read_day(f"{text}{numeric[1] if numeric else ' '}2024")
    return any(day.number(order) is not None for order in ORDERS)


def _named_month(text: str, words: list[str]) -> Day:
    numbers = re.findall(r"\d+", text)
    if len(words) != 1 or words[0][:3] not in MONTHS or len(numbers) != 2:
        return BAD
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    if len(day) > 2 or len(year) not in (2, 4):
        return BAD
    return Day("fixed", _full_year(int(year)) if len(year) == 2 else int(year), int(day), MONTHS[words[0][:3]])


def _full_year(year: int) -> int:
    return year + (2000 if year < _CENTURY_PIVOT else 1900)
