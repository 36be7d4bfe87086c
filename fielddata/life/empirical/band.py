"""Pointwise bounds on one group's P*(t) that stay within [0, 1] and hold in small samples."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from fielddata.arrays import Floats, Ints
from fielddata.life.empirical.steps import Steps
from fielddata.life.lifetimes import Lifetimes
from fielddata.messages import Message, msg

_MOST_POINTS = 150


@dataclass(frozen=True)
class Curve:
    """P* with its bounds, just after failures, and at the oldest age seen.

    A long curve keeps an even selection of its steps, closer together at the first failures. `before` is
    P* just ahead of the step. `inside` says that the failures came somewhere between `start` and `age`.
    """

    start: Floats
    age: Floats
    inside: np.ndarray
    before: Floats
    survival: Floats
    lower: Floats
    upper: Floats
    first_seen: float
    name: Message
    method: Message


def banded_curve(steps: Steps, lives: Lifetimes, confidence: float) -> Curve:
    """`steps` and `lives` are those of one group, which has at least one life."""
    failing = np.flatnonzero(steps.failures > 1e-4)
    rows = np.union1d(_thinned(failing), [len(steps.age) - 1])
    tail = (1 - confidence) / 2
    if steps.overlapping[0]:
        lower, upper = _information_bounds(steps, lives, failing, rows, tail)
        name, method = msg("Turnbull"), msg("observed information, as an equivalent binomial sample")
    else:
        lower, upper = _beta_product_bounds(steps, rows, tail)
        name, method = msg("Kaplan-Meier"), msg("beta product")
    survival = steps.survival[rows]
    return Curve(
        start=steps.start[rows],
        age=steps.age[rows],
        inside=steps.inside[rows],
        before=steps.runs.previous(steps.survival, 1.0)[rows],
        survival=survival,
        lower=np.minimum(lower, survival),
        upper=np.maximum(upper, survival),
        first_seen=float(np.nan_to_num(steps.first_seen[0])),
        name=name,
        method=method,
    )


def _thinned(rows: Ints) -> Ints:
    if len(rows) <= _MOST_POINTS:
        return rows
    early = np.geomspace(1, len(rows), _MOST_POINTS // 3) - 1
    even = np.linspace(0, len(rows) - 1, _MOST_POINTS - len(early))
    return rows[np.unique(np.round(np.concatenate([early, even])).astype(int))]


def _beta_product_bounds(steps: Steps, rows: Ints, tail: float) -> tuple[Floats, Floats]:
    """The procedure of Fay, Brittain and Proschan, by moments. Without suspensions it is Clopper-Pearson.

    Each step multiplies P by a Beta(n − d + 1, d) variable. The lower bound supposes one more failure,
    among those left at risk, just ahead.
    """
    n, d = np.maximum(steps.at_risk, steps.failures), steps.failures
    log_mean = np.cumsum(np.log1p(-d / (n + 1)))[rows]
    log_spread = np.cumsum(np.log1p(d / ((n - d + 1) * (n + 2))))[rows]
    left = (n - d)[rows]
    with np.errstate(divide="ignore", invalid="ignore"):
        upper = _beta_quantile(log_mean, log_spread, 1 - tail)
        lower = _beta_quantile(log_mean - np.log1p(1 / left), log_spread + np.log1p(1 / (left * (left + 2))), tail)
    return np.where(left > 0, lower, 0.0), np.where(log_mean < 0, upper, 1.0)


def _beta_quantile(log_mean: Floats, log_spread: Floats, level: float) -> Floats:
    """Of the beta law with this ln(mean) and ln(1 + ν²)."""
    mean, rest = np.exp(log_mean), -np.expm1(log_mean)
    size = rest / (mean * np.expm1(log_spread)) - 1
    return special.betaincinv(mean * size, rest * size, level)


def _information_bounds(
    steps: Steps, lives: Lifetimes, failing: Ints, rows: Ints, tail: float
) -> tuple[Floats, Floats]:
    """Clopper-Pearson bounds for the complete sample that would give P* the same variance."""
    survival = steps.survival[rows]
    lower, upper = np.zeros(len(rows)), np.ones(len(rows))
    open_ = (survival > 0) & (survival < 1)
    support = failing[steps.survival[failing] > 0]
    if open_.any() and len(support):
        nodes = np.maximum(np.searchsorted(support, rows[open_], side="right"), 1)
        p = survival[open_]
        size = (1 - p) / (p * _log_variance(steps, lives, support, nodes))
        lower[open_] = special.betaincinv(size * p, size * (1 - p) + 1, tail)
        upper[open_] = special.betaincinv(size * p + 1, size * (1 - p), 1 - tail)
    return lower, np.minimum.accumulate(upper)


def _log_variance(steps: Steps, lives: Lifetimes, support: Ints, nodes: Ints) -> Floats:
    """The variance of −ln P* after `nodes` of the `support` rows, from the inverse of the information."""
    from scipy.sparse import coo_matrix, identity
    from scipy.sparse.linalg import splu

    ages = steps.age[support]
    depth = np.concatenate([[0.0], -np.log(steps.survival[support])])
    # Intervals that reach the age at which P* ends say no more than a suspension does.
    end = steps.age[steps.survival == 0].min(initial=np.inf)
    failed = lives.upper < end
    last = np.searchsorted(ages, lives.upper[failed], side="right")
    exact = (lives.lower == lives.upper)[failed]
    first = np.where(exact, last - 1, np.searchsorted(ages, lives.lower[failed], side="right"))
    count, first, last = (column[(first < last) & (first >= 0)] for column in (lives.count[failed], first, last))
    weight = count / (2 * np.sinh((depth[last] - depth[first]) / 2)) ** 2
    places = (np.concatenate([first, last, first, last]), np.concatenate([first, last, last, first]))
    size = len(support) + 1
    information = coo_matrix((np.concatenate([weight, weight, -weight, -weight]), places), (size, size))
    solver = splu((information + 1e-9 * identity(size)).tocsc()[1:, 1:])
    wanted = np.zeros((size - 1, len(nodes)))
    wanted[nodes - 1, np.arange(len(nodes))] = 1.0
    return solver.solve(wanted)[nodes - 1, np.arange(len(nodes))]
