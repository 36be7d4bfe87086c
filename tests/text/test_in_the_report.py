"""Components, types and levels that a log has only in its words. The logs are simulated."""

import datetime as dt
import tomllib

import pandas as pd
import pytest
from openpyxl import load_workbook

import fielddata
from benchmarks.text_reading import is_right
from fielddata.reading.text import details
from fielddata.report.sections.rows import ACTIONS, MODES
from tests.job.running import as_json, run
from tests.reading.figures import FOUND, checked


def log(*texts, assets=("A",), **columns):
    """One row every ten days, of the assets in turn."""
    days = [dt.datetime(2024, 1, 1) + dt.timedelta(days=10 * n) for n in range(len(texts))]
    names = [assets[n % len(assets)] for n in range(len(texts))]
    return pd.DataFrame({"Asset": names, "Start": days, "Description": texts, **columns})


def groups(frame, **options):
    return checked([frame], **options).history.groups.set_index("component")


def components(frame, **options):
    return checked([frame], **options).inputs.records.frame["component"].astype(object).fillna("").tolist()


TEXTS = ("boom hose burst", "replace boom cylinder", "BOOM CRACKED", "hoses leaking", "machine would not start")


def test_components_are_read_by_default_and_the_whole_machine_stays_as_it_was():
    read, plain = (fielddata.analyze(log(*TEXTS), components_from_text=flag).to_dict() for flag in (None, False))
    assert [group["component"] for group in read["groups"]] == [None, "Boom", "Cylinder", "Hose"]
    assert (read["fleet"], read["groups"][0]["fits"]) == (plain["fleet"], plain["groups"][0]["fits"])
    said = next(own["message"] for own in read["warnings"] if own["code"] == "components_from_text")
    assert "80% of the rows" in said
    assert read["components_from_text"][0]["examples"] == ["boom hose burst", "hoses leaking"]


def test_a_column_or_the_users_keywords_take_its_place():
    assert components(log(*TEXTS, Component=["X"] * 5)) == ["X"] * 5
    assert components(log(*TEXTS), keywords={"Arm": ["boom"]}) == ["Arm", "Arm", "Arm", "", ""]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"keywords": {"Arm": ["boom"]}}, ["Hose", "Cylinder", "Arm", "Hose", ""]),
        ({"keywords": {"Hose": ["hose", "hoses"], "Line": ["hose"]}}, ["Line", "Cylinder", "Boom", "Line", ""]),
        (
            {"keywords": {"Boom hose": ["boom hose"], "Starter": ["start"]}},
            ["Boom hose", "Cylinder", "Boom", "Hose", "Starter"],
        ),
        ({"synonyms": {"Hydraulics": ["Hose", "Cylinder"]}}, ["Hydraulics", "Hydraulics", "Boom", "Hydraulics", ""]),
        ({"not_components": ["boom"]}, ["Hose", "Cylinder", "", "Hose", ""]),
    ],
)
def test_corrections_win(options, expected):
    assert components(log(*TEXTS), components_from_text=True, **options) == expected


def test_saved_rules_give_the_same_components(tmp_path):
    path, config = FOUND / "journal_uk.xlsx", tmp_path / "plant.toml"
    first = as_json("check", path, "--save-config", config)["components_from_text"]
    assert {"Ролик", "Сито", "Стрічка", "Підшипник"} <= {own["component"] for own in first}
    assert "ролик" in tomllib.loads(config.read_text(encoding="utf-8"))["keywords"]["Ролик"]
    again = as_json("check", path, "--config", config)
    assert (again["components_from_text"], again["questions"]) == (first, [])


def test_a_part_from_text_has_lives_only_by_position_or_if_it_is_the_only_one():
    hoses = log(*["replace hose"] * 4)
    assert groups(hoses)["rates_only"]["Hose"]
    parts = pd.DataFrame({"Part": ["H-1"], "Description": ["Hydraulic hose"], "Per machine": [1]})
    assert not groups(hoses, parts=parts)["rates_only"]["Hose"]
    history = checked([log(*["replace L/H track", "replace right track"] * 2)]).history
    lives = history.lives[(history.lives["group"] == 1) & (history.lives["ending"] == "failure")]
    assert sorted(zip(lives["position"], lives["lower"], strict=True)) == [("left", 480), ("right", 480)]


def test_a_machines_own_number_is_no_position():
    assert groups(log(*["replace rotor no. 8"] * 3, assets=("Fan No. 8",)))["rates_only"]["Rotor"]
    assert not groups(log(*["replace rotor no. 2"] * 3, assets=("Fan No. 8",)))["rates_only"]["Rotor"]


