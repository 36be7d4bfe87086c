"""``fielddata check`` and ``fielddata template``."""

import datetime as dt
import json
import tomllib

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

from fielddata.cli import main
from tests.reading.helpers import column, read_all

LINES = (
    "Unit;Logged;Lost;Code;Notes",
    "P1;01/02/2024 08:00;90;A;seal leak",
    "P1;01/02/2024 09:00;60;A;noise",
    "P1;01/02/2024 09:00;60;A;noise",
    'P2;03/02/2024 08:00;30;"B ""x""";oil',
)
OPTIONS = ("--column", "start=Logged", "--column", "kind=Code", "--dates", "dmy", "--duration-unit", "min")
KINDS = ("--kind", "A=failure", "--kind", 'B "x"=maintenance')


def run(*arguments, status=0):
    result = CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def test_check_shows_the_reading_and_the_problems(csv):
    shown = " ".join(run("check", csv(*LINES), *OPTIONS, *KINDS).stdout.split())
    for expected in (
        "Encoding utf-8 Separator semicolon Header row 1",
        "Order of dates day first",
        "Logged start 01/02/2024 08:00",
        "A failure 3",
        "4 A duplicate of row 3.",
        "3 P1 2 0.5",
        "Observation runs from",
        "Rows read: 4. Used: 3. Set aside: 1.",
    ):
        assert expected in shown


def test_check_lists_rows_that_the_timeline_sets_aside(csv):
    result = json.loads(run("check", csv(*LINES), *OPTIONS, *KINDS, "--end", "2024-02-02", "--json").stdout)
    assert [row["row"] for row in result["rows"]["set_aside"]] == [4, 5]


def test_strict_fails_after_showing_the_rows(csv):
    result = run("check", csv(*LINES), *OPTIONS, *KINDS, "--strict", status=2)
    assert "A duplicate of row 3." in result.stdout
    assert "--strict" in result.stderr


@pytest.mark.parametrize("lang", ["en", "uk"])
def test_a_saved_reading_serves_the_next_export(csv, tmp_path, lang):
    config, register = (
        tmp_path / "saved" / "plant.toml",
        csv("asset,type", "P1,pump", "P2,pump", name="fleet.csv"),
    )
    given = (
        *OPTIONS,
        *KINDS,
        "--assets",
        register,
        "--end",
        "2024-02-28",
        "--hours-per-day",
        "16",
        "--lang",
        lang,
    )
    run("check", csv(*LINES), *given, "--save-config", config)
    saved = tomllib.loads(config.read_text(encoding="utf-8"))
    assert (saved["assets"], saved["hours_per_day"], saved["columns"]["duration"]) == (
        "../fleet.csv",
        "16",
        "Lost",
    )
    later = csv(LINES[0], "P1;01/03/2024 08:00;45;A;x", 'P2;05/03/2024 08:00;30;"B ""x""";x', name="march.csv")
    result = json.loads(run("check", later, "--config", config, "--json").stdout)
    assert (result["rows"]["used"], [kind["kind"] for kind in result["kinds"]]) == (
        2,
        ["failure", "maintenance"],
    )


def test_saving_keeps_rules_typed_by_hand(csv, tmp_path):
    config = tmp_path / "plant.toml"
    config.write_text('[keywords]\nSeal = ["seal"]\n', encoding="utf-8")
    arguments = ("check", csv(*LINES), *OPTIONS, *KINDS, "--save-config", config)
    assert "exists" in run(*arguments, status=2).stderr
    assert "noise" in run(*arguments, "--config", config).stdout.partition("no keyword matched")[2]
    assert tomllib.loads(config.read_text(encoding="utf-8"))["keywords"] == {"Seal": ["seal"]}


@pytest.mark.parametrize("name", ["plant.xlsx", "bearing_lives.csv"])
def test_a_saved_reading_changes_nothing(sample_data, tmp_path, name):
    config = tmp_path / "saved.toml"
    first = json.loads(run("check", sample_data / name, "--json", "--save-config", config).stdout)
    again = json.loads(run("check", sample_data / name, "--json", "--config", config).stdout)
    assert {**first, "settings": None} == {**again, "settings": None}


@pytest.mark.parametrize("lang", ["en", "uk"])
def test_a_filled_template_is_read_in_full(tmp_path, lang):
    path = tmp_path / "log.xlsx"
    run("template", "-o", path, "--lang", lang)
    assert "no rows" in run("check", path, status=2).stderr
    book = load_workbook(path)
    log, assets, parts = book.worksheets[:3]
    lists = [rule.formula1 for rule in log.data_validations.dataValidation if rule.type == "list"]
    assert lists[0].startswith(f"'{assets.title}'!$A$2")
    for day, kind in enumerate(lists[1].strip('"').split(","), 1):
        log.append(
            [
                "007",
                dt.datetime(2024, 1, day, 8),
                dt.datetime(2024, 1, day, 9),
                kind,
                "Seal",
                "1",
                1,
                2,
                3,
                "x",
            ]
        )
    book.save(path)
    assert read_all(path).register is None
    assets.append(["007", "Pump", dt.date(2020, 1, 1), dt.date(2025, 1, 1)])
    parts.append(["S-1", "Seal kit", "Pump", "Seal", 1, 2, 0, 30, 99, 1])
    book.save(path)
    inputs = read_all(path)
    assert column(inputs.records, "kind") == ["failure", "maintenance", "replacement", "idle"]
    for rows, sheet in zip((inputs.records, inputs.register, inputs.parts), (log, assets, parts), strict=True):
        assert len(rows.fields) == sheet.max_column
        assert all(notice.level == "note" for notice in rows.notices)
    assert "exists" in run("template", "-o", path, status=2).stderr
