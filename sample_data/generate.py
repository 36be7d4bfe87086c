"""Write the simulated sample files again: ``python sample_data/generate.py [FOLDER]``.

The plant is invented. It is simulated event by event with the standard library's generators, and shares
no code with fielddata, so that recovering its parameters is a real check.
"""

from __future__ import annotations

import csv
import math
import random
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Font

SEED = 2022
OPENED, CLOSED = datetime(2022, 1, 1), datetime(2026, 1, 1)
REPAIR_SIGMA = 0.55
LABOUR_RATE = 30
Row = list[Any]


@dataclass(frozen=True)
class Component:
    """`law` is a name and its parameters in operating hours; `repair` is the median repair in hours."""

    name: str
    law: tuple[str, float, float]
    repair: float
    price: float
    symptom: str
    positions: tuple[str, ...] = ("",)
    change_at: float = math.inf


COMPONENTS = {
    "Crusher": (
        Component("Jaw liner", ("normal", 2200, 350), 10, 2400, "Liner worn through"),
        Component("Main bearing", ("weibull", 2.2, 9000), 22, 3100, "Bearing hot", ("Drive", "Flywheel")),
        Component("V-belt", ("gamma", 4, 700), 2, 180, "Belts slipping"),
        Component("Hydraulic hose", ("power law", 2.0, 7000), 3, 90, "Oil leak, pressure lost"),
    ),
    "Screen": (
        Component("Screen mesh", ("weibull", 3.2, 1500), 4, 420, "Mesh torn, oversize in product"),
        Component("Spring", ("lognormal", 8.3, 0.55), 3, 110, "Spring broken"),
        Component("Motor", ("weibull", 1, 40000), 12, 1900, "Motor tripped, winding fault"),
    ),
    "Conveyor": (
        Component("Belt", ("weibull", 2.8, 14000), 16, 5200, "Belt torn at the splice"),
        Component("Idler", ("weibull", 1, 1800), 1.2, 45, "Idler seized"),
        Component("Gearbox", ("weibull", 1, 70000), 20, 4300, "Gearbox noisy, teeth damaged"),
        Component("Motor", ("weibull", 1, 40000), 8, 1900, "Motor tripped, winding fault"),
    ),
    "Slurry pump": (
        Component("Impeller", ("weibull", 3, 4200), 7, 950, "Low flow, impeller eroded"),
        Component("Seal", ("weibull", 1.6, 3400), 4, 310, "Seal leaking"),
        Component("Bearing", ("weibull", 2.5, 11000), 9, 260, "High vibration", change_at=8000),
    ),
}
# A factor on life: one misaligned conveyor, and the seals of one supplier's pumps.
BAD_ACTOR = ("CV-07", "Idler", 1 / 3)
POOR_SUPPLIER = ("B", "Seal", 0.55)


@dataclass(frozen=True)
class Asset:
    name: str
    type: str
    supplier: str
    in_service: datetime = OPENED
    retired: datetime = CLOSED


ASSETS = (
    *(Asset(f"CR-{n:02}", "Crusher", "A") for n in range(1, 4)),
    *(Asset(f"SC-{n:02}", "Screen", "A") for n in range(1, 5)),
    *(Asset(f"CV-{n:02}", "Conveyor", "A") for n in range(1, 11)),
    Asset("CV-11", "Conveyor", "A", retired=datetime(2024, 7, 1)),
    Asset("CV-12", "Conveyor", "A", in_service=datetime(2024, 7, 1)),
    *(Asset(f"SP-{n:02}", "Slurry pump", "AB"[n % 2]) for n in range(1, 9)),
    Asset("SP-09", "Slurry pump", "A", in_service=datetime(2025, 12, 1)),
)

