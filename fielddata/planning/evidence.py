"""Which forecast the data of each group support."""

from __future__ import annotations

import numpy as np

from fielddata.arrays import Flags, Floats
from fielddata.fleet.results import Trend
from fielddata.life.models import LifeModels
from fielddata.planning.schedule import Schedule

# Twice the gain in log-likelihood over a constant rate. Chance alone passes these in 5% and 25% of cases.
WEAR_SHOWN, WEAR_HINTED = 2.71, 0.45
_RISE_HINTED = 1.0  # standard deviations of Laplace's statistic
WORTH_HEEDING = 1.2  # times the steady demand, for a model that is only hinted at
_LEAST_PLANNED, _REGULAR = 6, 0.5


def wear_evidence(models: LifeModels) -> Floats:
    """Per group: 0 where lives scatter as much as at a constant rate or more, infinite for a given shape above 1."""
    evidence = np.zeros(len(models.law))
    for name, law in models.laws.items():
        with np.errstate(all="ignore"):
            gain = 2 * (models.fits[name].loglik - models.fits["exponential"].loglik)
            evidence = np.where((law.cv < 1) & (gain > 0), gain, evidence)
    return np.where(models.known_shape, np.inf if (models.options.shape or 0) > 1 else 0.0, evidence)


def on_schedule(models: LifeModels, schedule: Schedule) -> Flags:
    """Groups that are mostly changed by plan, and at much the same age."""
    mostly = schedule.changes >= np.maximum(models.failures, _LEAST_PLANNED)
    return mostly & (schedule.scatter < _REGULAR) & (models.law != np.array(None))


def rise_hinted(trend: Trend) -> Flags:
    """Groups whose failure rate seems to rise, whether or not that would pass a test."""
    return (trend.laplace >= _RISE_HINTED * np.sqrt(trend.dispersion)) & (trend.shape > 1)
