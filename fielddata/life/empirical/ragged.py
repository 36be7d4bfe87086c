"""Flat arrays that hold one run of rows per group."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fielddata.arrays import Flags, Floats, Ints, order_by_group
from fielddata.life.lifetimes import reduce_runs

_LARGE_GROUP = 500


@dataclass(frozen=True)
class Runs:
    """Group g owns the rows from `starts[g]` up to `starts[g + 1]`."""

    group: Ints
    starts: Ints

    @classmethod
    def of(cls, group: Ints, groups: int) -> Runs:
        """From the sorted group of each row."""
        return cls(group, np.searchsorted(group, np.arange(groups + 1)))

    @classmethod
    def sized(cls, sizes: Ints) -> Runs:
        return cls(np.repeat(np.arange(len(sizes)), sizes), np.concatenate([[0], np.cumsum(sizes)]))

    @property
    def groups(self) -> int:
        return len(self.starts) - 1

    @property
    def sizes(self) -> Ints:
        return np.diff(self.starts)

    @property
    def places(self) -> Ints:
        """Each row's place in its run, from 0."""
        return np.arange(len(self.group)) - self.spread(self.starts[:-1])

    def rows(self, group: int) -> slice:
        return slice(self.starts[group], self.starts[group + 1])

    def spread(self, per_group: np.ndarray) -> np.ndarray:
        """Each group's value on all its rows."""
        return np.repeat(per_group, self.sizes)

    def total(self, values: Floats | Flags) -> Floats:
        return reduce_runs(np.add, np.asarray(values, dtype=float), self.starts, 0.0)

    def largest(self, values: Floats) -> Floats:
        """NaN among the values is passed over; a group with nothing else gives NaN."""
        return reduce_runs(np.fmax, values, self.starts, np.nan)

    def least(self, values: Floats) -> Floats:
        return reduce_runs(np.fmin, values, self.starts, np.nan)

    def cumulative(self, values: Floats) -> Floats:
        """The running sum within each run, of finite values."""
        running = np.cumsum(values)
        if self.groups > 1 and len(running):
            before = self.starts[:-1]
            running -= self.spread(np.where(before > 0, running[before - 1], 0.0))
        return running

    def previous(self, values: Floats, first: float) -> Floats:
        """The value one row up, and `first` at the top of each run."""
        shifted = np.roll(values, 1)
        shifted[self.starts[:-1][self.sizes > 0]] = first
        return shifted

    def search(self, values: Floats, group: Ints, wanted: Floats) -> Ints:
        """The first row of each `group` whose ascending value reaches `wanted`, or the run's end."""
        low, high = self.starts[group], self.starts[group + 1]
        for _ in range(int(self.sizes.max(initial=0)).bit_length()):
            middle = (low + high) // 2
            short = (values[np.minimum(middle, len(values) - 1)] < wanted) & (low < high)
            low, high = np.where(short, middle + 1, low), np.where(short, high, middle)
        return low


def order_within_groups(values: Floats, group: Ints, groups: int) -> Ints:
    """The order by group, then value. Two passes are several times faster than `numpy.lexsort`."""
    if len(values) < _LARGE_GROUP * groups:
        order = np.argsort(values)
        return order[order_by_group(group[order])]
    # One large group at a time stays in the processor's cache.
    order = order_by_group(group)
    for first, last in pairwise([0, *np.bincount(group).cumsum()]):
        rows = order[first:last]
        rows[:] = rows[np.argsort(values[rows])]
    return order