LOG_HEADINGS = ["Work order", "Asset", "Start", "End", "Kind", "Component", "Position"]
LOG_HEADINGS += ["Labour hours", "Cost", "Description"]
PARTS: list[Row] = [
    [
        *("Part", "Description", "Type", "Component", "Per machine", "On hand", "On order"),
        *("Lead time, days", "Price", "Pack size", "Service level, %", "Turnaround, days", "MTBF, h"),
        *("Failure cost", "Planned cost"),
    ],
    ["10-0412", "Jaw liner set", "Crusher", "Jaw liner", 1, 3, 2, 45, 2400, 1, None, None, None, 9000, 3600],
    [
        "10-0977",
        "Roller bearing",
        "Crusher",
        "Main bearing",
        2,
        1,
        0,
        90,
        3100,
        1,
        99,
        None,
        None,
        16000,
        4600,
    ],
    ["10-0150", "V-belt set", "Crusher", "V-belt", 1, 4, 0, 14, 180, 1, None, None, None, None, None],
    [
        "10-0233",
        "Hydraulic hose",
        "Crusher",
        "Hydraulic hose",
        1,
        6,
        0,
        10,
        90,
        5,
        None,
        None,
        None,
        None,
        None,
    ],
    [
        "10-0808",
        "Toggle plate",
        "Crusher",
        "Toggle plate",
        1,
        0,
        0,
        60,
        780,
        1,
        None,
        None,
        60000,
        None,
        None,
    ],
    ["20-0031", "Wire mesh panel", "Screen", "Screen mesh", 1, 8, 0, 21, 420, 2, None, None, None, 1500, 600],
    ["20-0064", "Coil spring", "Screen", "Spring", 1, 5, 0, 30, 110, 4, None, None, None, None, None],
    [
        "30-0500",
        "Conveyor belt, 80 m",
        "Conveyor",
        "Belt",
        1,
        1,
        1,
        60,
        5200,
        1,
        None,
        None,
        None,
        None,
        None,
    ],
    ["30-0018", "Carrying idler", "Conveyor", "Idler", 1, 24, 0, 14, 45, 10, 90, None, None, 400, 90],
    ["30-0720", "Gearbox", "Conveyor", "Gearbox", 1, 1, 0, 120, 4300, 1, None, 45, None, None, None],
    ["90-0022", "Motor, 22 kW", None, "Motor", 1, 1, 0, 35, 1900, 1, None, 30, None, None, None],
    ["40-0101", "Impeller", "Slurry pump", "Impeller", 1, 4, 0, 40, 950, 1, None, None, None, 2600, 1250],
    ["40-0115", "Mechanical seal", "Slurry pump", "Seal", 1, 7, 4, 20, 310, 2, None, None, None, None, None],
    ["40-0130", "Bearing kit", "Slurry pump", "Bearing", 1, 2, 0, 20, 260, 1, None, None, None, 2200, 450],
]


def draw_life(rng: random.Random, asset: Asset, part: Component, age: float) -> float:
    """Operating hours to the next failure of a part fitted when the machine has run for `age`."""
    law, first, second = part.law
    if law == "power law":  # a repair leaves the system as old as it was
        return second * ((age / second) ** first + rng.expovariate(1)) ** (1 / first) - age
    life = {
        "normal": lambda: rng.normalvariate(first, second),
        "lognormal": lambda: rng.lognormvariate(first, second),
        "gamma": lambda: rng.gammavariate(first, second),
        "weibull": lambda: rng.weibullvariate(second, first),
    }[law]()
    for who, component, factor in (BAD_ACTOR, POOR_SUPPLIER):
        if component == part.name and who in (asset.name, asset.supplier):
            life *= factor
    return life


def calendar(rng: random.Random, asset: Asset) -> list[tuple[datetime, float, str, str]]:
    """Stops set by the calendar: start, hours, kind and description."""
    stops = []
    day = asset.in_service + timedelta(days=rng.randrange(20, 60), hours=8)
    while day < asset.retired:
        stops.append((day, rng.uniform(4, 8), "Maintenance", "Two-monthly service"))
        day += timedelta(days=rng.randrange(56, 65))
    if asset.type == "Slurry pump":  # the pumps take turns to stand by
        day = OPENED + timedelta(weeks=2 * (int(asset.name[-2:]) - 1))
        while day < asset.retired:
            stops.append((day, 14 * 24.0, "Standby", "Standby by rota"))
            day += timedelta(weeks=16)
    stops += [(datetime(year, 12, 29), 72.0, "Standby", "Year-end shutdown") for year in range(2022, 2026)]
    return sorted(stop for stop in stops if asset.in_service <= stop[0] < asset.retired)


