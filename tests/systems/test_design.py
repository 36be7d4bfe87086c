"""Design answers against the models that they describe, written out in full."""

import itertools
import math

import pytest
from pytest import approx

import fielddata
from tests.systems.models import copies, relative, solve

ELEMENTS = {
    "feeder": {"mtbf": 400, "mttr": 2},
    "crusher": {"weibull": {"shape": 2, "scale": 150}, "mttr": 12},
    "screen": {"mtbf": 90, "mttr": 1},
}


def line(doubled=(), stops=False, ask=None):
    pairs = {f"{name}s": {"parallel": [name], "copies": 2} for name in doubled}
    members = [f"{name}s" if name in doubled else name for name in ELEMENTS]
    return solve(ELEMENTS, 50, ask=ask, **pairs, line={"series": members, "stop_when_down": stops})


@pytest.mark.parametrize("stops", [False, True])
def test_each_gain_is_that_of_the_model_with_the_element_doubled(stops):
    base = line(stops=stops)
    assert list(base.importance["name"]) == ["crusher", "screen", "feeder"]
    for row in base.importance.itertuples():
        doubled = line([row.name], stops)
        assert row.reliability_gain == relative(doubled.reliability.value - base.reliability.value)
        assert row.mttf_gain == relative(doubled.mttf.value - base.mttf.value, 1e-7)
        assert row.availability_gain == relative(doubled.availability.value - base.availability.value)


def test_separate_redundancy_is_the_model_with_every_element_doubled():
    row, doubled = line().redundancy.query("scheme == 'separate' and fold == 2").iloc[0], line(ELEMENTS)
    expected = (3, doubled.reliability.value, doubled.mttf.value, doubled.availability.value)
    assert tuple(row[["added", "reliability", "mttf", "availability"]]) == relative(expected, 1e-7)


def test_an_element_inside_a_standby_block_is_weighed_by_making_it_perfect():
    elements = {
        "seal": {"rate": 0.3, "mttr": 1},
        "bearing": {"rate": 0.1, "mttr": 1},
        "tank": {"rate": 0.01, "mttr": 1},
    }
    blocks = {"pump": {"series": ["seal", "bearing"]}, "pumps": {"standby": ["pump"], "copies": 2}}
    row = solve(elements, 2, **blocks, line={"series": ["pumps", "tank"]}).importance.set_index("name").loc["seal"]

    def failed(rate):
        return 1 - math.exp(-0.02 - 2 * rate) * (1 + 2 * rate)

    def down(rate):
        return 1 - (1 + rate) / (1 + rate + rate**2 / 2) / 1.01

    assert (row["kind"], row["inside"]) == ("member", "pumps")
    assert row["reliability_criticality"] == relative(1 - failed(0.1) / failed(0.4))
    assert row["availability_criticality"] == relative(1 - down(0.1) / down(0.4))


def test_importance_is_for_one_of_several_copies():
    row = copies({"reliability": 0.9}, 3, kind="parallel", need=2).importance.iloc[0]
    assert (row["count"], row["reliability_importance"]) == approx((3, 2 * 0.9 * 0.1))
    assert row["reliability_criticality"] == approx(1 - 0.01 / 0.028)


@pytest.mark.parametrize("target", [0.9, 0.99, 0.9999])
@pytest.mark.parametrize("branched", [False, True])
def test_the_selection_is_the_smallest_that_a_full_search_finds(target, branched):
    each = {"a": 0.7, "b": 0.95, "c": 0.6, "d": 0.85}

    def reliability(extra):
        a, b, c, d = (1 - (1 - p) ** (1 + n) for p, n in zip(each.values(), extra, strict=True))
        return (1 - (1 - a * b) * (1 - c)) * d if branched else a * b * c * d

    fewest = min(sum(extra) for extra in itertools.product(range(13), repeat=4) if reliability(extra) >= target)
    blocks = {"line": {"series": list(each)}}
    if branched:
        blocks = {"ab": {"series": ["a", "b"]}, "abc": {"parallel": ["ab", "c"]}, "line": {"series": ["abc", "d"]}}
    result = solve({name: {"reliability": p} for name, p in each.items()}, ask={"target": target}, **blocks)
    way = result.targets.set_index("scheme").loc["selective"]
    assert (way["added"], way["least"]) == (fewest, True)
    assert way["reached"] == approx(reliability([way["reserves"].get(name, 0) for name in each]))


def test_a_selection_among_many_elements_reaches_the_target():
    elements = {f"e{i}": {"failure_probability": 1e-2 if i < 13 else 1e-6} for i in range(80)}
    result = solve(elements, ask={"target": 0.998}, line={"series": list(elements)})
    assert result.targets.set_index("scheme")["reserves"]["selective"] == {f"e{i}": 1 for i in range(13)}


@pytest.mark.parametrize("pumps", [{"standby": ["a"], "copies": 2}, {"standby": ["a", "b"]}])
def test_a_third_pump_is_found_before_a_second_pair(pumps):
    result = fielddata.system(
        {"top": "pumps", "elements": {"a": {"rate": 1}, "b": {"rate": 1}}, "blocks": {"pumps": pumps}}, at=1, target=0.9
    )
    ways = result.targets.set_index("scheme")
    assert ways["added"].to_dict() == {"general": 2, "separate": 2, "selective": 1}
    assert ways.loc["selective", "members"] == {"pumps": 1}
    assert ways.loc["selective", "reached"] == relative(2.5 / math.e)


def test_further_members_and_twins_are_combined():
    elements = {"mill": {"reliability": 0.9}, "belt": {"reliability": 0.9}}
    mills = {"parallel": ["mill"], "copies": 3, "need": 3}
    result = solve(elements, ask={"target": 0.93}, mills=mills, line={"series": ["mills", "belt"]})
    way = result.targets.set_index("scheme").loc["selective"]
    assert (way["members"], way["reserves"], way["added"]) == ({"mills": 1}, {"belt": 1}, 2)
    assert way["reached"] == approx((0.9**4 + 4 * 0.9**3 * 0.1) * 0.99)


def test_a_target_met_exactly_needs_no_further_reserve():
    assert list(solve({"a": {"reliability": 0.9}}, ask={"target": "99.9%"}).targets["added"]) == [2, 2, 2]


def test_a_target_for_availability():
    way = line(ask={"target_availability": 97}).targets.set_index("scheme").loc["selective"]
    assert way["reserves"] == {"crusher": 1}
    assert way["reached"] == relative(line(["crusher"]).availability.value)


def test_a_target_already_met_or_out_of_reach_is_said_to_be():
    assert line(ask={"target": 0.1}).findings["code"][0] == "target_met"
    assert solve({"a": {"rate": 1}}, 50, ask={"target": 0.9}).findings["code"][0] == "target_out_of_reach"


def test_capacity_of_unequal_lines():
    elements = {"big": {"mtbf": 9, "mttr": 1, "capacity": 0.3}, "a": {"mtbf": 4, "mttr": 1, "capacity": 0.1}}
    elements["b"] = {"mtbf": 1, "mttr": 1, "capacity": 0.2}
    result = solve(elements, 1, shop={"parallel": list(elements)})
    table, (line,) = result.capacity.set_index("capacity"), result.to_dict()["capacity"]
    assert table["limit"][0.3] == approx(0.9 * 0.2 * 0.5 + 0.1 * 0.8 * 0.5)
    assert line["mean_limit"] == approx(0.3 * 0.9 + 0.1 * 0.8 + 0.2 * 0.5)
    assert line["mean"] == approx(0.3 * math.exp(-1 / 9) + 0.1 * math.exp(-1 / 4) + 0.2 / math.e)
