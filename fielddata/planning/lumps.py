"""How demand arrives: how many times, how many parts at a time, and whether the times cluster."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fielddata.arrays import Floats
from fielddata.fleet.clustering import calendar_dispersion
from fielddata.fleet.flow import Flow, period_of


@dataclass(frozen=True)
class Lumps:
    """Per group. Demand came `events` times, in multiples of `sets` parts.

    `size` has the first three cumulants of the number of sets taken at one time, shaped (3, groups).
    `dispersion` is the variance of a count of events over its mean, at a known rate.
    """

    events: Floats
    planned: Floats
    sets: Floats
    size: Floats
    dispersion: Floats

    @property
    def parts(self) -> Floats:
        """Taken at one time, on average."""
        return self.size[0] * self.sets

    @property
    def used(self) -> Floats:
        return self.events * self.parts

    @property
    def scatter(self) -> Floats:
        """The variance of the parts used over its mean, at a known rate; 1 for Poisson."""
        return self.parts * (self.dispersion + self.size[1] / self.size[0] ** 2)


def find_lumps(flow: Flow, failure_dispersion: Floats) -> Lumps:
    """Where the history counts no parts, as for a whole machine, each failure is one event that takes one."""
    table, demands = flow.history.groups, flow.history.demands
    group, quantity = demands["group"].to_numpy(np.int64), demands["quantity"].to_numpy(float)
    counted = np.bincount(group, minlength=flow.groups)
    events = np.where(table["demand"].isna(), table["failures"], counted).astype(float)
    sets = np.zeros(flow.groups, np.int64)
    if (quantity != 1).any():
        np.gcd.at(sets, group, np.where(quantity % 1 == 0, np.minimum(quantity, 1e15), 1).astype(np.int64))
    sets = np.maximum(sets, 1)
    size, each = quantity / sets[group], 1 / np.maximum(counted, 1)
    mean = np.where(counted > 0, np.bincount(group, size, flow.groups) / np.maximum(counted, 1), 1.0)
    offset = size - mean[group]
    higher = [np.bincount(group, values, flow.groups) * each for values in (offset**2, offset**2 * offset)]
    planned = np.bincount(group, demands["planned"].to_numpy(float), flow.groups) * each
    dispersion = (1 - planned) * np.fmax(failure_dispersion, 1) + planned * _campaigns(flow)
    return Lumps(events, planned, sets.astype(float), np.array([mean, *higher]), dispersion)


def _campaigns(flow: Flow) -> Floats:
    """The dispersion of planned changes, which is large if many are made at once, as in a shutdown."""
    demands = flow.history.demands
    planned = demands["planned"].to_numpy(bool)
    if not planned.any():
        return np.ones(flow.groups)
    months = np.unique(flow.history.periods["start"].to_numpy("datetime64[ns]"))
    cell = demands["group"].to_numpy(np.int64)[planned] * len(months) + period_of(demands["moment"][planned], months)
    counts = np.bincount(cell, minlength=flow.groups * len(months)).reshape(flow.groups, -1)
    return calendar_dispersion(counts.astype(float), flow.monthly[1][flow.group_type])
