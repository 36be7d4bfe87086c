"""How many parts the positions will use, when each failure or planned change puts in a new one.

For every plausible law the renewal equation is solved on a grid of time. The first change of each position
follows from its present age, and the later ones from new. After a few lives its first age no longer matters, and
from there on its cumulants grow in proportion to time.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from fielddata.arrays import Floats, Ints
from fielddata.cores import each
from fielddata.laws import Law
from fielddata.numerics.quadrature import gauss_legendre, normal_rule
from fielddata.numerics.renewal import binomial_moments
from fielddata.planning.schedule import ReplacementSchedule
from fielddata.planning.workload import Cohorts

_STEPS = np.array([6, 12, 18, 24, 32, 48, 64, 96])
_FOR_EVER = 1e100  # the life of the share that a law lets never fail
_STEPS_PER_SD = 2.5
_CELLS_AT_ONCE = 300_000
_SCORES, _SCORE_WEIGHTS = normal_rule(4.2, 19)
_AGE_NODES, _AGE_WEIGHTS = gauss_legendre(np.array([0.0, 1.0]), 8)


@dataclass(frozen=True)
class _Cycles:
    """From one new part to the next. Laws are shaped (rows, points); `groups` are the rows in the schedule."""

    law: Law
    schedule: ReplacementSchedule
    groups: Ints

    def take(self, rows: Ints) -> _Cycles:
        return _Cycles(self.law.take(rows), self.schedule, self.groups[rows])

    @property
    def planned(self) -> bool:
        return bool(self.schedule.active[self.groups].any())

    def outlasting(self, age: Floats, later: Floats) -> Floats:
        """The chance that a part of this age lasts to a later one; both are shaped (rows, points, any)."""
        law, groups = self.law.take((..., None)), self.groups[:, None, None]
        chance = np.exp(np.fmax(law.log_survival(later) - law.log_survival(age), -700))
        if self.planned:
            # A part that is overdue for its planned change is changed at once.
            now = np.maximum(self.schedule.survival(groups, age), 1e-300)
            chance *= self.schedule.survival(groups, later) / now
        return np.where(later > age, chance, 1.0)

    def lengths(self, step: Floats, steps: int) -> Floats:
        """The chance of each length, rounded to whole steps in a way that keeps the mean of the planned ages."""
        law, step = self.law.take((..., None)), step[..., None]
        lasting = np.exp(law.log_survival(step * (np.arange(steps) + 0.5)) - law.log_survival(0.0))
        if self.planned:
            reached = self.schedule.capped_mean(self.groups[:, None, None], step * np.arange(steps + 1))
            lasting *= np.diff(reached) / step
        return -np.diff(lasting.clip(0, 1), prepend=1.0)

    def moments(self) -> tuple[Floats, Floats]:
        """Mean and coefficient of variation."""
        law, groups = self.law.take((..., None)), self.groups[:, None, None]
        lives = np.fmin(law.life(law.survival(0.0) * special.ndtr(_SCORES)), _FOR_EVER).clip(1e-100)
        first, second = lives, lives**2
        if self.planned:
            first, second = (
                self.schedule.capped_mean(groups, lives),
                self.schedule.capped_square(groups, lives),
            )
        mean = first @ _SCORE_WEIGHTS
        return mean, np.sqrt(np.clip(second @ _SCORE_WEIGHTS / mean**2 - 1, 1e-6, 4))


@np.errstate(all="ignore")
def renewal_cumulants(law: Law, cohorts: Cohorts, spans: Floats, schedule: ReplacementSchedule, groups: Ints) -> Floats:
    """The first three cumulants of the parts used, shaped (3, rows, points) like the law's parameters.

    A row has the cohorts of its number, a length of horizon in `spans`, and the planned changes of `groups`.
    """
    cycles = _Cycles(law, schedule, groups)
    mean, cv = cycles.moments()
    longest = np.zeros(len(spans))
    np.maximum.at(longest, cohorts.group, cohorts.usage * spans[cohorts.group])
    # The more regular the lives, the longer the positions keep in step.
    remembered = mean * np.clip(0.25 / np.median(cv, axis=1, keepdims=True) ** 2, 2.5, 10)
    solved = np.maximum(np.minimum(longest[:, None], remembered), 1e-100)
    wanted = _STEPS_PER_SD * np.median(solved / (mean * cv), axis=1)
    steps = _STEPS[np.searchsorted(_STEPS, wanted).clip(max=len(_STEPS) - 1)]
    rates = np.array([np.ones_like(cv), cv**2, cv**4]) / mean
    total = np.zeros((3, *mean.shape))

    def solve(rows: Ints) -> None:
        own = cohorts.of_groups(rows)
        work = (own.usage * spans[rows][own.group])[:, None]
        early = np.minimum(work, solved[rows][own.group])
        one = _of_cohorts(cycles.take(rows), own, early, solved[rows], int(steps[rows[0]]))
        one += (work - early) * rates[:, rows[own.group]]
        starts = np.flatnonzero(np.diff(own.group, prepend=-1))
        total[:, rows] = np.add.reduceat(one * own.count[:, None], starts, axis=1)

    each(solve, _batches(steps, schedule.active[groups], cohorts, mean.shape[1]))
    return total


def _batches(steps: Ints, planned: np.ndarray, cohorts: Cohorts, points: int) -> list[Ints]:
    sizes = np.bincount(cohorts.group, np.where(cohorts.age_known, 1, len(_AGE_NODES)), len(steps))
    kind = np.where(sizes > 0, 2 * steps + planned, 0)
    batches = []
    for value in np.unique(kind[kind > 0]):
        alike = np.flatnonzero(kind == value)
        batch = (sizes[alike] * steps[alike] * points).cumsum() // _CELLS_AT_ONCE
        batches += np.split(alike, np.flatnonzero(np.diff(batch)) + 1)
    return batches


def _of_cohorts(cycles: _Cycles, cohorts: Cohorts, work: Floats, solved: Floats, steps: int) -> Floats:
    """Cumulants for one position of each cohort, which runs for `work`."""
    step = solved / steps
    from_new = binomial_moments(cycles.lengths(step, steps))
    # Counted back from the end, so that every cohort's first change leaves a whole number of steps.
    times = np.maximum(work[..., None] - step[cohorts.group, :, None] * np.arange(steps + 1), 0)
    times[..., -1] = 0  # not nearly 0, or a change that is due at once would be missed
    lasting = np.empty(times.shape)
    known, unknown = np.flatnonzero(cohorts.age_known), np.flatnonzero(~cohorts.age_known)
    age = cohorts.age[known, None, None]
    lasting[known] = cycles.take(cohorts.group[known]).outlasting(age, age + times[known])
    if len(unknown):
        lasting[unknown] = _of_unknown_age(cycles.take(cohorts.group[unknown]), cohorts.age[unknown], times[unknown])
    first_change = np.diff(lasting)
    mean, pairs, triples = (np.einsum("cpt,cpt->cp", first_change, values[cohorts.group]) for values in from_new)
    square, cube = 2 * pairs + mean, 6 * (triples + pairs) + mean
    return np.array([mean, square - mean**2, cube - 3 * mean * square + 2 * mean**3])


def _of_unknown_age(cycles: _Cycles, least: Floats, times: Floats) -> Floats:
    """The chance of lasting, for a part met at a random moment of a long history and seen to last `least`.

    Its age has the equilibrium law, given that it exceeds `least`. Planned changes cut P short at any age, so the
    integrals have no closed form.
    """
    law, age = cycles.law.take((..., None)), least[:, None, None]
    oldest = np.fmin(law.life(np.maximum(law.survival(age) * 1e-3, 1e-300)), _FOR_EVER)
    if cycles.planned:
        schedule, groups = cycles.schedule, cycles.groups
        last = np.where(schedule.kept[groups, -1] > 0, np.inf, (schedule.kept[groups] > 0).sum(axis=1))
        oldest = np.minimum(oldest, (last * schedule.cell[groups])[:, None, None])
    reach = np.maximum(oldest - age, 0)
    # The integral of P from the age plus a time on, over the same integral from the age on.
    left = np.maximum(reach - times, 0)
    area, whole = np.zeros(times.shape), np.zeros(reach.shape)
    for node, weight in zip(_AGE_NODES, _AGE_WEIGHTS, strict=True):
        area += weight * left * cycles.outlasting(age, age + times + node * left)
        whole += weight * reach * cycles.outlasting(age, age + node * reach)
    return np.where(times > 0, np.minimum(area / np.maximum(whole, 1e-300), 1), 1.0)
