"""Classroom problems, with answers computed independently by hand or with SciPy. Rates are per hour."""

import pytest
from pytest import approx

import fielddata
from tests.systems.models import alone, copies, printed, rates, solve

RATE = {"rate": 1e-3}
LINE = {"crusher": {"mtbf": 24}, "screen": {"mtbf": 56}, "belt": {"mtbf": 96}}


def chances(*values):
    return {f"e{i}": {"reliability": value} for i, value in enumerate(values, 1)}


def graph(transitions, down, **more):
    states = list(dict.fromkeys(state for source, goal, _ in transitions for state in (source, goal)))
    listed = [{"from": source, "to": goal, "rate": rate} for source, goal, rate in transitions]
    return fielddata.system({"blocks": {"g": {"states": states, "transitions": listed, "down": down}}}, **more)


def test_series():
    elements = rates(7, 5, 4, 6, 4, times=1e-5)
    result = solve(elements, line={"series": list(elements)})
    assert result.mttf.value == printed(3846.15)
    assert list(result.at([100, 1000])["reliability"]) == printed([0.974335, 0.771052])


def test_series_parallel():
    result = solve(
        rates(0.26, 0.36, 0.46, 0.56, 0.66, 0.76, times=1e-3),
        180,
        upper={"series": ["e2", "e3"]},
        lower={"series": ["e4", "e5"]},
        middle={"parallel": ["upper", "lower"]},
        line={"series": ["e1", "middle", "e6"]},
    )
    assert result.reliability.value == printed(0.809752)
    assert result.density.value == printed(1.05390e-3)
    assert result.mttf.value == printed(663.109)


def test_bridge():
    paths = [["in", "e1"], ["e1", "e4"], ["e4", "out"], ["in", "e2"], ["e2", "e5"], ["e5", "out"]]
    result = solve(
        rates(0.36, 0.56, 0.76, 0.96, 1.16, 1.36, times=1e-3),
        170,
        bridge={"links": paths + [["e3", name] for name in ("e1", "e2", "e4", "e5")]},
        line={"series": ["bridge", "e6"]},
    )
    assert result.reliability.value == printed(0.766226)
    assert result.hazard.value == printed(1.75489e-3)
    assert result.mttf.value == printed(493.764)


def test_general_against_separate_duplication():
    result = solve(chances(0.95, 0.9, 0.85), chain={"series": ["e1", "e2", "e3"]})
    doubled = result.redundancy.query("fold == 2").set_index("scheme")["reliability"]
    assert result.reliability.value == printed(0.72675)
    assert doubled.to_dict() == printed({"general": 0.925334, "separate": 0.965306})
    assert result.mttf.value is None


def test_one_then_a_pair_as_blocks_and_as_a_graph():
    blocks = solve(rates(0.5e-3, 1.5e-3, 1.5e-3), 120, pair={"parallel": ["e2", "e3"]}, line={"series": ["e1", "pair"]})
    states = graph([("both", "one", 3e-3), ("both", "down", 0.5e-3), ("one", "down", 2e-3)], ["down"], at=120)
    for result in (blocks, states):
        assert result.reliability.value == printed(0.916209)
        assert result.mttf.value == printed(714.286)


def test_series_given_by_mtbf():
    elements = {f"m{mtbf}": {"mtbf": mtbf} for mtbf in (45, 52, 80, 70, 100, 200)}
    result = solve(elements, "460min", line={"series": list(elements)})
    assert result.mttf.value == printed(12.0136)
    assert result.reliability.value == printed(0.528262)


def test_reserves_behind_switches():
    elements = chances(0.8, 0.95, 0.85)
    first, last = ({"standby": [name], "copies": 2, "switch": 0.9} for name in ("e1", "e3"))
    reserved = solve(elements, first=first, last=last, line={"series": ["first", "e2", "last"]})
    assert reserved.failure_probability.value == printed(0.134812)
    assert solve(elements, line={"series": list(elements)}).failure_probability.value == printed(0.354)


def test_four_lines():
    line = {"series": list(LINE)}
    one = solve(LINE, 4, line=line)
    assert (one.mttf.value, one.reliability.value) == printed((14.2979, 0.755964))
    any_one = solve(LINE, 4, line=line, shop={"parallel": ["line"], "copies": 4})
    assert list(any_one.capacity["capacity"]) == [0, 1, 2, 3, 4]
    assert list(any_one.capacity["probability"]) == approx([0.003547, 0.043946, 0.204203, 0.421713, 0.326591], abs=6e-7)
    assert any_one.mttf.value == printed(29.7872)
    three = solve(LINE, 4, line=line, shop={"parallel": ["line"], "copies": 4, "need": 3})
    assert (three.reliability.value, three.mttf.value) == printed((0.748304, 8.34043))


def test_four_lines_with_the_fourth_cold():
    result = solve(LINE, 4, line={"series": list(LINE)}, shop={"standby": ["line"], "copies": 4, "need": 3})
    assert (result.reliability.value, result.mttf.value) == printed((0.794606, 9.53191))


