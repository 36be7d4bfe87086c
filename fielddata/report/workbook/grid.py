"""One set of column widths for tables that each want their own."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from fielddata.report.workbook.listings import LONG_ROWS, Field, Listing
from fielddata.report.workbook.sheet import Span

EVEN_COLUMNS = 60
PAGE = 920  # pixels: two charts abreast, and still legible on upright paper
_NARROWEST_PROSE = 380
_GAP = 110
_BLANK = 120
_STRETCH = 40  # pixels by which a column may be widened to save merging two


@dataclass(frozen=True)
class Grid:
    """`spans` has, for each listing by its id, the sheet's columns that each of its fields takes."""

    widths: list[int]
    spans: dict[int, list[Span]]
    even: bool = False


def shared_grid(listings: Sequence[Listing], least_width: int) -> Grid:
    """The table with the most fields sets the columns, and the others fit in.

    They merge columns where their text needs the room. Merged cells cannot be sorted, so a table with a
    filter widens columns instead, unless it is short and would tear wide gaps in the tables before it.
    """
    widths: list[int] = []
    spans = {}
    for listing in sorted(listings, key=lambda one: (len(one) <= LONG_ROWS, -len(one.fields))):
        growth = [field.ideal - width for field, width in zip(listing.fields, widths, strict=False)]
        merge = not listing.filtered or (len(listing) <= LONG_ROWS and max(growth, default=0) > _GAP)
        taken: list[Span] = []
        for field in listing.fields:
            taken.append(_claim(widths, taken[-1].last + 1 if taken else 0, field, merge))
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
    # Long text wraps sooner than push the sheet off the page.
    wanted = min(field.ideal, max(field.least, _NARROWEST_PROSE, max(PAGE, sum(widths)) - sum(widths[:first])))
    last = first
    while merge and last < len(widths) and sum(widths[first : last + 1]) + _STRETCH < wanted:
        last += 1
    if last == len(widths):
        widths.append(0)
    widths[last] += max(0, wanted - sum(widths[first : last + 1]))
    return Span(first, last)
