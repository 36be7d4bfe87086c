"""Laws taken from a log or a saved result, and the bounds that they give."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import fielddata
from tests.systems.models import relative

LIVES = pd.DataFrame({"component": "belt", "hours": [310, 420, 505, 560, 640, 700, 790, 845, 930, 1120, 1300, 1510]})


def taking(name, records, model=None, **options):
    return fielddata.system({"elements": {"a": {"from": name}}, **(model or {})}, records=records, **options)


def saved(records, folder, **options):
    return fielddata.analyze(records, **options).to_json(folder / "saved.json")


def pump_log(cycles=30):
    """A pump that runs 100 h on average and is repaired in 4 h, by turns for its seal and its bearing."""
    rng = np.random.default_rng(5)
    spans = np.column_stack([rng.exponential(100, cycles), rng.lognormal(1.3, 0.4, cycles)])
    moments = (pd.Timestamp("2024-01-01") + pd.to_timedelta(spans.ravel().cumsum(), "h")).round("min")
    parts = ["seal", "bearing"] * (cycles // 2)
    return pd.DataFrame({"asset": "P1", "start": moments[::2], "end": moments[1::2], "component": parts})


@pytest.mark.parametrize("through_json", [False, True])
def test_bounds_on_a_lognormal_median_are_students(through_json, tmp_path):
    logs = np.log(LIVES["hours"])
    expected = np.exp(stats.t.interval(0.9, len(logs) - 1, logs.mean(), stats.sem(logs)))
    records, options = (saved(LIVES, tmp_path, law="lognormal"), {}) if through_json else (LIVES, {"law": "lognormal"})
    result = taking("belt", records, gamma=50, **options)
    median = result.gamma_life
    assert median.value == relative(math.exp(logs.mean()), 1e-6)
    assert [median.lower, median.upper] == relative(expected, 0.02)
    assert result.to_dict()["uncertainty"]["method"] == ("covariance" if through_json else "likelihood")


def test_bounds_on_a_constant_rate_are_chi_square():
    mttf = taking("belt", LIVES, law="exponential").mttf
    assert [mttf.lower, mttf.upper] == relative(2 * LIVES["hours"].sum() / stats.chi2(24).ppf([0.95, 0.05]), 0.04)


@pytest.mark.parametrize("law", ["weibull", "gamma", "normal"])
def test_a_saved_result_gives_the_same_figures_and_about_the_same_bounds(law, tmp_path):
    direct, later = taking("belt", LIVES, law=law).mttf, taking("belt", saved(LIVES, tmp_path, law=law)).mttf
    assert later.value == relative(direct.value)
    assert (later.lower, later.upper) == relative((direct.lower, direct.upper), 0.06)


def test_the_skews_of_many_parts_do_not_push_the_bounds_off_the_truth():
    # Twelve parts with eight lives each. The plain range of the draws would lie below the truth in three runs of four.
    rng, names = np.random.default_rng(1), [f"part{i}" for i in range(12)]
    model = {"elements": {name: {"from": name} for name in names}, "blocks": {"line": {"series": names}}}
    truth, covered = math.exp(-12 * (200 / 3000) ** 1.5), 0
    for _ in range(6):
        lives = pd.DataFrame({"component": np.repeat(names, 8), "hours": 3000 * rng.weibull(1.5, 96)})
        row = fielddata.system(model, records=lives, law="weibull").at(200).iloc[0]
        covered += row["reliability_lower"] < truth < row["reliability_upper"]
    assert covered >= 5


def test_elements_of_one_group_share_its_uncertainty():
    one = taking("belt", LIVES, law="exponential").mttf
    elements = {name: {"from": "belt"} for name in "abcd"}
    model = {"elements": elements, "blocks": {"line": {"series": list(elements)}}}
    four = fielddata.system(model, records=LIVES, law="exponential").mttf
    assert (four.lower, four.upper) == relative((one.lower / 4, one.upper / 4), 1e-3)


@pytest.mark.parametrize(
    ("block", "times"),
    [
        ({"standby": ["a"], "copies": 2}, 2),
        ({"series": ["a"], "buffer": 2 * math.log(4)}, 4),
        ({"parallel": ["a"], "copies": 2, "survivor_factors": [1e9]}, None),
    ],
)
def test_bounds_pass_through_the_numerical_methods(block, times):
    """A cold pair lasts twice as long in every draw, and a buffer that hides three stops in four, four times."""

    def mttf(block):
        model = {"elements": {"a": {"from": "belt", "mttr": 2}}, "blocks": {"b": block}}
        found = fielddata.system(model, records=LIVES, law="weibull").mttf
        return np.array([found.value, found.lower, found.upper])

    plain = times * mttf({"series": ["a"]}) if times else mttf({"series": ["a"], "copies": 2})
    assert mttf(block) == relative(plain, 0.05)


def test_from_a_log_to_availability_in_the_unit_of_the_model(tmp_path):
    log, options = pump_log(), {"start": "2024-01-01", "law": "exponential"}
    seal = next(g for g in fielddata.analyze(log, **options).to_dict()["groups"] if g["component"] == "seal")
    life, repair = seal["mean_life"]["value"], seal["repair"]["mean_time"]["value"]
    for result in (
        taking("SEAL", log, {"unit": "d"}, **options),
        taking("seal", saved(log, tmp_path, **options), {"unit": "d"}),
    ):
        assert (result.mtbf.value, result.mttr.value) == relative((life / 24, repair / 24))
        assert result.availability.lower < life / (life + repair) < result.availability.upper < 1


def test_a_repair_time_in_the_model_overrules_the_records():
    model = {"elements": {"a": {"from": "seal", "mttr": 40}}}
    assert fielddata.system(model, records=pump_log()).mttr.value == approx(40)


def test_totals_give_a_rate_and_a_repair_time():
    totals = pd.DataFrame(
        {"asset": ["A", "B"], "operating time": [900, 1100], "failures": [3, 5], "repair time": [10, 30]}
    )
    result = taking("machine", totals)
    assert (result.mtbf.value, result.mttr.value) == relative((250, 5))


def test_records_that_cannot_serve_are_refused(tmp_path, sample_data):
    def refusal(*arguments, **options):
        with pytest.raises(fielddata.InputError) as caught:
            taking(*arguments, **options)
        return str(caught.value)

    assert "Did you mean “belt”" in refusal("blet", LIVES)
    assert "Screen / Motor" in refusal("motor", sample_data / "plant.xlsx")
    assert 'unit = "km"' in refusal("belt", LIVES.rename(columns={"hours": "time"}), unit="km")
    assert "no law for “belt”" in refusal("belt", LIVES.assign(status="suspended"))
    assert "no element" in refusal("belt", LIVES, {"elements": {"a": {"rate": 1}}})
    result = json.loads(saved(LIVES, tmp_path).read_text(encoding="utf-8"))
    for text in ("{", "[]", json.dumps({**result, "format": 2}), json.dumps({**result, "groups": [{}]})):
        (tmp_path / "other.json").write_text(text, encoding="utf-8")
        assert "other.json is not a result" in refusal("belt", tmp_path / "other.json")
