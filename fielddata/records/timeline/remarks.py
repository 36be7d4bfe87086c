"""What the reader must be told about how a dated log became operating time."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fielddata.arrays import Flags, Ints
from fielddata.messages import Message, listed, msg, plural
from fielddata.notices import Notice
from fielddata.records.names import group_label
from fielddata.records.timeline.axis import HOUR
from fielddata.records.timeline.course import Course
from fielddata.records.timeline.days import has_hours
from fielddata.records.timeline.events import ALIKE, REPLACEMENT
from fielddata.records.timeline.lives import Lives
from fielddata.records.timeline.silence import failure_free


_WORTH_A_WARNING = 0.1  # of the failures


def on_log(
    course: Course, registered: bool, assets: pd.DataFrame, groups: pd.DataFrame, lives: Lives
) -> tuple[Notice, ...]:
    return (
        *_window(course),
        *_register(course, registered),
        *course.roster.notices,
        *_silence(course, assets),
        *_durations(course),
        *_blank_ends(course),
        *_shifts(course),
        *_hours_per_day(course, assets),
        *_unnamed(course, groups),
        *_meter(course),
        *_lives(course, groups, lives),
    )


def _rows(course: Course, places: Ints) -> Message:
    return listed([str(row) for row in np.sort(course.log.frame["row"].to_numpy()[places]).tolist()])


def _assets(course: Course, chosen: Flags) -> Message:
    return listed(course.roster.ids[chosen].tolist())


def _window(course: Course) -> Iterator[Notice]:
    start, end = course.window
    given = (course.options.start is not None, course.options.end is not None)
    message = {
        (False, False): msg(
            "Observation runs from the log's first moment to its last, {start} to {end}. "
            "If the log covers a longer period, give --start and --end.",
            start=start,
            end=end,
        ),
        (True, False): msg("Observation ends at the log's last moment, {end}. If later, give --end.", end=end),
        (False, True): msg(
            "Observation starts at the log's first moment, {start}. If earlier, give --start.", start=start
        ),
    }.get(given)
    if message is not None:
        yield Notice("window_assumed", message, "assumption")
    off_duty = int(course.ledger.set_aside["code"].isin(("before_service", "after_service")).sum())
    if off_duty:
        message = plural(
            "{n} row lies outside its asset's service dates and was set aside. Check the register.",
            "{n} rows lie outside their assets' service dates and were set aside. Check the register.",
            off_duty,
        )
        yield Notice("outside_service", message)


def _register(course: Course, registered: bool) -> Iterator[Notice]:
    absent = course.watch.last <= course.watch.first
    coming = absent & (course.roster.in_service > course.window[1].to_datetime64())
    if (absent & ~coming).any():
        message = msg("Not in service during the window: {assets}.", assets=_assets(course, absent & ~coming))
        yield Notice("not_in_service", message, "note")
    if coming.any():
        message = msg(
            "No spares are planned for assets that enter service after the log ends: {assets}. "
            "--fleet-growth allows for them.",
            assets=_assets(course, coming),
        )
        yield Notice("not_yet_in_service", message, "assumption")
    if registered:
        return
    if course.roster.types[0] is None:
        message = msg(
            "With no register (--assets), all assets are taken as alike, and any that the log never names "
            "are not counted, which lowers T0."
        )
    else:
        message = msg("With no register (--assets), assets that the log never names are not counted, which lowers T0.")
    yield Notice("no_register", message, "assumption")


def _silence(course: Course, assets: pd.DataFrame) -> Iterator[Notice]:
    watch, clock = course.watch, course.clock
    if watch.trimmed.any():
        cut = (clock.scheduled(*watch.untrimmed) - clock.scheduled(watch.first, watch.last)).sum()
        hours = clock.hours(np.arange(len(assets)), watch.last).sum()
        stops = assets["failures"].sum()
        mtbf = assets["operating_time"].sum() / stops if stops and hours else np.nan
        message = plural(
            "{n} asset is silent for implausibly long at an end of the log, and is counted only while active: "
            "{assets}. Counting the whole window would raise T0 from {mtbf} to {longer} {unit}. No spares are "
            "planned for one that seems retired. Service dates in a register (--assets) settle this.",
            "{n} assets are silent for implausibly long at an end of the log, and are counted only while "
            "active: {assets}. Counting the whole window would raise T0 from {mtbf} to {longer} {unit}. No "
            "spares are planned for one that seems retired. Service dates in a register (--assets) settle this.",
            watch.trimmed.sum(),
            assets=_assets(course, watch.trimmed),
            mtbf=mtbf,
            longer=mtbf * (1 + cut / (hours or 1)),
            unit=course.unit.label,
        )
        yield Notice("assets_trimmed", message, "assumption")
    if watch.questioned.any():
        message = msg(
            "Silent for implausibly long at an end of the dates you gave: {assets}. Your dates are kept. "
            "If these assets were not working then, T0 is too high: correct their dates in the register.",
            assets=_assets(course, watch.questioned),
        )
        yield Notice("silence_questioned", message)
    for stretch in failure_free(course.stops.start[course.stops.counted], watch, course.axis):
        start, end = pd.to_datetime(stretch, unit="s").date
        message = msg(
            "No failure at all is recorded from {start} to {end}, which is implausible beside the rest. If the log "
            "does not cover that time, T0 and the spares are far off: give the true --start and --end.",
            start=start,
            end=end,
        )
        yield Notice("no_failures_recorded", message)


def _durations(course: Course) -> Iterator[Notice]:
    if not course.repairs_known:
        message = msg(
            "The log does not say how long repairs took, so Tв, Kг and Kтв are unknown, and repair time counts "
            "as operating time. A column with the end or the duration would give them."
        )
        yield Notice("no_durations", message)
    elif not course.planned_known:
        message = msg("The log does not say how long planned work took, so Kтв is unknown.")
        yield Notice("no_planned_durations", message)
    if course.log.dates_only:
        message = msg("The log has dates but no times, so an asset's failures on one day are one stop.")
        if has_hours(course.log):
            message = msg(
                "The log has dates but no times, so an asset's events of one day follow one another from the start "
                "of work, and its failures of that day are one stop."
            )
        yield Notice("dates_only", message, "assumption")
    earlier = ~course.stops.counted
    if earlier.any():
        message = plural(
            "{n} stop began before the window. Its time counts, but not as a failure.",
            "{n} stops began before the window. Their time counts, but not as failures.",
            earlier.sum(),
        )
        yield Notice("stops_before_window", message, "note")


def _blank_ends(course: Course) -> Iterator[Notice]:
    events, stops = course.events, course.stops
    if events.open.any():
        message = plural(
            "{n} event with a blank end is taken as still going on when observation ends (row {rows}).",
            "{n} events with a blank end are taken as still going on when observation ends (rows {rows}).",
            events.open.sum(),
            rows=_rows(course, events.index[events.open]),
        )
        yield Notice("open_stops", message, "assumption")
    if course.repairs_known and stops.unwritten.any():
        message = plural(
            "{n} stop has no end written down (row {rows}). It counts as a failure with the mean repair time, "
            "{hours} h, and stays out of the repair-time law.",
            "{n} stops have no end written down (rows {rows}). Each counts as a failure with the mean repair "
            "time, {hours} h, and stays out of the repair-time law.",
            stops.unwritten.sum(),
            rows=_rows(course, stops.rows.index[stops.heads[stops.unwritten]]),
            hours=stops.usual_hours,
        )
        yield Notice("ends_not_recorded", message, "assumption")
    for kinds, hours, what in (
        (ALIKE[1], course.usual_planned, msg("Planned work")),
        (ALIKE[2], course.usual_idle, msg("Idle time")),
    ):
        blank = events.index[events.unwritten & events.of_kind(*kinds)]
        if len(blank) and not np.isnan(hours):
            message = msg(
                "{what} with no end written down is given the mean duration, {hours} h (rows {rows}).",
                what=what,
                hours=hours,
                rows=_rows(course, blank),
            )
            yield Notice("other_ends_not_recorded", message, "assumption")
        elif len(blank) and kinds == ALIKE[2]:
            message = msg("The log does not say how long assets stood idle, so that time counts as operating.")
            yield Notice("no_idle_durations", message)


def _shifts(course: Course) -> Iterator[Notice]:
    starts = course.stops.start[course.stops.counted]
    if not course.options.shifts or not len(starts):
        return
    if course.repairs_known:
        message = msg(
            "Tв, Kг and Kтв count only scheduled hours. By the clock a repair takes {hours} h on average.",
            hours=course.stops.usual_hours,
        )
        yield Notice("scheduled_hours", message, "assumption")
    off_shift = np.mean(course.clock.scheduled(starts - HOUR, starts + HOUR) == 0)
    if off_shift > _WORTH_A_WARNING and not course.log.dates_only:
        message = msg(
            "{share:%} of the failures begin outside the shifts you gave. Check --shift: T0 and lives rest on it.",
            share=off_shift,
        )
        yield Notice("failures_off_shift", message)


def _unnamed(course: Course, groups: pd.DataFrame) -> Iterator[Notice]:
    """Stops that name no component, on machines of a type whose other stops do."""
    stops, types = course.stops, course.roster.types
    named = np.logical_or.reduceat(course.log.frame["component"].notna().to_numpy()[stops.rows.index], stops.heads)
    itemised = pd.Index(types).isin(groups["type"][groups["component"].notna()])[course.roster.type[stops.asset]]
    unnamed = itemised & ~named
    if unnamed.any():
        message = msg(
            "{share:%} of the failures name no component (rows {rows}). They count in T0, but in no component's "
            "life or spares, which may therefore look better than they are.",
            share=unnamed.sum() / itemised.sum(),
            rows=_rows(course, stops.rows.index[stops.heads[unnamed]]),
        )
        serious = unnamed.sum() > _WORTH_A_WARNING * itemised.sum()
        yield Notice("component_not_stated", message, "warning" if serious else "note")


def _hours_per_day(course: Course, assets: pd.DataFrame) -> Iterator[Notice]:
    daily = course.options.hours_per_day
    if daily is None or daily == 24 or not course.repairs_known:
        return
    days, rest = np.divmod(np.nan_to_num(course.stops.hours), 24)
    worst = (days * daily + np.minimum(rest, daily)).sum()
    available = assets["operating_hours"].sum() + assets["repair_time"].sum()
    message = msg(
        "With {hours} working hours a day, stops are taken to fall evenly round the clock, which shortens Tв alike. "
        "If they all fell "
        "in working hours, Kг would be {worst:.4f}. Name the hours with --shift to settle this.",
        hours=daily,
        worst=max(0.0, 1 - worst / available) if available else np.nan,
    )
    yield Notice("hours_per_day", message, "assumption")


def _meter(course: Course) -> Iterator[Notice]:
    meter = course.clock.meter
    if meter is None:
        if "meter" in course.log.fields:
            message = msg("The meter readings are too few to measure by, so operating time is in hours.")
            yield Notice("meter_unused", message)
        return
    message = msg(
        "Operating time follows the meter. Before an asset's first reading and after its last, it is taken "
        "to run at its own mean rate."
    )
    yield Notice("meter_used", message, "assumption")
    if len(meter.faulty):
        message = msg(
            "The meter runs backwards, or leaps ahead, at rows {rows}. Those stretches are "
            "bridged from the other readings. Check them.",
            rows=_rows(course, meter.faulty),
        )
        yield Notice("meter_backwards", message)
    unread = meter.unread & (course.watch.last > course.watch.first)
    if unread.any():
        message = msg(
            "With fewer than two meter readings, these assets are taken to run at the fleet's rate: {assets}.",
            assets=_assets(course, unread),
        )
        yield Notice("meter_unread", message, "assumption")


def _lives(course: Course, groups: pd.DataFrame, lives: Lives) -> Iterator[Notice]:
    several = groups[groups["rates_only"]]
    if len(several):
        message = msg(
            "A machine holds several of these parts and the log does not say which one failed, so they get "
            "rates but no life law: {groups}. A position column would give their lives.",
            groups=listed(list(map(group_label, several["type"], several["component"]))),
        )
        yield Notice("rates_only", message)
    if lives.unknown_ages.any():
        message = msg(
            "The age of parts before their first renewal is unknown, so that time counts in T0 but not in the "
            "life laws. In-service dates within the window, or --new-at-start, would add it."
        )
        yield Notice("unknown_ages", message, "assumption")
    if lives.lives["ending"].isna().any():
        message = msg(
            "Some failures name no position where others do. Each suspends the lives at all positions of "
            "that part on that machine."
        )
        yield Notice("position_not_stated", message, "note")
    if len(lives.instant):
        message = msg(
            "Failures with no operating time since the last renewal count, but give no life (rows {rows}).",
            rows=_rows(course, lives.instant),
        )
        yield Notice("zero_lives", message, "note")
    changes = course.events.index[course.events.of_kind(REPLACEMENT)]
    overhauls = changes[course.log.frame["component"].isna().to_numpy()[changes]]
    if len(overhauls) and groups["component"].notna().any():
        message = msg(
            "A replacement that names no component is an overhaul: it renews every component and uses up one "
            "set of parts (rows {rows}).",
            rows=_rows(course, overhauls),
        )
        yield Notice("overhauls", message, "assumption")
