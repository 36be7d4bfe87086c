"""``fielddata report`` from file to result, on a log of eight rows whose figures were worked by hand."""

import hashlib
import io
import json
import re
import time

import openpyxl
import pytest
from pytest import approx

from fielddata.cli.progress import progress
from fielddata.messages import msg
from tests.job.running import PUMPS, SMALL_LOG, as_json, codes, group, refusal, run

pytestmark = pytest.mark.usefixtures("folder")


def test_the_figures_of_the_small_log(folder):
    result = as_json("report", *SMALL_LOG, "--horizon", "30d")
    fleet = result["fleet"]
    assert (result["format"], result["unit"], result["rows"]["read"], result["rows"]["used"]) == (1, "h", 8, 7)
    assert [row["row"] for row in result["rows"]["set_aside"]] == [6]
    assert fleet["mtbf"] == approx({"value": 225, "lower": 87.06, "upper": 825.49}, abs=0.005)
    assert [fleet[key]["value"] for key in ("mttr", "availability", "utilisation")] == approx(
        [16 / 3, 675 / 691, 675 / 696]
    )
    assert result["assets"][2]["mtbf"] == {"value": None, "lower": approx(80.11, abs=0.005), "upper": None}
    lives = [tuple(group(result, name)["lives"].values()) for name in ("bearing", "seal", None)]
    assert lives == [(2, 4), (2, 2), (3, 2)]
    # Three bearings in ten days make nine in thirty, and P(X ≤ 13) = 0.926, P(X ≤ 14) = 0.959.
    spares = group(result, "bearing")["spares"]
    assert (spares["expected"], spares["poisson"]) == (approx(9), 14)
    assert result["inputs"][0]["sha256"] == hashlib.sha256((folder / "pumps.csv").read_bytes()).hexdigest()
    assert not (folder / "reports").exists()


def test_the_stop_is_still_open_six_hours_later():
    result = as_json("report", *SMALL_LOG, "--end", "2024-01-11 06:00")
    assert result["assets"][1]["repair_time"] == 10
    assert group(result)["repair"]["repairs"] == {"finished": 2, "unfinished": 1}


def test_the_workbook_goes_to_reports_and_the_terminal_names_it(folder):
    done = run("report", *SMALL_LOG)
    assert re.search(r"T0 +225 h", done.stdout)
    assert re.search(r"Written: reports.pumps\.xlsx", done.stdout)
    assert "Assumed:" in done.stderr
    book = openpyxl.load_workbook(folder / "reports" / "pumps.xlsx")
    assert book.sheetnames[0] == "Summary"
    assert {"Life analysis", "Repairs", "Lives", "Rows set aside", "Method"} <= set(book.sheetnames)
    assert 225 in {cell for row in book["Summary"].values for cell in row}


def test_json_keys_and_figures_do_not_change_with_the_language():
    def without_sentences(value):
        if isinstance(value, dict):
            return {key: without_sentences(item) for key, item in value.items()}
        return list(map(without_sentences, value)) if isinstance(value, list) else isinstance(value, str) or value

    english, ukrainian = (as_json("report", *SMALL_LOG, "--lang", lang) for lang in ("en", "uk"))
    assert without_sentences(english) == without_sentences(ukrainian)
    assert all(re.search("[а-я]", warning["message"]) for warning in ukrainian["warnings"])


def test_the_recorded_settings_repeat_the_run(folder):
    first = as_json("report", *SMALL_LOG, "--gamma", "95%", "--shift", "mon-fri 06:00-22:00", "--horizon", "90d")
    lines = [f"{name} = {json.dumps(value)}" for name, value in first["settings"].items()]
    (folder / "again.toml").write_text("\n".join(lines))
    assert as_json("report", "pumps.csv", "--config", "again.toml") == first
    # Eight weekdays of 16 hours.
    assert first["assets"][2]["operating_time"] == 128


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--gamma", "1"], "--gamma must be a probability"),
        (["--confidence", "5"], "50% or more"),
        (["--horizon", "1,000"], "thousands or decimals"),
        (["--horizon", "soon"], "--horizon must be a positive length"),
        (["--law", "beta"], "normal, lognormal, gamma, weibull, exponential"),
        (["--shape", "2", "--law", "gamma"], "--shape fixes"),
        (["--hours-per-day", "25"], "up to 24"),
        (["--shift", "weekdays"], "mon-fri 06:00-22:00"),
        (["--start", "2024-02-01", "--end", "2024-01-01"], "must be before"),
        (["--start", "2031-01-01"], "nothing to observe"),
        (["--column", "asset"], "NAME=VALUE"),
        (["--lang", "uk", "--gama", "90"], "Можливо, ви мали на увазі: --gamma"),
        (["--gamma"], "--gamma needs a value"),
        (["--strict"], "row 6"),
        (["--config", "none.toml"], "none.toml"),
        (["-o", "report.pdf"], "report.pdf"),
        (["--lang", "uk", "--gamma", "200"], "Помилка: --gamma має бути"),
    ],
)
def test_unusable_options_get_one_message_and_no_file(folder, options, said):
    assert said in refusal("report", "pumps.csv", *options)
    assert sorted(path.name for path in folder.iterdir()) == ["assets.csv", "pumps.csv"]


