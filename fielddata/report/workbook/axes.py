"""The axes of a native chart, as XlsxWriter's options."""

from __future__ import annotations

import math
from typing import Any

from fielddata.report.display import colours
from fielddata.report.display.digits import DATES
from fielddata.report.display.plots import Scale
from fielddata.report.workbook.listings import EXCEL_EPOCH
from fielddata.report.workbook.looks import number_format

LABEL_FONT = {"size": 8, "color": colours.INK}
RULE = {"color": colours.RULE, "width": 0.5}


def plain_axis(name: Any, *, grid: bool) -> dict[str, Any]:
    return {
        "name": name,
        "name_font": {"size": 9, "bold": False, "color": colours.MUTED},
        "num_font": LABEL_FONT,
        "line": {"color": colours.MUTED, "width": 0.75},
        "major_gridlines": {"visible": grid, "line": RULE},
        "label_position": "low",
    }


def value_axis(scale: Scale, name: Any, lang: str, *, grid: bool) -> dict[str, Any]:
    options = plain_axis(name, grid=grid) | {"num_format": _tick_format(scale, lang)}
    least, most = scale.minimum, scale.maximum
    if scale.style in DATES:
        least = math.floor(scale.least) + EXCEL_EPOCH
        most = max(math.ceil(scale.most) + EXCEL_EPOCH, least + 1)
        options["major_unit"] = _date_step(most - least)
    elif scale.log:
        # Excel puts its ticks at whole powers times the minimum.
        least = 10.0 ** math.floor(math.log10(scale.least))
        most = max(most or 10.0 ** math.ceil(math.log10(scale.most)), least * 10)
        options["log_base"] = 10
    elif scale.style in ("count", "id") and scale.most - min(scale.least, 0) < 8:
        options["major_unit"] = 1
    elif scale.style in ("ratio", "percent") and most is None and 0.9 < scale.most <= 1 + 1e-9:
        most = 1.0  # or Excel would go on to a probability of 1.2
    if least is not None and most is not None and most <= least:
        most = None
    return options | {"min": least, "max": most}


def _tick_format(scale: Scale, lang: str) -> str:
    if scale.style in DATES:
        return number_format("date", 0, lang)
    spread = scale.least if scale.log else scale.most - scale.least or abs(scale.most)
    if scale.style == "percent":
        places = math.ceil(-math.log10(spread * (100 if scale.log else 10))) if spread else 0
        return number_format("percent", min(max(places, 0), 8), lang)
    if scale.style == "id":
        return "0"
    if spread >= 20 or (scale.log and spread >= 1):
        return "#,##0"
    size = max(abs(scale.least), abs(scale.most))
    if not scale.log and 1e-6 <= size < 0.01 and spread:  # General would mix 0.0001 with 5E-05
        return number_format("number", math.ceil(-math.log10(spread / 10)), lang)
    return "General"


def _date_step(days: float) -> float:
    """Close to whole months or years, in at most eight steps."""
    steps = (1, 2, 7, 14, 30.5, 61, 91.5, 183, 365.3, 730.6, 1826.3)
    return next((step for step in steps if days / step <= 8), math.ceil(days / 8 / 365.25) * 365.25)
