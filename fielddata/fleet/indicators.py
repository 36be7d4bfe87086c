"""T0, Tв, Kг, Kтв and Kог for the fleet, each type, each asset and each month or quarter."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from fielddata.arrays import Floats, Ints
from fielddata.fleet.bounds import USUAL_SCATTER, Jobs
from fielddata.fleet.clustering import calendar_dispersion
from fielddata.fleet.flow import Flow, period_of
from fielddata.fleet.scopes import SUMS, Evidence, indicators

PLANNED_KINDS = ("maintenance", "replacement")
_MOST_MONTHS = 24  # a longer window is shown by quarter


@dataclass(frozen=True)
class Indicators:
    """Each frame has SUMS, cost, dispersion and the four estimates."""

    flow: Flow
    confidence: float

    @cached_property
    def fleet(self) -> pd.DataFrame:
        everyone = np.zeros(len(self.flow.length), np.int64)
        failures, count = self.types["failures"].to_numpy(float), min(len(everyone), 1)
        mean = failures @ self.types["dispersion"].to_numpy() / max(failures.sum(), 1)
        found = self._over_assets(everyone, np.full(count, max(mean, 1.0)), np.full(count, self._together))
        return found.assign(assets=len(everyone))

    @cached_property
    def types(self) -> pd.DataFrame:
        flow = self.flow
        count = len(flow.types) if len(flow.length) else 0
        repeats, together = (flow.of_whole(d, 1.0)[:count] for d in (flow.repeat_dispersion, flow.calendar_dispersion))
        found = self._over_assets(flow.asset_type, repeats, together)
        found.insert(0, "type", pd.Series(flow.types[:count], dtype=object))
        found.insert(1, "assets", np.bincount(flow.asset_type, minlength=count))
        return found

    @cached_property
    def assets(self) -> pd.DataFrame:
        """One machine's few failures say little of clustering or of scatter, so its type lends both."""
        flow, assets = self.flow, self.flow.assets
        found = self._over_assets(
            np.arange(len(assets)),
            flow.of_whole(flow.repeat_dispersion, 1.0)[flow.asset_type],
            np.ones(len(assets)),
            usual_scatter=self._scatter(flow.asset_type, len(flow.types))[flow.asset_type],
            usual_repair=self.types["mttr_upper"].to_numpy()[flow.asset_type],
        )
        found.insert(0, "id", assets["id"].to_numpy(object))
        found.insert(1, "type", pd.Series([flow.types[t] for t in flow.asset_type.tolist()], dtype=object))
        return found

    @property
    def natural_period(self) -> Literal["month", "quarter"]:
        return "month" if self.flow.history.periods["start"].nunique() <= _MOST_MONTHS else "quarter"

    def periods(self, period: Literal["month", "quarter"]) -> pd.DataFrame:
        history = self.flow.history
        if history.periods.empty:
            return self.fleet.iloc[:0].drop(columns="assets").assign(start=pd.Series(dtype="datetime64[ns]"))
        month = history.periods["start"].to_numpy("datetime64[M]").astype(np.int64)
        firsts, scope = np.unique(month if period == "month" else month - month % 3, return_inverse=True)
        starts = firsts.astype("datetime64[M]").astype("datetime64[ns]")
        stop_scope = period_of(history.stops["start"], starts)
        evidence = Evidence(
            dispersion=np.repeat(self.fleet["dispersion"].to_numpy(), len(starts)),
            repairs=Jobs.of(self._repair_hours, stop_scope, len(starts)).sharing_causes(self._together),
            planned=Jobs.of(self._planned_hours, period_of(self._planned["start"], starts), len(starts)),
            usual_scatter=self._scatter(np.zeros(len(history.assets), np.int64), 1)[0],
            usual_repair=self.fleet["mttr_upper"].iloc[0],
        )
        sums = _sums(history.periods, scope, len(starts)).assign(cost=self._cost(stop_scope, len(starts)))
        sums.insert(0, "start", starts)
        return indicators(sums, evidence, self.confidence)

    def _over_assets(self, scope: Ints, repeats: Floats, together: Floats, **lent: Floats) -> pd.DataFrame:
        """`scope` is per asset.

        Each scope has a dispersion from `repeats`, and one from failing `together`.
        """
        history, stop_scope, scopes = self.flow.history, scope[self._stop_asset], len(repeats)
        repairs = Jobs.of(self._repair_hours, stop_scope, scopes).sharing_causes(together)
        evidence = Evidence(
            dispersion=np.maximum(repeats, together),
            repairs=None if history.kind == "totals" else repairs,
            planned=Jobs.of(self._planned_hours, scope[self._planned["asset"].to_numpy(np.int64)], scopes),
            **lent,
        )
        sums = _sums(self.flow.assets, scope, scopes).assign(cost=self._cost(stop_scope, scopes))
        return indicators(sums, evidence, self.confidence)

    def _scatter(self, scope: Ints, scopes: int) -> Floats:
        return Jobs.of(self._repair_hours, scope[self._stop_asset], scopes).pooled(USUAL_SCATTER)[0]

    def _cost(self, stop_scope: Ints, scopes: int) -> Floats:
        """Of failures.

        It is unknown where some occurred and none has a cost, or the log has no costs at all.
        """
        cost = self.flow.history.stops["cost"].to_numpy(float)
        priced = ~np.isnan(cost)
        if not priced.any():
            return np.full(scopes, np.nan)
        unpriced = np.bincount(stop_scope[priced], minlength=scopes) == 0
        unknown = unpriced & (np.bincount(stop_scope, minlength=scopes) > 0)
        return np.where(unknown, np.nan, np.bincount(stop_scope[priced], cost[priced], scopes))

    @cached_property
    def _together(self) -> float:
        """The whole fleet's dispersion from failures that strike many assets at once."""
        counts, exposure = self.flow.monthly
        return calendar_dispersion(counts[self.flow.whole].sum(axis=0)[None], exposure.sum(axis=0)[None])[0]

    @cached_property
    def _stop_asset(self) -> Ints:
        return self.flow.history.stops["asset"].to_numpy(np.int64)

    @cached_property
    def _repair_hours(self) -> Floats:
        """Each stop's part of R.

        NaN where that was filled in or is still growing, and so shows no scatter.
        """
        stops = self.flow.history.stops
        return np.where(stops["duration"].isna(), np.nan, stops["repair_time"].to_numpy(float))

    @cached_property
    def _planned(self) -> pd.DataFrame:
        work = self.flow.history.work
        return work.loc[work["kind"].isin(PLANNED_KINDS).to_numpy(), ["asset", "start", "duration"]]

    @property
    def _planned_hours(self) -> Floats:
        return self._planned["duration"].to_numpy(float)


def _sums(frame: pd.DataFrame, scope: Ints, scopes: int) -> pd.DataFrame:
    """One unknown term makes a sum unknown: without it, times and failures would not match."""
    sums = {name: np.bincount(scope, frame[name].to_numpy(float), scopes).astype(float) for name in SUMS}
    return pd.DataFrame(sums).astype({"failures": np.int64})
