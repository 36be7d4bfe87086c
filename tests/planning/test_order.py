"""The parts list: matching, quantities to order, kits, and what the reader is told."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fielddata.notices import InputError
from tests.planning.plants import YEAR, back_tested, codes, log_of, register_of, steady_log, steady_plan, window

SEALS = stats.nbinom(10.5, 0.5)  # next year's demand after ten failures in a year


def parts(*rows):
    return pd.DataFrame([{"part": "S-1", "component": "seal", "on hand": 0, **row} for row in rows])


def line(plan, name="S-1"):
    return plan.order.table.set_index("part").loc[name]


def test_order_cost_chance_fill_rate_and_reorder_point():
    row = {"on hand": 3, "on order": 2, "pack size": 5, "price": 40, "lead time, days": 73}
    found, fifth = line(steady_plan(parts=parts(row))), stats.nbinom(10.5, 1 / 1.2)
    assert (found["recommended"], found["order"], found["cost"]) == (19, 15, 600)
    assert found["chance"] == pytest.approx(SEALS.cdf(20))
    assert found["fill_rate"] == pytest.approx(SEALS.sf(np.arange(20)).sum() / 10.5)
    assert found["reorder_point"] == fifth.ppf(0.95)
    assert found["chance_until_delivery"] == pytest.approx(fifth.cdf(5))


def test_own_service_level_and_ample_stock():
    found = line(steady_plan(parts=parts({"service level, %": 99, "on hand": 40})))
    assert (found["poisson"], found["recommended"], found["order"]) == (18, SEALS.ppf(0.99), 0)


def test_stock_that_will_not_last_until_delivery_is_a_finding():
    plan = steady_plan(parts=parts({"on hand": 1, "lead time, days": 120}))
    assert [finding.code for finding in plan.findings] == ["stock_runs_out"]


@pytest.mark.parametrize("rows", [[{}], [{"type": "pump"}, {"type": "FAN"}], [{}, {"type": "pump"}]])
def test_one_part_for_two_types_pools_their_demand(rows):
    log = pd.concat([steady_log(), steady_log("F")], ignore_index=True)
    assets = pd.concat([register_of(10), register_of(10, "fan", prefix="F")], ignore_index=True)
    plan = steady_plan(log, assets=assets, parts=parts(*rows))
    assert len(plan.order.table) == 1
    assert (line(plan)["poisson"], line(plan)["recommended"]) == (28, stats.nbinom.ppf(0.95, 21, 0.5))


def test_bolts_go_with_their_seal():
    plan = steady_plan(parts=parts({"per machine": 1}, {"part": "Bolt", "per machine": 6}))
    assert plan.order.table["recommended"].tolist() == [19, 6 * 19]
    assert "parts_share_component" in codes(plan)


def test_a_part_without_a_component_is_found_by_its_name():
    assert line(steady_plan(parts=pd.DataFrame({"part": ["Seal"], "on hand": [4]})), "Seal")["order"] == 15


def test_a_machine_s_failures_are_not_charged_to_each_of_its_parts():
    log, listed = steady_log().drop(columns="component"), pd.DataFrame({"part": ["A", "B"], "on hand": 0})
    assert line(steady_plan(log, parts=listed[:1]), "A")["order"] == 19
    for source in (log, steady_log()):
        plan = steady_plan(source, parts=listed)
        assert np.isnan(line(plan, "A")["order"]) and "A, B" in codes(plan)["parts_unmatched"]


def test_history_beats_the_catalogue_which_serves_only_parts_without_one():
    shaft = {"part": "Shaft", "component": "shaft", "type": "pump", "per machine": 2, "MTBF, h": 11_680}
    plan = steady_plan(parts=parts({"MTBF, h": 1e6}, shaft))
    assert line(plan)["recommended"] == 19
    assert line(plan, "Shaft")[["expected", "recommended", "method"]].tolist() == [pytest.approx(15), 22, "catalogue"]


def test_unmatched_parts_and_components_are_reported():
    log = pd.concat([steady_log(), log_of(["M1"], [100], "valve")], ignore_index=True)
    rows = {"part": "Never", "component": "casing", "type": "pump"}, {"part": "Lost", "type": "crane"}
    plan = steady_plan(log, parts=parts({}, *rows))
    said = codes(plan)
    assert "Never" in said["parts_never_used"] and "Lost" in said["parts_unmatched"]
    assert "valve" in said["components_unlisted"]
    assert line(plan, "Never")[["poisson", "recommended"]].tolist() == [0, 2]
    assert np.isnan(line(plan, "Lost")["order"])
    assert plan.order.chosen.chance == pytest.approx(SEALS.cdf(19) * stats.nbinom.cdf(2, 0.5, 0.5))


def test_a_rotable_needs_a_pool_and_not_a_year_of_demand():
    plan = steady_plan(parts=parts({"turnaround, days": 36.5}, {"part": "Plain"}))
    found = line(plan)
    assert found["poisson_pool"] == stats.poisson.ppf(0.95, 1) == 3
    assert 3 < found["pool"] == found["order"] < 8 and line(plan, "Plain")["order"] == 19
    assert found["fill_rate"] == pytest.approx(stats.nbinom.cdf(found["pool"] - 1, 10.5, 1 / 1.1))


KIT = parts(
    {"price": 30, "pack size": 2, "on hand": 5},
    {"part": "A", "component": "a", "MTBF, h": 30_000, "price": 200, "on hand": 1},
    {"part": "B", "component": "b", "MTBF, h": 90_000, "price": 75},
    {"part": "No price", "component": "c", "MTBF, h": 87_600},
)


def every_kit():
    orders = np.array(list(itertools.product(range(0, 40, 2), range(14), range(10))))
    chances = SEALS.cdf(5 + orders[:, 0]) * stats.poisson.cdf(3, 1)
    chances *= stats.poisson.cdf(1 + orders[:, 1], 2.92) * stats.poisson.cdf(orders[:, 2], 87.6 / 90)
    return orders, orders @ [30, 200, 75], chances


@pytest.mark.parametrize("budget", [0, 700, 1234, 2000])
def test_the_order_follows_the_best_kit_for_the_budget(budget):
    (orders, costs, chances), plan = every_kit(), steady_plan(parts=KIT, budget=budget)
    best = np.where(costs <= budget, chances, 0).argmax()
    assert plan.order.table["order"].tolist() == [*orders[best], 3]
    assert (plan.order.chosen.cost, plan.order.chosen.chance) == (costs[best], pytest.approx(chances[best]))
    assert "price_not_given" in codes(plan) and ("budget_too_small" in codes(plan)) == (budget == 0)


def test_the_cheapest_kit_for_a_target_unless_the_budget_forbids_it():
    _, costs, chances = every_kit()
    assert steady_plan(parts=KIT, kit_target=90).order.chosen.cost == costs[chances >= 0.9].min()
    capped, beyond = steady_plan(parts=KIT, kit_target=90, budget=900), steady_plan(parts=KIT, kit_target=99)
    assert (capped.order.chosen.aim, beyond.order.chosen.aim) == ("budget", "service")
    assert "kit_target_missed" in codes(capped) and "kit_target_missed" in codes(beyond)


def test_a_budget_without_prices_is_refused():
    with pytest.raises(InputError, match="price"):
        steady_plan(budget=100)


def three_years(last_year):
    """Ten failures in each of two years, and then these, on ten machines."""
    first = np.random.default_rng(3).uniform(0, 2 * YEAR, 20)
    hours = np.r_[first, 2 * YEAR + np.linspace(50, YEAR - 50, last_year)]
    log = log_of([f"M{n}" for n in np.random.default_rng(5).integers(10, size=len(hours))], hours)
    return back_tested(log, assets=register_of(10), **window(3 * YEAR))


def test_the_back_test_plans_from_the_earlier_part_alone():
    calm, stormy = three_years(9), three_years(70)
    wanted = [15, stats.nbinom.ppf(0.95, 20.5, 2 / 3)]
    assert calm.back_test.table[["poisson", "recommended", "used"]].to_numpy().tolist() == [[*wanted, 9]]
    assert stormy.back_test.table[["poisson", "recommended", "used"]].to_numpy().tolist() == [[*wanted, 70]]
    assert (calm.back_test.sufficed(), stormy.back_test.sufficed()) == (1, 0)


def test_a_long_log_is_back_tested_on_some_of_its_machines(monkeypatch):
    monkeypatch.setattr("fielddata.analysis.spares._MOST_ROWS", 45)
    test, machines = three_years(70).back_test, np.random.default_rng(5).integers(10, size=90)
    assert (test.machines, test.fleet) == (5, 10)
    assert test.table["used"].tolist() == [np.count_nonzero(machines[20:] % 2 == 0)]


def test_a_back_test_that_goes_badly_is_a_warning():
    hours = np.r_[np.random.default_rng(3).uniform(0, 2 * YEAR, 6), np.linspace(2.05, 2.95, 25) * YEAR]
    logs = [log_of([f"M{n % 10}" for n in range(31)], hours + shift, f"part {shift}") for shift in range(3)]
    plan = back_tested(pd.concat(logs, ignore_index=True), assets=register_of(10), **window(3 * YEAR))
    assert "0 of 3" in codes(plan)["back_test_failed"]
