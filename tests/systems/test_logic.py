"""Random structures against the enumeration of every state of their elements."""

import itertools
import math
import random

import numpy as np
import pytest
from pytest import approx

import fielddata
from tests.systems.models import copies, rates, relative, solve


def works(blocks, name, good):
    if name not in blocks:
        return name in good
    block = blocks[name]
    if "links" in block:
        reached, before = {"in"}, None
        while reached != before:
            before = set(reached)
            for a, b in [*block["links"], *map(reversed, block["links"])]:
                if a in reached and b not in reached and (b == "out" or works(blocks, b, good)):
                    reached.add(b)
        return "out" in reached
    members = block.get("series") or block["parallel"]
    return sum(works(blocks, m, good) for m in members) >= block.get("need", len(members) if "series" in block else 1)


def working_sets(names, blocks):
    subsets = (set(itertools.compress(names, flags)) for flags in itertools.product((0, 1), repeat=len(names)))
    return [good for good in subsets if works(blocks, "top", good)]


def chance(sets, p):
    return sum(math.prod(value if name in good else 1 - value for name, value in p.items()) for good in sets)


def random_network(rng, names):
    order = rng.sample(names, len(names))
    links = [(name, rng.choice(["in", *order[:i]])) for i, name in enumerate(order)]
    links += [tuple(rng.sample(names, 2)) for _ in range(rng.randrange(len(names)))]
    return {"links": [*links, *((rng.choice(names), end) for end in ("out", "out", "in"))]}


def random_blocks(rng, elements):
    """Members are picked from all that came before, so that most models share something."""
    blocks = {}
    for name in ["b1", "b2", "b3", "b4", "top"][rng.randrange(4) :]:
        members = rng.sample(elements, rng.randint(2, 3)) + [b for b in blocks if rng.random() < 0.6]
        voting = {"parallel": members, "need": rng.randint(1, len(members))}
        blocks[name] = rng.choice([{"series": members}, voting, voting, random_network(rng, members)])
    return blocks


@pytest.mark.parametrize("seed", range(60))
def test_random_models_match_full_enumeration(seed):
    rng = random.Random(seed)
    elements = {f"e{i}": {"rate": rng.uniform(0.1, 1), "mttr": rng.uniform(0.1, 1)} for i in range(rng.randint(4, 8))}
    names = list(elements)
    blocks = {"top": random_network(rng, names)} if seed % 2 else random_blocks(rng, names)
    result = fielddata.system({"top": "top", "elements": elements, "blocks": blocks}, at=1)
    sets = working_sets(names, blocks)
    p = {name: math.exp(-e["rate"]) for name, e in elements.items()}
    up = {name: 1 / (1 + e["rate"] * e["mttr"]) for name, e in elements.items()}

    def decisive(chances, name):
        return chance(sets, {**chances, name: 1}) - chance(sets, {**chances, name: 0})

    assert result.reliability.value == approx(chance(sets, p), abs=1e-13)
    assert result.availability.value == approx(chance(sets, up), abs=1e-13)
    assert result.density.value == approx(sum(decisive(p, n) * p[n] * elements[n]["rate"] for n in names))
    stops = sum(decisive(up, n) * up[n] * elements[n]["rate"] for n in names)
    assert result.mtbf.value == approx(chance(sets, up) / stops)
    for row in result.importance.query("kind == 'item'").itertuples():
        doubled = {**p, row.name: 1 - (1 - p[row.name]) ** 2}
        assert row.reliability_importance == approx(decisive(p, row.name), abs=1e-13)
        assert row.reliability_gain == approx(chance(sets, doubled) - chance(sets, p), abs=1e-13)


