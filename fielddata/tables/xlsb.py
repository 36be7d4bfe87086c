"""What the cell reader does not tell about a binary workbook: its date system and its merged cells."""

from __future__ import annotations

import re
import struct
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from fielddata.tables.grid import Merge

# Numbers of records in [MS-XLSB].
_PROPERTIES, _SHEET = 153, 156
# BrtBeginMergeCells with its count, each BrtMergeCell with its four edges, and BrtEndMergeCells.
_MERGES = re.compile(rb"\xb1\x01\x04.{4}((?:\xb0\x01\x10.{16})+)\xb2\x01\x00", re.DOTALL)


def inspect_xlsb(archive: zipfile.ZipFile) -> tuple[bool, dict[str, list[Merge]]]:
    """Whether dates count from 1904, and the merged ranges of each sheet."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.bin.rels"))
    parts = {link.get("Id"): "xl/" + link.get("Target", "").removeprefix("/xl/") for link in links}
    is_1904, merges = False, {}
    for number, body in _records(archive.read("xl/workbook.bin")):
        if number == _PROPERTIES:
            is_1904 = bool(body[0] & 1)
        elif number == _SHEET:
            link, rest = _text(body[8:])
            found = _MERGES.search(archive.read(parts[link])) if link in parts else None
            edges = struct.iter_unpack("<3x4I", found[1] if found else b"")
            merges[_text(rest)[0]] = [((top, left), (bottom, right)) for top, bottom, left, right in edges]
    return is_1904, merges


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    position = 0
    while position < len(data):
        number, position = _short_number(data, position)
        size, position = _short_number(data, position)
        yield number, data[position : position + size]
        position += size


def _short_number(data: bytes, position: int) -> tuple[int, int]:
    """Seven bits to a byte, the lowest first; the eighth says that more follow."""
    value = 0
    for count, byte in enumerate(data[position : position + 4], 1):
        value |= (byte & 0x7F) << 7 * (count - 1)
        if byte < 0x80:
            return value, position + count
    raise EOFError


def _text(data: bytes) -> tuple[str, bytes]:
    end = 4 + 2 * int.from_bytes(data[:4], "little")
    return data[4:end].decode("utf-16-le", "replace"), data[end:]
