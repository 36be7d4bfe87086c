import io

import pytest

from fielddata.report.document import Column, Table
from fielddata.report.terminal import print_safely, terminal_text
from tests.output.documents import AWKWARD, document, numbered, showcase


@pytest.mark.parametrize("width", [50, 80, 120])
def test_the_summary_fits_the_window_and_loses_no_figure(width):
    text = terminal_text(showcase(), width)
    assert max(map(len, text.splitlines())) < width
    for words in ("1,235 h", "0.9768", "unknown", "no durations", "123,456,789", "weak evidence", "Crusher"):
        assert words in " ".join(text.split())


def test_numbers_line_up_on_the_right():
    table = Table([Column("Part", ["belt", "轴承"]), Column("Order", [5, 1200], "count")], weak=[False, True])
    assert terminal_text(document(table), 80).splitlines()[3:] == [
        "  Part  Order",
        "  ----  -----",
        "  belt      5",
        "* 轴承  1,200",
        "* weak evidence",
    ]


def test_names_are_shown_unchanged():
    lines = terminal_text(document(Table([Column("Name", AWKWARD)])), 80).splitlines()
    assert [line.strip() for line in lines[5:]] == AWKWARD


def test_a_long_table_says_how_much_is_shown():
    assert "Rows shown: 200 of 1,000." in terminal_text(document(numbered(1000)), 80)


@pytest.mark.parametrize(
    ("encoding", "shown"),
    [
        ("utf-8", "Kг, λ ≥ 2 – Вісь ␛[2J"),
        ("cp1251", "Kг, lambda >= 2 – Вісь \\u241b[2J"),
        ("cp866", "Kг, lambda >= 2 - Вiсь \\u241b[2J"),
        ("ascii", "Kg, lambda >= 2 - Vis' \\u241b[2J"),
    ],
)
def test_any_console_gets_readable_text_and_no_commands(encoding, shown):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, newline="")
    print_safely("Kг, λ ≥ 2 – Вісь \x1b[2J", stream)
    assert stream.buffer.getvalue().decode(encoding) == shown + "\n"
