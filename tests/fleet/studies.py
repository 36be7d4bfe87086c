"""Small inputs written in the tests, and their studies."""

import numpy as np
import pandas as pd

from fielddata.analysis.run import run
from fielddata.analysis.settings import make_settings

OPENED = pd.Timestamp("2024-01-01")


def study_of(source, **options):
    return run([source], make_settings(options))


def log_of(asset, start, hours, **columns):
    """A log from hours since OPENED."""
    start = np.asarray(start, dtype=float)
    moments = {
        name: OPENED + pd.to_timedelta(np.round(60 * values), unit="min")
        for name, values in (("start", start), ("end", start + hours))
    }
    return pd.DataFrame({"asset": asset, **moments, **columns})


def register_of(assets, **columns):
    return pd.DataFrame({"asset": assets, "type": "pump", "in service": OPENED, **columns})


def window(hours):
    return {"start": "2024-01-01 00:00", "end": f"{OPENED + pd.Timedelta(hours=hours):%Y-%m-%d %H:%M}"}


def small_study(**options):
    """Three pumps over ten days.

    By hand: U is 226, 209 and 240 h; R 12, 4 and 0; M 2, 3 and 0; stops 2, 1, 0.
    """
    log = log_of(
        ["P1", "P1", "P1", "P1", "P2", "P2", "P2"],
        [32, 34, 96, 166, 72, 120, 236],
        np.array([4, 4, 2, 6, 3, 24, 4]),
        kind=["failure", "failure", "maintenance", "failure", "replacement", "idle", "failure"],
        component=["bearing", "seal", None, "bearing", "bearing", None, "seal"],
        cost=[100, 20, 5, 300, 50, None, None],
    )
    return study_of(log, assets=register_of(["P1", "P2", "P3"]), **window(240), **options)


def by_age(failures, ends, starts=None):
    """Events by age, from each asset's list of ages."""
    rows = [(asset, age, "failure") for asset, ages in failures.items() for age in ages]
    rows += [(asset, age, "end") for asset, age in ends.items()]
    rows += [(asset, age, "start") for asset, age in (starts or {}).items()]
    return pd.DataFrame(rows, columns=["asset", "age", "event"])


def estimate(row, name):
    return [row[name], row[f"{name}_lower"], row[f"{name}_upper"]]


def said(study, code):
    return [f"{f.message} {f.action}" for f in study.fleet.findings if f.code == code]
