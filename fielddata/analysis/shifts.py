"""A weekly shift calendar, from lines such as ``mon-fri 06:00-22:00``."""

from __future__ import annotations

import re
from typing import Any

from fielddata.analysis import typed
from fielddata.messages import msg

_WEEK = 168.0
_DAY_NAMES = (
    "mon monday пн",
    "tue tuesday вт",
    "wed wednesday ср",
    "thu thursday чт",
    "fri friday пт",
    "sat saturday сб",
    "sun sunday нд вс",
)
_DAYS = {name: day for day, names in enumerate(_DAY_NAMES) for name in names.split()}
_CLOCK = r"(\d{1,2})(?::([0-5]\d))?"
_SHIFT = re.compile(rf"(\D*?)\s*{_CLOCK}\s*-\s*{_CLOCK}")


def parse_shifts(value: Any, option: str) -> tuple[tuple[float, float], ...]:
    """Working stretches in hours from Monday 00:00, sorted and joined where they touch."""
    stretches = []
    for line in typed.names(value, option):
        shift = _read_shift(line)
        if shift is None:
            raise typed.refusal(option, msg("days and hours, such as “mon-fri 06:00-22:00”"), line)
        days, begins, length = shift
        for start in (24 * day + begins for day in days):
            stretches.append((start, min(start + length, _WEEK)))
            if start + length > _WEEK:
                stretches.append((0.0, start + length - _WEEK))
    joined: list[tuple[float, float]] = []
    for start, end in sorted(stretches):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        else:
            joined.append((start, end))
    return tuple(joined)


def _read_shift(line: str) -> tuple[list[int], float, float] | None:
    """Days, starting hour and length. A shift that ends before it starts runs past midnight."""
    match = _SHIFT.fullmatch(re.sub("[–—]", "-", line.strip().lower()))
    if match is None:
        return None
    begins, ends = (int(match[at]) + int(match[at + 1] or 0) / 60 for at in (2, 4))
    days = _read_days(match[1])
    if days is None or begins >= 24 or ends > 24:
        return None
    return days, begins, (ends - begins) % 24 or 24.0


def _read_days(text: str) -> list[int] | None:
    if not text.strip():
        return list(range(7))
    days: list[int] = []
    for item in text.split(","):
        edges = [name.strip() for name in item.split("-")]
        if len(edges) > 2 or not all(name in _DAYS for name in edges):
            return None
        first, last = _DAYS[edges[0]], _DAYS[edges[-1]]
        days += [(first + step) % 7 for step in range((last - first) % 7 + 1)]
    return days
