"""An empty workbook to keep a log in. Its sheets, headings and kinds are ones that the reader knows."""

from __future__ import annotations

import io
from dataclasses import dataclass
from typing import Literal

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from fielddata.messages import Message, msg, msg_in, render

_LAST_ROW = 1_048_576
_LISTED_ROWS = 5_000


@dataclass(frozen=True)
class _Column:
    heading: Message
    holds: Literal["text", "moment", "end", "date", "number", "kind", "asset", "component"]
    hint: Message | None = None
    width: int = 16


_LOG, _ASSETS, _PARTS = msg_in("template", "Log"), msg_in("template", "Assets"), msg_in("template", "Parts")
_ASSET, _TYPE = msg_in("template", "Asset"), msg_in("template", "Type")
_COMPONENT, _DESCRIPTION = msg_in("template", "Component"), msg_in("template", "Description")
_KINDS = {
    msg_in("template", "Failure"): msg("The machine stopped because something broke."),
    msg_in("template", "Maintenance"): msg("Planned work that renews nothing: inspection, lubrication, adjustment."),
    msg_in("template", "Planned replacement"): msg(
        "The component was changed before it failed. With no component, an overhaul."
    ),
    msg_in("template", "Idle"): msg("The machine was fit to work but not needed."),
}
_SHEETS = {
    _LOG: (
        _Column(_ASSET, "asset", msg("Choose a machine of the register, or type its name.")),
        _Column(msg_in("template", "Start"), "moment", msg("Date and time at which the machine stopped."), 18),
        _Column(
            msg_in("template", "End"),
            "end",
            msg("When it could run again. Leave empty while it is still down."),
            18,
        ),
        _Column(msg_in("template", "Kind"), "kind", width=22),
        _Column(_COMPONENT, "component", msg("What failed or was changed. Always call it by the same name."), 22),
        _Column(
            msg_in("template", "Position"),
            "text",
            msg("Which one, if the machine has several: left, right, 1, 2."),
            12,
        ),
        _Column(msg_in("template", "Quantity"), "number", msg("Parts used, if more than one."), 12),
        _Column(msg_in("template", "Labour hours"), "number"),
        _Column(msg_in("template", "Cost"), "number", width=12),
        _Column(_DESCRIPTION, "text", width=40),
    ),
    _ASSETS: (
        _Column(_ASSET, "text", msg("List every machine, also those that have never failed.")),
        _Column(_TYPE, "text", msg("Machines of one type are analysed together."), 22),
        _Column(msg_in("template", "In service"), "date", width=18),
        _Column(msg_in("template", "Retired"), "date", width=18),
    ),
    _PARTS: (
        _Column(msg_in("template", "Part"), "text"),
        _Column(_DESCRIPTION, "text", width=30),
        _Column(_TYPE, "text", msg("Leave empty if the part serves every type."), 18),
        _Column(_COMPONENT, "text", msg("The component that it serves, as the log calls it."), 22),
        _Column(msg_in("template", "Per machine"), "number", width=13),
        _Column(msg_in("template", "On hand"), "number", width=13),
        _Column(msg_in("template", "On order"), "number", width=13),
        _Column(msg_in("template", "Lead time, days"), "number"),
        _Column(msg_in("template", "Price"), "number", width=13),
        _Column(msg_in("template", "Pack size"), "number", width=13),
    ),
}


def template_bytes(lang: str) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    for title, columns in _SHEETS.items():
        _lay_out(book.create_sheet(render(title, lang)), columns, lang)
    _explain(book.create_sheet(render(msg_in("template", "How to fill in"), lang)), lang)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _lay_out(sheet: Worksheet, columns: tuple[_Column, ...], lang: str) -> None:
    day = "yyyy-mm-dd" if lang == "en" else "dd.mm.yyyy"
    # The text format keeps Excel from turning the name 007 into 7, or 1-2 into a date.
    formats = {"moment": f"{day} hh:mm", "end": f"{day} hh:mm", "date": day, "number": "General"}
    for number, column in enumerate(columns, 1):
        letter = get_column_letter(number)
        heading = render(column.heading, lang)
        sheet.column_dimensions[letter].width = max(column.width, 1.1 * len(heading) + 3)
        sheet.column_dimensions[letter].number_format = formats.get(column.holds, "@")
        cell = sheet.cell(1, number, heading)
        cell.font, cell.fill = Font("Calibri", 11, bold=True, color="FFFFFF"), PatternFill("solid", fgColor="1F3864")
        cell.alignment = Alignment(vertical="center")
        rule = _rule(column, lang)
        rule.add(f"{letter}2:{letter}{_LAST_ROW}")
        if rule.type or rule.prompt:
            sheet.add_data_validation(rule)
    sheet.row_dimensions[1].height = 24
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    _fit_page(sheet)


def _rule(column: _Column, lang: str) -> DataValidation:
    rule = DataValidation(allow_blank=True, showErrorMessage=True, showInputMessage=True)
    rule.prompt = render(column.hint, lang) if column.hint else None
    match column.holds:
        case "kind":
            rule.type, rule.formula1 = "list", '"' + ",".join(render(kind, lang) for kind in _KINDS) + '"'
        case "asset" | "component":
            sheet, letter = (_ASSETS, "A") if column.holds == "asset" else (_PARTS, "D")
            rule.type = "list"
            rule.formula1 = f"{quote_sheetname(render(sheet, lang))}!${letter}$2:${letter}${_LISTED_ROWS}"
            rule.showErrorMessage = False
        case "moment" | "date" | "end":
            rule.type, rule.operator = "date", "greaterThanOrEqual"
            rule.formula1 = "B2" if column.holds == "end" else "DATE(1930,1,1)"
            rule.error = render(msg("Type a date. An end cannot be before its start."), lang)
        case "number":
            rule.type, rule.operator, rule.formula1 = "decimal", "greaterThanOrEqual", "0"
            rule.error = render(msg("Type a number, without its unit."), lang)
    return rule


def _explain(sheet: Worksheet, lang: str) -> None:
    lines = [
        msg("How to keep this log"),
        msg("List every machine on the sheet “{assets}”, also those that have never failed.", assets=_ASSETS),
        msg(
            "On the sheet “{log}”, write one row for each stop. If two components failed, write a row for each.",
            log=_LOG,
        ),
        *(msg("{kind}: {meaning}", kind=kind, meaning=meaning) for kind, meaning in _KINDS.items()),
        msg(
            "The sheet “{parts}” is optional. With it, the report says what to order and what that costs.",
            parts=_PARTS,
        ),
        msg("To make the report, run: fielddata report FILE.xlsx"),
    ]
    sheet.column_dimensions["A"].width = 120
    for row, line in enumerate(lines, 1):
        sheet.cell(row, 1, render(line, lang)).alignment = Alignment(wrap_text=True, vertical="center")
        sheet.row_dimensions[row].height = 24
    sheet["A1"].font = Font("Calibri", 14, bold=True)
    sheet.sheet_view.showGridLines = False
    _fit_page(sheet)


def _fit_page(sheet: Worksheet) -> None:
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
