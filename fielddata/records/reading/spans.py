"""When each event of a log began and ended. Times are in seconds since 1970, and NaN where unknown."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fielddata.arrays import Flags, Floats
from fielddata.messages import msg
from fielddata.notices import InputError, Notice
from fielddata.quantities import HOURS, Unit
from fielddata.records.reading import vocabulary
from fielddata.records.reading.batch import Batch
from fielddata.records.reading.screening import set_aside_totals
from fielddata.records.reading.sheet import Sheet
from fielddata.tables import content
from fielddata.tables.cells import stacked
from fielddata.tables.days import LAST_YEAR
from fielddata.tables.moments import Moments
from fielddata.tables.stamps import DAY
from fielddata.tables.words import UNITS, unit_named, word_key

_LATEST = (LAST_YEAR + 1 - 1970) * 365.25 * DAY
_TRIED_UNITS = ("h", "min", "d", "s")


@dataclass(frozen=True)
class Spans:
    start: Floats
    end: Floats
    dates_only: bool


def read_spans(batch: Batch) -> Spans:
    _note_serials(batch)
    start = _moments(batch, "start")
    set_aside_totals(batch, np.isnan(start.day))
    _set_aside_bad(batch, "start", start.bad)
    batch.set_aside(np.isnan(start.day), "no_start", msg("It has no start date."))
    timed = np.array([(start.clock[batch.source == n] > 0).any() for n in range(len(batch.sheets))])
    end, rough = _ends(batch, start, timed[batch.source])
    if "duration" in batch:
        end = _with_durations(batch, start.seconds, end, rough)
    batch.set_aside(end < start.seconds, "end_before_start", msg("It ends before it starts."))
    batch.set_aside(end > _LATEST, "bad_duration", msg("Its duration is impossibly long."))
    _note_unused(batch)
    return Spans(start.seconds, np.where(batch.keep, end, np.nan), not timed.any())


def _moments(batch: Batch, name: str) -> Moments:
    parts = [sheet.moments(name) for sheet in batch.sheets]
    if len(parts) == 1:
        return parts[0]
    return Moments(
        *(np.concatenate([getattr(part, own) for part in parts]) for own in ("day", "clock", "bad"))
    )


def _set_aside_bad(batch: Batch, name: str, bad: Flags) -> None:
    if (bad & batch.keep).any():
        cells = stacked([sheet.written(name) for sheet in batch.sheets])
        batch.set_aside(
            bad,
            "bad_date",
            lambda text: msg("“{text}” is not a date or time that can be read.", text=text),
            cells,
        )


def _note_serials(batch: Batch) -> None:
    for sheet in batch.sheets:
        if sheet.table.origin.epoch is None and not np.isnan(sheet.stamps["start"].serial).all():
            message = msg(
                "The dates in {place} are day numbers, and were counted from 1900 as Excel for Windows does.",
                place=sheet.place,
            )
            sheet.notices.append(Notice("serial_dates", message, "assumption"))


def _ends(batch: Batch, start: Moments, timed: Flags) -> tuple[Floats, Flags]:
    """The ends as written, and which of them are too rough to measure a stop by."""
    if "end" not in batch and "end_clock" not in batch:
        _untimed_starts(batch, start)
        return np.full(len(batch), np.nan), np.zeros(len(batch), bool)
    read = _moments(batch, "end")
    _set_aside_bad(batch, "end", read.bad)
    # SAP shows a missing end as a blank date with the time 00:00:00.
    undated = np.isnan(read.day) & ~np.isnan(read.clock) & ~(batch.having("end") & (read.clock == 0))
    day = np.where(undated, start.day, read.day)
    end = day + np.nan_to_num(read.clock)
    untimed = (
        timed & np.isnan(read.clock) & ~np.isnan(day) & (batch.having("end_clock") | _only_dates(batch, read))
    )
    untimed |= _untimed_starts(batch, start) & ~np.isnan(end)
    crossing = (day == start.day) & (end < start.seconds) & ~untimed & batch.keep
    _refuse_exchanged(batch, crossing, end - start.seconds)
    batch.remark(
        crossing,
        "past_midnight",
        msg("An end time earlier than its start was taken to be on the next day."),
        "assumption",
    )
    if "duration" not in batch:
        batch.remark(
            untimed, "no_time_of_day", msg("A date without its time of day leaves the duration unknown.")
        )
    return np.where(untimed, np.nan, end + DAY * crossing), ~timed & ~(read.clock > 0)


def _only_dates(batch: Batch, end: Moments) -> Flags:
    """Sheets whose ends never have a time of day; one or two could really be at midnight."""
    dated = np.bincount(batch.source, ~np.isnan(end.day), len(batch.sheets))
    return ((dated >= 4) & (np.bincount(batch.source, ~np.isnan(end.clock), len(batch.sheets)) == 0))[
        batch.source
    ]


def _untimed_starts(batch: Batch, start: Moments) -> Flags:
    untimed = batch.having("start_clock") & np.isnan(start.clock)
    batch.remark(untimed, "no_start_time", msg("A start without a time of day was put at midnight."), "note")
    return untimed


def _refuse_exchanged(batch: Batch, crossing: Flags, lengths: Floats) -> None:
    """Where "Start" is when the machine started again, nearly every stop would last most of a day."""
    sheet = batch.sheets[0]
    suspect = (crossing & (lengths > -DAY / 3)).sum()
    if (
        suspect >= 3
        and 2 * suspect > (~np.isnan(lengths) & batch.keep).sum()
        and "end" not in sheet.roles.given
    ):
        raise InputError(
            msg(
                "{place}: in most rows “{end}” is earlier than “{start}”. If they are the other way round, or "
                "if these stops really cross midnight, say so with --column start=HEADING and --column end=HEADING.",
                place=sheet.place,
                start=sheet.heading("start_clock") or sheet.heading("start"),
                end=sheet.heading("end_clock") or sheet.heading("end"),
            )
        )


def _with_durations(batch: Batch, start: Floats, end: Floats, rough: Flags) -> Floats:
    """Timestamps are trusted over durations, unless they are bare dates."""
    elapsed = np.where(rough | ~batch.keep | (end < start), np.nan, end - start) / 3600
    parts = [_hours(sheet, elapsed[batch.source == n]) for n, sheet in enumerate(batch.sheets)]
    hours, slack, bad = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    needed = np.isnan(end)
    batch.set_aside(
        bad & needed,
        "bad_duration",
        lambda text: msg("“{text}” is not a duration that can be read.", text=text),
        "duration",
    )
    batch.set_aside((hours < 0) & needed, "end_before_start", msg("Its duration is negative."))
    batch.remark(
        np.abs(hours - elapsed) > slack,
        "duration_disagrees",
        msg(
            "“{heading}” disagrees with the start and end, which were trusted.",
            heading=batch.heading("duration"),
        ),
    )
    return np.where((needed | rough) & (hours >= 0), start + np.round(3600 * hours), end)


def _hours(sheet: Sheet, elapsed: Floats) -> tuple[Floats, Floats, Flags]:
    """The durations, how far rounding may have moved each, and which cannot be read."""
    read = sheet.durations("duration")
    scale: float | Floats = 1.0
    if not np.isnan(read.bare).all():
        beside = _units_beside(sheet)
        scale = _duration_unit(sheet, read.bare, elapsed).hours or 1.0 if beside is None else beside
    hours = np.where(np.isnan(read.hours), read.bare * scale, read.hours)
    heading = sheet.heading("duration").lower()
    if "mm:ss" in heading and "h" not in heading.partition("mm:ss")[0][-3:]:
        hours = np.where(sheet.cells("duration").matches(r"^\d+:\d\d$"), hours / 60, hours)
    return hours, _slack(read.bare, scale), read.bad | (np.isnan(hours) & ~np.isnan(read.bare))


def _slack(bare: Floats, scale: float | Floats) -> Floats:
    """Half of the last digit that the column shows, and a minute for the timestamps."""
    known = bare[~np.isnan(bare)][:10_000]
    step = next(
        (step for step in (1.0, 0.5, 0.25, 0.1) if np.allclose(known / step, np.round(known / step))), 0.01
    )
    return np.nan_to_num(0 * bare + scale * step / 2) + 1.01 / 60


def _units_beside(sheet: Sheet) -> Floats | None:
    """Hours per unit in each row, where the next column names the unit, as in SAP's lists."""
    n = sheet.roles.columns["duration"][0] + 1
    if n == len(sheet.table.columns) or word_key(sheet.table.headings[n].text) not in vocabulary.words(
        "unit_column"
    ):
        return None
    scale = sheet.table.columns[n].map(lambda text: getattr(unit_named(text), "hours", None), float)
    if np.isnan(scale).all():
        return None
    sheet.facts.append(
        (msg("Unit of durations"), msg("from column “{heading}”", heading=sheet.table.headings[n].text))
    )
    return scale


