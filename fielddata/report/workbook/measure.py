"""The room that text takes, in pixels. Excel fits neither columns nor merged rows by itself."""

from __future__ import annotations

import math
import unicodedata
from functools import cache, lru_cache

from fielddata.report.workbook.looks import Look

PADDING = 8
INDENT = 9
ROW = 20

# Upper limits of the widths of Calibri's characters, in ems. Ordinary text comes out some 8% narrower,
# which allows for its being drawn differently at each zoom and on each printer.
_CLASSES = {
    0.26: " \u00a0iljIії.,'’ІЇ",
    0.36: "frtJ:;!()[]-{}гґ`",
    0.46: 'cszxyvk|/\\"“”LFSГзстухєэ?',
    0.52: "0123456789aegEYZTXавекляьчЕТЗ–+=<>*#$_",
    0.56: "bdhnopquKPCRBбдийнопрцКРСВБХУЯЧЬЄ",
    0.73: "wжмфшюы%&ФД",
    0.90: "mMWщЖМШЩЮЫ—@№∞←→",
}
_EMS = {character: width for width, characters in _CLASSES.items() for character in characters}


def text_width(text: str, look: Look) -> int:
    """The width of a cell that holds the text without wrapping it."""
    return math.ceil(max(map(_ems, text.split("\n"))) * _em(look)) + _margins(look)


def wrapped(text: str, width: int, look: Look) -> list[str]:
    """The lines that the text makes in a cell; joined, they are the text again."""
    room = max(1.0, (width - _margins(look)) / _em(look))
    lines = []
    for paragraph in text.split("\n"):
        line, used = "", 0.0
        for word in paragraph.split(" "):
            for piece in _pieces(word, room):
                if line and used + _ems(piece) > room:
                    lines.append(line)
                    line, used = "", 0.0
                line, used = line + piece, used + _ems(piece)
            line, used = line + " ", used + _EMS[" "]
        lines.append(line[:-1] + "\n")
    lines[-1] = lines[-1][:-1]
    return lines


def line_height(look: Look) -> int:
    return math.ceil(look.font_size * 1.7)


def text_height(text: str, width: int, look: Look) -> int:
    return len(wrapped(text, width, look)) * line_height(look) + 3


def _pieces(word: str, room: float) -> list[str]:
    """A word wider than the cell is broken wherever the line ends."""
    if _ems(word) <= room:
        return [word]
    pieces, used = [""], 0.0
    for character in word:
        if used + _character(character) > room:
            pieces.append("")
            used = 0.0
        pieces[-1] += character
        used += _character(character)
    return pieces


def _em(look: Look) -> float:
    return look.font_size * 1.35 * (1.03 if look.bold else 1)


def _margins(look: Look) -> int:
    return PADDING + INDENT * look.indent


@lru_cache(maxsize=50_000)
def _ems(text: str) -> float:
    return sum(map(_character, text))


@cache
def _character(character: str) -> float:
    return _EMS.get(character, 1.2 if unicodedata.east_asian_width(character) in "WF" else 0.67)
