"""The failures to come where their rate changes with a machine's age as a power law."""

from __future__ import annotations

import numpy as np
from scipy import special

from fielddata.arrays import Flags, Floats, Ints
from fielddata.fleet.flow import Flow
from fielddata.fleet.results import Trend
from fielddata.planning.cohorts import Cohorts
from fielddata.planning.workload import Workload

_PLACES = np.linspace(-1, 1, 25)
# A few late failures allow any shape, and the forecast grows exponentially with it. Shapes above the first figure
# are therefore discounted by a normal curve with the second as its standard deviation.
_USUAL_IF_SHOWN, _USUAL_IF_HINTED = (2.0, 1.0), (1.4, 0.6)


def plausible_shapes(trend: Trend, groups: Ints, shown: Flags) -> tuple[Floats, Floats]:
    """Shapes and their weights, a row for each group. The likelihood of the shape is a gamma curve."""
    fitted, error = trend.shape[groups, None], trend.log_shape_sd[groups, None]
    usual, reach = np.where(shown[:, None], _USUAL_IF_SHOWN, _USUAL_IF_HINTED).T[..., None]
    low, high = fitted * np.exp(-5 * error), fitted * np.exp(3.5 * error)
    for _ in range(2):
        # The second pass covers only the range in which the first found weight.
        shapes = np.sqrt(low * high) * (high / low) ** (_PLACES / 2)
        ratio, excess = shapes / fitted, np.maximum(shapes - usual, 0) / reach
        weight = special.softmax((np.log(ratio) - ratio) / error**2 - excess**2 / 2, axis=1)
        likely, margin = np.where(weight > 1e-5, shapes, np.nan), (shapes[:, 1:2] / shapes[:, :1]) ** 0.5
        low, high = np.nanmin(likely, 1, keepdims=True) / margin, np.nanmax(likely, 1, keepdims=True) * margin
    return shapes, weight


def coming_share(flow: Flow, shapes: Floats, workload: Workload, groups: Ints, spans: Floats) -> Floats:
    """At each shape, the failures expected over the group's span for every one expected so far."""
    ones = np.ones(len(flow.length))
    seen = Cohorts(flow.asset_type, flow.first_age, ones > 0, flow.length, ones).sorted()
    past, coming = (machines.of_groups(flow.group_type[groups]) for machines in (seen, workload.machines))
    oldest, longest = np.zeros((2, len(groups)))
    np.maximum.at(oldest, past.group, past.age + past.usage)
    np.maximum.at(longest, past.group, past.usage)
    with np.errstate(all="ignore"):
        ahead = _expected(coming, spans * workload.duty[groups], shapes, oldest, longest)
        return ahead / _expected(past, np.ones(len(groups)), shapes, oldest, longest)


def _expected(machines: Cohorts, spans: Floats, shapes: Floats, scale: Floats, longest: Floats) -> Floats:
    """A trend is carried on for as long again as it was watched. After that the rate stays where it has got to."""
    row = machines.group
    work = machines.usage * spans[row]
    start, trending = machines.age / scale[row], np.minimum(work, longest[row])
    end, beyond = start + trending / scale[row], (work - trending) / scale[row]
    stretch = np.where(beyond > 0, beyond / end, 0.0)
    counts = (machines.count * (end**shape * (1 + shape * stretch) - start**shape) for shape in shapes.T[:, row])
    return np.transpose([np.bincount(row, count, len(spans)) for count in counts])
