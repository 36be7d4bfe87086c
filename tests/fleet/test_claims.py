"""What a report claims, and what it holds back."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from fielddata.report.results import fleet as results
from fielddata.report.sections import fleet as sheets
from tests.fleet.studies import OPENED, by_age, log_of, register_of, said, study_of, window

FILES = Path(__file__).parent / "files"
YEAR = 8760
MACHINES = np.array([f"M{n}" for n in range(8)])
COSTS = {"failure_cost": 5, "planned_cost": 1}


def plant(log, hours=2 * YEAR, **options):
    return study_of(log, **{"assets": register_of(MACHINES), **window(hours), **options})


def codes(study):
    return {finding.code for finding in study.findings}


def spread(count, first, last):
    return first + (last - first) * (np.arange(count) + 0.5) / count


def anywhere(hours, seed=1, **columns):
    return log_of(np.random.default_rng(seed).choice(MACHINES, len(hours)), hours, 0.1, **columns)


def renewed(lives, hours=2 * YEAR):
    """From lives shaped (machines, positions, enough)."""
    times = lives.cumsum(axis=2)
    machine, position, _ = np.nonzero(times < hours)
    return log_of(MACHINES[machine], times[times < hours], 0.1, component="bearing", position=position + 1)


def test_an_improving_system_is_falling_and_has_a_present_t0():
    trend = study_of(FILES / "improving.csv").fleet.trend
    assert trend.verdict == ["falling"] and trend.shape_upper[0] < 1
    assert trend.p_value[0] == approx(1.5 * 2 * stats.chi2.sf(37.23, 20), rel=0.002)
    assert trend.present_mtbf.value[0] == approx(1500 / (10 * 0.5372), rel=0.001)


def test_no_verdict_contradicts_its_bounds():
    random = np.random.default_rng(1)
    log = anywhere(random.uniform(0, 2 * YEAR, 900), component=[f"part {n}" for n in random.integers(60, size=900)])
    trend = plant(log, details=0).fleet.trend
    apart, verdict = (trend.shape_lower > 1) | (trend.shape_upper < 1), np.array(trend.verdict)
    assert apart.sum() > 2 and set(verdict[apart]) == {"unconfirmed"} and set(verdict[~apart]) == {"steady"}


def test_a_step_gets_its_date_and_a_smooth_rise_gets_none():
    stepped = plant(anywhere(np.r_[spread(30, 0, 12000), spread(90, 12000, 2 * YEAR)], component="seal"), details=0)
    assert abs(stepped.fleet.trend.steps.date[-1] - (OPENED + pd.Timedelta(hours=12000))) < pd.Timedelta(days=3)
    assert stepped.fleet.trend.present_mtbf.value[-1] == approx(8 * 5520 / 90, rel=0.01)
    assert "stepped up around 2025-05-1" in said(stepped, "rising_rate")[0]
    smooth = plant(anywhere(2 * YEAR * spread(120, 0, 1) ** 0.5), details=0)
    assert np.isnat(smooth.fleet.trend.steps.date).all() and "coming faster" in said(smooth, "rising_rate")[0]


def test_the_start_of_record_keeping_is_not_a_rise():
    hours = np.r_[spread(4, 0, YEAR), spread(120, YEAR, 2 * YEAR)]
    study = plant(anywhere(hours, component=["seal", "belt", "motor", "gear"] * 31), details=0)
    (notice,) = (notice for notice in study.notices if notice.code == "records_begin_late")
    assert "--start 2025-01-01" in str(notice.message) and "rising_rate" not in codes(study)
    assert set(study.fleet.trend.verdict) == {"late_records"}


def test_repeat_failures_are_a_figure_and_not_early_failure():
    first = anywhere(np.random.default_rng(2).uniform(0, 2 * YEAR - 200, 40), component="seal", position="left")
    again = first.assign(start=first["start"] + pd.Timedelta(days=1), end=first["end"] + pd.Timedelta(days=1))
    study = plant(log := pd.concat([first, again[:25]]))
    gaps = log.sort_values("start").groupby("asset")["start"].diff()
    assert study.fleet.patterns.repeats.count[-1] == (gaps <= pd.Timedelta(days=7)).sum()
    assert {"repeat_failures", "pattern_unclear"} <= codes(study) and "early_failures" not in codes(study)
    assert "repeat_failures" not in codes(plant(first))


def test_unnamed_positions_hide_wear_and_the_report_says_so():
    log = renewed(4000 * np.random.default_rng(3).weibull(3, (8, 4, 30)) * np.array([0.7, 0.9, 1.1, 1.3])[:, None])
    named = plant(log, **COSTS)
    assert {"wear_out", "replace_at_age"} <= codes(named)
    # Met in mid-life, sixteen positions to a machine fail almost at random.
    lives = 4000 * np.random.default_rng(3).weibull(2, (8, 16, 40))
    log = renewed(lives, 6 * YEAR).drop(columns="position")
    unnamed = plant(log, 5 * YEAR, start=str(OPENED + pd.Timedelta(hours=4 * YEAR)), **COSTS)
    assert unnamed.spares.replacement["verdict"].tolist() == ["unclear"]
    assert "random_failures" not in codes(unnamed) and "which position" in said(unnamed, "pattern_unclear")[0]


def test_random_failure_is_claimed_only_of_like_machines():
    lives = np.random.default_rng(4).exponential(1500, (8, 1, 200))
    assert "random_failures" in codes(plant(renewed(lives)))
    unlike = plant(renewed(lives * np.repeat([0.3, 2], 4)[:, None, None]))
    assert not {"random_failures", "early_failures"} & codes(unlike)
    assert "unequal rates" in said(unlike, "pattern_unclear")[0]


def test_wear_that_passes_alone_may_be_chance_among_many_parts():
    def ideal(shape, name):
        return pd.DataFrame({"component": name, "hours": stats.weibull_min.ppf(spread(20, 0, 1), shape, scale=1000)})

    costs = {"failure_cost": 30, "planned_cost": 1}
    alone = study_of(ideal(1.7, "belt"), **costs)
    among = study_of(pd.concat([ideal(1.7, "belt"), *(ideal(1, f"part {n}") for n in range(29))]), **costs)
    assert {"wear_out", "replace_at_age"} <= codes(alone) and not {"wear_out", "replace_at_age"} & codes(among)
    # With cheaper failures, the lower bound of the saving is a loss.
    assert study_of(ideal(1.7, "belt"), **COSTS).spares.replacement["verdict"].tolist() == ["unproved"]
    assert among.spares.replacement["verdict"].value_counts().to_dict() == {"no_wear": 29, "unproved": 1}


def totals(failures, **columns):
    return pd.DataFrame(
        {"asset": [f"M{n}" for n in range(len(failures))], "operating time": 1000, "failures": failures, **columns}
    )


@pytest.mark.parametrize(
    ("types", "blamed"), [({"type": "pump"}, 1), ({}, 0), ({"type": [None] * 4 + ["pump"] * 4}, 0)]
)
def test_a_bad_actor_needs_machines_known_to_be_like_it(types, blamed):
    log = log_of(np.repeat(MACHINES, [40] + [5] * 7), np.random.default_rng(5).uniform(0, YEAR, 75), 0.1)
    study = plant(log, YEAR, assets=register_of(MACHINES).drop(columns="type").assign(**types), details=0)
    assert len(said(study, "bad_actor")) == study.fleet.peers["bad_actor"].sum() == blamed


def test_many_bad_actors_are_one_finding_and_a_worst_asset_needs_a_share():
    study = study_of(totals([40, 41, 42, 43, 44] + [5] * 95, type="pump"))
    (finding,) = said(study, "bad_actor")
    assert finding.startswith("5 assets fail") and "210 failures" in finding and "M4, M3, M2 and 2 more" in finding
    assert "worst_asset" not in codes(study)


def test_a_component_without_lives_is_named_with_its_machine():
    log = log_of(np.repeat(MACHINES[:3], [12, 3, 2]), spread(17, 0, YEAR), 1, component=["hose"] * 15 + ["fan"] * 2)
    study = plant(log, YEAR, parts=pd.DataFrame({"part": ["H"], "component": "hose", "per machine": 6}))
    assert "Start with M0, which had 12 of them." in said(study, "worst_component")[0]
    table = {str(column.heading): next(iter(column.values)) for column in sheets.worst_components(study, 5).columns}
    assert table["Fails most on"] == "M0: 12" and table["T0 on one machine"] == approx((8 * YEAR - 17) / 15)


def test_the_component_with_the_most_defects_is_named():
    log = anywhere(spread(20, 0, YEAR), component=["hose"] * 14 + ["fan"] * 6, kind=["defect"] * 19 + ["failure"])
    assert "hose has the most defects that stopped nothing: 14, or 74%" in said(plant(log, YEAR), "most_defects")[0]


def test_each_kind_of_work_as_the_log_names_it():
    table = results.frames(study_of(FILES / "repair_kinds.csv", yes=True))["named_work"]
    means = table.set_index(["measure", "work"])["mean"]
    assert means["duration"][["ТО-1", "ТО-2", "поточний ремонт", "середній ремонт"]].tolist() == [2, 8, 24, 48]
    assert means["labour"]["ТО-2"] == 16 and table["jobs"][0] == 3


def test_kinds_of_work_first_used_together_keep_the_order_of_those_rows():
    days = ["2024-03-01", "2024-01-01", "2024-01-01"]
    log = pd.DataFrame({"Asset": ["A", "B", "C"], "Start": days, "Hours": 2, "Kind": ["PM", "Breakdown", "PM"]})
    assert results.frames(study_of(log, yes=True))["named_work"]["work"].tolist() == ["Breakdown", "PM"]


def test_events_by_age_have_no_dates_for_steps_or_repeats():
    fleet = study_of(by_age({"A": np.r_[spread(3, 0, 50), spread(40, 50, 100)]}, {"A": 100})).fleet
    assert fleet.trend.verdict == ["rising"]
    assert np.isnat(fleet.trend.steps.date).all() and np.isnan(fleet.patterns.repeats.count).all()