@pytest.mark.parametrize(
    ("text", "said"), [("gama = 90", "gamma"), ("format = 2", "Update fielddata"), ("a b", "not valid TOML")]
)
def test_a_faulty_config_file_is_named(folder, text, said):
    (folder / "plant.toml").write_text(text)
    message = refusal("report", "pumps.csv", "--config", "plant.toml")
    assert "plant.toml" in message
    assert said in message


def test_an_input_is_never_overwritten(folder):
    (folder / "log.xlsx").write_text(PUMPS)
    assert "log.xlsx" in refusal("report", "log.xlsx", "-o", folder / "log.xlsx")
    assert (folder / "log.xlsx").read_text() == PUMPS


ODD_FILES = {
    "no failures": "asset,start,end,kind\nA,2024-01-01 08:00,2024-01-01 09:00,PM\nB,2024-03-01 08:00,,PM",
    "one failure": "asset,start,end\nA,2024-01-01 08:00,2024-01-01 09:00",
    "dates only": "asset,date,component\nA,2024-01-01,belt\nA,2024-01-01,seal\nB,2024-02-13,belt\nA,2024-03-20,",
    "meter": "asset,start,odometer km\nA,2024-01-01,100\nA,2024-02-01,900\nA,2024-03-01,2000\nB,2024-02-01,50",
    "one life": "hours\n100",
    "equal lives": "hours\n100\n100\n100\n100\n100\n100",
    "only suspensions": "hours,status\n100,suspended\n250,suspended",
    "grouped": "from,to,failures\n0,100,3\n100,200,9\n200,300,14\n300,400,4",
    "totals": "asset,operating time,failures,repair time\nA,1000,4,20\nB,800,0,0",
    "by age": "asset,hours,event\nA,100,repair\nA,250,repair\nA,400,end\nB,300,end",
}


@pytest.mark.parametrize("name", ODD_FILES)
@pytest.mark.parametrize("options", [[], ["--shape", "2", "--mission", "50", "--horizon", "500", "--lang", "uk"]])
def test_thin_data_of_every_kind_get_a_whole_report(folder, name, options):
    (folder / "odd.csv").write_text(ODD_FILES[name])
    result = as_json("report", "odd.csv", "-o", "odd.xlsx", *options)
    assert result["rows"]["used"] == ODD_FILES[name].count("\n")
    assert len(openpyxl.load_workbook(folder / "odd.xlsx", read_only=True).sheetnames) > 4


def test_several_of_a_part_without_positions_have_a_rate_and_spares_but_no_law(folder):
    rows = [f"A,2024-0{month}-15,bearing,2" for month in range(1, 9)]
    (folder / "log.csv").write_text("\n".join(["asset,date,component,quantity", *rows]))
    result = as_json("report", "log.csv", "--start", "2024-01-01", "--end", "2024-12-30", "--new-at-start")
    bearing = group(result, "bearing")
    assert (bearing["law"], bearing["mean_life"]["value"], bearing["failures"]) == (None, None, 8)
    assert bearing["spares"]["expected"] == approx(16)
    assert "rates_only" in codes(result)


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(("stream", "shown"), [(Terminal, True), (io.StringIO, False)])
def test_progress_is_shown_on_a_terminal_only(monkeypatch, stream, shown):
    monkeypatch.setattr("fielddata.cli.progress.QUIET_SECONDS", 0.02)
    monkeypatch.setattr("sys.stderr", screen := stream())
    with progress(5, "uk") as begin:
        time.sleep(0.15)
        begin(msg("Fitting laws"))
    assert ("Підбір законів" in screen.getvalue()) == shown
