"""The document as an Excel workbook: sections are shared out into sheets, laid out, and then written."""

from __future__ import annotations

import gc
import io
from collections.abc import Iterator
from contextlib import contextmanager

import xlsxwriter

from fielddata._version import __version__
from fielddata.messages import msg
from fielddata.report.display.words import worded
from fielddata.report.document import Document
from fielddata.report.workbook.charts import ChartMaker
from fielddata.report.workbook.layout import lay_out
from fielddata.report.workbook.looks import Formats
from fielddata.report.workbook.names import SheetNames
from fielddata.report.workbook.plan import plan_sheets
from fielddata.report.workbook.printing import set_up_printing
from fielddata.report.workbook.writer import write_sheet


@contextmanager
def _without_collection() -> Iterator[None]:
    """Every cell is an object that lives to the end, and searching them for garbage is time lost."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@_without_collection()
def workbook_bytes(document: Document) -> bytes:
    """The content of an .xlsx file."""
    lang, names = document.lang, SheetNames()
    sheets = [lay_out(plan, lang) for plan in plan_sheets(document, names)]
    title, subtitle = worded(document.title, lang), worded(document.subtitle, lang)
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"title": title, "subject": subtitle, "comments": f"fielddata {__version__}"})
        book.set_size(1800, 1100)
        book.set_tab_ratio(85)
        pages = [book.add_worksheet(sheet.name) for sheet in sheets]
        formats = Formats(book)
        charts = ChartMaker(book, names.take(worded(msg("Chart data"), lang)), lang)
        for page, sheet in zip(pages, sheets, strict=True):
            write_sheet(page, sheet, formats, charts)
            set_up_printing(page, sheet, subtitle or title)
    return content.getvalue()
