"""A column of dates and times, split into days and clock times.

A million different moments hold only a few thousand different days and times of day. So each cell is cut in
two where its time begins, and only the different halves are parsed.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from fielddata.arrays import Flags, Floats
from fielddata.tables.cells import TEXT, Cells, to_numpy
from fielddata.tables.days import BAD, Day, read_day
from fielddata.tables.durations import early_date_as_clock
from fielddata.tables.words import folded

DAY = 86_400
_TIME = (
    r"(?i)^(?P<hour>\d\d?):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:[.,]\d+)?))?\s*(?:(?P<half>[ap])\.?m\.?)?"
    r"\s*(?P<zone>z|utc|gmt|uhr)?\s*(?:(?P<sign>[-+])(?P<hours>[01]?\d):?(?P<minutes>[0-5]\d)?)?$"
)
_SERIAL = r"^[1-7]\d{4}([.,]\d*)?$|^[1-7]\.\d+[eE]\+?0?4$"
_TIME_ANYWHERE = re.compile(r"(?<![\d+])\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?:\s*[ap]\.?m\b\.?)?(?:\s*(?:utc|gmt))?")
_OTHER_TIMES = (
    (
        re.compile(r"^((?:19|20)\d{6})t?(\d\d)(\d\d)(\d\d)?(z?)$"),
        lambda m: f"{m[1]} {m[2]}:{m[3]}:{m[4] or '00'}{m[5]}",
    ),
    (
        re.compile(r"^(\S{6,}.*\s)(\d\d?)[-.h](\d\d)(?:[-.](\d\d))?$"),
        lambda m: f"{m[1]}{m[2]}:{m[3]}:{m[4] or '00'}",
    ),
    (re.compile(r"^(.*\s|)(\d\d?)\s*([ap]\.?m\.?)$"), lambda m: f"{m[1]}{m[2]}:00 {m[3]}"),
)


@dataclass(frozen=True, eq=False)
class Stamps:
    """The arrays run along `cells.values`; `day` points into `days`.

    `clock` is in seconds, `offset` in seconds east of UTC, and `serial` is a spreadsheet's day number. Each
    is NaN where the cell has none.
    """

    cells: Cells
    days: list[Day]
    day: NDArray[np.int32]
    clock: Floats
    offset: Floats
    serial: Floats

    def example(self, day: Day) -> int:
        """The first row that holds this day."""
        return int(np.argmax(np.array([own == day for own in self.days])[self.day][self.cells.codes]))


def split_stamps(cells: Cells) -> Stamps:
    texts = cells.values
    serial = np.full(len(texts), np.nan)
    is_serial = to_numpy(pc.find_substring(texts, ":")) < 0
    is_serial[is_serial] = to_numpy(pc.match_substring_regex(texts.filter(is_serial), _SERIAL))
    serial[is_serial] = to_numpy(pc.replace_substring(texts.filter(is_serial), ",", ".").cast(pa.float64()))
    skipped = is_serial | cells.blank_values
    days, day, clock, offset = _split(pc.if_else(skipped, "", texts) if skipped.any() else texts)
    failed = np.array([own == BAD for own in days], bool)[day]
    if failed.any():
        again = Cells(texts, np.arange(len(texts), dtype=np.int32), cells.typed).take(failed).rewritten(_usual_form)
        more, new_day, new_clock, new_offset = _split(again.values)
        clock[failed], offset[failed] = new_clock[again.codes], new_offset[again.codes]
        day[failed] = new_day[again.codes] + len(days)
        days += more
        used, renumbered = np.unique(day, return_inverse=True)
        days, day = [days[n] for n in used], renumbered.astype(np.int32)
    return Stamps(cells, days, day, clock, offset, serial)


def _split(texts: pa.Array) -> tuple[list[Day], NDArray[np.int32], Floats, Floats]:
    dates, times = _halves(texts)
    clocks, offsets, unreadable = _read_times(times.dictionary)
    days = [read_day(text) for text in dates.dictionary.to_pylist()]
    time = to_numpy(times.indices)
    day = np.where(unreadable[time], np.int32(len(days)), to_numpy(dates.indices))
    return [*days, BAD], day, clocks[time], offsets[time]


def _halves(texts: pa.Array) -> tuple[pa.DictionaryArray, pa.DictionaryArray]:
    """Each text cut before the digits that precede its first colon, by laying new offsets over its bytes."""
    _, offsets, data = texts.buffers()
    data = data if data is not None and data.size else pa.py_buffer(b" ")
    edges = (
        np.frombuffer(offsets, np.int64)[texts.offset : texts.offset + len(texts) + 1]
        if len(texts)
        else np.zeros(1, np.int64)
    )
    letters = np.frombuffer(data, np.uint8)
    colon = to_numpy(pc.find_substring(texts, ":"))
    cut = np.where(colon < 0, edges[1:], edges[:-1] + colon)
    for _ in range(2):
        cut -= (colon >= 0) & (cut > edges[:-1]) & (letters[cut - 1] - np.uint8(ord("0")) < 10)
    both = np.empty(2 * len(texts) + 1, np.int64)
    both[::2], both[1::2] = edges, cut
    halves = pa.LargeStringArray.from_buffers(2 * len(texts), pa.py_buffer(both), data)
    first = np.arange(0, len(halves), 2)
    return pc.dictionary_encode(halves.take(first)), pc.dictionary_encode(halves.take(first + 1))


def _read_times(texts: pa.Array) -> tuple[Floats, Floats, Flags]:
    parts = pc.extract_regex(texts, _TIME)
    found = to_numpy(parts.is_valid())

    def text(name: str) -> pa.Array:
        return pc.utf8_lower(pc.struct_field(parts, name).fill_null(""))

    def number(name: str) -> Floats:
        digits = pc.replace_substring(text(name), ",", ".")
        return to_numpy(pc.if_else(pc.equal(digits, ""), "0", digits).cast(pa.float64()))

    hour, half, sign = number("hour"), to_numpy(text("half")), to_numpy(text("sign"))
    found &= (half != "a") | (hour <= 12)
    hour = np.where(half == "", hour, hour % 12 + 12 * (half == "p"))
    # Rounding to the second removes the drift of Excel's fractions of a day.
    clock = np.round(3600 * hour + 60 * number("minute") + number("second"))
    found &= clock <= DAY
    offset = np.where(sign == "-", -1, 1) * (3600 * number("hours") + 60 * number("minutes"))
    zoned = found & ((sign != "") | np.isin(to_numpy(text("zone")), ("z", "utc", "gmt")))
    unreadable = ~found & (to_numpy(pc.binary_length(texts)) > 0)
    return np.where(found, clock, np.nan), np.where(zoned, offset, np.nan), unreadable


def _usual_form(text: str) -> str:
    """Date first, then a time with colons: from ``08:00 02.01.2024``, ``02.01.2024 8.30`` and the like."""
    text = re.sub(r"(?<=\d{4}):(?=\d\d:)", " ", folded(text))
    if match := _TIME_ANYWHERE.search(text):
        return f"{text[: match.start()]} {text[match.end() :]} {match[0]}"
    for pattern, rewrite in _OTHER_TIMES:
        if match := pattern.match(text):
            return rewrite(match)
    return text


def as_clock_times(cells: Cells) -> Cells:
    """A column of times of day in the form 8:30, also from 0830, 8.30 and fractions of a day."""
    cells = cells.distinct
    numbers = [text for text in cells.values.to_pylist() if re.fullmatch(r"\d+[.,]?\d*(e-\d+)?", text)]
    fractions = all(float(text.replace(",", ".")) <= 1 for text in numbers) and any(len(n) > 4 for n in numbers)
    typed = set(cells.values.filter(cells.typed).to_pylist())
    # 8.30 is half past eight only if the column never holds 8.5 or 8.75.
    dotted = all(re.fullmatch(r"\d\d?[.,][0-5]\d", text) and text not in typed for text in numbers)
    packed = all(text.isdecimal() for text in numbers) and any(len(text) in (4, 6) for text in numbers)
    digits = 6 if any(len(text) > 4 for text in numbers) else 4
    bare = set(numbers)

    def rewrite(text: str) -> str:
        if text in bare and fractions:
            seconds = round(float(text.replace(",", ".")) * DAY)
            return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
        if text in bare and packed:
            return ":".join(re.findall("..", text.zfill(digits)))
        if (text in bare and dotted) or re.fullmatch(r"\d\d?-\d\d", text):
            return re.sub("[-.,]", ":", text)
        clock = early_date_as_clock(text)
        return "24:00" if re.fullmatch("1 d 00:00(:00)?", clock) else clock.removeprefix("0 d ")

    return replace(cells, values=pa.array([rewrite(text) for text in cells.values.to_pylist()], TEXT))
