"""The report recovers what the simulated plant was made with."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import fielddata

TRUE_LAWS = {
    ("Crusher", "Jaw liner"): stats.norm(2200, 350),
    ("Crusher", "Main bearing"): stats.weibull_min(2.2, scale=9000),
    ("Crusher", "V-belt"): stats.gamma(4, scale=700),
    ("Screen", "Screen mesh"): stats.weibull_min(3.2, scale=1500),
    ("Screen", "Spring"): stats.lognorm(0.55, scale=np.exp(8.3)),
    ("Conveyor", "Belt"): stats.weibull_min(2.8, scale=14000),
    ("Conveyor", "Motor"): stats.expon(scale=40000),
    ("Slurry pump", "Impeller"): stats.weibull_min(3, scale=4200),
    ("Slurry pump", "Bearing"): stats.weibull_min(2.5, scale=11000),
}


@pytest.fixture(scope="module")
def plant(sample_data):
    # Eighteen figures are checked at once, hence the high confidence.
    return fielddata.analyze(sample_data / "plant.xlsx", compare="Supplier", confidence=99)


@pytest.mark.parametrize("name", TRUE_LAWS)
def test_the_true_mean_life_and_b10_lie_within_the_bounds(plant, name):
    group, law = plant.groups.set_index(["type", "component"]).loc[name], TRUE_LAWS[name]
    assert group["mean_life_lower"] < law.mean() < np.nan_to_num(group["mean_life_upper"], nan=np.inf)
    assert group["gamma_life_lower"] < law.ppf(0.1) < group["gamma_life_upper"]
    assert group["weak"] or group["mean_life"] == pytest.approx(law.mean(), rel=0.15)


def test_the_planted_faults_are_found_and_no_others(plant):
    said = plant.findings.groupby("code")["message"].agg(list)
    assert [len(said[code]) for code in ("bad_actor", "rising_rate")] == [1, 1]
    assert {message.split(":")[0] for message in said["attribute_effect"]} <= {"Slurry pump / Seal", "All assets"}
    assert "CV-07" in said["bad_actor"][0]
    assert "Hydraulic hose" in said["rising_rate"][0]
    seal = plant.table("comparisons").query("component == 'Seal' and outcome == 'life'").iloc[0]
    assert seal["factor_lower"] < 0.55 < seal["factor_upper"] < 1
    assert not any("hose" in message for code in ("wear_out", "random_failures") for message in said[code])


def test_the_csv_files_give_what_the_workbook_gives(plant, sample_data):
    others = {name: sample_data / f"plant_{name}.csv" for name in ("assets", "parts")}
    same = fielddata.analyze(sample_data / "plant_log.csv", confidence=99, **others)
    for name in ("assets", "groups", "spares"):
        pd.testing.assert_frame_equal(same.table(name), plant.table(name))


def test_the_bench_test_recovers_its_law(sample_data):
    found = fielddata.analyze(sample_data / "bearing_lives.csv").to_dict()["groups"][0]["parameters"]
    assert found["shape"]["lower"] < 2.4 < found["shape"]["upper"]
    assert found["scale"]["lower"] < 5000 < found["scale"]["upper"]
