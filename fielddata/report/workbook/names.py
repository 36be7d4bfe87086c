"""Sheet names that Excel accepts. The title in full stands in the sheet's first cell."""

from __future__ import annotations

import re

from fielddata.report.display.words import shortened
from fielddata.report.workbook import limits

_FORBIDDEN = str.maketrans({"[": "(", "]": ")", "/": "-", "\\": "-", **dict.fromkeys(":*?!\n", " ")})


class SheetNames:
    """Hands out names, no two alike."""

    def __init__(self) -> None:
        self._taken = {"HISTORY"}  # Excel keeps this one for itself

    def take(self, title: str) -> str:
        plain = re.sub(" +", " ", title.translate(_FORBIDDEN)).strip("' ") or "-"
        name, number = _fitted(plain, ""), 1
        while name.casefold().upper() in self._taken:
            number += 1
            name = _fitted(plain, f" ({number})")
        self._taken.add(name.casefold().upper())
        return name


def reference(sheet: str, cell: str = "A1") -> str:
    return "'" + sheet.replace("'", "''") + "'!" + cell


def _fitted(name: str, suffix: str) -> str:
    room = limits.NAME_CHARACTERS - len(suffix)
    candidates = (shortened(name, length) for length in range(room, 1, -1))
    return next(short for short in candidates if limits.length(short) <= room) + suffix
