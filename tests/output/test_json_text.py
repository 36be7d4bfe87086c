import datetime as dt
import json
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

from fielddata.messages import msg
from fielddata.report.results.plain import json_text


@dataclass
class Bounds:
    lower: float
    upper: float


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (float("nan"), None),
        (np.array([1.5, np.inf]), [1.5, None]),
        (np.float64(0.1), 0.1),
        (np.int64(7), 7),
        (np.bool_(True), True),
        (pd.NaT, None),
        (pd.Timestamp("2024-03-01 08:30"), "2024-03-01T08:30:00"),
        (np.datetime64("2024-03-01T08:30"), "2024-03-01T08:30:00"),
        (dt.date(2024, 3, 1), "2024-03-01"),
        (Bounds(2.0, float("inf")), {"lower": 2.0, "upper": None}),
        (msg("The name of {file} must end in {suffix}.", file="a", suffix="b"), "The name of a must end in b."),
        ([10**30, float("nan")], [10**30, None]),
        ({3: "three"}, {"3": "three"}),
        ("not-unicode-\udcff.csv", "not-unicode-\udcff.csv"),
        ('Вал "А"\\Б\n\t½ 🔧 end', 'Вал "А"\\Б\n\t½ 🔧 end'),
    ],
    ids=lambda value: type(value).__name__,
)
@pytest.mark.parametrize("encoding", ["utf-8", "ascii"])
def test_every_kind_of_value_is_read_back_by_a_strict_reader(value, expected, encoding):
    text = json_text({"alone": value, "rows": [{"in": value}]}, "en", ascii_only=encoding == "ascii")
    read = json.loads(text.encode(encoding), parse_constant=pytest.fail)
    assert read == {"alone": expected, "rows": [{"in": expected}]}
