"""Availability, Markov graphs and buffers, against linear algebra, closed forms and an independent simulation."""

import math
import random

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, linalg, stats

import fielddata
from tests.systems.models import alone, assert_within_stated_error, copies, disguised, relative, solve


def graph_of(rates, down, start=None, **asked):
    names = [f"s{i}" for i in range(len(rates))]
    moves = [{"from": names[i], "to": names[j], "rate": rate} for (i, j), rate in np.ndenumerate(rates) if rate]
    block = {"states": names, "transitions": moves, "down": [names[i] for i in down]}
    return fielddata.system({"blocks": {"g": block | ({"start": start} if start else {})}}, **asked)


@pytest.mark.parametrize("seed", range(8))
def test_random_graphs_match_the_matrix_exponential(seed):
    rng, size = np.random.default_rng(seed), 6
    rates = rng.exponential(size=(size, size)) * (rng.random((size, size)) < 0.4) + np.roll(np.eye(size), 1, axis=1)
    np.fill_diagonal(rates, 0)
    generator, start = rates - np.diag(rates.sum(1)), np.array([0.7, 0.3, 0, 0, 0, 0])
    result = graph_of(rates, [4, 5], {"s0": 0.7, "s1": 0.3}, at=0.8, between=(0.5, 7))
    limit = linalg.null_space(generator.T)[:, 0]
    spent = integrate.quad_vec(lambda t: start @ linalg.expm(generator * t), 0.5, 7)[0]
    assert result.states["probability"].to_numpy() == relative(start @ linalg.expm(generator * 0.8))
    assert result.states["limit"].to_numpy() == relative(limit / limit.sum())
    assert result.states["time_spent"].to_numpy() == relative(spent, 1e-8)
    assert result.reliability.value == relative((start[:4] @ linalg.expm(generator[:4, :4] * 0.8)).sum())
    assert result.mttf.value == relative(start[:4] @ np.linalg.solve(-generator[:4, :4], np.ones(4)))


def test_a_graph_may_end_in_either_of_two_states():
    result = graph_of(np.array([[0, 1, 3], [0, 0, 0], [0, 0, 0]]), [2])
    assert list(result.states["limit"]) == approx([0, 0.25, 0.75])
    assert result.mttf.value is None
    assert graph_of(np.array([[0, 1], [0, 0]]), [1]).availability.value is None


def test_a_stiff_chain_keeps_its_digits():
    ratio = 1e-7
    result = copies({"rate": ratio, "mttr": 1}, 3, crews=1)
    assert result.unavailability.value == relative(ratio**3 / (1 + ratio + ratio**2 + ratio**3))
    assert result.mttf.value == relative(ratio**-3 + 2 * ratio**-2 + 3 / ratio, 1e-8)


@pytest.mark.parametrize(("crews", "stops"), [(1, True), (2, True), (2, False), (5, False)])
def test_crews_follow_the_birth_and_death_formula(crews, stops):
    weights = np.cumprod([1.0] + [(5 - n) * 0.2 / min(n + 1, crews) for n in range(3 if stops else 5)])
    element = {"rate": 0.1, "mttr": 2, "capacity": 10}
    result = copies(element, 5, kind="parallel", need=3, crews=crews, stop_when_down=stops)
    assert result.availability.value == relative(weights[:3].sum() / weights.sum())
    assert result.capacity.set_index("capacity")["limit"][40] == relative(weights[1] / weights.sum())


def test_a_crew_for_each_unlike_machine_makes_them_independent():
    elements = {"a": {"mtbf": 10, "mttr": 1}, "b": {"mtbf": 30, "mttr": 9}, "c": {"mtbf": 5, "mttr": 2}}
    result = solve(elements, machine={"series": ["a", "b"]}, pair={"parallel": ["machine", "c"], "crews": 2})
    assert result.unavailability.value == relative((0.4 / 1.4) * (2 / 7))


def test_a_failed_switch_costs_one_repair():
    # Good → (switch fails) down → good; good → on reserve → good, or → down → on reserve.
    rate, c = 0.1, 0.8
    weights = np.array([1, (1 - c) * rate, c * rate, c * rate**2])
    result = copies({"rate": rate, "mttr": 1}, 2, crews=1, switch=c)
    assert result.unavailability.value == relative(weights[[1, 3]].sum() / weights.sum())


def test_repair_counts_in_reliability_only_with_crews():
    result = copies({"rate": 0.01, "mttr": 10}, 2, kind="parallel")
    assert (result.mttf.value, result.mtbf.value, result.mttr.value) == relative((150, 600, 5))
    assert "no_repair_in_reliability" in list(result.warnings["code"])
    assert copies({"rate": 0.01, "mttr": 10}, 2, kind="parallel", crews=2).mttf.value == relative(650)


def test_a_series_that_stops_as_a_whole_has_the_sum_of_its_downtimes():
    elements = {"a": {"gamma": {"mean": 100, "sd": 30}, "mttr": 10}, "b": {"mtbf": 50, "mttr": 10}}
    result = solve(elements, line={"series": ["a", "b"], "stop_when_down": True})
    assert (result.availability.value, result.mtbf.value) == relative((1 / 1.3, 1 / 0.03))
    assert result.importance.set_index("name")["availability_criticality"]["b"] == relative(
        (1 / 1.1 - 1 / 1.3) / (0.3 / 1.3)
    )


