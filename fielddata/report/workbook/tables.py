"""Lays out a table: its header, its rows with their heights, and its formulas."""

from __future__ import annotations

import re
from collections.abc import Mapping

from xlsxwriter.utility import xl_rowcol_to_cell

from fielddata.messages import msg
from fielddata.report.display import colours
from fielddata.report.display.words import NO_ROWS, one_line, worded
from fielddata.report.workbook import limits, looks
from fielddata.report.workbook.listings import Field, Listing
from fielddata.report.workbook.looks import Look
from fielddata.report.workbook.measure import ROW, text_height
from fielddata.report.workbook.sheet import Cell, Filter, Link, Live, Sheet, Span, Strip, Value

_FILTER_BUTTON = 16
_PLACEHOLDER = re.compile(r"\{(\w+)\}")


def add_listing(
    sheet: Sheet, listing: Listing, spans: list[Span], prose: Span, inputs: Mapping[str, str], lang: str
) -> int | None:
    """Returns the header's row, if there is one. `inputs` has the address of each input cell."""
    sheet.add_text(prose, listing.title, looks.CAPTION)
    for note in listing.notes:
        sheet.add_text(prose, note, looks.NOTE)
    if not len(listing):
        sheet.add_text(prose, worded(NO_ROWS, lang), looks.PLAIN)
        return None
    # Text is set in from the column before, so that it does not run on from a number.
    bases = [
        looks.BODY._replace(align="right") if field.numeric else looks.BODY._replace(indent=1)
        for field in listing.fields
    ]
    heights = _row_heights(sheet, listing, spans, bases)
    if max(heights) > limits.ROW_HEIGHT:
        clipped = msg("Some texts are longer than a row can show. Select the cell to read all of it.")
        sheet.add_text(prose, worded(clipped, lang), looks.NOTE)
    header_row = sheet.row
    _add_header(sheet, listing, spans, bases)
    for field, span, base in zip(listing.fields, spans, bases, strict=True):
        values = field.values
        if inputs:
            values = [_resolved(value, row, spans, inputs) for row, value in enumerate(values, sheet.row)]
        sheet.strips.append(Strip(sheet.row, span, values, _looks(field, listing.weak, base)))
    sheet.heights += [min(height, limits.ROW_HEIGHT) for height in heights]
    return header_row


def _add_header(sheet: Sheet, listing: Listing, spans: list[Span], bases: list[Look]) -> None:
    headings = [field.heading for field in listing.fields]
    filtered = listing.filtered and all(span.first == span.last for span in spans)
    if filtered:
        headings = _distinct(headings)
        sheet.filters.append(Filter(sheet.row, sheet.row + len(listing), headings))
    header = looks.HEADER._replace(valign="top") if filtered else looks.HEADER
    styled = [header._replace(align=base.align, indent=base.indent) for base in bases]
    sheet.add(*map(Cell, spans, headings, styled))
    # The filter's button gets a line of its own, or it would cover the end of the heading.
    sheet.heights[-1] = min(sheet.heights[-1] + _FILTER_BUTTON * filtered, limits.ROW_HEIGHT)


def _distinct(headings: list[str]) -> list[str]:
    """An Excel table needs a different heading for each column; trailing spaces are enough."""
    found: dict[str, str] = {}
    for heading in headings:
        heading = one_line(heading) or " "
        while heading.lower() in found:
            heading += " "
        found[heading.lower()] = heading
    return list(found.values())


def _row_heights(sheet: Sheet, listing: Listing, spans: list[Span], bases: list[Look]) -> list[int]:
    heights = [ROW] * len(listing)
    for field, span, look in zip(listing.fields, spans, bases, strict=True):
        width = sheet.width(span)
        tall = {
            text: text_height(text, width, look)
            for text, needed in field.text_widths.items()
            if needed > width or "\n" in text
        }
        if tall:
            heights = [max(h, tall.get(_text(v), 0)) for h, v in zip(heights, field.values, strict=True)]
    return heights


def _text(value: Value) -> str:
    shown = value.text if isinstance(value, Link) else value.value if isinstance(value, Live) else value
    return shown if isinstance(shown, str) else ""


def _looks(field: Field, weak: list[bool], base: Look) -> list[Look]:
    keys = list(zip(map(type, field.values), field.formats, weak, strict=True))
    distinct = {key: _look(base, *key) for key in set(keys)}
    return [distinct[key] for key in keys]


def _look(base: Look, kind: type, number_format: str, weak: bool) -> Look:
    look = looks.weakened(base) if weak else base
    if kind is Link:
        return look._replace(font_color=colours.LINK, underline=True)
    if kind is str:
        return look._replace(font_color=colours.MUTED) if base.align == "right" else look
    return look._replace(num_format=number_format, text_wrap=False)


def _resolved(value: Value, row: int, spans: list[Span], inputs: Mapping[str, str]) -> Value:
    def address(match: re.Match[str]) -> str:
        name = match.group(1)
        return str(xl_rowcol_to_cell(row, spans[int(name)].first)) if name.isdigit() else inputs[name]

    if not isinstance(value, Live):
        return value
    return Live("=" + _PLACEHOLDER.sub(address, value.expression.removeprefix("=")), value.value)
