import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import fielddata
from tests.systems.models import alone, copies, relative, solve

LAWS = [
    ({"weibull": {"shape": 0.1, "scale": 50}}, stats.weibull_min(0.1, scale=50)),
    ({"weibull": {"shape": 0.3, "scale": 50}}, stats.weibull_min(0.3, scale=50)),
    ({"weibull": {"shape": 60, "scale": 1e9}}, stats.weibull_min(60, scale=1e9)),
    ({"lognormal": {"mu": -3, "sigma": 3}}, stats.lognorm(3, scale=math.exp(-3))),
    ({"gamma": {"mean": 1000, "sd": 400}}, stats.gamma(6.25, scale=160)),
    ({"normal": {"mean": "10d", "sd": "2min"}}, stats.norm(240, 1 / 30)),
    ({"exponential": {"mean": 7}}, stats.expon(scale=7)),
]


@pytest.mark.parametrize(("element", "law"), LAWS)
def test_one_element_has_the_figures_of_its_law_in_scipy(element, law):
    at = law.ppf(0.3)
    result = alone(element, at)
    assert (result.reliability.value, result.density.value) == relative((0.7, law.pdf(at)))
    assert (result.mttf.value, result.gamma_life.value) == relative((law.mean(), law.ppf(0.1)), 1e-8)


def test_lives_ten_orders_apart_are_integrated_together():
    result = solve({"a": {"mtbf": 1e-3}, "b": {"mtbf": 1e7}}, pair={"parallel": ["a", "b"]})
    assert result.mttf.value == relative(1e7 + 1e-3 - 1 / (1e3 + 1e-7))


def test_factors_act_together():
    element = {"weibull": {"shape": 2, "scale": 100}, "sudden_rate": 0.002, "rate_factor": 1.5, "duty": 0.5}
    result = alone({**element, "load_ratio": 2, "load_exponent": 2}, 30)

    def survival(t):
        return math.exp(-1.5 * ((4 * 0.5 * t / 100) ** 2 + 0.002 * 0.5 * t))

    assert result.reliability.value == relative(survival(30))
    assert result.hazard.value == relative(1.5 * (2 * 0.02**2 * 30 + 0.001))
    assert result.mttf.value == relative(integrate.quad(survival, 0, np.inf)[0])


def test_an_element_ages_only_within_its_working_interval():
    elements = {"a": {"rate": 0.1, "works_between": [2, 5]}, "b": {"rate": 0.01}}
    result = solve(elements, line={"series": ["a", "b"]})
    table = result.at([1, 3, 9])
    assert list(table["reliability"]) == relative(np.exp([-0.01, -0.13, -0.39]))
    assert list(table["hazard"]) == relative([0.01, 0.11, 0.01])
    pieces = -math.expm1(-0.02) / 0.01 + math.exp(-0.02) * -math.expm1(-0.33) / 0.11 + math.exp(-0.35) / 0.01
    assert result.mttf.value == relative(pieces, 1e-8)


def test_machines_that_take_turns_have_the_weighted_rate():
    result = solve({"a": {"rate": 0.01}, "b": {"rate": 0.05}}, 10, rota={"turns": ["a", "b"], "shares": [0.75, 0.25]})
    assert (result.hazard.value, result.mttf.value) == relative((0.02, 50))


def test_a_mix_of_laws():
    result = alone({"mix": [{"share": 0.3, "mtbf": 10}, {"share": 0.7, "mtbf": 1000}], "mttr": 7}, 10)
    assert result.reliability.value == relative(0.3 * math.exp(-1) + 0.7 * math.exp(-0.01))
    assert (result.mttf.value, result.availability.value) == relative((703, 703 / 710))


def test_trials_drawn_from_a_lot_are_hypergeometric():
    result = alone({"trials": {"count": 8, "lot": 30, "defective": 5, "fails_at": 2}})
    assert list(result.trials["probability"]) == approx(stats.hypergeom(30, 5, 8).pmf(range(9)))
    assert result.failure_probability.value == approx(stats.hypergeom(30, 5, 8).sf(1))


def test_what_cannot_be_known_is_unknown_with_its_reason():
    elements = {"valve": {"reliability": 0.95}, "pump": {"mtbf": 100, "mttr": 1}}
    data = solve(elements, pair={"parallel": ["valve", "pump"]}).to_dict()
    assert [data[name] for name in ("reliability", "mttf", "gamma_life", "availability")] == [None] * 4
    assert "--at" in data["unknown"]["reliability"]
    assert "never fails" in data["unknown"]["mttf"]
    assert "valve" in data["unknown"]["availability"]
    assert "mttr" in alone({"mtbf": 5}).to_dict()["unknown"]["availability"]
    assert alone({"weibull": {"shape": 0.5, "scale": 1}}, 0).hazard.value is None


def test_a_fixed_chance_in_series_counts_at_the_start():
    result = solve({"valve": {"reliability": 0.8}, "pump": {"mtbf": 100}}, line={"series": ["valve", "pump"]})
    assert result.mttf.value == relative(80)
    assert result.gamma_life.value is None
    assert "fixed_chances" in list(result.warnings["code"])


def test_a_wide_normal_law_is_warned_of():
    assert "negative_times" in list(copies({"normal": {"mean": 10, "sd": 5}}, 2).warnings["code"])


def test_times_are_brought_to_the_unit_of_the_model():
    result = fielddata.system({"unit": "days", "elements": {"a": {"mtbf": 10, "mttr": "12h"}}}, at="1w")
    assert (result.reliability.value, result.availability.value) == relative((math.exp(-0.7), 10 / 10.5))
