"""The demand of each group over any span, by the model that its data support."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fielddata.arrays import Flags, Floats, Ints
from fielddata.fleet.flow import Flow
from fielddata.fleet.renewal import HEAD_START
from fielddata.fleet.results import Trend
from fielddata.life.models import LifeModels
from fielddata.planning import power_law
from fielddata.planning.demand import Demand
from fielddata.planning.evidence import Evidence, clear_dispersion
from fielddata.planning.lumps import Lumps, Sizes, find_lumps, per_renewal
from fielddata.planning.mixture import Mixture, negative_binomial, pooled
from fielddata.planning.renewal import renewal_cumulants
from fielddata.planning.schedule import Schedule, observed_schedule
from fielddata.planning.tabulate import tabulate
from fielddata.planning.uncertainty import POINTS, WEIGHTS, plausible_laws
from fielddata.planning.workload import Workload

STEADY, LUMPY, RENEWAL, TREND = "negative_binomial", "lumpy", "renewal", "power_law"
CATALOGUE, UNKNOWN = "catalogue", "unknown"
_LUMPY_FROM = 1.5  # variance over mean at a known rate; less is allowed for, but not worth naming
_POOLED = 4  # neighbouring scenarios that are tabulated as one
_WILDEST = 10  # no scenario counts for more than so many times the upper quartile


@dataclass(frozen=True, kw_only=True)
class Model:
    """Arrays are per group. `method` is one of the names above, and a span is a multiple of the horizon."""

    method: NDArray[np.str_]
    lumps: Lumps
    renewals: Sizes
    flow: Flow
    models: LifeModels
    trend: Trend
    schedule: Schedule
    evidence: Evidence
    workload: Workload

    @property
    def share(self) -> Floats:
        """The operating time of the horizon over all that was seen."""
        exposure = self.flow.history.groups["exposure"].to_numpy(float)
        return self.workload.work / np.where(exposure > 0, exposure, np.nan)

    @property
    def ceiling(self) -> Floats:
        """Where new parts without lives explain a rise: the level at which it stops, over the past rate. Else NaN."""
        behind = HEAD_START * self.flow.over_new_positions(1.0)
        return np.where((behind > 0) & ~self.trend.real, 1 + behind / np.maximum(self.lumps.used, 0.5), np.nan)

    @property
    def sets(self) -> Floats:
        return np.where(self.method == RENEWAL, self.renewals.sets, self.lumps.sets)

    def mixture(self, groups: Ints, spans: Floats) -> Mixture:
        """The sets of parts that each of these groups will use over its span, from now."""
        method = np.where(spans >= 0, self.method[groups], UNKNOWN)
        parts = [self._steady(np.flatnonzero((method == STEADY) | (method == LUMPY)), groups, spans)]
        if len(rows := np.flatnonzero(method == TREND)):
            parts.append(self._trending(rows, groups, spans))
        for name in self.models.laws:
            if len(rows := np.flatnonzero((method == RENEWAL) & (self.models.law[groups] == name))):
                parts.append(self._renewing(name, rows, groups, spans))
        size = np.where(self.method == RENEWAL, self.renewals.size, self.lumps.size)
        return Mixture.joined(parts).compounded(*size[:, groups])

    def _steady(self, rows: Ints, groups: Ints, spans: Floats) -> Mixture:
        own = groups[rows]
        return Mixture.of(rows, 1.0, self._events(own, self.share[own] * spans[rows]))

    def _events(self, groups: Ints, share: Floats) -> Floats:
        """Cumulants of the events to come, at Jeffreys's prior: the data count as half an event more."""
        dispersion, size = self.lumps.dispersion[groups], self.lumps.size[:, groups]
        independent = self.lumps.events[groups] / dispersion + 0.5
        # Lumps of varying size leave their mean size uncertain too.
        certainty = independent / (1 + size[1] / size[0] ** 2 / dispersion)
        return negative_binomial(independent * dispersion * share, certainty, dispersion)

    def _trending(self, rows: Ints, groups: Ints, spans: Floats) -> Mixture:
        own = groups[rows]
        shapes, weight = power_law.plausible_shapes(self.trend, own, self.evidence.trend_shown[own])
        share = power_law.coming_share(self.flow, shapes, self.workload, own, spans[rows])
        level = (self.ceiling * self.share)[own] * spans[rows]
        share = np.fmin(share, level[:, None])
        planned = self.lumps.planned[own, None]
        share = (1 - planned) * share + planned * (self.share[own] * spans[rows])[:, None]
        return Mixture.of(rows, weight, _tamed(self._events(own[:, None], share)))

    def _renewing(self, law: str, rows: Ints, groups: Ints, spans: Floats) -> Mixture:
        own = groups[rows]
        laws, positions = plausible_laws(self.models, law, own), self.workload.positions.of_groups(own)
        cumulants = _tamed(renewal_cumulants(laws, positions, spans[rows], self.schedule, own))
        # Positions that fail together are not independent. Planned changes made together are in the schedule.
        cumulants *= clear_dispersion(self.trend)[own, None] ** np.arange(3)[:, None, None]
        order = cumulants[0].argsort(axis=1)
        shape = (len(rows), POINTS // _POOLED, _POOLED)
        ranked = np.take_along_axis(cumulants, order[None], axis=2).reshape(3, *shape)
        return Mixture.of(rows, *pooled(WEIGHTS[order].reshape(shape), ranked))


def _tamed(cumulants: Floats) -> Floats:
    """A few failures allow laws under which demand is boundless. They stay in the tail, but within reach."""
    limit = _WILDEST * (np.quantile(cumulants[0], 0.75, axis=1, keepdims=True) + 1)
    return cumulants * limit / np.maximum(cumulants[0], limit)


@dataclass(frozen=True)
class Forecast:
    """`ahead` is every group's demand over the horizon. `hinted` marks wear or a trend that is likely, not shown."""

    model: Model
    ahead: Mixture
    hinted: Flags

    @cached_property
    def demand(self) -> Demand:
        return tabulate(self.ahead, self.model.sets)

    @property
    def expected(self) -> Floats:
        """Demand over the horizon if it goes on as it has: the mean of the Poisson rule."""
        return self.model.lumps.used * self.model.share


def make_forecast(flow: Flow, models: LifeModels, trend: Trend, workload: Workload) -> Forecast:
    """Tries each model that the data allow, and keeps the one that they support."""
    steady = _steady_model(flow, models, trend, workload)
    found, known = steady.evidence, steady.method != UNKNOWN
    followed = np.bincount(workload.positions.group, minlength=flow.groups) > 0
    trials = (
        steady.method,
        np.where(known & followed & found.renewal_possible, RENEWAL, UNKNOWN),
        np.where(known & found.trend_possible, TREND, UNKNOWN),
    )
    groups, spans = np.arange(flow.groups), np.ones(flow.groups)
    tried = [replace(steady, method=method) for method in trials]
    mixtures = [model.mixture(groups, spans) for model in tried]
    by_age, by_trend = found.choose(*(mixtures[n].means(flow.groups) * tried[n].sets for n in range(3)))
    chosen = map(Mixture.of_rows, mixtures, (~by_age & ~by_trend, by_age, by_trend))
    model = replace(steady, method=np.select([by_age, by_trend], [RENEWAL, TREND], steady.method))
    hinted = (by_age & ~found.renewal_shown) | (by_trend & ~found.trend_shown)
    return Forecast(model, Mixture.joined(list(chosen)), hinted)


def _steady_model(flow: Flow, models: LifeModels, trend: Trend, workload: Workload) -> Model:
    lumps = find_lumps(flow, clear_dispersion(trend))
    schedule = observed_schedule(flow.history.lives, flow.groups)
    known = (flow.history.groups["exposure"].to_numpy(float) > 0) & np.isfinite(workload.work)
    return Model(
        method=np.select([~known, lumps.scatter >= _LUMPY_FROM], [UNKNOWN, LUMPY], STEADY),
        lumps=lumps,
        renewals=per_renewal(flow),
        flow=flow,
        models=models,
        trend=trend,
        schedule=schedule,
        evidence=Evidence.of(flow.history, models, trend, schedule),
        workload=workload,
    )
