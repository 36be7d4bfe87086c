"""Assets that fail more often than the others of their type, beyond chance."""

from __future__ import annotations

import numpy as np
import pandas as pd

from fielddata.fleet.flow import Flow
from fielddata.fleet.significance import FALSE_DISCOVERIES, q_values, rate_ratio

LEAST_RATIO = 1.25  # a smaller excess may be real in a long log, but is not worth an inquiry


@np.errstate(all="ignore")
def compare_with_peers(flow: Flow, assets: pd.DataFrame, confidence: float) -> pd.DataFrame:
    """An exact test of each asset's share of its type's failures against its share of the operating time."""
    time, dispersion = flow.length, assets["dispersion"].to_numpy(float)
    failures = np.where(time > 0, assets["failures"].to_numpy(float), 0.0)
    other_failures, other_time = (flow.by_type(own, flow.asset_type)[flow.asset_type] - own for own in (failures, time))
    ratio, p_value = rate_ratio(
        failures / dispersion, time, other_failures / dispersion, other_time, (1 - confidence) / 2
    )
    q_value = q_values(p_value)
    return pd.DataFrame(
        {
            "expected": np.where(other_time > 0, other_failures * time / other_time, np.nan),
            "ratio": ratio.value,
            "ratio_lower": ratio.lower,
            "ratio_upper": ratio.upper,
            "q_value": q_value,
            "bad_actor": (q_value <= FALSE_DISCOVERIES) & (ratio.value >= LEAST_RATIO),
        }
    )
