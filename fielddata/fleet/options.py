"""What the user can say about the fleet's indicators, trend and comparisons."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from fielddata.quantities import Span


@dataclass(frozen=True, kw_only=True)
class FleetOptions:
    """`horizon` None is a year where the unit is time; `period` None chooses by the window's length.

    `compare` names the attributes whose effect on failure rate and life is wanted.
    """

    confidence: float = 0.9
    mission: Span | None = None
    horizon: Span | None = None
    compare: tuple[str, ...] = ()
    period: Literal["month", "quarter"] | None = None
    seed: int = 0
