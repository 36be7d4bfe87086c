"""Gives the events of a log that has dates but no times a place within their days."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from fielddata.reading.rows import KINDS, EventLog
from fielddata.timeline.axis import DAY, HOUR, seconds
from fielddata.timeline.options import TimelineOptions


def has_hours(log: EventLog) -> bool:
    """Whether a log of bare dates has durations finer than whole days."""
    return log.dates_only and bool((seconds(log.frame["end"].dropna()) % DAY).any())


def placed_in_days(log: EventLog, options: TimelineOptions) -> tuple[EventLog, TimelineOptions]:
    """An asset's events of one day follow one another from the start of work, failures first.

    Left at midnight, they would overlap, and lie outside any shift. Hours a day become a shift, for the same reason.
    """
    if not has_hours(log):
        return log, options
    if options.hours_per_day is not None and options.hours_per_day < 24:
        shifts = tuple((24.0 * day, 24 * day + options.hours_per_day) for day in range(7))
        options = replace(options, hours_per_day=None, shifts=shifts)
    rows = log.frame
    order = np.argsort(pd.Categorical(rows["kind"], categories=KINDS).codes, kind="stable")
    length = (rows["end"] - rows["start"]).dt.total_seconds().fillna(0).iloc[order]
    same_day = length.groupby([rows["asset"].iloc[order], rows["start"].iloc[order]], observed=True)
    # Rows that would overfill the day are taken as work done side by side.
    room = np.maximum(same_day.transform("max"), DAY) - length
    after = np.minimum(same_day.cumsum() - length, room).reindex(rows.index)
    delay = pd.to_timedelta(after + _openings(options)[rows["start"].dt.day_of_week], unit="s")
    return replace(log, frame=rows.assign(start=rows["start"] + delay, end=rows["end"] + delay)), options


def _openings(options: TimelineOptions) -> np.ndarray:
    """Seconds from each weekday's midnight to its first shift; 0 on a day when none begins."""
    starts = [start for start, _ in options.shifts]
    return np.array([round(HOUR * min((s % 24 for s in starts if s // 24 == day), default=0)) for day in range(7)])
