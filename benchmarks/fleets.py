"""Simulated input files for the whole-job timings."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv
from scipy import special

ASSETS, COMPONENTS, TYPES = 5_000, 50, 10
WINDOW_HOURS = 10 * 8760
OPENED = np.datetime64("2015-01-01T00:00", "s")


def million_lives(seed: int = 1) -> tuple[np.ndarray, np.ndarray]:
    """Weibull lives, and whether each failed; 40% are suspended."""
    rng = np.random.default_rng(seed)
    lives, seen = 1000 * rng.weibull(2, 10**6), 1000 * 1.5**0.5 * rng.weibull(2, 10**6)
    return np.minimum(lives, seen), lives <= seen


def life_table(groups: int, size: int, seed: int = 1) -> pd.DataFrame:
    """Weibull lives with a shape of its own for each group, about 30% suspended."""
    rng = np.random.default_rng(seed)
    lives = 1000 * rng.weibull(rng.uniform(0.8, 4, (groups, 1)), (groups, size))
    seen = rng.uniform(0, 3000, (groups, size))
    return pd.DataFrame(
        {
            "component": np.repeat([f"part {n}" for n in range(groups)], size),
            "hours": np.minimum(lives, seen).ravel().round(2) + 0.01,
            "status": np.where(lives <= seen, "failed", "suspended").ravel(),
        }
    )


def write_log(log: Path, register: Path, events: int, seed: int = 1) -> None:
    """A ten-year log in order of time: every component of every asset renews under a Weibull law."""
    rng = np.random.default_rng(seed)
    asset, component, hours = _failures(rng, events)
    start = OPENED + (60 * np.round(60 * hours)).astype("timedelta64[s]")
    end = start + (60 * np.ceil(rng.lognormal(4.5, 0.7, events))).astype("timedelta64[s]")
    names = pa.array([f"M-{n:04}" for n in range(ASSETS)])
    columns = {
        "asset": names.take(asset),
        "start": pa.array(start),
        "end": pa.array(end),
        "kind": pa.array(["failure", "replacement"]).take((rng.random(events) < 0.1).astype(int)),
        "component": pa.array([f"part {n}" for n in range(COMPONENTS)]).take(component),
    }
    csv.write_csv(pa.table(columns), log, csv.WriteOptions(quoting_style="none"))
    types = [f"type {n % TYPES}" for n in range(ASSETS)]
    pd.DataFrame({"asset": names, "type": types, "in service": "2015-01-01"}).to_csv(register, index=False)


def _failures(rng: np.random.Generator, events: int) -> tuple[np.ndarray, ...]:
    """The first `events` failures of the fleet, with time stretched so that they fill the window."""
    each = events / (ASSETS * COMPONENTS)
    renewals = int(2.5 * each) + 12
    shapes, means = rng.uniform(1, 3.5, COMPONENTS), rng.uniform(0.7, 1.5, COMPONENTS)
    scales = means / special.gamma(1 + 1 / shapes)
    times = (scales[:, None] * rng.weibull(shapes[:, None], (ASSETS, COMPONENTS, renewals))).cumsum(axis=2)
    first = np.argpartition(times, events, axis=None)[:events]
    first = first[np.argsort(times.flat[first])]
    asset, component, _ = np.unravel_index(first, times.shape)
    return asset, component, times.flat[first] * WINDOW_HOURS / times.flat[first[-1]]
