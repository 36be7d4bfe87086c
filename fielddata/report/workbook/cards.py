"""Headline figures as cards, on a sheet of narrow equal columns."""

from __future__ import annotations

from fielddata.report.display import colours
from fielddata.report.display.headlines import Headline, cards_abreast
from fielddata.report.workbook import looks
from fielddata.report.workbook.listings import field_of
from fielddata.report.workbook.measure import text_width
from fielddata.report.workbook.sheet import Cell, Sheet, Span

_LONGEST_UNIT = 12  # a longer one goes with the label, and not into the number's format
_CARD = looks.Look(9, bg_color=colours.PANEL, indent=1, gutter=5)
_LABEL = _CARD._replace(bold=True, valign="bottom")
_VALUE = _CARD._replace(font_size=18, font_color=colours.ACCENT, bold=True, valign="vcenter", text_wrap=False)
_NOTE = _CARD._replace(font_size=8, font_color=colours.MUTED)


def add_cards(sheet: Sheet, items: list[Headline], lang: str) -> None:
    abreast = cards_abreast(len(items))
    for first in range(0, len(items), abreast):
        if first:
            sheet.gap(4)
        row = items[first : first + abreast]
        columns = len(sheet.widths) // len(row)
        spans = [Span(index * columns, (index + 1) * columns - 1) for index in range(len(row))]
        cards = [_card(sheet, item, span, lang) for item, span in zip(row, spans, strict=True)]
        for index, cells in enumerate(zip(*cards, strict=True)):
            if any(cell.value != "" for cell in cells):
                sheet.add(*cells, least=0 if index else 22)


def _card(sheet: Sheet, item: Headline, span: Span, lang: str) -> list[Cell]:
    label, unit = item.label, item.unit
    if len(unit) > _LONGEST_UNIT:
        label, unit = f"{label}, {unit}", ""
    number_format = looks.number_format(item.cell.style, int(item.cell.places[0]), lang, unit)
    look = _VALUE._replace(num_format=number_format)
    if item.weak or not item.known:
        look = looks.weakened(look)._replace(bold=False)
    while look.font_size > 8 and 1.15 * text_width(f"{item.value} {unit}", look) > sheet.width(span):
        look = look._replace(font_size=look.font_size - 1)
    cramped = text_width(item.bounds, _CARD) > sheet.width(span)
    bounds = item.bounds.replace(": ", ":\n") if cramped else item.bounds
    return [
        Cell(span, label, _LABEL),
        Cell(span, field_of("", [item.cell], lang).values[0], look),
        Cell(span, bounds, _CARD),
        Cell(span, item.note, _NOTE),
    ]