def _duration_unit(sheet: Sheet, bare: Floats, elapsed: Floats) -> Unit:
    asked, named = sheet.options.duration_unit, sheet.unit("duration")
    named = named if named and named.hours else None
    agreed = _agreeing_unit(bare, elapsed)
    if asked:
        unit, how = UNITS[asked], msg("as given")
    elif agreed and (named is None or named.hours != agreed.hours):
        unit, how = agreed, msg("as the start and end show")
    elif named:
        unit, how = named, msg("from the heading")
    else:
        unit, how = HOURS, msg("assumed")
        message = msg(
            "“{heading}” names no unit and was read as hours. If that is wrong, give --duration-unit.",
            heading=sheet.heading("duration"),
        )
        sheet.notices.append(Notice("duration_unit", message, "assumption"))
    if named and named.hours != unit.hours:
        message = msg(
            "“{heading}” was read in {unit}, {how}, although its heading says otherwise.",
            heading=sheet.heading("duration"),
            unit=unit.label,
            how=how,
        )
        sheet.notices.append(Notice("duration_unit", message))
    if (asked or agreed or named) and unit.name in ("min", "h", "d") and unit != named:
        sheet.settled["duration_unit"] = unit.name
    sheet.facts.append((msg("Unit of durations"), msg("{unit}, {how}", unit=unit.label, how=how)))
    return unit


