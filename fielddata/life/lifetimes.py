"""The one record of lifetimes that all of life analysis works on."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fielddata.arrays import Flags, Floats, Ints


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

    @classmethod
    def of(
        cls, times: ArrayLike, failed: ArrayLike = True, *, entry: ArrayLike = 0.0, count: ArrayLike = 1.0
    ) -> Lifetimes:
        """Failures and suspensions at known ages: one group, or a group for each row of a matrix."""
        ages = np.atleast_2d(np.asarray(times, dtype=float))
        entries, counts = (np.broadcast_to(np.asarray(x, float), ages.shape).ravel() for x in (entry, count))
        group = np.repeat(np.arange(len(ages)), ages.shape[1])
        return cls(ages.ravel(), np.where(failed, ages, np.inf).ravel(), entries, counts, group, len(ages))

    @cached_property
    def edges(self) -> Ints:
        """Group g has the rows from edges[g] up to edges[g + 1]."""
        return np.searchsorted(self.group, np.arange(self.groups + 1))

    @cached_property
    def failed(self) -> Flags:
        """Per row: whether the life ended in failure."""
        return np.isfinite(self.upper)

    @cached_property
    def failures(self) -> Floats:
        """Per group."""
        return self.total(self.count * self.failed)

    @cached_property
    def suspensions(self) -> Floats:
        """Per group."""
        return self.total(self.count * ~self.failed)

    def total(self, values: Floats) -> Floats:
        """Per group, the sum of a value given per row."""
        return reduce_runs(np.add, values, self.edges, 0.0)

    def select(self, groups: ArrayLike) -> Lifetimes:
        """These groups alone, renumbered in the order given."""
        rows, sizes = rows_of_runs(self.edges, np.atleast_1d(np.asarray(groups, dtype=np.int64)))
        group = np.repeat(np.arange(len(sizes)), sizes)
        return Lifetimes(self.lower[rows], self.upper[rows], self.entry[rows], self.count[rows], group, len(sizes))


def reduce_runs(operation: np.ufunc, values: Floats, edges: Ints, empty: float) -> Floats:
    """One result for each run of values between two edges; `empty` for a run of no length."""
    filled = edges[1:] > edges[:-1]
    result = np.full(len(filled), empty)
    result[filled] = operation.reduceat(values, edges[:-1][filled])
    return result


def rows_of_runs(edges: Ints, runs: Ints) -> tuple[Ints, Ints]:
    """The rows of these runs, which may repeat, one run after another; and the length of each."""
    first = edges[runs]
    sizes = edges[runs + 1] - first
    return np.arange(sizes.sum()) + np.repeat(first - sizes.cumsum() + sizes, sizes), sizes
