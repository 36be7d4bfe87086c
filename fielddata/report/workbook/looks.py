"""How cells look: fonts, fills and number formats."""

from __future__ import annotations

from functools import cache
from typing import Any, NamedTuple

from fielddata.report.display import colours
from fielddata.report.display.digits import DATES, SCIENTIFIC
from fielddata.report.document import Style

_LOCALES = {"uk": "[$-422]"}


class Look(NamedTuple):
    """The fields bear XlsxWriter's names. `bottom` is the colour of a rule under the cell."""

    font_size: float = 10
    font_color: str = colours.INK
    bold: bool = False
    italic: bool = False
    underline: bool = False
    bg_color: str | None = None
    align: str = "left"
    valign: str = "top"
    indent: int = 0
    text_wrap: bool = True
    bottom: str | None = None
    gutter: int = 0  # the style of a white left edge, which parts one filled cell from the next
    num_format: str = "General"
    quote_prefix: bool = False


TITLE = Look(16, colours.ACCENT, bold=True, valign="vcenter")
SUBTITLE = Look(10, colours.MUTED)
HEADING = Look(13, colours.ACCENT, bold=True, valign="bottom", bottom=colours.ACCENT)
CAPTION = Look(11, colours.ACCENT, bold=True, valign="bottom")
PLAIN = Look()
NOTE = Look(9, colours.MUTED)
WARNING = Look(10, colours.WARNING, bg_color=colours.WARNING_PANEL, valign="vcenter")
LINK = Look(10, colours.LINK, underline=True)
HEADER = Look(10, colours.PAPER, bold=True, bg_color=colours.ACCENT, valign="vcenter", gutter=1)
BODY = Look(valign="vcenter", bottom=colours.RULE)
INPUT = BODY._replace(font_color=colours.LINK, bold=True, bg_color=colours.INPUT_PANEL, align="right")
TONES = {"plain": PLAIN, "note": NOTE, "warning": WARNING}


def weakened(look: Look) -> Look:
    return look._replace(font_color=colours.MUTED, italic=True)


@cache
def number_format(style: Style, places: int, lang: str, unit: str = "") -> str:
    """Excel puts in the decimal and thousands marks of the reader's computer, LibreOffice those of `lang`."""
    if style in DATES:
        return ("yyyy\\-mm\\-dd" if lang == "en" else "dd\\.mm\\.yyyy") + ("\\ hh:mm" * (style == "moment"))
    if places == SCIENTIFIC:
        digits = "0.00000E+00" if style == "precise" else "0.00E+00"
    else:
        digits = ("0" if style in ("id", "text") else "#,##0") + ("." + "0" * places if places else "")
        digits += "%" * (style == "percent")
    return _LOCALES.get(lang, "") + digits + ('" ' + unit.replace('"', '"\\""') + '"' if unit else "")


class Formats(dict[Look, Any]):
    """The workbook's format for each look, made when first needed."""

    def __init__(self, book: Any) -> None:
        self._book = book

    def __missing__(self, look: Look) -> Any:
        properties = {name: value for name, value in look._asdict().items() if value}
        if look.bottom:
            properties |= {"bottom": 1, "bottom_color": look.bottom}
        if properties.pop("gutter", 0):
            properties |= {"left": look.gutter, "left_color": colours.PAPER}
        self[look] = self._book.add_format(properties)
        return self[look]
