"""Reserves without repair, against closed forms and a simulation written from the rules alone."""

import math
import random

import numpy as np
import pytest
from scipy import stats

from tests.systems.models import assert_within_stated_error, copies, disguised, relative, solve


def simulated_life(rng, draw_lives, need, dormancy=0.0, switch=1.0, factors=None):
    """Time to failure, following each member's remaining life from one failure to the next."""
    lives = draw_lives(rng)
    working, waiting = (lives, []) if factors else (lives[:need], lives[need:])
    now = 0.0
    for pace in [1.0, *factors] if factors else iter(lambda: 1.0, None):
        working.sort()
        used = working.pop(0)
        now += used / pace
        working = [life - used for life in working]
        waiting = [life - dormancy * used for life in waiting if life > dormancy * used]
        while len(working) < need and waiting:
            reserve = waiting.pop(0)
            working += [reserve] * (rng.random() < switch)
        if len(working) < need:
            break
    return now


UNLIKE = {
    "a": {"weibull": {"shape": 2.5, "scale": 100}},
    "b": {"lognormal": {"mu": 4, "sigma": 0.8}},
    "c": {"gamma": {"shape": 0.7, "scale": 200}},
    "d": {"mtbf": 150},
}


def unlike_lives(rng):
    return [
        rng.weibullvariate(100, 2.5),
        rng.lognormvariate(4, 0.8),
        rng.gammavariate(0.7, 200),
        rng.expovariate(1 / 150),
    ]


@pytest.mark.parametrize(
    ("rules", "method"),
    [
        ({"need": 1}, "convolution"),
        ({"need": 1, "dormancy": 0.4, "switch": 0.8}, "convolution"),
        ({"need": 2, "dormancy": 0.3, "switch": 0.7}, "simulation"),
        ({"need": 2, "dormancy": 1.0, "switch": 0.7}, None),
        ({"need": 2, "factors": [1.5, 4]}, "simulation"),
    ],
)
def test_unlike_members_match_an_independent_simulation(rules, method):
    rng, count = random.Random(1), 20_000
    lives = np.array([simulated_life(rng, unlike_lives, **rules) for _ in range(count)])
    block = {"standby": list(UNLIKE), **rules}
    if "factors" in rules:
        block = {"parallel": list(UNLIKE), "need": rules["need"], "survivor_factors": rules["factors"]}
    result = solve(UNLIKE, group=block)
    shares = np.array([0.02, 0.2, 0.5, 0.9])
    found = 1 - result.at(np.quantile(lives, shares))["reliability"].to_numpy()
    assert (abs(found - shares) < 4 * np.sqrt(shares * (1 - shares) / count)).all()
    assert abs(result.mttf.value - lives.mean()) < 4 * lives.std() / count**0.5
    assert list(result.to_dict()["methods"]) == [method] * bool(method)


def test_unlike_constant_rates_match_an_independent_simulation():
    means, rng, count = (100, 30, 250, 60), random.Random(2), 20_000
    rules = {"need": 2, "dormancy": 0.3, "switch": 0.7}
    lives = np.array(
        [simulated_life(rng, lambda r: [r.expovariate(1 / m) for m in means], **rules) for _ in range(count)]
    )
    elements = {f"m{mean}": {"mtbf": mean} for mean in means}
    result = solve(elements, np.median(lives), group={"standby": list(elements), **rules})
    assert abs(result.reliability.value - 0.5) < 4 * 0.5 / count**0.5
    assert abs(result.mttf.value - lives.mean()) < 4 * lives.std() / count**0.5
    assert result.to_dict()["methods"] == {}


@pytest.mark.parametrize(("shape", "count"), [(0.3, 3), (2.5, 2), (4, 6), (900, 2)])
def test_cold_gamma_lives_add_up_to_a_gamma_life(shape, count):
    law = stats.gamma(shape * count, scale=10)
    result = copies({"gamma": {"shape": shape, "scale": 10}}, count, law.ppf(0.2))
    assert_within_stated_error(result, "reliability", 0.8, at_most=1e-6)
    assert_within_stated_error(result, "mttf", law.mean(), at_most=1e-6 * law.mean())
    assert result.density.value == relative(law.pdf(law.ppf(0.2)), 1e-5)
    assert result.at(law.isf(1e-9))["reliability"][0] == relative(1e-9, 1e-4)


def test_steep_laws_are_not_missed_between_nodes():
    result = copies({"normal": {"mean": 1000, "sd": 10}}, 3, 3010)
    assert_within_stated_error(result, "reliability", stats.norm(3000, 10 * 3**0.5).sf(3010), at_most=1e-6)
    assert result.mttf.value == relative(3000, 1e-7)


def test_a_reserve_may_be_a_block_with_reserves_of_its_own():
    pair = {"standby": ["a"], "copies": 2}
    result = solve({"a": {"rate": 1}}, 3, pair=pair, pairs={"standby": ["pair"], "copies": 2})
    assert result.reliability.value == relative(stats.gamma(4).sf(3), 1e-7)


def test_a_fixed_chance_inside_a_reserve_is_a_failure_to_start():
    elements = {"main": {"rate": 1}, "starter": {"reliability": 0.9}, "engine": {"rate": 1}}
    result = solve(elements, 1, spare={"series": ["starter", "engine"]}, power={"standby": ["main", "spare"]})
    assert (result.reliability.value, result.mttf.value) == relative((1.9 / math.e, 1.9), 1e-7)


@pytest.mark.parametrize("keys", [{"dormancy": 0.2}, {"dormancy": 0.5, "switch": 0.9}])
def test_convolution_agrees_with_the_markov_chain(keys):
    exact, general = (copies(element, 3, 1500, **keys) for element in ({"rate": 1e-3}, disguised(1e-3)))
    assert_within_stated_error(general, "reliability", exact.reliability.value, at_most=1e-7)
    assert general.hazard.value == relative(exact.hazard.value, 1e-6)


def test_small_failure_probabilities_survive_every_method():
    assert copies({"rate": 1e-10}, 3, 1).failure_probability.value == relative(1e-30 / 6)
    assert copies(disguised(1e-6), 2, 1).failure_probability.value == relative(0.5e-12, 1e-5)
    assert copies(disguised(1e-4), 3, 1).failure_probability.value == relative(1e-12 / 6, 1e-3)
    sliding = copies(disguised(1e-6), 4, 1, need=3)
    assert_within_stated_error(sliding, "failure_probability", 4.5e-12, at_most=1e-12)


def test_the_error_of_a_simulation_holds_beyond_its_longest_lives():
    assert_within_stated_error(copies(disguised(1), 4, 7, need=3), "reliability", 22 * math.exp(-21), at_most=1e-4)


def test_load_sharing_by_a_load_exponent():
    # With one of two down the load doubles, and a ball bearing then ages 2³ times as fast.
    assert copies({"rate": 1}, 2, kind="parallel", load_exponent="ball_bearing").mttf.value == relative(1 / 2 + 1 / 8)


def test_simulation_is_seeded():
    first, again, other = (copies(disguised(1), 3, need=2, ask={"seed": s}).at(1)["reliability"][0] for s in (0, 0, 1))
    assert first == again != other