def test_a_steep_rise_at_unknown_ages_is_not_carried_far():
    # 200 failures whose count grows as the fifth power of time: the rate at the end is 1,000 in a span as long.
    days = [dt.datetime(2024, 1, 1) + dt.timedelta(days=365 * (n / 200) ** 0.2) for n in range(201)]
    frame = pd.DataFrame({"Asset": "A", "Start": days, "Component": "Seal"})
    assert fielddata.analyze(frame).spares["forecast"][0] < 2.2 * 1000


def test_only_a_replacement_renews_a_part_or_uses_a_spare():
    frame = log("replace left belt", "adjust left belt", "replace left belt", "hose burst", "hose burst")
    found, lives = groups(frame), checked([frame]).history.lives
    assert found.loc["Belt", ["failures", "demand", "upper_limit"]].tolist() == [3, 2, False]
    assert found.loc["Hose", ["failures", "demand", "upper_limit"]].tolist() == [2, 2, True]
    assert lives[(lives["group"] == 1) & (lives["ending"] == "failure")]["lower"].tolist() == [480]


def test_a_part_changed_during_planned_work_is_demand_and_an_overhaul_stays_one():
    kinds = ["failure", "maintenance", "maintenance", "overhaul", "overhaul"]
    frame = log("filter blocked", "replace filter", "inspect filter", "filter and all", "as planned", Kind=kinds)
    rows = checked([frame]).inputs.records.frame
    assert rows["kind"].tolist() == ["failure", "replacement", "maintenance", "replacement", "replacement"]
    assert rows["component"].isna().tolist() == [False, False, False, True, True]


def test_types_from_names_only_without_a_register():
    frame = log(*["seal leak"] * 6, assets=("P-101", "P-102", "Conveyor 1"))
    assert checked([frame]).history.assets["type"].tolist() == ["Conveyor", "Pump", "Pump"]
    assert checked([frame], types_from_names=False).history.assets["type"].isna().all()
    register = pd.DataFrame({"Asset": ["P-101", "P-102", "Conveyor 1"], "Type": "X"})
    assert set(checked([frame], assets=register).history.assets["type"]) == {"X"}


def test_the_level_of_a_machine_is_asked_and_lower_levels_are_components():
    places = ("PL-A1-P101-MTR", "PL-A1-P101-SEAL-2", "PL-A1-P102-MTR", "PL-A2-F201", "PL-A2-F201-BRG")
    frame = log(*TEXTS, assets=places).drop(columns="Description")
    question = next(own for own in fielddata.inspect(frame).questions if own.code == "asset_level")
    chosen = next(choice for choice in question.choices if choice.label.startswith("3 machines"))
    rows = checked([frame], **chosen.keywords).inputs.records.frame
    assert rows["asset"].tolist() == ["PL-A1-P101", "PL-A1-P101", "PL-A1-P102", "PL-A2-F201", "PL-A2-F201"]
    assert components(frame, **chosen.keywords) == ["MTR", "SEAL", "MTR", "", "BRG"]


def test_the_table_of_rows_and_the_pareto_tables():
    frame = log("L/H bucket cyl leaking", "Bucket Cyl cracked", "replace tooth", "x")
    frame.loc[3, "Asset"] = None
    analysis = fielddata.analyze(frame)
    rows = analysis.table("rows")
    assert rows.loc[0, ["row", "asset", "kind", "item", "component", "position", "mode"]].tolist() == [
        *(2, "A", "failure", "bucket cyl", "Cylinder", "left", "leak"),
    ]
    reasons = rows["reason"].to_numpy(object, na_value=None).tolist()  # pandas 3 has NaN for missing text
    assert (rows["action"][2], reasons) == ("replaced", [None, None, None, "It names no asset."])
    assert analysis.table("pareto_item")[["item", "rows"]].to_numpy().tolist() == [["bucket cyl", 2], ["tooth", 1]]
    assert analysis.table("pareto_mode").set_index("mode")["share"].to_dict() == {"leak": 1 / 3, "crack": 1 / 3}


def test_the_workbook_shows_the_log_with_filters(tmp_path):
    assert run("report", FOUND / "journal_uk.xlsx", "-o", tmp_path / "a.xlsx", "--details", 0).exit_code == 0
    book = load_workbook(tmp_path / "a.xlsx")
    sheet = book["Log as read"]
    assert sheet.auto_filter.ref or sheet.tables
    assert sum("Заклинив ролик" in row for row in sheet.values) == 8
    assert "Items and faults" in book.sheetnames


def test_every_mode_and_action_has_a_label():
    assert (set(MODES), set(ACTIONS)) == (set(details.keys("modes")), set(details.keys("actions")))


def test_published_work_orders_through_the_whole_reader(shared):
    table = pd.read_csv(shared / "data/text/work_order_items.csv", keep_default_na=False)
    items = fielddata.analyze(log(*table["text"]), details=0).table("rows")["item"]
    assert sum(map(is_right, items, table["items"])) >= 0.85 * len(table)
