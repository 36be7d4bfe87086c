"""Which machines a plan provides for, and what it makes of parts that cannot be told apart."""

import numpy as np
import pandas as pd
import pytest

from tests.planning.plants import (
    OPENED,
    TEN,
    YEAR,
    codes,
    log_of,
    plan_of,
    register_of,
    steady_log,
    steady_plan,
    window,
)


def expected(plan, part):
    return plan.order.table.set_index("part")["expected"][part]


def test_machines_about_to_retire_are_provided_for_until_then():
    retired = [OPENED + pd.Timedelta(hours=1.25 * YEAR)] * 8 + [pd.NaT] * 2
    plan = steady_plan(assets=register_of(10).assign(retired=retired))
    assert plan.groups["expected"].iloc[-1] == pytest.approx(8 * 0.25 + 2)


def test_a_catalogue_part_is_planned_for_the_machines_that_the_list_gives_it():
    parts = pd.DataFrame({"part": ["G", "S"], "component": ["gear", "seal"], "machines": 3, "MTBF, h": YEAR})
    plan = steady_plan(parts=parts)
    assert (expected(plan, "G"), expected(plan, "S")) == pytest.approx((3, 10))
    assert "S" in codes(plan)["machines_differ"]


def test_a_catalogue_mtbf_in_hours_serves_a_log_measured_in_kilometres():
    log = steady_log(**{"odometer, km": 50 * TEN * YEAR}).assign(asset="M0")
    parts = pd.DataFrame({"part": ["G"], "component": "gear", "MTBF, h": 2000})
    assert expected(steady_plan(log, parts=parts), "G") == pytest.approx(10 * YEAR / 2000)


def test_a_life_table_provides_for_all_the_positions_that_the_list_gives():
    table = pd.DataFrame({"hours": [100, 300, 600], "status": ["failed", "failed", "suspended"]})
    parts = pd.DataFrame({"part": ["B"], "machines": 10, "per machine": 4})
    assert expected(plan_of(table, parts=parts, horizon=1000), "B") == pytest.approx(40 * 2)


def test_new_parts_without_positions_are_not_taken_for_a_trend():
    random = np.random.default_rng(4)
    times = (6000 * random.weibull(3, (200, 40, 12))).cumsum(axis=2)
    need = np.quantile(((times > YEAR) & (times <= 2 * YEAR)).sum(axis=(1, 2)), 0.95)
    seen = times[0] < YEAR
    log = log_of([f"M{position // 4}" for position in np.nonzero(seen)[0]], times[0][seen])
    fleet = {"assets": register_of(10, born=OPENED), **window()}
    parts = pd.DataFrame({"part": ["S"], "component": "seal", "per machine": 4})
    assert need <= plan_of(log, parts=parts, **fleet).groups["recommended"].iloc[-1] < 1.5 * need
    assert "holds several" in str(plan_of(log, **fleet).groups["reason"].iloc[-1])


def test_a_life_table_gets_advice_to_buy_only_for_a_horizon_that_was_asked_for():
    table = pd.DataFrame({"hours": [700, 800, 900, 950, 1000], "failed": [1, 1, 1, 1, 0], "count": [1, 1, 1, 1, 90]})
    assert [finding.code for finding in plan_of(table, horizon="1y").findings] == ["poisson_too_few"]
    assert plan_of(table).findings == ()
