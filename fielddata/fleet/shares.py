"""Where failures, downtime, labour and money go: by component, and by kind of work."""

from __future__ import annotations

import numpy as np
import pandas as pd

from fielddata.fleet.indicators import PLANNED_KINDS
from fielddata.fleet.recurrences import Recurrences
from fielddata.names import name_key
from fielddata.timeline.frames import names_of
from fielddata.timeline.history import History

_STAKES = {"failures": "failure_share", "downtime": "downtime_share", "cost": "cost_share"}
_WORK = {
    "failure": ("failure",),
    "maintenance": ("maintenance",),
    "replacement": ("replacement",),
    "planned": PLANNED_KINDS,
    "all": ("failure", *PLANNED_KINDS),
}
_MEASURES = ("duration", "labour", "cost")
_MAINTAINABILITY = ["work", "measure", "jobs", "recorded", "mean", "total", "per_operating_time"]


@np.errstate(all="ignore")
def component_shares(recurrences: Recurrences) -> pd.DataFrame:
    """Shares are among the components of one type, and unknown for the asset as a whole."""
    groups = recurrences.history.groups
    frame = pd.DataFrame({name: pd.Series(names_of(groups[name]), dtype=object) for name in ("type", "component")})
    for name in _STAKES:
        frame[name] = groups[name].to_numpy()
    for name, share in _STAKES.items():
        values = np.where(recurrences.whole, np.nan, groups[name].to_numpy(float))
        total = recurrences.by_type(np.nan_to_num(values), recurrences.group_type)[recurrences.group_type]
        frame[share] = values / np.where(total > 0, total, np.nan)
    return frame.assign(defects=groups["defects"].to_numpy(), defect_cost=groups["defect_cost"].to_numpy())


def maintainability(history: History) -> pd.DataFrame:
    """A job is a row of the log. Means and totals are of the jobs for which the measure was written down."""
    work, time = history.work, float(history.assets["operating_time"].sum())
    of_kind = {kind: (work["kind"] == kind).to_numpy() for kind in _WORK["all"]}
    jobs = {kind: int(rows.sum()) for kind, rows in of_kind.items()}
    lines = []
    for measure in _MEASURES:
        values = work[measure].to_numpy(float)
        written = {kind: values[rows & ~np.isnan(values)] for kind, rows in of_kind.items()}
        for name, kinds in _WORK.items():
            recorded = sum(len(written[kind]) for kind in kinds)
            if recorded:
                total = float(sum(written[kind].sum() for kind in kinds))
                count, per_time = sum(jobs[kind] for kind in kinds), total / time if time > 0 else np.nan
                lines.append((name, measure, count, recorded, total / recorded, total, per_time))
    return pd.DataFrame(lines, columns=_MAINTAINABILITY)


def named_work(history: History) -> pd.DataFrame:
    """The same figures for each name that the log gives to a kind of work, such as ТО-1, in order of first use.

    Names that differ only by case or spacing are one.
    """
    work, time = history.work, float(history.assets["operating_time"].sum())
    work = work.loc[work["kind"].isin(_WORK["all"]) & work["label"].notna(), ["start", "label", *_MEASURES]]
    codes, labels = pd.factorize(work["label"])
    first_rows = work["start"].groupby(codes).idxmin()
    order = np.lexsort((first_rows, work["start"].loc[first_rows]))
    first: dict[str, str] = {}
    names = {code: first.setdefault(name_key(str(labels[code])), str(labels[code])) for code in order}
    named = pd.Categorical([names[code] for code in range(len(labels))], categories=list(first.values()))
    jobs, tables = work.groupby(named[codes], observed=True), []
    for measure in _MEASURES:
        table = jobs[measure].agg(jobs="size", recorded="count", mean="mean", total="sum").reset_index(names="work")
        tables.append(table.assign(measure=measure, per_operating_time=table["total"] / (time or np.nan)))
    found = pd.concat(tables).astype({"work": object})
    return found.loc[found["recorded"] > 0, _MAINTAINABILITY].reset_index(drop=True)
