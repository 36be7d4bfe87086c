"""One history, written in random forms, is read back the same."""

import csv
import datetime as dt
import io
import random

import pytest

from tests.reading.helpers import column, notices, read, workbook, write

HEADINGS = {
    "asset": ["asset", "Equipment ID", "Обладнання", "Оборудование", "Maschine"],
    "kind": ["kind", "Work Type", "Вид події", "Вид работ"],
    "component": ["component", "Object part", "Вузол", "Bauteil"],
    "cost": ["cost", "Total cost ($)", "Вартість, грн", "Kosten"],
    "start": ["start", "Actual Start", "Початок простою", "Дата и время отказа"],
    "end": ["end", "Restored at", "Кінець простою", "Störungsende"],
    "start date": ["Start date", "Дата зупинки", "Дата начала"],
    "start time": ["Start time", "Час зупинки", "Время начала"],
    "end date": ["End date", "Дата пуску", "Дата окончания"],
    "end time": ["End time", "Час пуску", "Время окончания"],
    "minutes": ["Downtime (min)", "Тривалість, хв", "Время простоя, мин"],
    "hours": ["Downtime hours", "Простій, год", "Dauer [h]"],
    "spelled": ["Duration", "Тривалість простою", "Простой"],
}
KINDS = {
    "failure": ["failure", "Breakdown", "CM", "Відмова", "ОТКАЗ", "Störung"],
    "maintenance": ["maintenance", "PM", "ТО", "Wartung"],
    "replacement": ["Planned replacement", "Планова заміна"],
    "idle": ["idle", "У резерві", "standby"],
}
MONTHS = "січня лютого березня квітня травня червня липня серпня вересня жовтня листопада грудня"
DAYS = [
    *(f"{{:{form}}}".format for form in ("%Y-%m-%d", "%d.%m.%Y", "%d.%m.%y", "%d/%m/%Y", "%m/%d/%y", "%b %d, %Y")),
    lambda day: f"{day.day} {MONTHS.split()[day.month - 1]} {day.year} р.",
]
TIMES = [
    "{:%H:%M}".format,
    "{:%H:%M:%S}".format,
    lambda t: f"{t.hour % 12 or 12}:{t:%M} {'AP'[t.hour // 12]}M",
]
SPELLED = ["{d} d {h} h {m} min", "{d} сут {h} ч {m} мин", "{all_h} год {m} хв", "{all_h}:{m:02}"]


def history(rng):
    """Its first day is the 13th, which settles the order of slashed dates."""
    start, events = dt.datetime(2023, 12, 13, 8, 15), []
    for _ in range(rng.randint(1, 25)):
        minutes = rng.choice([rng.randint(1, 480), 60 * rng.randint(1, 8), rng.randint(1, 4000)])
        events.append(
            {
                "asset": rng.choice(["P-1", "007", "Насос 2"]),
                "start": start,
                "end": None if events and rng.random() < 0.1 else start + dt.timedelta(minutes=minutes),
                "kind": rng.choice(list(KINDS)),
                "component": rng.choice(["Seal", "Вал; муфта", 'Hose 2", long', None]),
                "cost": rng.choice([None, rng.randint(1, 10**6) / 100]),
            }
        )
        start += dt.timedelta(minutes=rng.choice([rng.randint(1, 20_000), 1440 - 60 * start.hour - start.minute]))
    return events


class Form:
    """One clerk's habits."""

    def __init__(self, rng, events):
        self.rng, self.typed = rng, rng.random() < 0.3
        self.day, self.time, self.spelled = rng.choice(DAYS), rng.choice(TIMES), rng.choice(SPELLED)
        self.marks = rng.choice([("", "."), ("", ","), (",", "."), ("\u00a0", ","), (".", ",")])
        self.blank = rng.choice(["", "-", "н/д"])
        endings = [["end"], ["end date", "end time"], ["minutes"], ["hours"], ["spelled"], ["end", "minutes"]]
        if all(not e["end"] or e["end"] - e["start"] < dt.timedelta(hours=12) for e in events):
            endings += [["end time"]] * 3
        self.fields = [
            "asset",
            "kind",
            "component",
            "cost",
            *rng.choice([["start"], ["start date", "start time"]]),
        ]
        self.fields += rng.choice(endings)
        rng.shuffle(self.fields)

    def number(self, value, places):
        text = f"{value:,.{places}f}".translate({ord(","): self.marks[0], ord("."): self.marks[1]})
        return value if self.typed else text

    def cell(self, event, field):
        name, _, part = field.partition(" ")
        value = event.get(name, event["end"])
        if value is None:
            return self.blank
        if name in ("start", "end"):
            if self.typed:
                return {"": value, "date": value.date(), "time": value.time()}[part]
            day, time = self.day(value), self.time(value)
            return {"": f"{day} {time}", "date": day, "time": time}[part]
        if name in ("minutes", "hours", "spelled"):
            return self.duration(name, value - event["start"])
        if name == "cost":
            return self.number(value, 2)
        return self.rng.choice(KINDS[value]) if name == "kind" else value + self.rng.choice(["", " "])

    def duration(self, name, length):
        hours, minutes = divmod(length // dt.timedelta(minutes=1), 60)
        if name == "minutes":
            return self.number(60 * hours + minutes, 1)
        if name == "hours":
            return self.number(hours + minutes / 60, 5)
        return length if self.typed else self.spelled.format(d=hours // 24, h=hours % 24, all_h=hours, m=minutes)


def lay_out(rng, form, events):
    """The rows, and the spreadsheet row of each event."""
    header = [rng.choice([str, str.upper])(rng.choice(HEADINGS[field])) for field in form.fields]
    rows = [
        *rng.choice([[], [["Log of stops"], []], [["Exported:", "2024-12-01"], ["User", "ivan"]]]),
        header,
    ]
    numbers = []
    for event in events:
        rows += rng.choices([[], [[]], [header]], [20, 1, 1])[0]
        rows.append([form.cell(event, field) for field in form.fields])
        numbers.append(len(rows))
    rows += rng.choice([[], [["Разом", *[""] * (len(header) - 1)]]])
    margin = [""] * rng.choice([0, 0, 3])
    return [margin + row for row in rows], numbers


def save(rng, form, rows, folder):
    if form.typed or rng.random() < 0.15:
        return workbook(folder, rows)
    text = io.StringIO()
    style = {"delimiter": rng.choice(",;\t|"), "quoting": rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])}
    csv.writer(text, lineterminator=rng.choice(["\n", "\r\n"]), **style).writerows(rows)
    encodings = ["utf-8", "utf-8-sig", "utf-16", *["cp1251"] * ("ö" not in text.getvalue().lower())]
    return write(folder, text.getvalue(), rng.choice(["log.csv", "log.xls"]), rng.choice(encodings))


def check(seed, folder):
    rng = random.Random(seed)
    events = history(rng)
    rng.shuffle(events)
    form = Form(rng, events)
    rows, numbers = lay_out(rng, form, events)
    log = read(save(rng, form, rows, folder))
    assert column(log, "row") == numbers
    for name in ("asset", "kind", "component", "cost"):
        assert column(log, name) == [event[name] for event in events]
    for name in ("start", "end"):
        assert column(log, name) == [event[name] and f"{event[name]:%Y-%m-%d %H:%M}" for event in events]
    assert notices(log, "warning") == {}


@pytest.mark.parametrize("seed", range(150))
def test_any_form_reads_back_the_same(seed, tmp_path):
    check(seed, tmp_path)
