"""A smooth P(t), with its error, from simulated lives."""

from __future__ import annotations

import numpy as np

from fielddata.arrays import Flags, Floats
from fielddata.systems.chances import Chances, Survival
from fielddata.systems.numerics.curve import Curve, monotone

STANDARD_ERRORS = 3.0  # a simulated figure's stated error
_AT_ONCE, _NEVER = 1e-200, 1e200


def observed_survival(lives: Floats, ended: Flags, weights: Floats, memory: float) -> Survival:
    """One row of lives for each draw of the parameters. A life that has not ended is at least that long.

    `memory` is about how long the start of a history goes on mattering.
    """
    curves = [_curve(*row, memory=memory) for row in zip(lives, ended, weights, strict=True)]
    if len(curves) == 1:
        return curves[0]
    return lambda times: Chances(*np.stack([curve(times) for curve in curves], axis=1))


def _curve(lives: Floats, ended: Flags, weights: Floats, *, memory: float) -> Curve:
    order = np.argsort(lives)
    lives, ended, weights = lives[order], ended[order], weights[order]
    horizon = lives[~ended].min(initial=np.inf)
    first, last = np.searchsorted(lives, [_AT_ONCE, min(horizon, _NEVER)])
    knots = np.unique(lives[first + _ranks(last - first)])
    knots = knots[np.diff(np.log(knots), prepend=-np.inf) > 1e-9]
    hazard, spread = _cumulative_hazard(lives, weights, knots)
    if np.isfinite(horizon):
        knots, hazard, spread = _with_steady_tail(lives, horizon, memory, knots, hazard, spread)
    elif len(knots) < 2:
        knots = np.array([_AT_ONCE, _NEVER / 2])
        hazard, spread = _cumulative_hazard(lives, weights, knots)
    x, y = np.log(knots), np.log(hazard.clip(1e-290, 660))
    slope = monotone(x, y, np.gradient(y, x))
    # Lives that end at once, or never, leave the curve level beyond its knots.
    slope[0] *= first == 0
    slope[-1] *= lives[-1] < _NEVER
    return Curve(x, y, slope, STANDARD_ERRORS * spread / np.exp(y))


def _ranks(count: int) -> np.ndarray:
    """Which of the ordered lives become knots: evenly spaced, and closer towards both ends."""
    if count < 16:
        return np.arange(0)
    ends = 4 * 2 ** np.arange(np.log2(count / 8))
    even = np.linspace(0, count, int(count ** (1 / 3)) + 2)[1:-1]
    ends = ends[ends < even[0] / 1.5]
    return np.r_[ends - 1, even, count - 1 - ends].astype(int)


def _cumulative_hazard(lives: Floats, weights: Floats, knots: Floats) -> tuple[Floats, Floats]:
    """−ln P at each knot, and its standard error."""
    count = np.searchsorted(lives, knots, side="right")
    before, square_before = (np.r_[0, np.cumsum(w)][count] for w in (weights, weights**2))
    after, square_after = (np.r_[np.cumsum(w[::-1])[::-1], 0][count] for w in (weights, weights**2))
    total, after = weights.sum(), np.maximum(after, 1e-300)
    spread = np.sqrt(square_before * after**2 + square_after * before**2) / (total * after)
    return np.log1p(before / after), spread


def _with_steady_tail(
    lives: Floats, horizon: float, memory: float, knots: Floats, hazard: Floats, spread: Floats
) -> tuple[Floats, Floats, Floats]:
    """Past the end of the simulation, stops go on at the rate of its last two thirds.

    By then the block has been through hundreds of repairs. If even so its start still matters, as with a part
    that wears very slowly, that rate is in doubt by its whole size.
    """
    start = horizon / 3
    keep, later = knots < start / 1.1, lives[lives > start]
    stops, exposure = (later < horizon).sum() + 0.5, (np.minimum(later, horizon) - start).sum()
    base, base_spread = _cumulative_hazard(lives, np.ones(len(lives)), np.array([start]))
    far = start * 2 ** np.arange(0, 30, 0.5)
    added = stops / exposure * (far - start)
    far_spread = np.sqrt(base_spread**2 + len(lives) ** -2.0 + added**2 / stops)
    far_spread += (start < memory) * added / STANDARD_ERRORS
    far_hazard = np.maximum(base, 0.5 / len(lives)) + added
    return np.r_[knots[keep], far], np.r_[hazard[keep], far_hazard], np.r_[spread[keep], far_spread]
