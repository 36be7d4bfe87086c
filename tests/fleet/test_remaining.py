import numpy as np
import pandas as pd
from pytest import approx
from scipy import integrate, stats

from tests.fleet.studies import log_of, register_of, said, study_of, window


def weibull_of(study, group):
    law = study.life.models.chosen(group)
    return stats.weibull_min(law.shape, scale=law.scale)


def test_suspended_items_are_ranked_by_their_conditional_chance():
    table = pd.DataFrame(
        {
            "hours": [400, 620, 700, 810, 950, 1100, 200, 900, 500],
            "status": ["failed"] * 6 + ["suspended"] * 3,
        }
    )
    study = study_of(table, horizon=100, law="weibull")
    law, found, ages = weibull_of(study, 0), study.fleet.remaining, np.array([900, 500, 200])
    assert found["age"].tolist() == ages.tolist()
    assert found["chance"].tolist() == approx(1 - law.sf(ages + 100) / law.sf(ages))
    assert found["chance_if_new"].tolist() == approx([law.cdf(100)] * 3)
    for column, share in (("median_left", 0.5), ("gamma_left", 0.9)):
        assert law.sf(ages + found[column]) / law.sf(ages) == approx([share] * 3)


def worn_belts(hours, **options):
    """A's belt fails about every 1,000 h. B's was there before the log began, and has not failed."""
    starts = np.cumsum(np.random.default_rng(1).normal(1000, 150, 20))
    end = round(starts[-1] + hours)
    register = register_of(["A", "B"], **{"in service": pd.Timestamp("2020-01-01")})
    log = pd.concat(
        [
            log_of("A", starts, 1, kind="failure", component="belt"),
            log_of("B", [0], end - 300, kind="idle", component=None),
        ]
    )
    return study_of(log, assets=register, law="weibull", **window(end), **options)


def test_a_part_of_unknown_age_is_taken_from_a_random_moment_and_at_its_assets_usage():
    study = worn_belts(500, horizon="1y")
    law, row = weibull_of(study, 1), study.fleet.remaining.set_index("asset").loc[1]
    ahead = 8760 * study.history.assets["usage"].iloc[1]
    later, now = (integrate.quad(law.sf, time, 5000)[0] for time in (300 + ahead, 300))
    assert 100 < ahead < 150 and not row["age_known"] and np.isnan(row["median_left"])
    assert row["chance"] == approx(1 - later / now)


def test_only_a_part_near_its_end_makes_a_finding():
    assert not said(worn_belts(500), "near_end_of_life")
    (finding,) = said(worn_belts(1100), "near_end_of_life")
    assert finding.startswith("pump / belt on A has run 1,099 h")
