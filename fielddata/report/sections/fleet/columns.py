"""The labels and columns that several sheets share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fielddata.analysis.study import Study
from fielddata.fleet.losses import repair_unit
from fielddata.fleet.wording import METHODS
from fielddata.messages import Message, Text, msg
from fielddata.report.document import Column, Style
from fielddata.report.sections.columns import filled

WEAK_FAILURES = 5  # with fewer, the bounds on T0 differ by a factor of six or more
_BOUNDED = ("mtbf", "mttr", "availability")  # in the wide tables, which would otherwise not fit a page


@dataclass(frozen=True)
class Indicator:
    name: str
    label: Message
    symbol: Text
    style: Style
    unit: Text | None = None


def all_indicators(study: Study) -> list[Indicator]:
    unit, mission = study.history.unit.label, study.fleet.mission
    found = [
        Indicator("mtbf", msg("Mean time between failures, T0"), "T0", "number", unit),
        Indicator("mttr", msg("Mean time to restore, Tв"), "Tв", "number", repair_unit(study.history)),
        Indicator("availability", msg("Availability, Kг"), "Kг", "ratio"),
        Indicator("utilisation", msg("Technical utilisation, Kтв"), "Kтв", "ratio"),
    ]
    if mission is not None:
        label = msg("Operational readiness for {mission} {unit}, Kог", mission=mission, unit=unit)
        found.append(Indicator("readiness", label, "Kог", "ratio"))
    return found


def known_indicators(study: Study, frame: pd.DataFrame) -> list[Indicator]:
    """T0, and those others that the frame knows for some row."""
    held = [indicator for indicator in all_indicators(study) if indicator.name in frame]
    return [i for i in held if i.name == "mtbf" or frame[i.name].notna().any()]


def sum_columns(study: Study, frame: pd.DataFrame) -> list[Column]:
    columns = [
        Column(msg("Failures"), frame["failures"], "count"),
        Column(msg("Operating time, U"), frame["operating_time"], "number", study.history.unit.label),
        Column(msg("Repair time, R"), frame["repair_time"], "number", repair_unit(study.history)),
        Column(msg("Planned work, M"), frame["maintenance_time"], "number", repair_unit(study.history)),
        Column(msg("Cost of failures"), frame["cost"], "money"),
    ]
    return filled(columns)


def bounds_of(frame: pd.DataFrame, indicator: Indicator) -> list[Column]:
    lower, upper = (frame[f"{indicator.name}_{end}"] for end in ("lower", "upper"))
    return bound_columns(indicator.symbol, lower, upper, indicator.style, indicator.unit)


def bound_columns(name: Text, lower: Any, upper: Any, style: Style, unit: Text | None = None) -> list[Column]:
    """A bound that the data do not set shows as missing."""
    lower, upper = (np.where(np.isfinite(v), v, np.nan) for v in (np.asarray(x, float) for x in (lower, upper)))
    return [
        Column(msg("{name}, lower bound", name=name), lower, style, unit),
        Column(msg("{name}, upper bound", name=name), upper, style, unit),
    ]


def indicator_columns(study: Study, frame: pd.DataFrame, further: Sequence[Column] = ()) -> list[Column]:
    """What most readers want comes first: sums, indicators and `further`.

    Then bounds, and why any is missing.
    """
    shown = known_indicators(study, frame)
    reasons = np.full(len(frame), None, dtype=object)
    for indicator in reversed(shown):
        unknown = frame[[indicator.name, f"{indicator.name}_lower"]].isna().any(axis=1).to_numpy()
        reasons[unknown] = [METHODS[code] for code in frame[f"{indicator.name}_method"][unknown]]
    return [
        *sum_columns(study, frame),
        *(Column(i.label, frame[i.name], i.style, i.unit) for i in shown),
        *further,
        *(column for indicator in shown if indicator.name in _BOUNDED for column in bounds_of(frame, indicator)),
        *filled([Column(msg("Remark"), reasons, missing="")]),
    ]


def bounds_note(study: Study) -> Message:
    return msg("Bounds are two-sided, at {confidence:%} confidence.", confidence=study.settings.fleet.confidence)


def group_names(study: Study, groups: Any) -> list[Text]:
    return [study.life.names[group] for group in np.asarray(groups).tolist()]
