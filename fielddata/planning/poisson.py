"""The textbook rule: demand is Poisson, with a steady rate that is known exactly."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fielddata.arrays import Floats


def poisson_chance(expected: ArrayLike, quantity: ArrayLike) -> Floats:
    """The chance that demand does not exceed the quantity."""
    return special.pdtr(quantity, expected)


def poisson_quantity(expected: ArrayLike, service: ArrayLike) -> Floats:
    """The least quantity that suffices with the chance `service`; NaN where the demand is unknown."""
    mean, wanted = np.broadcast_arrays(np.asarray(expected, float), np.asarray(service, float))
    short, enough = np.full(mean.shape, -1.0), np.ceil(mean + 10 * np.sqrt(mean) + 40)
    for _ in range(64):
        if not np.any(enough - short > 1):
            break
        middle = np.ceil((short + enough) / 2)
        suffices = poisson_chance(mean, middle) >= wanted
        short, enough = np.where(suffices, short, middle), np.where(suffices, middle, enough)
    return np.abs(enough)  # never −0