def test_a_name_used_twice_is_one_item_and_copies_are_not():
    elements = {"power": {"reliability": 0.9}, "a": {"reliability": 0.8}, "b": {"reliability": 0.8}}
    lines = {"left": {"series": ["power", "a"]}, "right": {"series": ["power", "b"]}}
    shared = solve(elements, **lines, shop={"parallel": ["left", "right"]})
    assert shared.reliability.value == approx(0.9 * 0.96)
    assert "shared_items" in list(shared.warnings["code"])
    assert list(shared.capacity["probability"]) == approx([0.1 + 0.9 * 0.04, 0.9 * 0.32, 0.9 * 0.64])
    twice = solve(elements, **lines, shop={"parallel": ["left", "right"], "copies": 2})
    assert twice.reliability.value == approx(1 - (1 - 0.9 * 0.96) ** 2)


def test_what_is_inside_copies_is_separate_from_the_same_name_outside():
    result = solve({"a": {"reliability": 0.5}}, pair={"parallel": ["a"], "copies": 2}, line={"series": ["a", "pair"]})
    assert result.reliability.value == approx(0.5 * 0.75)


def test_a_name_listed_twice_is_warned_of():
    result = solve({"a": {"reliability": 0.5}}, pair={"parallel": ["a", "a"]})
    assert result.reliability.value == 0.5
    assert list(result.warnings["code"]) == ["name_repeated"]


def test_small_failure_probabilities_keep_their_digits():
    assert copies({"rate": 1e-6}, 2, 1, "parallel").failure_probability.value == relative(1e-12, 2e-6)
    assert copies({"rate": 1e-10}, 5, 1, "parallel", need=3).failure_probability.value == relative(10e-30)
    assert copies({"reliability": 0.999999999999}, 3, kind="series").failure_probability.value == relative(3e-12)
    paths = [["in", "e1"], ["e1", "e4"], ["e4", "out"], ["in", "e2"], ["e2", "e5"], ["e5", "out"]]
    bridge = solve(rates(*[1e-10] * 5), 1, bridge={"links": paths + [["e3", f"e{i}"] for i in (1, 2, 4, 5)]})
    assert (bridge.failure_probability.value, bridge.hazard.value) == relative((2e-20, 4e-20))


def test_small_survival_probabilities_keep_their_digits():
    result = copies({"rate": 1}, 3, 100, "parallel", need=2)
    assert (result.reliability.value, result.hazard.value) == relative((3 * math.exp(-200), 2))


@pytest.mark.parametrize("need", [1, 7, 12])
def test_many_copies_agree_with_the_same_elements_written_out(need):
    elements = rates(*[0.1] * 12)
    written = solve(elements, 5, all={"parallel": list(elements), "need": need})
    copied = copies({"rate": 0.1}, 12, 5, "parallel", need=need)
    for name in ("reliability", "failure_probability", "density", "mttf"):
        assert getattr(copied, name).value == relative(getattr(written, name).value)
    assert copied.importance["reliability_gain"][0] == relative(written.importance["reliability_gain"][0])


def test_the_largest_number_of_copies():
    result = copies({"rate": 1}, 20_000, kind="parallel", need=10_000)
    assert result.mttf.value == relative(sum(1 / n for n in range(10_000, 20_001)), 1e-8)


def test_a_long_ladder_matches_its_transfer_matrix():
    steps, p = 40, 0.9
    links = [("in", "a0"), ("in", "b0"), (f"a{steps}", "out"), (f"b{steps}", "out")]
    for i, rail in itertools.product(range(steps), "ab"):
        links += [(f"{rail}{i}", f"{rail}{i + 1}"), (f"{rail}{i}", f"r{i}"), (f"r{i}", f"{rail}{i + 1}")]
    elements = {name: {"reliability": p} for link in links for name in link if name not in ("in", "out")}
    # From both rails fed, or one, to the same a step later.
    from_both = np.array([p * p, 2 * p * (1 - p)])
    step = np.array([from_both, p * from_both + (1 - p) * np.array([0, p])])
    expected = (from_both @ np.linalg.matrix_power(step, steps)).sum()
    assert solve(elements, ladder={"links": links}).reliability.value == relative(expected)
