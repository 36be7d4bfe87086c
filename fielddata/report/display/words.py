"""Text as every output shows it, and the few words that the outputs add of their own."""

from __future__ import annotations

import re

from fielddata.messages import Text, msg, render

DASH = "–"
CONTENTS = msg("Contents")
NO_ROWS = msg("None.")
WEAK = msg("weak evidence")
WEAK_ROWS = msg("Rows in grey italics rest on little evidence.")

# What XML cannot hold, a terminal would obey, or would reverse the text that follows it.
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\ud800-\udfff\ufffe\uffff]")
_CONTROL_PICTURES = 0x2400


def worded(text: Text | None, lang: str) -> str:
    """The text in the reader's language, with a visible sign in place of each control character."""
    if text is None:
        return ""
    words = render(text, lang)
    return words if words.isprintable() else _UNPRINTABLE.sub(_sign, words.replace("\r\n", "\n"))


def with_unit(label: Text, unit: Text | None, lang: str) -> str:
    """A heading or an axis title."""
    name, measure = worded(label, lang), worded(unit, lang)
    return f"{name}, {measure}" if name and measure else name or measure


def one_line(text: str) -> str:
    return text.replace("\n", " ")


def shortened(text: str, length: int) -> str:
    """Loses the middle, since names that are alike tend to differ at one end."""
    if len(text) <= length:
        return text
    tail = (length - 1) // 3
    return text[: length - 1 - tail].rstrip() + "…" + text[len(text) - tail :].lstrip()


def _sign(match: re.Match[str]) -> str:
    character = match.group()
    if character in "\t\r":
        return " " if character == "\t" else "\n"
    return chr(_CONTROL_PICTURES + ord(character)) if character < " " else "\ufffd"
