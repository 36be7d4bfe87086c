"""Sums by owner."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from fielddata.arrays import Floats, Ints


def sum_by(owner: Ints, values: ArrayLike, owners: int = 0) -> Floats:
    """As `np.bincount` with weights, which gives integers where there is nothing to sum."""
    return np.bincount(owner, np.asarray(values, dtype=float), owners).astype(float, copy=False)