def test_simulated_repair_agrees_with_the_markov_chain():
    def solved(life):
        elements = {"a": {**life(0.02), "mttr": 4}, "b": {**life(0.01), "mttr": 12}, "c": {**life(0.05), "mttr": 3}}
        group = {"standby": ["machine", "c"], "copies": 2, "need": 2, "dormancy": 0.3, "switch": 0.8, "crews": 1}
        return solve(elements, 60, machine={"series": ["a", "b"]}, group=group)

    exact, simulated = solved(lambda rate: {"rate": rate}).to_dict(), solved(disguised)
    assert exact["methods"] == {}
    for name in ("failure_probability", "mttf", "unavailability", "mtbf", "availability_at"):
        assert_within_stated_error(simulated, name, exact[name], at_most=0.03 * exact[name])


def test_a_wearing_cold_pair_matches_its_renewal_formulas():
    # Each cycle lasts max(life, repair), and ends in a stop if the life is the shorter.
    life, repair = stats.weibull_min(2.5, scale=100), stats.lognorm(0.6, scale=10)
    early = integrate.quad(lambda t: life.pdf(t) * repair.sf(t), 0, 500)[0]
    wait = integrate.quad(lambda t: life.cdf(t) * repair.sf(t), 0, 500)[0]
    element = {"weibull": {"shape": 2.5, "scale": 100}, "repair": {"lognormal": {"mu": math.log(10), "sigma": 0.6}}}
    result = copies(element, 2, crews=1)
    mttf, down = life.mean() * (1 + 1 / early), wait / (life.mean() + wait)
    assert_within_stated_error(result, "mttf", mttf, at_most=0.06 * mttf)
    assert_within_stated_error(result, "unavailability", down, at_most=0.1 * down)


def test_stops_too_rare_to_simulate_are_unknown_and_not_zero():
    result = copies({**disguised(0.01), "mttr": 0.01}, 4)
    assert result.unavailability.value is None
    assert result.mtbf.value is None
    assert result.availability.value == approx(1, abs=1e-8)


def test_times_too_unlike_to_simulate_are_refused_by_name():
    elements = {"quick": {**disguised(1), "mttr": 0.1}, "slow": {"mtbf": 1e6, "mttr": 1e5}}
    result = solve(elements, pair={"standby": ["quick", "slow"]})
    assert result.availability.value is None
    assert "“pair”" in result.to_dict()["unknown"]["availability"]


@pytest.mark.parametrize("at", [1e-3, 5, 120, 1e4, 1e9])
def test_the_renewal_equation_matches_a_chain_of_phases(at):
    # A gamma life of shape 2 is two exponential phases.
    generator = np.array([[-0.02, 0.02, 0], [0, -0.02, 0.02], [0.25, 0, -0.25]])
    down = linalg.expm(generator * min(at, 1e4))[0, 2]
    result = alone({"gamma": {"shape": 2, "scale": 50}, "mttr": 4}, at)
    assert 1 - result.availability_at.value == relative(down, 1e-5)


def test_availability_in_time_matches_an_independent_simulation():
    rng, times, count = random.Random(3), np.array([60.0, 100, 160, 300]), 20_000
    down = np.zeros(len(times))
    for _ in range(count):
        now = 0.0
        while now < times[-1]:
            failed = now + rng.weibullvariate(100, 5)
            now = failed + rng.lognormvariate(3, 0.5)
            down += (failed <= times) & (times < now)
    result = alone({"weibull": {"shape": 5, "scale": 100}, "repair": {"lognormal": {"mu": 3, "sigma": 0.5}}})
    assert (abs(1 - result.at(times)["availability"] - down / count) < 4 * np.sqrt(down) / count).all()


def test_a_buffer_hides_the_start_of_each_repair():
    repair = stats.lognorm(0.7, scale=math.e)
    result = copies({"mtbf": 50, "repair": {"lognormal": {"mu": 1, "sigma": 0.7}}}, 1, kind="series", buffer=3)
    felt = integrate.quad(repair.sf, 3, np.inf)[0]
    assert result.mttf.value == relative(50 / repair.sf(3))
    assert (result.unavailability.value, result.mttr.value) == relative(
        (felt / (50 + repair.mean()), felt / repair.sf(3))
    )


@pytest.mark.parametrize("at", [0.01, 40, 900])
def test_a_wearing_element_behind_a_buffer_is_renewed_by_hidden_stops(at):
    noticed, stops = math.exp(-1.5), np.arange(1, 400)
    failed = (stats.geom(noticed).pmf(stops) * stats.gamma(3 * stops, scale=20).cdf(at)).sum()
    result = copies({"gamma": {"shape": 3, "scale": 20}, "mttr": 2}, 1, at, "series", buffer=3)
    assert result.failure_probability.value == relative(failed, 1e-5)
    assert_within_stated_error(result, "mttf", 60 / noticed, at_most=0.01)


def test_a_buffer_that_hides_all_but_one_stop_in_a_trillion():
    result = copies({"gamma": {"shape": 3, "scale": 20}, "mttr": 1}, 1, 6e7, "series", buffer=math.log(1e12))
    assert (result.mttf.value, result.failure_probability.value) == relative((60e12, 1e-6), 1e-4)


def test_availability_behind_a_buffer_in_time():
    exact, general = (
        copies({**life, "mttr": 4}, 1, kind="series", buffer=3) for life in ({"rate": 0.02}, disguised(0.02))
    )
    down = math.exp(-0.75) * 0.02 / 0.27 * -math.expm1(-0.27 * 5)
    for result in (exact, general):
        assert list(1 - result.at([2, 8])["availability"]) == approx([0, down], abs=1e-7)
