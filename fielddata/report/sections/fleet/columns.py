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

WEAK_FAILURES = 5  # with fewer, the bounds on T0 differ by a factor of six or more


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


def estimate_columns(frame: pd.DataFrame, indicator: Indicator) -> list[Column]:
    name, style, unit = indicator.name, indicator.style, indicator.unit
    return [
        Column(indicator.label, frame[name], style, unit),
        *bound_columns(indicator.symbol, frame[f"{name}_lower"], frame[f"{name}_upper"], style, unit),
    ]


def bound_columns(name: Text, lower: Any, upper: Any, style: Style, unit: Text | None = None) -> list[Column]:
    """A bound that the data do not set shows as missing."""
    lower, upper = (
        np.where(np.isfinite(v), v, np.nan) for v in (np.asarray(x, float) for x in (lower, upper))
    )
    return [
        Column(msg("{name}, lower bound", name=name), lower, style, unit),
        Column(msg("{name}, upper bound", name=name), upper, style, unit),
    ]


def indicator_columns(study: Study, frame: pd.DataFrame) -> list[Column]:
    """The sums, each indicator with its bounds, and why any of them is missing."""
    shown = known_indicators(study, frame)
    reasons = np.full(len(frame), None, dtype=object)
    for indicator in reversed(shown):
        unknown = frame[[indicator.name, f"{indicator.name}_lower"]].isna().any(axis=1).to_numpy()
        reasons[unknown] = [METHODS[code] for code in frame[f"{indicator.name}_method"][unknown]]
    estimates = [column for indicator in shown for column in estimate_columns(frame, indicator)]
    return [*sum_columns(study, frame), *estimates, *filled([Column(msg("Remark"), reasons, missing="")])]


def bounds_note(study: Study) -> Message:
    return msg(
        "Bounds are two-sided, at {confidence:%} confidence.", confidence=study.settings.fleet.confidence
    )


def filled(columns: Sequence[Column]) -> list[Column]:
    """Without the columns that are missing throughout."""
    return [column for column in columns if pd.notna(np.asarray(column.values)).any()]


def group_names(study: Study, groups: Any) -> list[Text]:
    return [study.life.names[group] for group in np.asarray(groups).tolist()]


def yes_or_blank(flags: Any) -> list[Text | None]:
    yes = msg("yes")
    return [yes if flag else None for flag in np.asarray(flags).tolist()]