def _agreeing_unit(bare: Floats, elapsed: Floats) -> Unit | None:
    """The unit in which most durations come near the time from start to end."""
    both = (bare > 0) & (elapsed > 0)
    ratios = elapsed[both] / bare[both]
    units = (UNITS[name] for name in _TRIED_UNITS)
    return next((u for u in units if 2 * (np.abs(np.log(ratios / u.hours)) < 0.25).sum() > len(ratios)), None)


def _note_unused(batch: Batch) -> None:
    """Without an end or a duration there is no availability, so point to a column that may hold one."""
    for sheet in batch.sheets:
        if {"end", "end_clock", "duration"} & {*sheet.roles.columns, *sheet.roles.given}:
            continue
        table = sheet.table
        free = [n for n in range(len(table.columns)) if n not in sheet.roles.taken]
        found = [
            msg("“{text}”", text=table.headings[n].text)
            for n in free
            if content.holds_dates(table.columns[n], serials=False)
            or content.holds_times_of_day(table.columns[n])
            and table.columns[n].sample.matches(":").any()
            or (
                getattr(vocabulary.unit_of(table.headings[n]), "hours", None)
                and content.holds_durations(table.columns[n])
            )
        ]
        if found:
            message = msg(
                "No end or duration was recognised. If one of {headings} tells when the machine ran again, "
                "give --column end=HEADING or --column duration=HEADING.",
                headings=found[:6],
            )
            sheet.notices.append(Notice("no_end_column", message))
