"""Each part in service: its chance of failing within the horizon, given the age it has reached."""

from __future__ import annotations

import numpy as np
import pandas as pd

from fielddata.arrays import Flags, Floats
from fielddata.fleet.horizon import Horizon
from fielddata.fleet.recurrences import Recurrences
from fielddata.laws import Law
from fielddata.life.models import LifeModels

ALL_BUT_SURE = 0.999  # a fitted law cannot tell greater chances apart


def remaining_life(recurrences: Recurrences, models: LifeModels, horizon: Horizon | None) -> pd.DataFrame:
    """Whole machines are listed only where the type has no components. With no horizon, the shortest life leads."""
    running = recurrences.history.running
    running = running.loc[~recurrences.sums_components[running["group"].to_numpy(np.int64)]]
    group, asset = (running[name].to_numpy(np.int64) for name in ("group", "asset"))
    age, age_known = running["age"].to_numpy(float), running["age_known"].to_numpy(bool)
    ahead = np.full(len(age), np.nan)
    if horizon is not None:
        ahead[:] = horizon.ahead[asset] if len(recurrences.assets) else horizon.each
    found = np.full((4, len(age)), np.nan)
    for name, laws in models.laws.items():
        rows = np.flatnonzero((models.law == name)[group])
        law, known = laws.take(group[rows]), age_known[rows] | laws.memoryless
        found[:2, rows] = _chances(law, age[rows], known, ahead[rows])
        dated = rows[known]
        found[2:, dated] = _left(laws.take(group[dated]), age[dated], np.array([[0.5], [models.options.gamma]]))
    columns = dict(zip(("chance", "chance_if_new", "median_left", "gamma_left"), found, strict=True))
    frame = running[["group", "asset", "position", "count", "age", "age_known"]].assign(**columns)
    # Over a long horizon many parts are all but sure to fail; among those the soonest leads.
    order = np.lexsort((columns["median_left"], -np.minimum(columns["chance"], ALL_BUT_SURE)))
    return frame.iloc[order].reset_index(drop=True)


@np.errstate(all="ignore")
def _chances(law: Law, age: Floats, age_known: Flags, ahead: Floats) -> tuple[Floats, Floats]:
    """That this part fails within the horizon, and that a new one would."""
    lasts = law.log_survival(age + ahead) - law.log_survival(age)
    # A part that was already there when the log began was met at a random moment of its life.
    unknown = np.flatnonzero(~age_known)
    later, now = (law.take(unknown).equilibrium_survival(time[unknown]) for time in (age + ahead, age))
    lasts[unknown] = np.log(later / now)
    new_lasts = law.log_survival(ahead) - law.log_survival(0.0)
    return np.abs(np.expm1(np.minimum(lasts, 0))), np.abs(np.expm1(new_lasts))


@np.errstate(all="ignore")
def _left(law: Law, age: Floats, share: Floats) -> Floats:
    """The further time that this share of parts of each age outlast."""
    left = law.life(share * law.survival(age)) - age
    return np.where(np.isfinite(left), np.maximum(left, 0), np.nan)
