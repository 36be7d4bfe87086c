"""The room that text takes, in pixels. Excel fits neither columns nor merged rows by itself."""

from __future__ import annotations

import math

from fielddata.report.display.widths import ems
from fielddata.report.workbook.looks import Look

PADDING = 8
INDENT = 9
ROW = 20


def text_width(text: str, look: Look) -> int:
    """The width of a cell that holds the text without wrapping it."""
    return math.ceil(max(map(ems, text.split("\n"))) * _em(look)) + _margins(look)


def wrapped(text: str, width: int, look: Look) -> list[str]:
    """The lines that the text makes in a cell; joined, they are the text again."""
    room = max(1.0, (width - _margins(look)) / _em(look))
    lines = []
    for paragraph in text.split("\n"):
        line, used = "", 0.0
        for word in paragraph.split(" "):
            for piece in _pieces(word, room):
                if line and used + ems(piece) > room:
                    lines.append(line)
                    line, used = "", 0.0
                line, used = line + piece, used + ems(piece)
            line, used = line + " ", used + ems(" ")
        lines.append(line[:-1] + "\n")
    lines[-1] = lines[-1][:-1]
    return lines


def line_height(look: Look) -> int:
    return math.ceil(look.font_size * 1.7)


def text_height(text: str, width: int, look: Look) -> int:
    return len(wrapped(text, width, look)) * line_height(look) + 3


def _pieces(word: str, room: float) -> list[str]:
    """A word wider than the cell is broken wherever the line ends."""
    if ems(word) <= room:
        return [word]
    pieces, used = [""], 0.0
    for character in word:
        if used + ems(character) > room:
            pieces.append("")
            used = 0.0
        pieces[-1] += character
        used += ems(character)
    return pieces


def _em(look: Look) -> float:
    return look.font_size * 1.35 * (1.03 if look.bold else 1)


def _margins(look: Look) -> int:
    return PADDING + INDENT * look.indent
