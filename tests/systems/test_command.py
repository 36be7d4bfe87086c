"""The command and its reports, on the sample models."""

import json
import math
import re
import tomllib

import openpyxl
import pytest
from click.testing import CliRunner
from pytest import approx

import fielddata
from fielddata.cli import main
from fielddata.report.sections.system.diagram import pictures
from fielddata.systems.reading import read_model

EVERY_KIND = """
top = "shop"
at = [4, "1d"]
target = 0.99
[elements]
"=1+1 $x$" = { mtbf = 240, mttr = 4 }
"Насос <b>" = { weibull = { shape = 2.5, scale = 900 }, duty = 0.5 }
valve = { trials = { count = 3, chance = 0.01 } }
[blocks.lines]
parallel = ["=1+1 $x$"]
copies = 6
need = 3
[blocks.pumps]
standby = ["Насос <b>"]
copies = 2
dormancy = 0.2
[blocks.drive]
states = ["on", "off"]
down = ["off"]
transitions = [{ from = "on", to = "off", rate = 0.001 }, { from = "off", to = "on", mean_time = "2h" }]
[blocks.shop]
links = [["in", "lines"], ["lines", "pumps"], ["lines", "valve"], ["pumps", "drive"],
         ["valve", "drive"], ["drive", "out"]]
"""


def run(*arguments):
    return CliRunner().invoke(main, ["system", *map(str, arguments)], catch_exceptions=False)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_json_alone_on_standard_output(sample_data, folder):
    result = run(sample_data / "models" / "line_with_buffer.toml", "--at", 10, "--at", "1d", "--json")
    data, rate = json.loads(result.stdout), 0.01 + 0.02 * math.exp(-1.5)
    expected = {"reliability": math.exp(-10 * rate), "density": rate * math.exp(-10 * rate), "hazard": rate}
    expected |= {"mttf": 1 / rate, "availability": (1 - 2 * math.exp(-1.5) / 52) * 100 / 105}
    assert {name: data[name] for name in expected} == approx(expected)
    assert [row["reliability"] for row in data["times"]] == approx([math.exp(-10 * rate), math.exp(-24 * rate)])
    assert "buffer" in result.stderr
    assert list(folder.iterdir()) == []


def test_the_ageing_duplicate_shows_the_chance_and_the_hours_on_the_reserve(sample_data, folder):
    # The balance equations of the graph, solved by hand.
    weights = {"both good": 140, "main worn": 37.5, "running on the reserve": 14, "reserve worn": 1, "both down": 0.4}
    share = weights["running on the reserve"] / sum(weights.values())
    result = run(sample_data / "models" / "ageing_duplicate.toml", "--at", "5y", "--between", "5y", "6y")
    row = next(line for line in result.stdout.splitlines() if "running on the reserve" in line)
    assert [float(number) for number in re.findall(r"[\d.]+", row)] == approx([share, share, 8760 * share], rel=1e-3)
    assert (folder / "reports" / "ageing_duplicate-system.xlsx").exists()


def test_the_sample_plant_from_its_log_is_near_its_true_availability(sample_data):
    result = fielddata.system(sample_data / "models" / "plant.toml", records=sample_data / "plant.xlsx")
    # From the generator's parameters. The conveyors cause most of it, and a failed start of a pump the rest.
    mean = math.exp(0.55**2 / 2)
    conveyor = mean * (16 / (14000 * math.gamma(1 + 1 / 2.8)) + 1.2 * (13 / 11) / 1800 + 20 / 70000 + 8 / 40000)
    others = 3 * 0.0135**2 + 6 * 0.0046**2 + 0.05 * 0.0056
    assert result.unavailability.lower < 2 * conveyor + others < result.unavailability.upper
    assert "Hydraulic hose" in result.warnings.set_index("code")["message"]["trend_ignored"]


@pytest.mark.parametrize("lang", ["en", "uk"])
def test_every_kind_of_block_reaches_every_output(folder, lang):
    (folder / "m.toml").write_text(EVERY_KIND, encoding="utf-8")
    assert run("m.toml", "-o", "m.xlsx", "-o", "m.html", "-o", "m.json", "--lang", lang).exit_code == 0
    book, data = openpyxl.load_workbook("m.xlsx"), json.loads((folder / "m.json").read_text(encoding="utf-8"))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value is not None]
    assert {cell.data_type for cell in cells if cell.value == "=1+1 $x$"} == {"s"}
    assert any(cell.value == approx(data["mttf"]) for cell in cells if cell.data_type == "n")
    assert sum(len(sheet._images) for sheet in book) == 4
    assert ("States" in book.sheetnames) == (lang == "en")
    assert "Насос <b>" not in (folder / "m.html").read_text(encoding="utf-8")


def test_the_model_in_the_manual_is_valid(sample_data):
    manual = (sample_data.parent / "docs" / "systems.md").read_text(encoding="utf-8")
    result = fielddata.system(tomllib.loads(re.search(r"```toml(.*?)```", manual, re.S)[1]))
    assert result.capacity["limit"].iloc[-1] == approx((240 / 244 / (1 + 2 / (960 * math.gamma(1.4)))) ** 4)


def test_an_error_names_the_file_and_the_key(folder):
    (folder / "m.toml").write_text("[elements]\nvalve = { reliability = 1.5 }", encoding="utf-8")
    result = run("m.toml")
    assert result.exit_code == 2
    assert "m.toml: elements.valve.reliability" in result.stderr
    assert run("missing.toml").exit_code == 2
    assert not (folder / "reports").exists()


def test_what_is_too_large_to_draw_is_named():
    links = [("in", "e0"), *((f"e{i}", f"e{i + 1}") for i in range(99)), ("e99", "out")]
    blocks = {"long": {"links": links}, "many": {"parallel": ["long"], "copies": 100}}
    drawn, left_out = pictures(
        read_model({"elements": {f"e{i}": {"rate": 1} for i in range(100)}, "blocks": blocks}), "en"
    )
    assert (len(drawn), left_out) == (1, ["long"])


def test_the_library_plots_curves_and_states(sample_data):
    assert len(fielddata.system(sample_data / "models" / "ageing_duplicate.toml").plot().axes) == 5
