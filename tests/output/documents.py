"""Made-up documents that use every kind of block."""

import numpy as np
import pandas as pd

from fielddata.notices import Finding
from fielddata.quantities import Estimate
from fielddata.report.document import (
    Axis,
    Bullets,
    Chart,
    Charts,
    Column,
    Document,
    Figure,
    Figures,
    Findings,
    Heading,
    Paragraph,
    Section,
    Series,
    Table,
)

AWKWARD = [
    "=1+2",
    "<b>",
    "$x$",
    "<r>a</r>",
    "Pump!A1",
    "007",
    "+7",
    "a & b",
    "_x0041_",
    "{=A1}",
    "http://a.b",
    "{x}",
]
SENTENCE = "The belt of conveyor CV-02 wears out, and its failures cost 412 h, 18% of all downtime. "


def document(*blocks, lang="en", one_page=False):
    return Document("Report", "log.csv", [Section("Sheet", blocks, one_page=one_page)], lang)


def numbered(rows, title="Long"):
    return Table([Column("Row", np.arange(rows), "id"), Column("Time", np.arange(rows) * 1.5, "number", "h")], title)


def assets(rows):
    random = np.random.default_rng(1)
    columns = [
        Column("Asset", [f"Crusher {n}" for n in range(rows)]),
        Column("Failures", random.integers(0, 3000, rows), "count"),
        Column("Mean time between failures, T0", random.lognormal(6, 1, rows), "number", "h"),
        Column("Lower", random.lognormal(5, 1, rows), "number", "h"),
        Column("Lower", random.lognormal(-9, 1, rows), "number", "h"),
        Column("Availability, Kг", random.uniform(0.9, 1, rows), "ratio"),
        Column("Cost", random.lognormal(14, 2, rows), "money"),
        Column("Last stop", pd.Series(pd.date_range("2024-01-01", periods=rows, freq="37min")), "moment"),
    ]
    return Table(columns, "Assets", "Worst first.", weak=np.arange(rows) % 4 == 3)


def life_charts():
    t = np.linspace(0, 3000, 60)
    survival = np.exp(-((t / 1500) ** 2))
    age = Axis("Age", unit="h")
    curves = [
        Series("P*(t)", t[::6], survival[::6], "steps"),
        Series("90% bounds", t, survival**2, "bound"),
        Series("90% bounds", t, survival**0.5, "bound"),
        Series("Weibull", t, survival),
    ]
    density = [
        Series("f*(t)", [0, 1000, 2000, 3000], [3.6e-4, 4.7e-4, 1.5e-4], "histogram"),
        Series("Weibull", t, 2 * t / 1500**2 * survival),
    ]
    return [
        Chart("Survival", age, Axis("P(t)", "ratio", minimum=0, maximum=1), curves),
        Chart("Density", age, Axis("f(t)", unit="1/h"), density),
        Chart(
            "Paper",
            Axis("Age", log=True),
            Axis("Failed", "percent", log=True),
            [Series("Lives", t, 1 - survival, "points")],
        ),
    ]


def pareto(names, title="Pareto"):
    hours = 900 / np.arange(1, len(names) + 1)
    series = [
        Series(names[0], names, hours, "bars"),
        Series("Cumulative", names, hours.cumsum() / hours.sum(), second_axis=True),
    ]
    return Chart(title, Axis("Component"), Axis("Downtime", unit="h"), series, Axis("Share", "percent", minimum=0))


def timeline(names, stops=200):
    random = np.random.default_rng(2)

    def spans(name):
        start = pd.Timestamp("2023-01-01") + pd.to_timedelta(random.uniform(0, 700, stops), "D")
        return Series(name, start, np.resize(names, stops), "spans", start + pd.Timedelta(hours=30))

    return Chart("Stops", Axis("Date", "date"), Axis("Asset"), [spans("Failure"), spans("Planned")])


def showcase(lang="en"):
    figures = Figures(
        [
            Figure("Mean time between failures, T0", Estimate(1234.5, 1100.2, 1402.9), unit="h", note="χ²"),
            Figure("Availability, Kг", Estimate(0.97684, 0.97, 0.98), "ratio", weak=True),
            Figure("Mean time to restore, Tв", Estimate(None), unit="h", note="The log has no durations."),
            Figure("Cost of failures", Estimate(123456789.0), "money"),
        ],
        0.9,
    )
    findings = [Finding("a", SENTENCE * n, "Change it every 2,000 h.", weak=n == 3) for n in (1, 2, 3)]
    reasons = Table([Column("Law", ["Weibull", "gamma"]), Column("Why", [SENTENCE * 3, "Short."])], "Laws")
    first = [
        figures,
        Findings(findings, "Findings"),
        assets(5),
        reasons,
        Bullets([SENTENCE * 2] * 4, "Assumed"),
    ]
    parts = [f"Jaw crusher: toggle plate {n}" for n in range(12)]
    charts = Charts([pareto(parts), timeline([f"Crusher {n}" for n in range(12)])])
    mixed = [
        Heading("Belt"),
        figures,
        Paragraph(SENTENCE, "warning"),
        reasons,
        assets(14),
        Charts(life_charts()),
    ]
    awkward = [
        Table([Column(AWKWARD[0], AWKWARD)]),
        Charts([pareto(AWKWARD, "Pump!A1 $x$"), timeline(AWKWARD)]),
    ]
    sections = [
        Section("Summary", first, "The main figures", one_page=True),
        Section("Downtime", [charts, numbered(50)], "Where the time goes"),
        Section("Life", mixed, "Laws"),
        Section("Assets", [assets(70)], "Every asset"),
        Section("'=1+2: [a/b] #1?'", awkward),
    ]
    return Document("Reliability report", "2024 R&D.csv", sections, lang)
