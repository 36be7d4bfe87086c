"""Files that users stored with format 1 still open whole. Never edit those files."""

import math
from pathlib import Path

import pytest

from tests.job.running import as_json, group

STORED = Path(__file__).parent / "format1"


def test_the_config():
    result = as_json("report", STORED / "log.csv", "--config", STORED / "config.toml")
    assert (result["fleet"]["mtbf"]["value"], result["gamma"], result["mission"]) == (225, 0.95, 8)
    assert group(result, "bearing")["spares"]["poisson"] == 14


def test_the_model_with_the_json_result():
    found = as_json("system", STORED / "model.toml", "--from", STORED / "result.json")
    cold, warm, vote, net = 1.9 / math.e, (1 + 5 * (1 - math.exp(-0.2))) / math.e, 0.972, 0.96
    belt, graph, bearing = math.exp(-0.25), math.exp(-0.5), math.exp(-2000 / 675)
    assert found["reliability"] == pytest.approx(math.prod([cold, warm, vote, net, belt, graph, bearing]))


@pytest.mark.parametrize("lang", ["en", "uk"])
def test_the_filled_template(lang):
    fleet = as_json("report", STORED / f"template_{lang}.xlsx", "--start", "2024-01-01", "--end", "2024-01-10")["fleet"]
    assert [fleet[key] for key in ("failures", "operating_time", "repair_time", "maintenance_time")] == [1, 474, 4, 2]
