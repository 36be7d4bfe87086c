"""What the user may ask of life analysis."""

from __future__ import annotations

from dataclasses import dataclass

from fielddata.quantities import Span

MECHANISMS = ("wear", "fatigue", "sudden")


@dataclass(frozen=True, kw_only=True)
class LifeOptions:
    """Probabilities are shares. `shape` is a Weibull shape known from elsewhere, which is then not fitted."""

    gamma: float = 0.9
    confidence: float = 0.9
    law: str | None = None
    mechanism: str | None = None
    bin_width: Span | None = None
    mission: Span | None = None
    shape: float | None = None
    restore_within: Span | None = None
    seed: int = 0
