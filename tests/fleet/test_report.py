import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from fielddata.fleet.wording import METHODS
from fielddata.report.document import Charts, Paragraph, Table
from fielddata.report.results import fleet as results
from fielddata.report.results.plain import plain
from fielddata.report.sections import fleet as sheets
from tests.fleet.studies import by_age, log_of, register_of, said, small_study, study_of, window


@pytest.fixture(scope="module")
def plant(sample_data):
    return study_of(sample_data / "plant.xlsx", compare=["Supplier"], mission=24)


def blocks(study, title, kind):
    (section,) = (section for section in sheets.sections(study) if str(section.title) == title)
    return [block for block in section.blocks if isinstance(block, kind)]


def test_the_sample_plants_planted_faults_are_found_and_no_others(plant):
    assert [text.split()[0] for text in said(plant, "bad_actor")] == ["CV-07"]
    assert said(plant, "bad_actor")[0].endswith("Idler.")
    assert [text.split(":")[0] for text in said(plant, "rising_rate")] == ["Crusher / Hydraulic hose"]
    assert [text.split(",")[0] for text in said(plant, "attribute_effect")] == [
        "Slurry pump / Seal: with Supplier B rather than A",
        "All assets: with Supplier B rather than A",
    ]
    effect = plant.fleet.comparisons.query("significant and outcome == 'life'").iloc[0]
    assert effect["lower"] < 0.55 < effect["upper"]


def test_the_worst_component_is_that_of_the_logs_own_costs(plant, sample_data):
    log = pd.read_csv(sample_data / "plant_log.csv").rename(columns=str.lower)
    belts = log[(log["component"] == "Belt")]["cost"].sum()
    assert said(plant, "worst_component")[0].startswith("Conveyor / Belt")
    assert f"({belts:,.0f})" in said(plant, "worst_component")[0]


@pytest.mark.parametrize(
    ("columns", "leader"),
    [
        (["end", "cost"], "gear failed 1 time and accounts for 90% of the cost of failures (900)"),
        (["end"], "shaft failed 1 time and accounts for 80% of repair time (40 h)"),
        ([], "seal failed 3 times and accounts for 50% of all failures"),
    ],
)
def test_losses_are_ranked_by_cost_then_downtime_then_count(columns, leader):
    parts = ["gear", "shaft", "seal", "seal", "seal", None]
    log = log_of("A", np.arange(1, 7) * 100, np.array([2, 40, 2, 2, 2, 2]), component=parts, cost=[900, *[20] * 5])
    study = study_of(log[["asset", "start", "component", *columns]])
    assert said(study, "worst_component")[0].startswith(leader)


def test_the_small_logs_json_and_charts():
    study = small_study()
    data = plain(results.fields(study), "en")
    assert data["fleet"]["mtbf"] == approx({"value": 225, "lower": 87.06, "upper": 825.49}, abs=0.005)
    assert data["assets"][2]["id"] == "P3"
    assert data["assets"][2]["mtbf"] == {"value": None, "lower": approx(80.11, abs=0.005), "upper": None}
    bars, running = blocks(study, "Losses", Charts)[0].items[0].series
    assert (bars.x, list(bars.y), list(running.y)) == (
        ["pump / bearing", "pump / seal"],
        [400, 20],
        approx([400 / 420, 1]),
    )


def test_the_timeline_shows_each_stop_once():
    study = study_of(log_of(["A", "A", "B"], [10, 12, 50], np.array([4, 4, 1])), **window(100))
    (stops,) = blocks(study, "Over time", Charts)[-1].items[0].series
    assert stops.y == ["A", "B"]
    assert list((stops.x_end - stops.x) / np.timedelta64(1, "h")) == [6, 1]


def test_a_long_list_of_parts_is_cut_only_in_the_report_and_says_so():
    ages = np.random.default_rng(1).weibull(2, 1300) * 100 + 1
    table = pd.DataFrame({"hours": ages, "status": np.where(np.arange(1300) < 100, "failed", "suspended")})
    study = study_of(table, horizon=10)
    listing = results.fields(study)["remaining_life"]
    assert (listing["total"], len(listing["parts"])) == (1200, 1000)
    assert listing["parts"][0]["age"] == approx(ages[100:].max())
    assert len(results.frames(study)["remaining_life"]) == 1200
    assert "1,000 likeliest to fail, of 1,200" in str(blocks(study, "Remaining life", Paragraph)[0].text)


THIN = {
    "no failures": (log_of(["A", "B"], [0, 2000], 4, kind="maintenance"), {}),
    "two failures": (log_of("A", [0, 2000], 4, component="seal"), {}),
    "no durations": (log_of(["A", "B"], [0, 2000], 0).drop(columns="end"), {}),
    "instant repairs": (log_of("A", [0, 900, 2000], 0), {}),
    "never in service": (
        log_of("A", [10, 500, 900], 4),
        {"assets": register_of(["A", "B"], type=["x", "y"], retired=[None, "2024-01-01"]), **window(1000)},
    ),
    "one age": (by_age({"A": [5, 5, 5, 5, 5, 5]}, {"A": 5, "B": 5}), {}),
    "totals": (pd.DataFrame({"asset": ["A", "B"], "operating time": [0, 50], "failures": [0, 2]}), {}),
    "lives": (pd.DataFrame({"hours": [5, 9], "status": ["suspended"] * 2, "asset": ["A", "B"]}), {}),
}


@pytest.mark.parametrize("case", THIN)
def test_thin_records_give_whole_tables_ordered_bounds_and_reasons(case):
    source, options = THIN[case]
    study = study_of(source, mission=10, **options)
    json.dumps(plain([results.fields(study), results.group_fields(study)], "en"), allow_nan=False)
    assert len(results.frames(study)["trend"]) == len(study.history.groups)
    assert bool(sheets.headline_figures(study)) == (case != "lives")
    tables = [sheets.worst_assets(study, 5), sheets.worst_components(study, 5)]
    tables += [block for section in sheets.sections(study) for block in section.blocks]
    for table in (table for table in tables if isinstance(table, Table)):
        assert len({len(column.values) for column in table.columns}) == 1
    for frame in (study.fleet.fleet, study.fleet.types, study.fleet.assets, study.fleet.periods):
        for name in ("mtbf", "mttr", "availability", "utilisation"):
            assert not ((frame[f"{name}_lower"] > frame[name]) | (frame[name] > frame[f"{name}_upper"])).any()
            assert set(frame[f"{name}_method"]) <= set(METHODS)
            assert frame[f"{name}_method"][frame[name].isna()].map(lambda code: code[:3] == "no_").all()