def simulate(rng: random.Random, asset: Asset) -> Iterator[Row]:
    """The asset's rows. Parts age only while it runs."""
    now, age = asset.in_service, 0.0
    planned = calendar(rng, asset)
    # Per place: the machine's age when the part will fail, and when it is due for a planned change.
    due = {
        (part, place): (draw_life(rng, asset, part, 0), part.change_at)
        for part in COMPONENTS[asset.type]
        for place in part.positions
    }
    while True:
        part, place = min(due, key=lambda key: min(due[key]))
        fails, changed = due[part, place]
        start = now + timedelta(minutes=max(2, round(60 * (min(fails, changed) - age))))
        by_calendar = bool(planned) and planned[0][0] <= start
        if by_calendar:
            start, hours, kind, text = planned.pop(0)
            start = max(start, now)
        elif fails <= changed:
            kind, text = "Failure", part.symptom
            hours = rng.lognormvariate(math.log(part.repair), REPAIR_SIGMA)
        else:
            kind, text = "Planned replacement", "Changed on hours"
            hours = part.repair * rng.uniform(0.4, 0.6)
        if start >= asset.retired:
            return
        age += (start - now) / timedelta(hours=1)
        now = min(start + timedelta(minutes=round(60 * hours)), asset.retired)
        labour = None if kind == "Standby" else round(hours * rng.choice((1.5, 2, 2, 3)), 1)
        cost = None if labour is None else round(LABOUR_RATE * labour + (40 if by_calendar else part.price))
        named = [None, None] if by_calendar else [part.name, place or None]
        yield [asset.name, start, now, kind, *named, labour, cost, text]
        if not by_calendar:
            due[part, place] = (age + draw_life(rng, asset, part, age), age + part.change_at)


def plant_log(rng: random.Random) -> list[Row]:
    rows = sorted((row for asset in ASSETS for row in simulate(rng, asset)), key=lambda row: row[1])
    return [LOG_HEADINGS, *([f"WO-{number:05}", *row] for number, row in enumerate(rows, 1))]


def register() -> list[Row]:
    rows: list[Row] = [["Asset", "Type", "In service", "Retired", "Supplier"]]
    for asset in ASSETS:
        last_day = None if asset.retired == CLOSED else asset.retired.date() - timedelta(days=1)
        rows.append([asset.name, asset.type, asset.in_service.date(), last_day, asset.supplier])
    return rows


def bearing_lives(rng: random.Random) -> list[Row]:
    """A bench test of 40 bearings, Weibull with shape 2.4 and scale 5,000 h, stopped at 6,000 h."""
    lives = sorted(round(rng.weibullvariate(5000, 2.4)) for _ in range(40))
    return [["Hours", "Status"], *([min(t, 6000), "Failed" if t < 6000 else "Suspended"] for t in lives)]


def write_csv(path: Path, rows: Sequence[Row]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(
            [f"{cell:%Y-%m-%d %H:%M}" if isinstance(cell, datetime) else cell for cell in row] for row in rows
        )


def write_workbook(path: Path, sheets: dict[str, list[Row]]) -> None:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "fielddata"
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in (["Simulated data: this plant does not exist"], *rows):
            sheet.append(row)
        sheet.freeze_panes = "A3"
        for _, heading, *cells in sheet.columns:
            heading.font = Font(bold=True)
            width = max(len(str(cell.value or "")) for cell in (heading, *cells))
            sheet.column_dimensions[heading.column_letter].width = width + 2
            for cell in cells:
                if isinstance(cell.value, date):
                    cell.number_format = "yyyy-mm-dd" + " hh:mm" * isinstance(cell.value, datetime)
    book.save(path)


def main(folder: Path) -> None:
    rng = random.Random(SEED)
    sheets = {"Log": plant_log(rng), "Assets": register(), "Parts": PARTS}
    for name, rows in sheets.items():
        write_csv(folder / f"plant_{name.lower()}.csv", rows)
    write_workbook(folder / "plant.xlsx", sheets)
    write_csv(folder / "bearing_lives.csv", bearing_lives(rng))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
