"""The law of the number of failures in repeated trials."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fielddata.arrays import Floats


def independent(chances: Sequence[float]) -> Floats:
    """P(0), P(1), ... failures among trials that each have their own chance; binomial if all are equal."""
    counts = np.ones(1)
    for chance in chances:
        counts = np.convolve(counts, [1 - chance, chance])
    return counts


def from_lot(drawn: int, lot: int, defective: int) -> Floats:
    """The same for items drawn without replacement: the hypergeometric law."""
    counts = np.zeros(drawn + 1)
    counts[0] = 1.0
    bad_left = np.maximum(defective - np.arange(drawn + 1), 0)
    for left in range(lot, lot - drawn, -1):
        found = counts * bad_left / left
        counts = counts * np.maximum(left - bad_left, 0) / left
        counts[1:] += found[:-1]
    return counts
