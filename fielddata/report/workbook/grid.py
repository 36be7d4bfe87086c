"""One set of column widths for tables that each want their own."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from fielddata.report.workbook.listings import Field, Listing
from fielddata.report.workbook.sheet import Span

EVEN_COLUMNS = 48
_BLANK = 120
_STRETCH = 40  # pixels by which a column may be widened to save merging two


@dataclass(frozen=True)
class Grid:
    """`spans` has, for each listing by its id, the sheet's columns that each of its fields takes."""

    widths: list[int]
    spans: dict[int, list[Span]]
    even: bool = False


def shared_grid(listings: Sequence[Listing], least_width: int) -> Grid:
    """Tables with filters get one column for each field, since merged cells cannot be sorted.

    The others fit in afterwards, and merge columns where their text needs the room.
    """
    widths: list[int] = []
    spans = {}
    for listing in sorted(listings, key=lambda one: (not one.filtered, -len(one.fields))):
        taken: list[Span] = []
        for field in listing.fields:
            taken.append(
                _claim(widths, taken[-1].last + 1 if taken else 0, field, merge=not listing.filtered)
            )
        spans[id(listing)] = taken
    # Several blank columns, since one that is wider than the paper is not scaled down in print.
    while sum(widths) < least_width - 20:
        widths.append(min(least_width - sum(widths), _BLANK))
    return Grid(widths, spans)


def even_grid(listings: Sequence[Listing], width: int) -> Grid | None:
    """Narrow equal columns, over which every table is spread to the full width. None if one cannot fit."""
    unit = width // EVEN_COLUMNS
    spans = {}
    for listing in listings:
        units = [math.ceil(field.least / unit) for field in listing.fields]
        if sum(units) > EVEN_COLUMNS:
            return None
        for _ in range(EVEN_COLUMNS - sum(units)):
            wants = [field.ideal / count for field, count in zip(listing.fields, units, strict=True)]
            units[wants.index(max(wants))] += 1
        spans[id(listing)] = [Span(end - n, end - 1) for n, end in zip(units, accumulate(units), strict=True)]
    return Grid([unit] * EVEN_COLUMNS, spans, even=True)


def _claim(widths: list[int], first: int, field: Field, merge: bool) -> Span:
    last = first
    while merge and last < len(widths) and sum(widths[first : last + 1]) + _STRETCH < field.ideal:
        last += 1
    if last == len(widths):
        widths.append(0)
    widths[last] += max(0, field.ideal - sum(widths[first : last + 1]))
    return Span(first, last)
