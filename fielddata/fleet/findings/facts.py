"""What findings are drawn from, and what is at stake in each subject."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fielddata.fleet.flow import Flow
from fielddata.fleet.losses import Measure, asset_losses, measures
from fielddata.fleet.results import FleetStudy
from fielddata.life.study import LifeStudy

LEADERS = 3  # findings of one kind; the sheets list the rest
_STAKES: tuple[Measure, ...] = ("failures", "downtime", "cost")


@dataclass(frozen=True)
class Facts:
    flow: Flow
    study: FleetStudy
    life: LifeStudy

    @cached_property
    def measure(self) -> Measure:
        return measures(self.flow.history)[0]

    @cached_property
    def changing(self) -> list[int]:
        """The groups with a real trend, the largest loss first.

        A component's trend stands for its machine's.
        """
        trend, flow = self.study.trend, self.flow
        groups = np.flatnonzero(trend.real)
        losses = np.nan_to_num(self.study.components[self.measure].to_numpy(float)[groups])
        kinds = {g: (flow.group_type[g], trend.verdict[g]) for g in groups[np.argsort(-losses, kind="stable")].tolist()}
        told = {kind for group, kind in kinds.items() if not flow.whole[group]}
        return [group for group, kind in kinds.items() if not (flow.whole[group] and kind in told)]

    def component(self, group: int) -> str:
        return self.study.components["component"].iloc[group]

    def group_stakes(self, group: int, share: float = 1.0) -> dict[str, Any]:
        return {name: share * float(np.nan_to_num(self.study.components[name].iloc[group])) for name in _STAKES}

    def asset_stakes(self, asset: int) -> dict[str, Any]:
        return {name: float(np.nan_to_num(asset_losses(self.study, name)[asset])) for name in _STAKES}