@pytest.mark.parametrize(
    ("count", "keys", "at", "reliability", "mttf"),
    [
        pytest.param(3, {}, 1000, 0.919699, 3000, id="two cold reserves"),
        pytest.param(2, {"dormancy": 0.2}, 1000, 0.701306, 1833.33, id="warm"),
        pytest.param(2, {"switch": 0.9}, 1000, 0.698971, 1900, id="switch"),
        pytest.param(4, {"need": 3}, 200, 0.878099, 666.667, id="sliding"),
        pytest.param(2, {"kind": "parallel", "survivor_factors": [3]}, 500, 0.657378, 833.333, id="load sharing"),
    ],
)
def test_reserves(count, keys, at, reliability, mttf):
    result = copies(RATE, count, at, **keys)
    assert (result.reliability.value, result.mttf.value) == printed((reliability, mttf))


def test_normal_life_with_a_cold_reserve():
    assert copies({"normal": {"mean": 1000, "sd": 200}}, 2, 1800).reliability.value == printed(0.76025)


def test_sudden_with_gradual_failure():
    result = copies({"normal": {"mean": 10000, "sd": 1000}, "sudden_rate": 5e-6}, 10, kind="series")
    assert list(result.at([7000, 9000])["reliability"]) == printed([0.695233, 0.113320])


def test_buffer():
    elements = {"crusher": {"mtbf": 50, "mttr": 2}, "mill": {"mtbf": 100}}
    result = solve(elements, upstream={"series": ["crusher"], "buffer": 3}, line={"series": ["upstream", "mill"]})
    assert result.mttf.value == printed(69.1439)


def test_branches_for_a_target():
    ways = solve(chances(0.8), ask={"target": 0.999}).targets.set_index("scheme")
    assert ways.loc["general", "fold"] == 5
    assert ways.loc["general", "reached"] == approx(1 - 0.2**5)


@pytest.mark.parametrize(("ratio", "part", "divisor"), [(1.25, "shaft", 7.4506), (2, "ball_bearing", 8)])
def test_load(ratio, part, divisor):
    law = {"weibull": {"shape": 2, "scale": 5000}}
    loaded = alone({**law, "load_ratio": ratio, "load_exponent": part})
    assert alone(law).mttf.value / loaded.mttf.value == printed(divisor)


def test_availability_of_one_element():
    result = alone({"rate": 0.01, "mttr": 10}, 10)
    assert (result.availability_at.value, result.availability.value) == printed((0.939352, 0.909091))


def test_three_working_and_one_cold_with_one_crew():
    assert copies({"rate": 0.01, "mttr": 4}, 4, need=3, crews=1).availability.value == printed(0.987306)


def test_repaired_cold_duplicate_as_a_block_and_as_a_graph():
    ask = {"between": (0, 100)}
    moves = [("good", "reserve", 0.01), ("reserve", "good", 0.1), ("reserve", "down", 0.01), ("down", "reserve", 0.1)]
    for result in (copies({"rate": 0.01, "mttr": 10}, 2, 20, crews=1, ask=ask), graph(moves, ["down"], at=20, **ask)):
        assert list(result.states["probability"]) == approx([0.916284, 0.078257, 0.005459], abs=6e-7)
        assert list(result.states["limit"]) == approx([0.900901, 0.090090, 0.009009], abs=6e-7)
        assert result.states["time_spent"][1] == printed(8.12456)
        assert result.mttf.value == printed(1200)


@pytest.mark.parametrize(
    ("each", "counts"),
    [
        ([0.1, 0.2, 0.3, 0.4], [0.3024, 0.4404, 0.2144, 0.0404, 0.0024]),
        ([0.1, 0.2, 0.2, 0.4], [0.3456, 0.4416, 0.1816, 0.0296, 0.0016]),
    ],
)
def test_unequal_chances_as_trials_and_as_parallel_elements(each, counts):
    assert list(alone({"trials": {"chances": each}}).trials["probability"]) == approx(counts)
    elements = {f"e{i}": {"failure_probability": chance} for i, chance in enumerate(each)}
    assert list(solve(elements, all={"parallel": list(elements)}).capacity["probability"]) == approx(counts[::-1])


@pytest.mark.parametrize(("lumps", "survives"), [(5, 0.632813), (10, 0.244025)])
def test_a_drive_trips_on_the_second_overload(lumps, survives):
    assert alone({"trials": {"count": lumps, "chance": 0.25, "fails_at": 2}}).reliability.value == printed(survives)


def test_plunger_pairs():
    result = alone({"trials": {"count": 17, "chance": 1 / 17, "fails_at": 2}})
    assert result.failure_probability.value == printed(0.264128)


def test_mix_of_suppliers():
    mix = [{"share": share, "reliability": p} for share, p in (("50%", 0.8), (0.3, 0.9), (0.2, 0.95))]
    assert alone({"mix": mix}).reliability.value == printed(0.86)
