"""The failures to come where their rate changes with a machine's age as a power law."""

from __future__ import annotations

import numpy as np
from scipy import special

from fielddata.arrays import Floats, Ints
from fielddata.fleet.flow import Flow
from fielddata.fleet.results import Trend
from fielddata.planning.cohorts import Cohorts
from fielddata.planning.workload import Workload

_SCORES = np.linspace(-3.2, 3.2, 17)
WEIGHTS = special.softmax(-(_SCORES**2) / 2)


def coming_share(flow: Flow, trend: Trend, workload: Workload, groups: Ints, spans: Floats) -> Floats:
    """Failures expected over each span for every one expected so far, at plausible shapes weighted by WEIGHTS."""
    # The shape's likelihood is close to a gamma curve, which Wilson and Hilferty's cube follows.
    error = np.minimum(trend.log_shape_sd[groups, None], 0.7)
    shapes = trend.shape[groups, None] * (1 - error**2 / 9 + error * _SCORES / 3) ** 3
    ones = np.ones(len(flow.length))
    seen = Cohorts(flow.asset_type, flow.first_age, ones > 0, flow.length, ones).sorted()
    past, coming = (machines.of_groups(flow.group_type[groups]) for machines in (seen, workload.machines))
    oldest = np.zeros(len(groups))
    np.maximum.at(oldest, past.group, past.age + past.usage)
    with np.errstate(all="ignore"):
        ahead = _expected(coming, spans * workload.duty[groups], shapes, oldest)
        return ahead / _expected(past, np.ones(len(groups)), shapes, oldest)


def _expected(machines: Cohorts, spans: Floats, shapes: Floats, scale: Floats) -> Floats:
    row = machines.group
    start = machines.age / scale[row]
    end = start + machines.usage * spans[row] / scale[row]
    sums = [
        np.bincount(row, machines.count * (end**shape - start**shape), len(spans))
        for shape in shapes.T[:, row]
    ]
    return np.transpose(sums)
