"""What headings and keywords mean, from the files in `words/`."""

from __future__ import annotations

import re
import tomllib
from collections import defaultdict
from functools import cache, lru_cache
from importlib import resources
from typing import Any

from fielddata.quantities import Unit
from fielddata.tables.headers import Heading
from fielddata.tables.words import CURRENCIES, PIECES, folded, listed, unit_named, word_key, words_of

FIELDS = {
    "log": (
        *("start", "end", "duration", "kind", "asset", "type", "component", "position", "mode"),
        *("description", "meter", "quantity", "labour", "cost"),
    ),
    "lives": (
        *("interval", "lower", "upper", "entry", "time", "status", "failures", "suspensions", "survivors"),
        *("count", "asset", "type", "component", "mode"),
    ),
    "ages": ("age", "label", "asset", "type", "count", "cost"),
    "totals": ("repair_time", "maintenance_time", "operating_time", "failures", "asset", "type"),
    "assets": ("in_service", "retired", "asset", "type"),
    "parts": (
        *("part", "description", "type", "component", "per_machine", "machines", "on_hand", "on_order"),
        *("lead_time", "price", "pack_size", "service", "turnaround", "mtbf", "failure_cost", "planned_cost"),
    ),
}
DATED = frozenset({"start", "end", "in_service", "retired"})
TIMED = frozenset({"duration", "labour", "repair_time", "maintenance_time", "lead_time", "turnaround", "mtbf"})
MEASURED = TIMED | {"meter", "time", "lower", "upper", "interval", "entry", "age", "operating_time"}
COUNTED = frozenset(
    {
        "quantity",
        "cost",
        "count",
        "failures",
        "suspensions",
        "survivors",
        "per_machine",
        "machines",
        "on_hand",
    }
    | {"on_order", "price", "pack_size", "service", "failure_cost", "planned_cost"}
)
FIRM, WEAK = 0, 1

_FORMAT_HINT = re.compile(r"[(\[][^()\[\]]*(?:dd|yy|hh|mm|дд|гг|рр|чч|jj|utc|gmt)[^()\[\]]*[)\]]", re.IGNORECASE)
# Alone or after a word these mean "time" and "from", not hours, tonnes or seconds.
_NOT_UNITS = ("час", "t", "с")


@cache
def _files() -> list[dict[str, Any]]:
    folder = resources.files("fielddata.records.reading") / "words"
    entries = sorted((entry for entry in folder.iterdir() if entry.name.endswith(".toml")), key=str)
    return [tomllib.loads(entry.read_text(encoding="utf-8")) for entry in entries]


@cache
def _headings(kind: str) -> dict[str, dict[str, int]]:
    """For each heading's key, the fields it may fill and how firmly."""
    found: dict[str, dict[str, int]] = defaultdict(dict)
    for file in _files():
        shared = {name: line for name, line in file["headings"]["any"].items() if name in FIELDS[kind]}
        for name, line in (*shared.items(), *file["headings"].get(kind, {}).items()):
            for item in listed(line):
                found[word_key(item)][name] = WEAK if item.startswith("~") else FIRM
    for name in FIELDS[kind]:
        found[word_key(name)].setdefault(name, FIRM)
    return dict(found)


@cache
def keywords(section: str) -> dict[str, str]:
    """For the section "kinds" or "outcomes": each word's key, and what it stands for."""
    tables = (file.get(section, {}) for file in _files())
    return {word_key(item): name for table in tables for name, line in table.items() for item in listed(line)}


@cache
def words(name: str) -> frozenset[str]:
    """The keys of one list in the section "words"."""
    return frozenset(word_key(item) for file in _files() for item in listed(file.get("words", {}).get(name, "")))


def flag_of(text: str) -> bool | None:
    key = word_key(text.removesuffix(".0"))
    return True if key in words("yes") else False if key in words("no") else None


def is_known(text: str) -> bool:
    return any(_meanings(text, kind) for kind in FIELDS)


def meanings(heading: Heading, kind: str) -> dict[str, int]:
    """The fields that a heading may fill in this kind of table, each FIRM or WEAK."""
    return next(filter(None, (_meanings(name, kind) for name in heading.names)), {})


def unit_of(heading: Heading) -> Unit | None:
    return next(filter(None, (_split_unit(name)[1] for name in heading.names)), None)


@lru_cache(maxsize=2**14)
def _meanings(name: str, kind: str) -> dict[str, int]:
    known = _headings(kind)
    for parts, fields in _readings(name):
        found = known.get("".join(parts)) or (known.get("".join(parts[::-1])) if len(parts) == 2 else None)
        if fitting := {field: rank for field, rank in (found or {}).items() if fields is None or field in fields}:
            return fitting
    rest, unit = _split_unit(name)
    measure = {"lives": "time", "ages": "age", "totals": "operating_time"}.get(kind)
    return {measure: WEAK} if measure and unit and not rest else {}


@lru_cache(maxsize=2**14)
def _readings(name: str) -> list[tuple[list[str], frozenset[str] | None]]:
    """The heading's words, whole and then less its trimmings, with the fields that may be so trimmed."""
    name = _FORMAT_HINT.sub("", name)
    parts = words_of(name)
    return [
        (parts, None),
        ([part for part in parts if part not in CURRENCIES and part not in PIECES], COUNTED),
        (_split_unit(name)[0], MEASURED),
        ([part for part in parts if part not in words("date_and_time")], DATED),
    ]


@lru_cache(maxsize=2**14)
def _split_unit(name: str) -> tuple[list[str], Unit | None]:
    """The words of a heading without the unit at its end or its beginning, and that unit."""
    tokens = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))
    for size in (4, 3, 2, 1):
        tail = " ".join(tokens[-size:])
        unit = unit_named(tail) if size <= len(tokens) else None
        if unit and (folded(tail) not in _NOT_UNITS or re.search(r"[,(\[]\s*\w+\W*$", name)):
            return words_of(" ".join(tokens[:-size])), unit
    for size in (3, 2, 1):
        head = " ".join(tokens[:size])
        # Only English puts the unit first, as in "Hours to failure".
        if (
            size < len(tokens)
            and head.isascii()
            and len(head) > 1
            and not head.lower().endswith((" in", " of"))
            and (unit := unit_named(head))
        ):
            return words_of(" ".join(tokens[size:])), unit
    return words_of(name), None
