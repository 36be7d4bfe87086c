"""An axis of a chart on the page: its ends, and its ticks with their labels."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fielddata.arrays import Floats
from fielddata.numerics.rounding import round_up
from fielddata.report.display.digits import DATES
from fielddata.report.display.labels import tick_label
from fielddata.report.display.plots import Scale
from fielddata.tables.stamps import DAY

_MARGIN = 0.05  # of the data's range, left free at an end that the chart does not fix
_SLACK = 1e-9  # of a step, so that rounding loses no tick at an end
# The unit as NumPy names it, its usual length in days, and the multiples that read as round.
_CALENDAR = (
    ("m", 1 / 1440, (1, 5, 15, 30)),
    ("h", 1 / 24, (1, 3, 6, 12)),
    ("D", 1.0, (1, 2, 7, 14)),
    ("M", 30.44, (1, 2, 3, 6)),
    ("Y", 365.25, (1, 2, 5, 10, 20, 50, 100, 1000)),
)


@dataclass(frozen=True)
class Ruler:
    """`first` is the value at the left or lower end."""

    first: float
    last: float
    ticks: Sequence[float]
    labels: Sequence[str]
    log: bool = False

    def share(self, values: Sequence[float] | Floats) -> Floats:
        """How far along the axis each value lies, from 0 to 1."""
        along = np.array([self.first, self.last]), np.asarray(values, dtype=float)
        (first, last), places = map(np.log10, along) if self.log else along
        return (places - first) / (last - first)


def ruler_of(scale: Scale, most_ticks: int, lang: str) -> Ruler:
    first, last = _ends(scale)
    if scale.marks:
        marks = [(place, label) for place, label in scale.marks if first <= place <= last]
        return Ruler(first, last, [place for place, _ in marks], [label for _, label in marks], scale.log)
    if scale.style in DATES:
        ticks = _calendar_ticks(first, last, most_ticks)
    elif scale.log and last > 2 * first:  # a shorter stretch may hold no whole digit, and looks even anyway
        ticks = _logarithmic_ticks(first, last, most_ticks)
    else:
        ticks = _even_ticks(first, last, most_ticks, whole=scale.style in ("count", "id"))
    return Ruler(first, last, ticks, [tick_label(tick, scale, lang) for tick in ticks], scale.log)


def _ends(scale: Scale) -> tuple[float, float]:
    least, most = (math.log10(end) if scale.log else end for end in (scale.least, scale.most))
    flat = most - least <= 1e-12 * abs(least)
    margin = (1.0 if scale.style in DATES else _MARGIN * abs(least) or 1.0) if flat else _MARGIN * (most - least)
    first, last = (10.0 ** min(end, 308) if scale.log else end for end in (least - margin, most + margin))
    start = first if scale.fixed_start is None else scale.fixed_start
    end = last if scale.maximum is None else scale.maximum
    return (start, end) if start < end else (first, last)


def _even_ticks(first: float, last: float, most: int, whole: bool) -> list[float]:
    step = max(float(round_up((last - first) / most, (1, 2, 5, 10))), float(whole))
    return [n * step for n in range(math.ceil(first / step - _SLACK), math.floor(last / step + _SLACK) + 1)]


def _logarithmic_ticks(first: float, last: float, most: int) -> list[float]:
    low, high = math.log10(first), math.log10(last)
    digits = (1,) if high - low > 2.2 else (1, 2, 5) if high - low > 0.8 else range(1, 10)
    every = math.ceil((high - low) / (most + 1))
    powers = (power for power in range(math.floor(low), math.floor(high + _SLACK) + 1) if power % every == 0)
    ticks = (float(f"{digit}e{power}") for power in powers for digit in digits)
    return [tick for tick in ticks if first * (1 - _SLACK) <= tick <= last * (1 + _SLACK)]


def _calendar_ticks(first: float, last: float, most: int) -> list[float]:
    """Whole hours, days, months or years, as days since 1970."""
    steps = ((unit, n, days * n) for unit, days, multiples in _CALENDAR for n in multiples)
    unit, every = next(((unit, n) for unit, n, days in steps if (last - first) / days <= most + 1), ("Y", 1000))
    ends = np.array([first * DAY, last * DAY]).astype("datetime64[s]")
    low, high = ends.astype(f"datetime64[{unit}]").astype(np.int64).tolist()
    since_zero = 1970 if unit == "Y" else 0
    counts = np.arange(low - (low + since_zero) % every, high + 1, every)
    days = counts.astype(f"datetime64[{unit}]").astype("datetime64[s]").astype(np.int64) / DAY
    return [day for day in days.tolist() if first <= day <= last]
