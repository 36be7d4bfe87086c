"""What the user can say about the plan."""

from __future__ import annotations

from dataclasses import dataclass

from fielddata.quantities import Span


@dataclass(frozen=True, kw_only=True)
class PlanOptions:
    """Probabilities are shares.

    horizon: the period to provide for; None is a year, where the data allow a year to be measured.
    service: the chance that each part lasts the horizon, unless the parts list gives the part its own.
    budget, kit_target: ask for the best kit for this money, or the cheapest with this chance of sufficing.
    failure_cost, planned_cost: the whole cost of one failure and of one planned change.
    fleet_growth, duty: factors on the number of machines, and on the work that each does.
    """

    horizon: Span | None = None
    service: float = 0.95
    confidence: float = 0.9
    budget: float | None = None
    kit_target: float | None = None
    failure_cost: float | None = None
    planned_cost: float | None = None
    fleet_growth: float = 1.0
    duty: float = 1.0
