"""The wait for the next failure, for one who arrives at a random moment."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fielddata.arrays import Floats
from fielddata.life.laws import Gamma, Law, Lognormal, Normal, Weibull


@np.errstate(all="ignore")
def undisturbed(law: Law, time: ArrayLike) -> Floats:
    """The chance of no failure in `time` from a random moment: ∫ P(u) du from `time` to ∞, over the mean."""
    t = np.asarray(time, dtype=float)
    if isinstance(law, Weibull):
        return special.gammaincc(1 / law.shape, -law.log_survival(t))
    if isinstance(law, Normal):
        return (_normal_tail(law, t) / _normal_tail(law, np.zeros_like(t))).clip(0, 1)
    # Both of these laws, weighted by length, stay in their family.
    if isinstance(law, Gamma):
        weighted: Law = Gamma(law.shape + 1, law.scale)
    elif isinstance(law, Lognormal):
        weighted = Lognormal(law.mu + law.sigma**2, law.sigma)
    else:
        return law.survival(t)
    return (weighted.survival(t) - t * law.survival(t) / law.mean_life).clip(0, 1)


def _normal_tail(law: Normal, t: Floats) -> Floats:
    return law.sd**2 * law.density(t) - (t - law.mean) * law.survival(t)
