"""The one record of lifetimes that all of life analysis works on."""

from __future__ import annotations

from dataclasses import dataclass

from fielddata.arrays import Floats, Ints


@dataclass(frozen=True)
class Lifetimes:
    """Lives of many groups as flat arrays, sorted by group.

    A life ended in (lower, upper]: the two are equal for a failure at a known age, upper is infinite for
    a suspension, and lower is 0 for a failure before the first look. `entry` is the age at which
    observation began, and `count` the number of such lives. A group in range(groups) may have no lives.
    """

    lower: Floats
    upper: Floats
    entry: Floats
    count: Floats
    group: Ints
    groups: int
