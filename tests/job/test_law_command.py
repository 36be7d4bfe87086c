"""``fielddata law`` on classroom problems, with answers computed by SciPy."""

import pytest
from pytest import approx

from tests.job.running import as_json, codes, refusal, run

WEAR = ("law", "--mean", 1000, "--mechanism", "wear", "--at", 800)


@pytest.mark.parametrize(
    ("sd", "law", "parameters", "reliability", "life"),
    [(200, "normal", [1000, 200], 0.84134, 743.69), (400, "gamma", [6.25, 160], 0.65606, 533.70)],
)
def test_wear(sd, law, parameters, reliability, life):
    found = as_json(*WEAR, "--sd", sd)
    assert (found["law"], found["cv"], list(found["parameters"].values())) == (law, sd / 1000, parameters)
    assert (found["reliability"], found["gamma_life"]) == approx((reliability, life), 1e-5)


def test_the_other_laws_at_the_same_moments():
    laws = as_json(*WEAR, "--sd", 400)["laws"]
    assert laws["weibull"]["parameters"] == approx({"shape": 2.69562, "scale": 1124.56}, 1e-5)
    assert laws["lognormal"]["parameters"] == approx({"mu": 6.83355, "sigma": 0.385253}, 1e-5)


def test_a_normal_law_with_negative_lives_is_warned_of():
    found = as_json(*WEAR, "--sd", 400, "--law", "normal")
    assert found["reliability"] == approx(0.69146, 1e-5)
    assert codes(found) == {"negative_lives"}
    assert "0.62%" in found["warnings"][0]["message"]


def test_the_mean_that_a_gamma_percent_life_needs():
    assert as_json("law", "--gamma-life", 1000, "--sd", 200)["mean"] == approx(1256.31, abs=0.005)


def test_sudden_failures_need_no_scatter_and_spans_may_carry_units():
    found = as_json("law", "--mean", "10d", "--mechanism", "sudden", "--at", "240h")
    assert (found["unit"], found["reliability"]) == ("h", approx(0.3678794))


def test_the_result_can_be_saved(tmp_path):
    assert run(*WEAR, "--sd", 400, "-o", tmp_path / "law.xlsx", "-o", tmp_path / "law.html").exit_code == 0
    assert "533.7" in (tmp_path / "law.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--mean", 5], "--sd"),
        (["--sd", 5], "--mean"),
        (["--mean", -5, "--sd", 1], "positive"),
        (["--mean", 1, "--sd", 999], "same unit"),
    ],
)
def test_refusals(options, said):
    assert said in refusal("law", *options)
