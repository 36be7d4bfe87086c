"""The words that cells and headings are written with, from `words.toml`."""

from __future__ import annotations

import re
import tomllib
import unicodedata
from functools import lru_cache
from importlib import resources

from fielddata.quantities import Unit

_DATA = tomllib.loads((resources.files("fielddata.tables") / "words.toml").read_text(encoding="utf-8"))


def listed(text: str) -> list[str]:
    """The items of a comma-separated list in a data file."""
    return [item.strip() for item in text.split(",") if item.strip()]


BLANKS = frozenset(["", *listed(_DATA["blank"])])
DITTOS = frozenset(listed(_DATA["ditto"]))
CURRENCIES = {word: listed(line)[0] for line in _DATA["currencies"] for word in listed(line)}
PIECES = frozenset(listed(_DATA["pieces"]))
MONTHS = {stem: number for number, line in enumerate(_DATA["months"], 1) for stem in listed(line)}
DATE_FILLERS = frozenset(listed(_DATA["date_fillers"]))
MULTIPLES = {word: float(factor) for factor, line in _DATA["multiples"].items() for word in listed(line)}
LENGTHS = {words: float(hours) for hours, line in _DATA["lengths"].items() for words in listed(line)}

_HOURS = {"s": 1 / 3600, "min": 1 / 60, "h": 1.0, "d": 24.0, "weeks": 168.0, "months": 730.0, "y": 8760.0}
UNITS = {word: Unit(name, _HOURS.get(name)) for name, line in _DATA["units"].items() for word in listed(line)}


def folded(text: str) -> str:
    """Lower case, with full-width and decomposed letters and odd spaces in their usual form."""
    return unicodedata.normalize("NFKC", text).casefold().replace("ё", "е").strip()


@lru_cache(maxsize=2**12)
def _split(text: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text.replace("№", " no ").replace("#", " no "))
    return tuple(re.findall(r"[^\W_]+", re.sub("['’ʼ`]", "", folded(spaced))))


def words_of(text: str) -> list[str]:
    """The words and numbers of a heading, without punctuation. CamelCase counts as several words."""
    return list(_split(text))


def word_key(text: str) -> str:
    """Equal for headings and keywords that differ only by case, spacing or punctuation."""
    return "".join(words_of(text)) or folded(text)


def unit_named(text: str) -> Unit | None:
    """The unit that the whole text names, such as "hrs" or "Millions of Cycles"."""
    words = [word for word in words_of(text) if word not in ("of", "in", "в", "у")]
    if len(words) == 2 and words[0] in MULTIPLES and words[1] in UNITS:
        hours = UNITS[words[1]].hours
        return Unit(text.strip(), hours and hours * MULTIPLES[words[0]])
    return UNITS.get("".join(words))
