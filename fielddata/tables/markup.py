"""Tables in HTML, in a web archive or in Excel 2003 XML, which systems export under the name .xls."""

from __future__ import annotations

import email
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from lxml import etree, html

from fielddata.messages import msg
from fielddata.notices import InputError
from fielddata.tables import limits
from fielddata.tables.grid import Grid, Merge, Origin, from_rows

_SPREADSHEET = "{urn:schemas-microsoft-com:office:spreadsheet}"


def page_of_archive(data: bytes) -> bytes:
    """The HTML inside a web archive (MHTML)."""
    parts = (part for part in email.message_from_bytes(data).walk() if part.get_content_type() == "text/html")
    return b"".join(page for part in parts if isinstance(page := part.get_payload(decode=True), bytes))


def read_markup(data: bytes, origin: Origin) -> list[Grid]:
    """`data` is UTF-8, whatever it declares."""
    try:
        if _SPREADSHEET[1:-1].encode() in data[:4096] and b"Workbook" in data[:4096] and b"<html" not in data[:4096]:
            return _xml_sheets(data, replace(origin, format="XML"))
        grids = _html_tables(data, replace(origin, format="HTML"))
    except etree.LxmlError:
        grids = []
    if not grids:
        raise InputError(
            msg(
                "{file} is a web page or XML without a complete table. Export the table again as CSV or xlsx.",
                file=origin.name,
            )
        )
    return grids


def _html_tables(data: bytes, origin: Origin) -> list[Grid]:
    if b"</table" not in data.lower():
        return []
    page = html.document_fromstring(data, html.HTMLParser(encoding="utf-8", huge_tree=True))
    for line_break in page.iter("br"):
        line_break.tail = " " + (line_break.tail or "")
    tables = page.xpath("//table[not(.//table)]")
    return [
        _html_table(table, replace(origin, sheet=str(number) if len(tables) > 1 else None))
        for number, table in enumerate(tables, 1)
    ]


def _html_table(table: etree._Element, origin: Origin) -> Grid:
    layout = _Layout(origin)
    for top, row in enumerate(table.iter("tr")):
        left = 0
        for cell in row.iter("td", "th"):
            while (top, left) in layout.covered:
                left += 1
            text = " ".join(cell.text_content().split())
            left = layout.put(top, left, text, _whole(cell.get("rowspan"), 1), _whole(cell.get("colspan"), 1))
    return layout.grid()


def _xml_sheets(data: bytes, origin: Origin) -> list[Grid]:
    book = etree.fromstring(data.strip(), etree.XMLParser(encoding="utf-8", resolve_entities=False))
    return [
        _xml_sheet(sheet.iter(f"{_SPREADSHEET}Row"), replace(origin, sheet=sheet.get(f"{_SPREADSHEET}Name")))
        for sheet in book.iter(f"{_SPREADSHEET}Worksheet")
    ]


def _xml_sheet(rows: Iterable[etree._Element], origin: Origin) -> Grid:
    layout = _Layout(origin)
    top = -1
    for row in rows:
        top, left = _whole(row.get(f"{_SPREADSHEET}Index"), top + 2) - 1, 0
        for cell in row.iterfind(f"{_SPREADSHEET}Cell"):
            left = _whole(cell.get(f"{_SPREADSHEET}Index"), left + 1) - 1
            down, across = (_whole(cell.get(f"{_SPREADSHEET}Merge{way}"), 0) + 1 for way in ("Down", "Across"))
            left = layout.put(top, left, _xml_value(cell.find(f"{_SPREADSHEET}Data")), down, across)
    return layout.grid()


def _xml_value(data: etree._Element | None) -> str | float:
    text = "" if data is None else "".join(data.itertext())
    try:
        return float(text) if data is not None and data.get(f"{_SPREADSHEET}Type") == "Number" else text
    except ValueError:
        return text


def _whole(digits: str | None, default: int) -> int:
    return (int(digits) or default) if digits and digits.isdecimal() and len(digits) < 10 else default


class _Layout:
    """Collects cells that may span several rows and columns."""

    def __init__(self, origin: Origin) -> None:
        self.origin = origin
        self.rows: list[list[Any]] = []
        self.merges: list[Merge] = []
        self.covered: set[tuple[int, int]] = set()
        self.width = 0

    def put(self, top: int, left: int, value: Any, down: int, across: int) -> int:
        """Place a cell, and return the column after it."""
        if top >= len(self.rows) or left + across > self.width or down > 1:
            self.width = max(self.width, left + across)
            limits.check_area(self.origin.place, top + down, self.width)
            self.rows += [[] for _ in range(top + 1 - len(self.rows))]
        self.rows[top] += [""] * (left + 1 - len(self.rows[top]))
        self.rows[top][left] = value
        if down * across > 1:
            self.merges.append(((top, left), (top + down - 1, left + across - 1)))
            self.covered.update((top + n, left + m) for n in range(1, down) for m in range(across))
        return left + across

    def grid(self) -> Grid:
        return from_rows(self.origin, self.rows, self.merges)
