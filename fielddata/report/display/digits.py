"""How many digits a number gets, and how it is then written.

Dates and moments are numbers here: days since 1970.
"""

from __future__ import annotations

import datetime as dt

import numpy as np

from fielddata.arrays import Floats, Ints
from fielddata.messages import show
from fielddata.report.document import Style

SCIENTIFIC = -1  # in place of a number of decimal places
DATES = ("date", "moment")
EPOCH = dt.datetime(1970, 1, 1)
_SMALLEST, _LARGEST = 1e-6, 1e13


def decimal_places(numbers: Floats, style: Style) -> Ints:
    """For each number of a column. They share their places, as far as that hides no small one."""
    size = np.where(np.isfinite(numbers), np.abs(numbers), 0.0)
    if style in ("count", "id", *DATES) or not size.any():
        return np.full(len(size), {"ratio": 4, "percent": 1}.get(style, 0))
    if style == "percent":
        places = _near_ends(100 * size, 100, 1).clip(1, 8)
    elif style == "ratio":
        places = _near_ends(size, 1, 2).clip(4, 12)
    elif style == "precise":
        places = np.where(size == size.round(), 0, _significant(size, 6))
    elif style == "text":  # a number among names is shown as it was typed
        fractions = (np.format_float_positional(n, 10, trim="-").partition(".")[2] for n in np.unique(size))
        places = np.array([len(digits) for digits in fractions])[np.unique(size, return_inverse=True)[1]]
    else:
        places = _shared_places(size, style)
    return np.where((size > 0) & (size < _SMALLEST) | (size >= _LARGEST), SCIENTIFIC, places)


def written(number: float, style: Style, places: int, lang: str) -> str:
    """The number as the workbook's format would show it."""
    if style in DATES:
        return _written_date(number, style, lang)
    if style == "percent":
        return written(100 * number, "number", places, lang) + "%"
    if places == SCIENTIFIC:
        return show(number, lang, ".5e" if style == "precise" else ".2e")
    # Excel rounds a half away from zero, Python to the even digit; the nudge makes them agree.
    return show(number * (1 + 4e-16), lang, f"z{'' if style in ('id', 'text') else ','}.{places}f")


def moment_of(days: float) -> dt.datetime:
    return EPOCH + dt.timedelta(seconds=round(days * 86400))


def _written_date(days: float, style: Style, lang: str) -> str:
    moment = moment_of(days)
    day = show(moment.date(), lang)
    return day if style == "date" else f"{day} {moment.hour:02}:{moment.minute:02}"


def _shared_places(size: Floats, style: Style) -> Ints:
    if (size == size.round()).all():
        return np.zeros(len(size), dtype=np.int64)
    ranked = np.sort(size[size > 0])
    typical = ranked[len(ranked) // 2]
    if style == "money":
        # A price is shown as it was typed; a computed or a large sum is none the clearer for its cents.
        typed = np.allclose(size, size.round(2), rtol=0, atol=1e-9) and typical < 10_000
        return np.maximum(2 if typed or typical < 100 else 0, _significant(size, 1))
    shared = int(_significant(np.array(typical), 3))
    for_zero = shared if typical >= 1e-3 else 0
    return np.where(size > 0, np.clip(shared, _significant(size, 2), _significant(size, 5)), for_zero)


def _near_ends(size: Floats, whole: float, digits: int) -> Ints:
    """Places that keep a share from being shown as impossible or certain."""
    margin = np.minimum(size, np.abs(whole - size))
    return _significant(np.where(margin > whole * 1e-13, margin, 0.0), digits)


def _significant(size: Floats, digits: int) -> Ints:
    """Places that show this many significant digits; none for zero."""
    magnitude = np.floor(np.log10(np.where(size > 0, size, 10.0**digits)) + 1e-9)
    return np.maximum(0, digits - 1 - magnitude).astype(np.int64)
