"""One table with its roles, and the choices made in reading it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from fielddata.arrays import Flags
from fielddata.cores import each
from fielddata.messages import Message, Text, msg
from fielddata.notices import Notice
from fielddata.quantities import HOURS, Unit
from fielddata.questions import Choice, Question, Unsettled
from fielddata.reading.heading_units import clock_unit, money_factor, unit_of
from fielddata.reading.lexicon import words
from fielddata.reading.options import ReadOptions
from fielddata.reading.profiles import ColumnProfile
from fielddata.reading.roles import Roles
from fielddata.reading.surroundings import PERIOD, Page, date_cells
from fielddata.reading.vocabulary import COUNTED, DATED, MEASURED, MONEY
from fielddata.tables import clocks, content
from fielddata.tables.cells import Cells, blanks, joined, stacked
from fielddata.tables.date_style import DateColumn, decide_style
from fielddata.tables.days import Order
from fielddata.tables.durations import Durations, parse_durations
from fielddata.tables.files import FRAME
from fielddata.tables.layout import filled_down
from fielddata.tables.moments import DateStyle, Moments, resolve
from fielddata.tables.numbers import Mark, Numbers, parse_numbers, proven_marks
from fielddata.tables.stamps import Stamps, as_clock_times, split_stamps
from fielddata.tables.words import word_key

_BARE_YEAR = r"^(19|20)\d\d$"
_STOPS = ("duration", "labour", "repair_time", "maintenance_time")


@dataclass(eq=False)
class Sheet:
    """`facts` and `settled` collect the choices, in words and as the options that would repeat them."""

    table: Page
    roles: Roles
    style: DateStyle = field(default_factory=DateStyle)
    facts: list[tuple[Message, Text]] = field(default_factory=list)
    settled: dict[str, Any] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.table)

    def __contains__(self, name: str) -> bool:
        return name in self.roles.columns

    @property
    def options(self) -> ReadOptions:
        return self.roles.options

    @property
    def place(self) -> Text:
        return self.table.place

    @property
    def own_columns(self) -> Sequence[Cells]:
        """Those that the file has, without the ones made from what stands around them."""
        return self.table.columns[: self.table.width]

    @property
    def table_kind(self) -> str | None:
        """The kind of all its rows, where the options give one."""
        return next((kind for name, kind in self.options.tables.items() if self.table.is_called(name)), None)

    def profile(self, name: str) -> ColumnProfile:
        return self.roles.survey[self.roles.columns[name][0]]

    def heading(self, name: str) -> str:
        return "+".join(self.table.headings[n].text for n in self.roles.columns.get(name, ()))

    def unit(self, name: str) -> Unit | None:
        """The unit that the field's heading names."""
        return unit_of(self.table.headings[self.roles.columns[name][0]]) if name in self else None

    def cells(self, name: str) -> Cells:
        cells = self.as_written(name)
        if name in self and self.options.empty.get(name) == "above":
            return filled_down(cells, cells.blank & ~self.table.repeated, self.table.repeated | self.table.bands)
        return cells

    def as_written(self, name: str) -> Cells:
        """The field's cells, with the empty ones left empty."""
        if name not in self:
            return blanks(len(self))
        columns = self.roles.columns[name]
        parts = [self.table.columns[n] for n in columns]
        if name in ("start", "start_clock", "end_clock") and self._has_period(name):
            return clocks.period_side(parts[0], last=name == "end_clock")
        if name in DATED:
            return date_cells(parts, in_its_period=columns[-1] == self.table.added(PERIOD))
        return joined(parts, " " if name in ("description", "action") else "/")

    def _has_period(self, name: str) -> bool:
        """Whether the field's column holds both the start and the end."""
        columns = self.roles.columns
        return columns[name] == columns.get("end_clock") and clocks.holds_periods(self.table.columns[columns[name][0]])

    def unused_numbers(self) -> list[int]:
        """The columns of numbers that fill no field, and do not just number the rows."""
        asked = {n for name in self.options.attributes for n in self.table.find(name)}
        numbers = (n for n in self.roles.free if n not in asked and self.roles.survey[n].numbers)
        return [n for n in numbers if self.table.columns[n].texts(slice(3)) != ["1", "2", "3"]]

    def column(self, heading: str) -> Cells | None:
        """A column by its heading, or else by the field it fills."""
        found = self.table.find(heading)
        name = heading.strip().lower()
        return self.table.columns[found[0]] if found else self.cells(name) if name in self else None

    def numbers(self, name: str, cells: Cells | None = None) -> Numbers:
        if name not in COUNTED or name not in self:
            return self._numbers(name, self.cells(name) if cells is None else cells)
        parts = []
        for n in self.roles.columns[name]:
            read = self._numbers(name, self.table.columns[n])
            factor = money_factor(self.table.headings[n]) if name in MONEY else 1
            if factor != 1:
                message = msg(
                    "The sums in “{heading}” were multiplied by {n}.",
                    heading=self.table.headings[n].text,
                    n=int(factor),
                )
                self.notices.append(Notice("money_multiplied", message, "note"))
            parts.append(replace(read, values=read.values * factor))
        return parts[0] if len(parts) == 1 else _sum(parts)

    def _numbers(self, name: str, cells: Cells) -> Numbers:
        read = parse_numbers(cells, None)
        return parse_numbers(cells, self._mark(name, cells, read.doubtful)) if read.doubtful.any() else read

    def clock_unit(self, name: str) -> Unit | None:
        return clock_unit(self.table.headings[self.roles.columns[name][0]]) if name in self else None

    def durations(self, name: str, cells: Cells | None = None) -> Durations:
        cells = self.cells(name) if cells is None else cells
        if self.clock_unit(name) and clocks.has_fractions(cells):
            cells = self._under_clock_heading(name, cells)
        read = parse_durations(cells, None)
        read = parse_durations(cells, self._mark(name, cells, read.doubtful)) if read.doubtful.any() else read
        if name in _STOPS:
            return read
        # A life of "5 г" may be Ukrainian hours or Russian years.
        unclear = cells.matches(r"\d\s*г\.?$")
        return replace(read, hours=np.where(unclear, np.nan, read.hours), bad=read.bad | unclear)

    def _under_clock_heading(self, name: str, cells: Cells) -> Cells:
        """Under "h.mm", 2.30 is two and a half hours."""
        if clocks.fractions_are_minutes(cells) and (name == "duration" or self.clock_unit(name) == HOURS):
            message = msg("Values such as 2.30 in “{heading}” were read as 2:30.", heading=self.heading(name))
            self.notices.append(Notice("duration_form", message, "note"))
            return clocks.with_colons(cells)
        message = msg(
            "“{heading}” names two units, but its values look like decimals, so 2.5 was read as two and a half. "
            "If that is wrong, write them with a colon, as 2:50.",
            heading=self.heading(name),
        )
        self.notices.append(Notice("duration_form", message))
        return cells

    def _mark(self, name: str, cells: Cells, doubtful: Flags) -> Mark:
        """The decimal mark for values such as 1,234: the user's, the column's, the table's, the format's."""
        numeric = (
            self.table.columns[n]
            for own, found in self.roles.columns.items()
            if own in COUNTED | MEASURED
            for n in found
        )
        marks = {self.options.decimal} if self.options.decimal else proven_marks([cells]) or proven_marks(numeric)
        origin = self.table.origin
        if not marks and (origin.separator == "," or origin.format == FRAME) and not cells.matches(",")[doubtful].any():
            marks = {"point"}
        if len(marks) != 1:
            raise Unsettled(self._mark_question(cells, doubtful))
        mark = marks.pop()
        if "decimal" not in self.settled:
            self.facts.append((msg("Decimal mark"), msg("point") if mark == "point" else msg("comma")))
        self.settled["decimal"] = mark
        return mark

    def _mark_question(self, cells: Cells, doubtful: Flags) -> Question:
        row = int(np.argmax(doubtful))
        text = msg(
            "{place}, row {row:d}: in “{text}” the separator could mark decimals or thousands. "
            "Which is the decimal mark?",
            place=self.place,
            row=self.table.rows[row],
            text=cells.text(row),
        )
        choices = [
            Choice(msg("The point: 1.234 is a little over one"), {"decimal": "point"}),
            Choice(msg("The comma: 1,234 is a little over one"), {"decimal": "comma"}),
        ]
        # Among whole numbers under a thousand, a separator that always has three digits after it marks thousands.
        whole = cells.matches(r"^\D*\d{3}\D*$").any() and not cells.matches(r"^\D*\d{4,}\D*$").any()
        return Question("decimal_mark", text, choices, int("." in cells.text(row)) if whole else None, blocking=True)

    @cached_property
    def stamps(self) -> dict[str, Stamps]:
        """The columns of dates, taken apart."""
        dated = [name for name in self.roles.columns if name in DATED]
        return dict(zip(dated, each(split_stamps, map(self._date_cells, dated)), strict=True))

    def _date_cells(self, name: str) -> Cells:
        cells = self.cells(name)
        if name in ("in_service", "retired") and cells.matches(_BARE_YEAR).any():
            message = msg(
                "{place}: a bare year in “{heading}” was read as 1 January.",
                place=self.place,
                heading=self.heading(name),
            )
            self.notices.append(Notice("year_only", message, "assumption"))
            return cells.rewritten(lambda text: f"{text}-01-01" if len(text) == 4 and text.isdecimal() else text)
        return cells

    def moments(self, name: str) -> Moments:
        """A field's dates, with the times of day of its second column if it has one."""
        nothing = np.full(len(self), np.nan)
        read = Moments(nothing, nothing, np.zeros(len(self), bool))
        if name in self:
            read = resolve(self.stamps.pop(name), self.style, self.table.origin.epoch)
        if f"{name}_clock" in self:
            times = resolve(split_stamps(self._clock_cells(f"{name}_clock")), self.style)
            clock = np.where(np.isnan(times.clock), read.clock, times.clock)
            # A date or a serial number among the times is no time of day.
            read = Moments(read.day, clock, read.bad | times.bad | (~np.isnan(times.day) & np.isnan(times.clock)))
        if name in ("end", "retired", "removed") and read.bad.any():
            still_open = self.written(name).take(read.bad).map(lambda text: word_key(text) in words("open"), bool)
            read.bad[read.bad] = ~still_open
        return read

    def _clock_cells(self, name: str) -> Cells:
        cells = self.cells(name)
        if content.holds_times_of_day(cells) or not clocks.holds_hours_of_day(cells):
            return as_clock_times(cells)
        both = stacked([self.cells(own) for own in ("start_clock", "end_clock")])
        minutes = clocks.fractions_are_minutes(both)
        message = msg(
            "Times of day in {place} are bare numbers, and were read so that {number} is 10:30.",
            place=self.place,
            number="10.30" if minutes else "10.5",
        )
        self.notices.append(Notice("clock_form", message, "assumption"))
        return clocks.with_colons(cells, minutes)

    def written(self, name: str) -> Cells:
        """A moment's cells as the user sees them, date and time together."""
        return joined([self.cells(own) for own in (name, f"{name}_clock") if own in self] or [blanks(len(self))], " ")


def _sum(parts: Sequence[Numbers]) -> Numbers:
    values = np.array([part.values for part in parts])
    total = np.where(np.isnan(values).all(axis=0), np.nan, np.nansum(values, axis=0))
    bad = np.any([part.bad for part in parts], axis=0)
    return Numbers(
        np.where(bad, np.nan, total),
        bad,
        parts[0].doubtful,
        frozenset().union(*(part.labels for part in parts)),
    )


def open_sheets(found: Sequence[tuple[Page, Roles]], order: Order | None = None) -> list[Sheet]:
    """The tables of one file, with the order of day and month decided once for all of them."""
    sheets = [Sheet(table, roles) for table, roles in found]
    columns = [
        DateColumn(stamps, sheet.heading(name), sheet.place, sheet.table.rows)
        for sheet in sheets
        for name, stamps in sheet.stamps.items()
    ]
    style = decide_style(columns, sheets[0].options.dates, order)
    for sheet in sheets:
        sheet.style = style
    return sheets
