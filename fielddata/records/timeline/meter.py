"""Operating time from meter readings. Between two readings the meter follows the operating hours."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fielddata.arrays import Flags, Floats, Ints
from fielddata.records.timeline.axis import HOUR
from fielddata.records.timeline.window import Watch

# A new machine's meter is taken to start at 0 unless that needs it to have run this much faster than later.
_FASTEST_START = 3
_TOO_FAST_HOURS = 24  # an hour meter may gain this much on the clock: readings are often dated by the day


@dataclass(frozen=True)
class Readings:
    """Sorted by place. `hours` are the operating hours by the calendar, and `index` the place in the log."""

    index: Ints
    asset: Ints
    place: Ints
    hours: Floats
    value: Floats

    def take(self, rows: Flags) -> Readings:
        return Readings(*(column[rows] for column in vars(self).values()))

    def rise(self, values: np.ndarray, step: int = 1) -> Floats:
        """From the reading `step` before, of the same asset; NaN where there is none."""
        rise = np.full(len(values), np.nan)
        rise[step:] = np.where(self.asset[step:] == self.asset[:-step], values[step:] - values[:-step], np.nan)
        return rise


@dataclass(frozen=True)
class Meter:
    """`run` is the amount since observation began at each knot, and `rate` each asset's amount per hour.

    `faulty` has the places in the log of readings that run backwards or beat the clock, and `unread` marks
    assets with too few readings for a rate of their own.
    """

    knots: Readings
    run: Floats
    rate: Floats
    faulty: Ints
    unread: Flags

    def age(self, asset: Ints, place: Ints, hours: Floats) -> Floats:
        knots = self.knots
        left = np.searchsorted(knots.place, place, side="right") - 1
        right = np.minimum(left + 1, len(self.run) - 1)
        between = (right > left) & (knots.asset[right] == asset)
        gone, width = hours - knots.hours[left], knots.hours[right] - knots.hours[left]
        slope = (self.run[right] - self.run[left]) / np.where(width > 0, width, np.inf)
        return self.run[left] + gone * np.where(between, slope, self.rate[asset])


def read_meter(readings: Readings, watch: Watch, unit_hours: float | None) -> Meter | None:
    """None if the readings give no asset a rate."""
    size = len(watch.first)
    readings = readings.take(np.diff(readings.place, prepend=-1) != 0)
    stray = _strays(readings, unit_hours)
    sound = readings.take(~stray)
    rise, hours = sound.rise(sound.value), sound.rise(sound.hours)
    broken = _impossible(sound, 1, unit_hours)
    good = ~np.isnan(rise) & ~broken
    amount, time = (np.bincount(sound.asset[good], x[good], size) for x in (rise, hours))
    heads = np.isnan(rise)
    new = heads & watch.born[sound.asset]
    overall = (amount.sum(), time.sum()) if time.sum() > 0 else (sound.value[new].sum(), sound.hours[new].sum())
    if not min(overall) > 0:
        return None
    rate = np.where(time > 0, amount / np.where(time > 0, time, 1), overall[0] / overall[1])
    steps = np.where(good, rise, np.where(heads, sound.hours, hours) * rate[sound.asset])
    from_zero = heads & (sound.value <= steps * np.where(new, _FASTEST_START, 1))
    steps[from_zero] = sound.value[from_zero]
    knots, run = _with_openings(sound, steps, watch.first)
    return Meter(knots, run, rate, np.sort(np.append(readings.index[stray], sound.index[broken])), time == 0)


def _impossible(readings: Readings, step: int, unit_hours: float | None) -> Flags:
    rise = readings.rise(readings.value, step)
    if unit_hours is None:
        return rise < 0
    return (rise < 0) | (rise * unit_hours > readings.rise(readings.place, step) / HOUR + _TOO_FAST_HOURS)


def _strays(readings: Readings, unit_hours: float | None) -> Flags:
    """Single readings out of line with neighbours that agree: typing errors, not a change of meter."""
    wrong = _impossible(readings, 1, unit_hours)
    bridged = ~np.isnan(readings.rise(readings.value, 2)) & ~_impossible(readings, 2, unit_hours)
    return (wrong | np.roll(wrong, -1)) & np.roll(bridged, -1)


def _with_openings(sound: Readings, steps: Floats, first: Ints) -> tuple[Readings, Floats]:
    """A knot at the start of every asset's observation, and the steps summed from there."""
    assets = np.arange(len(first))
    at = np.searchsorted(sound.asset, assets)
    openings: tuple[ArrayLike, ...] = (-1, assets, first, 0.0, np.nan)
    knots = Readings(*(np.insert(old, at, new) for old, new in zip(vars(sound).values(), openings, strict=True)))
    run = np.cumsum(np.insert(steps, at, 0.0))
    return knots, run - run[at + assets][knots.asset]
