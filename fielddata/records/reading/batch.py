"""The rows of all the tables of one kind, and the account of what becomes of each."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd

from fielddata.arrays import Flags, Floats, Ints
from fielddata.messages import Message, Text, msg, plural
from fielddata.notices import InputError, Notice
from fielddata.records.reading.account import describe, sheet_notices
from fielddata.records.reading.labels import Spellings, free_text
from fielddata.records.reading.sheet import Sheet
from fielddata.records.types import Ledger, Reading, Source
from fielddata.tables.cells import Cells, blanks, side_by_side, stacked, to_numpy
from fielddata.tables.words import CURRENCIES

Level = Literal["assumption", "warning", "note"]
# Rows left out by design or at the user's wish, which are no sign of a misread file.
EXPECTED = frozenset({"duplicate", "repeated_header", "totals_row", "ignored", "filtered"})
_ROWS_NAMED = 5


class Batch:
    """Arrays run along all the rows; `keep` marks those not yet set aside."""

    def __init__(self, sheets: Sequence[Sheet], spellings: Spellings) -> None:
        self.sheets, self.spellings, self.options = sheets, spellings, sheets[0].options
        self.source = np.repeat(np.arange(len(sheets)), [len(sheet) for sheet in sheets])
        self.row: Ints = self.each(lambda sheet: sheet.table.rows)
        self.keep: Flags = np.ones(len(self.row), bool)
        self.notices: list[Notice] = []
        self.tables: dict[str, pd.DataFrame] = {}
        self._aside: list[tuple[Ints, str, Any]] = []
        self._remarks: list[tuple[Ints, str, Message, Level]] = []

    def __len__(self) -> int:
        return len(self.row)

    def __contains__(self, name: str) -> bool:
        return any(name in sheet for sheet in self.sheets)

    def each(self, read: Callable[[Sheet], np.ndarray]) -> np.ndarray:
        """What `read` gives for each sheet, end to end."""
        parts = [read(sheet) for sheet in self.sheets]
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    def having(self, name: str) -> Flags:
        """The rows whose sheet has the field."""
        return np.array([name in sheet for sheet in self.sheets])[self.source]

    def heading(self, name: str) -> str:
        return next((sheet.heading(name) for sheet in self.sheets if name in sheet), name)

    def cells(self, name: str) -> Cells:
        return stacked([sheet.cells(name) for sheet in self.sheets])

    def column(self, heading: str) -> Cells | None:
        found = [sheet.column(heading) for sheet in self.sheets]
        if all(cells is None for cells in found):
            return None
        return stacked(
            [blanks(len(s)) if cells is None else cells for s, cells in zip(self.sheets, found, strict=True)]
        )

    def names(self, name: str, cells: Cells | None = None) -> pd.Categorical:
        return self.spellings.names(name, self.cells(name) if cells is None else cells, self.keep)

    def numbers(self, name: str, *, needed: bool = False, signed: bool = False) -> Floats:
        """A bad number costs its row if it is `needed`, and is otherwise unknown."""
        if name not in self:
            return np.full(len(self), np.nan)
        parts = [sheet.numbers(name) for sheet in self.sheets]
        values = np.concatenate([part.values for part in parts])
        self.check_numbers(name, values, np.concatenate([part.bad for part in parts]), needed, signed)
        currencies = sorted(
            {CURRENCIES[label] for part in parts for label in part.labels if label in CURRENCIES}
        )
        if len(currencies) > 1:
            message = msg(
                "Column “{heading}” mixes currencies ({names}); they were taken as one.",
                heading=self.heading(name),
                names=currencies,
            )
            self.notices.append(Notice("mixed_currencies", message))
        return values

    def copied(self, name: str) -> Flags:
        """The rows in which the field was filled from a merged cell."""
        return self.each(lambda sheet: _copied(sheet.cells(name)))

    def check_numbers(
        self, name: str, values: Floats, bad: Flags, needed: bool, signed: bool = False
    ) -> None:
        heading = self.heading(name)
        negative = (values < 0) & (not signed)
        if needed:
            self.set_aside(
                bad,
                "bad_number",
                lambda text: msg(
                    "“{text}” in column “{heading}” is not a number.", text=text, heading=heading
                ),
                name,
            )
            self.set_aside(negative, "negative", msg("“{heading}” is negative.", heading=heading))
        elif (bad | negative).any():
            text = self.cells(name).text(int(np.argmax((bad | negative) & self.keep)))[:40]
            reason = msg(
                "Values of “{heading}” such as “{text}” cannot be used, and count as unknown.",
                heading=heading,
                text=text,
            )
            self.remark(bad | negative, "bad_number", reason)
        values[negative] = np.nan

    def set_aside(
        self, rows: Flags, code: str, reason: Message | Callable[[str], Message], cells: Cells | str = ""
    ) -> None:
        """A `reason` that is a function gets the row's text in `cells`, which may name a field."""
        found = np.flatnonzero(rows & self.keep)
        if not len(found):
            return
        if isinstance(reason, Message):
            self.set_aside_each(found, code, np.full(len(found), reason, object))
        else:
            cells = self.cells(cells) if isinstance(cells, str) else cells
            self.set_aside_each(found, code, cells.take(found).map(lambda text: reason(text[:60])))

    def set_aside_each(self, positions: Ints, code: str, reasons: Sequence[Message] | np.ndarray) -> None:
        self.keep[positions] = False
        self._aside.append((positions, code, reasons))

    def remark(self, rows: Flags, code: str, reason: Message, level: Level = "warning") -> None:
        """Note a flaw in rows that are used nonetheless."""
        if rows.any():
            self._remarks.append((np.flatnonzero(rows), code, reason, level))

    def cite(self, position: int | np.integer) -> Text:
        """A row's number, with its sheet where there are several."""
        row = int(self.row[position])
        place = self.sheets[self.source[position]].place
        return str(row) if len(self.sheets) == 1 else msg("{row:d} ({place})", row=row, place=place)

    def attributes(self, headings: Sequence[str]) -> pd.DataFrame:
        """Further columns of the kept rows: numbers where every cell is one, and otherwise names."""
        columns: dict[str, Any] = {}
        for heading in headings:
            if (cells := self.column(heading)) is not None:
                own = cells.take(self.keep)
                coded = own.matches(r"^0\d").any() or own.sample.matches(r"[^\d\s.,eE+-]").any()
                try:
                    numbers = None if coded else self.sheets[0].numbers("", cells)
                except (InputError, IndexError):
                    numbers = None
                is_numeric = numbers is not None and not numbers.labels and not numbers.bad[self.keep].any()
                values = (
                    numbers.values
                    if numbers is not None and is_numeric
                    else self.names(f"attribute {heading}", cells)
                )
                columns[heading] = values[self.keep]
        return pd.DataFrame(columns, index=pd.RangeIndex(int(self.keep.sum())))

    def finish(
        self, columns: Mapping[str, Any], fields: set[str], attributes: Sequence[str] | None = None
    ) -> dict[str, Any]:
        """The keywords that every kind of `Rows` takes."""
        ledger = self._ledger()
        self._judge(ledger)
        chosen = slice(None) if self.keep.all() else self.keep
        frame = {
            name: values[chosen]
            for name, values in {"source": self.source, "row": self.row, **columns}.items()
        }
        frame |= {
            name: _compact(v)
            for name, v in frame.items()
            if isinstance(v, pd.Categorical) and ledger.used < ledger.read
        }
        further = self.attributes(self.options.attributes if attributes is None else attributes)
        remarks = self._remark_table()
        notices = [notice for sheet in self.sheets for notice in sheet_notices(sheet)] + self.notices
        return {
            "frame": pd.DataFrame(frame, copy=False),
            "ledger": ledger,
            "fields": frozenset(fields),
            "attributes": further,
            "notices": tuple(dict.fromkeys(notices)),
            "reading": Reading(tables=tuple(map(describe, self.sheets)), remarks=remarks, **self.tables),  # type: ignore[arg-type]
        }

    def _ledger(self) -> Ledger:
        positions = np.concatenate([np.zeros(0, int), *(found for found, _, _ in self._aside)])
        order = np.argsort(positions)
        positions = positions[order]
        reasons = np.concatenate([np.zeros(0, object), *(np.asarray(r, object) for _, _, r in self._aside)])
        codes = np.repeat(
            np.array([code for _, code, _ in self._aside], object), [len(f) for f, _, _ in self._aside]
        )
        content = [
            to_numpy(side_by_side(sheet.table.columns, np.flatnonzero(~self.keep[self.source == n]), " | "))
            for n, sheet in enumerate(self.sheets)
        ]
        table = {
            "source": self.source[positions],
            "row": self.row[positions],
            "code": codes[order],
            "reason": reasons[order],
            "content": np.concatenate(content),
        }
        origins = (sheet.table.origin for sheet in self.sheets)
        return Ledger(
            tuple(Source(o.name, o.sheet, o.sha256) for o in origins), len(self), pd.DataFrame(table)
        )

    def _judge(self, ledger: Ledger) -> None:
        """Warn of faulty rows. If most are faulty, it is the reading that is wrong."""
        faults = ledger.set_aside[~ledger.set_aside["code"].isin(EXPECTED)]
        if ledger.used and faults.empty:
            return
        rows = ledger.set_aside if faults.empty else faults
        first = rows[rows["code"] == rows["code"].mode().iloc[0]].iloc[0]
        example = msg(
            "{place}, row {row:d}: {reason}",
            place=self.sheets[first["source"]].place,
            row=first["row"],
            reason=first["reason"],
        )
        if len(faults) > ledger.used or not ledger.used:
            raise InputError(
                msg(
                    "Only {used} of {read} rows can be used. {example} Correct the file, or check the columns "
                    "and options.",
                    used=ledger.used,
                    read=ledger.read,
                    example=example,
                )
            )
        message = plural(
            "{n} row could not be used and was set aside. {example}",
            "{n} rows could not be used and were set aside. For example, {example}",
            len(faults),
            example=example,
        )
        self.notices.append(Notice("faulty_rows", message))

    def _remark_table(self) -> pd.DataFrame:
        parts = []
        for positions, code, reason, level in self._remarks:
            if len(found := positions[self.keep[positions]]):
                rows = [*map(self.cite, found[:_ROWS_NAMED]), *["…"] * (len(found) > _ROWS_NAMED)]
                message = plural(
                    "{reason} {n} row of {file}: {rows}.",
                    "{reason} {n} rows of {file}: {rows}.",
                    len(found),
                    reason=reason,
                    rows=rows,
                    file=self.sheets[self.source[found[0]]].table.origin.name,
                )
                self.notices.append(Notice(code, message, level))
                parts.append(
                    pd.DataFrame(
                        {
                            "source": self.source[found],
                            "row": self.row[found],
                            "code": code,
                            "reason": np.full(len(found), reason, object),
                        }
                    )
                )
        return (
            pd.concat(parts, ignore_index=True)
            if parts
            else pd.DataFrame(columns=["source", "row", "code", "reason"])
        )

    def text(self, name: str) -> pd.Categorical:
        return free_text(self.cells(name))


def _copied(cells: Cells) -> Flags:
    return np.zeros(len(cells), bool) if cells.copied is None else cells.copied


def _compact(names: pd.Categorical) -> pd.Categorical:
    """Without the names that only rows set aside had."""
    used = np.bincount(names.codes.astype(np.int64) + 1, minlength=len(names.categories) + 1)[1:] > 0
    renumbered = np.append(np.cumsum(used) - 1, -1).astype(np.int32)
    return names if used.all() else pd.Categorical.from_codes(renumbered[names.codes], names.categories[used])
