"""Excel and OpenDocument workbooks."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from typing import IO, Literal

import python_calamine as calamine

from fielddata.messages import msg
from fielddata.notices import InputError
from fielddata.tables import limits
from fielddata.tables.grid import Grid, Merge, Origin, from_rows
from fielddata.tables.xlsb import inspect_xlsb

ZIP, COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_PARTS = {"xl/workbook.xml": "xlsx", "xl/workbook.bin": "xlsb", "content.xml": "ods"}
_DAMAGE = (
    calamine.CalamineError,
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    RuntimeError,
    SyntaxError,
    LookupError,
    ValueError,
)
_DIMENSION = re.compile(rb'dimension ref="[A-Z]+\d+:([A-Z]+)(\d+)"')
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>(?!</)')
_OPEN_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def read_workbook(data: bytes, origin: Origin) -> list[Grid]:
    """Every worksheet, hidden ones included."""
    try:
        return list(_sheets(data, origin))
    except calamine.PasswordError:
        raise _protected(origin) from None
    except InputError:
        raise
    except BaseException as error:
        # A panic in the reader's Rust code arrives as an exception outside the usual hierarchy.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            msg(
                "{file} is cut off, damaged or not a workbook. Open it in Excel and save it again as xlsx.",
                file=origin.name,
            )
        ) from None


def _protected(origin: Origin) -> InputError:
    return InputError(msg("{file} is protected by a password. Save a copy without one.", file=origin.name))


def _sheets(data: bytes, origin: Origin) -> Iterator[Grid]:
    merges: dict[str, list[Merge]] = {}
    if data.startswith(ZIP):
        origin, merges = _inspect_archive(zipfile.ZipFile(io.BytesIO(data)), origin)
    elif "EncryptedPackage".encode("utf-16-le") in data:
        raise _protected(origin)
    else:
        # The record DateMode: its number, its length, and 1 for the 1904 system.
        origin = replace(origin, format="xls", epoch=_epoch(b"\x22\x00\x02\x00\x01\x00" in data[: 2**14]))
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in book.sheets_metadata:
        if about.typ == calamine.SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            own = replace(origin, sheet=about.name, hidden=about.visible != calamine.SheetVisibleEnum.Visible)
            limits.check_area(own.place, *(sheet.end or (0, 0)))
            rows = sheet.to_python(skip_empty_area=False)
            yield from_rows(own, rows, sheet.merged_cell_ranges or merges.get(about.name, ()))


def _epoch(is_1904: object) -> Literal[1900, 1904]:
    return 1904 if is_1904 else 1900


def _inspect_archive(archive: zipfile.ZipFile, origin: Origin) -> tuple[Origin, dict[str, list[Merge]]]:
    """Check the sizes, and learn what the cell reader does not tell: the date system and some merges."""
    limits.check_unpacked(origin.name, sum(entry.file_size for entry in archive.infolist()))
    part = next((name for name in _PARTS if name in archive.namelist()), None)
    if part is None:
        raise InputError(
            msg("{file} is an archive or a document, not a workbook. Give the table itself.", file=origin.name)
        )
    origin = replace(origin, format=_PARTS[part])
    if origin.format == "ods":
        if b"encryption-data" in _head(archive, "META-INF/manifest.xml"):
            raise _protected(origin)
        merges = _ods_merges(archive.open(part), origin)
        return replace(origin, epoch=_epoch(b'date-value="1904-01-01"' in _head(archive, part))), merges
    if origin.format == "xlsb":
        is_1904, merges = inspect_xlsb(archive)
        return replace(origin, epoch=_epoch(is_1904)), merges
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            limits.check_area(origin.name, *_extent(archive, name))
    return replace(origin, epoch=_epoch(re.search(rb"date1904=.(1|true)", _head(archive, part)))), {}


def _head(archive: zipfile.ZipFile, name: str) -> bytes:
    return archive.open(name).read(2**16) if name in archive.namelist() else b""


def _extent(archive: zipfile.ZipFile, name: str) -> tuple[int, int]:
    """Rows and columns of a sheet. The stated size counts formatted cells too, so a large one is checked."""
    stated = _DIMENSION.search(_head(archive, name))
    if stated and int(stated[2]) * _column_number(stated[1]) <= limits.SHEET_CELLS:
        return int(stated[2]), _column_number(stated[1])
    rows = columns = 0
    with archive.open(name) as part:
        tail = b""
        while block := part.read(2**22):
            found = _FILLED_CELL.findall(tail + block)
            rows = max(rows, int(found[-1][1]) if found else 0)
            columns = max([columns, *map(_column_number, {letters for letters, _ in found})])
            tail = block[-200:]
    return rows, columns


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _ods_merges(content: IO[bytes], origin: Origin) -> dict[str, list[Merge]]:
    """The merged ranges of each sheet. Also checks sizes, since a few bytes can repeat a cell without end."""
    from lxml import etree

    def count(element: etree._Element, attribute: str) -> int:
        digits = element.get(f"{_OPEN_TABLE}number-{attribute}", "1")
        return int(digits) if digits.isdecimal() else 1

    merges: dict[str, list[Merge]] = {}
    heights: dict[str, int] = {}
    widest = 0
    for _, row in etree.iterparse(content, tag=f"{_OPEN_TABLE}table-row", resolve_entities=False):
        sheet = next(row.iterancestors(f"{_OPEN_TABLE}table"), row).get(f"{_OPEN_TABLE}name", "")
        top, left = heights.get(sheet, 0), 0
        heights[sheet] = top + count(row, "rows-repeated")
        for cell in row:
            down, across = count(cell, "rows-spanned"), count(cell, "columns-spanned")
            if down * across > 1:
                merges.setdefault(sheet, []).append(((top, left), (top + down - 1, left + across - 1)))
            left += count(cell, "columns-repeated")
            widest = max(widest, left) if len(cell) else widest
        if any(len(cell) for cell in row):
            limits.check_area(origin.name, heights[sheet], widest)
        row.clear()
    return merges
