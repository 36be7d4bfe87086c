"""Finding the table in a grid: its header, and the rows below that are not data."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fielddata.arrays import Flags, Ints
from fielddata.messages import listed, msg
from fielddata.notices import InputError, Notice
from fielddata.tables.cells import TEXT, Cells, to_numpy
from fielddata.tables.files import FRAME
from fielddata.tables.grid import Grid, Origin, column_letter
from fielddata.tables.words import BLANKS, CURRENCIES, PIECES, folded, unit_named, word_key

_SEARCHED_ROWS = 100
_VALUE = re.compile(
    r"[-+(<>$€£]?\s*\d[\d\s.,:/+\-eTZ]*\)?(?:\s?[AP]M)?|.*\d\d?:\d\d.*|\d\d?\W*\w+\W*\d{4}\W*\w?\W?"
)


@dataclass(frozen=True)
class Heading:
    """`text` is unique in its table. `names` are the ways to read it, the fullest first."""

    text: str
    names: tuple[str, ...]
    letter: str


@dataclass(frozen=True, eq=False)
class Table:
    """The filled rows under the header. `rows` has their numbers as a spreadsheet shows them.

    `repeated` marks copies of the header, `overlong` rows with more cells than headings, and `cut_off`
    a last row that the file ends in the middle of.
    """

    origin: Origin
    header_rows: tuple[int, ...]
    headings: Sequence[Heading]
    columns: Sequence[Cells]
    rows: Ints
    repeated: Flags
    overlong: Flags
    cut_off: Flags

    def __len__(self) -> int:
        return len(self.rows)

    def find(self, heading: str) -> list[int]:
        """The columns that a user may mean by this heading or column letter."""
        tests: tuple[Callable[[Heading], bool], ...] = (
            lambda own: own.text == heading,
            lambda own: folded(own.text) == folded(heading),
            lambda own: word_key(heading) in map(word_key, (own.text, *own.names)),
            lambda own: own.letter == heading,
        )
        found = ([n for n, own in enumerate(self.headings) if test(own)] for test in tests)
        return next(filter(None, found), [])


def find_table(grid: Grid, is_known: Callable[[str], bool], header_row: int | None = None) -> Table:
    """`is_known` tells the headings that the caller understands; the row with most of them is the header."""
    filled = np.zeros(len(grid), bool)
    for cells in grid.columns:
        filled |= ~cells.blank
    numbers = np.flatnonzero(filled)
    if header_row is not None and header_row - 1 not in numbers:
        raise InputError(
            msg(
                "{place}: row {row:d} is empty, so --header-row cannot name it.",
                place=grid.origin.place,
                row=header_row,
            )
        )
    first = 0 if header_row is None else max(0, int(np.searchsorted(numbers, header_row - 1)) - 1)
    searched = numbers[first : first + _SEARCHED_ROWS]
    texts = zip(*(cells.texts(searched) for cells in grid.columns), strict=True)
    top = {int(n): [" ".join(text.split()) for text in row] for n, row in zip(searched, texts, strict=True)}
    main = _main_row(top, is_known) if header_row is None else header_row - 1
    if grid.origin.format == FRAME and 0 in top and not (main and sum(map(is_known, top[main])) > 1):
        header = [0]
    else:
        header = [] if main is None else _whole_header(top, main, is_known)
    if header and header_row is None:
        grid = _with_notice_of_data_above(grid, top, header)
    return _table(grid, {n: top[n] for n in header}, numbers[numbers > max(header, default=-1)])


def _with_notice_of_data_above(grid: Grid, top: dict[int, list[str]], header: list[int]) -> Grid:
    """What stands above the header is in no account of rows, so it must not be data."""
    width = max(3, 0.6 * sum(map(bool, top[header[-1]])))
    above = [
        n + 1
        for n, row in top.items()
        if n < header[0] and len(set(row) - {""}) >= width and any(map(_is_value, row))
    ]
    if not above:
        return grid
    message = msg(
        "{place}: rows above the header look like data, but were not read: {rows}. Check them, or give "
        "--header-row.",
        place=grid.origin.place,
        rows=listed([str(n) for n in above]),
    )
    notices = (*grid.origin.notices, Notice("rows_above_header", message))
    return replace(grid, origin=replace(grid.origin, notices=notices))


def _is_value(text: str) -> bool:
    return len(text) < 40 and _VALUE.fullmatch(text) is not None


def _main_row(top: dict[int, list[str]], is_known: Callable[[str], bool]) -> int | None:
    """None where the file has values from its first row on."""
    texts = {n: set(row) - {""} for n, row in top.items()}
    values = {n: sum(map(_is_value, row)) for n, row in texts.items()}
    usual = np.median([len(row) for row in texts.values()]) if texts else 0
    scores = {}
    in_data = False
    for n, row in texts.items():
        if in_data and values[n]:
            continue
        known = sum(is_known(text) for text in row if 1 < len(text) < 80 and not _is_value(text))
        wide = len(row) >= 0.6 * usual
        # One familiar word does not make a header of a narrow title, or of a row amid the data.
        if known > max(1, values[n]) or (wide and not values[n] and not in_data):
            scores[n] = (known, len(row) if known else 0, not known and values.get(n + 1, 0) > 0, -n)
        in_data |= 0 < values[n] == len(row) >= usual or (values[n] > 0 and len(row) >= max(usual, 3))
    return max(scores, key=scores.__getitem__, default=None)


def _whole_header(top: dict[int, list[str]], main: int, is_known: Callable[[str], bool]) -> list[int]:
    """The main row, with a row of group names above it, and rows of subheadings, units or numbers below."""
    rows = [main]
    if main - 1 in top and _is_group_row(top[main - 1], top[main]):
        rows.insert(0, main - 1)
    while (n := rows[-1] + 1) in top and n <= main + 3:
        below = [row for number, row in top.items() if number > n]
        if not (_is_numbering(top[n], top[main]) or _is_subheading(top[n], top[main], below, is_known)):
            break
        rows.append(n)
    return rows


def _is_group_row(row: list[str], main: list[str]) -> bool:
    texts = set(row) - {""}
    if any(_is_value(text) or text.endswith(":") for text in texts):
        return False
    first = next(n for n, text in enumerate(main) if text)
    return len(texts) > 1 or not row[first]


def _is_numbering(row: list[str], main: list[str]) -> bool:
    """Printed forms number their columns 1, 2, 3 under the headings."""
    texts = [text for text in row if text]
    return len(texts) >= max(4, sum(map(bool, main))) and texts == [str(n + 1) for n in range(len(texts))]


def _is_subheading(
    row: list[str], main: list[str], below: list[list[str]], is_known: Callable[[str], bool]
) -> bool:
    own = [n for n, text in enumerate(row) if text.lower() not in BLANKS and text != main[n]]
    if any(_is_value(row[n]) for n in own):
        return False
    over_values = [n for n in own if 2 * sum(_is_value(r[n]) for r in below) > sum(bool(r[n]) for r in below)]
    if all(_is_unit(row[n]) for n in own):
        return bool(over_values) or not own
    return any(is_known(row[n]) or is_known(f"{main[n]} {row[n]}") or _is_unit(row[n]) for n in over_values)


def _is_unit(text: str) -> bool:
    word = folded(text).strip("()[]. ")
    return (
        word in CURRENCIES
        or word in PIECES
        or unit_named(word) is not None
        or bool(re.fullmatch(r"[(\[].*[)\]]", text))
    )


def _headings(header: dict[int, list[str]], width: int) -> list[Heading]:
    rows = [list(row) for row in header.values() if not _is_numbering(row, [])] or list(header.values())
    if len(rows) > 1:
        # Without merges, as in CSV, a group's name stands only over its first column.
        for n in range(1, width):
            if not rows[0][n] and rows[1][n] and rows[1][n - 1]:
                rows[0][n] = rows[0][n - 1]
    seen: Counter[str] = Counter()
    headings = []
    for n in range(width):
        parts = list(dict.fromkeys(row[n] for row in rows if row[n].lower() not in BLANKS))
        names = [" ".join(parts[start:]) for start in range(len(parts))]
        if len(parts) > 1 and _is_unit(parts[-1]):
            names = [*names[:-1], " ".join(parts[:-1]), parts[-2]]
        text = names[0] if names else column_letter(n)
        seen[folded(text)] += 1
        count = seen[folded(text)]
        headings.append(Heading(text if count == 1 else f"{text} ({count})", tuple(names), column_letter(n)))
    return headings


def _table(grid: Grid, header: dict[int, list[str]], body: Ints) -> Table:
    headings = _headings(header, len(grid.columns))
    columns = [cells.take(body) for cells in grid.columns]
    kept = [n for n, cells in enumerate(columns) if headings[n].names or not cells.blank_values.all()]
    overlong, cut_off = _misshapen(grid, header, columns, body)
    return Table(
        grid.origin,
        tuple(n + 1 for n in header),
        [headings[n] for n in kept],
        [columns[n] for n in kept],
        body + 1,
        _repeats(header, columns, len(body)),
        overlong,
        cut_off,
    )


def _repeats(header: dict[int, list[str]], columns: list[Cells], length: int) -> Flags:
    """Rows that repeat a row of the header, as at the top of each printed page."""
    found = np.zeros(length, bool)
    for row in header.values():
        same = np.arange(length)
        for text, cells in zip(row, columns, strict=True):
            if text and len(same):
                cells = cells if len(same) == length else cells.take(same)
                spellings = pa.array([text, text.upper(), text.lower(), text.replace(" ", "\n")], TEXT)
                same = same[to_numpy(pc.is_in(cells.values, spellings))[cells.codes]]
        found[same] = True
    return found


def _misshapen(
    grid: Grid, header: dict[int, list[str]], columns: list[Cells], body: Ints
) -> tuple[Flags, Flags]:
    overlong, cut_off = np.zeros(len(body), bool), np.zeros(len(body), bool)
    if grid.width is None or not len(body):
        return overlong, cut_off
    widths = np.full(len(grid), grid.width)
    widths[list(grid.odd_widths)] = list(grid.odd_widths.values())
    width = max((widths[n] for n in header), default=grid.width)
    # A separator inside a cell pushes the cells after it to the right; one at the line's end moves nothing.
    for cells in columns[width:]:
        overlong |= ~cells.blank
    overlong |= (widths[body] > max(width, grid.width)) & ~columns[width - 1].blank
    short = widths[body] < width
    cut_off[-1] = grid.unfinished and body[-1] == len(grid) - 1 and short[-1] and short.sum() == 1
    return overlong, cut_off
