"""Typed access to one table of a model. Every refusal names its key."""

from __future__ import annotations

import difflib
import math
import numbers
from collections.abc import Collection, Mapping
from typing import Any, NoReturn

from fielddata.messages import Message, msg
from fielddata.notices import InputError
from fielddata.quantities import Unit, parse_probability, parse_span

# Wider than any real quantity, and narrow enough that products and powers stay inside a float.
_LARGEST = 1e100


def refuse(key: str, cause: Message) -> NoReturn:
    raise InputError(msg("{key}: {cause}", key=key, cause=cause))


def nearest(name: str, choices: Collection[str]) -> str | None:
    """The choice that `name` is likely a slip for."""
    folded = {choice.casefold(): choice for choice in choices}
    close = difflib.get_close_matches(name.casefold(), folded, n=1)
    return folded[close[0]] if close else None


def hint(name: str, choices: Collection[str]) -> Message:
    """A suggestion, or failing that the first few choices."""
    if (close := nearest(name, choices)) is not None:
        return msg("Did you mean “{name}”?", name=close)
    return msg("Choose from: {names}.", names=first_few(choices, 24))


def first_few(names: Collection[str], most: int = 5) -> list[str]:
    return [*list(names)[:most], *(["…"] if len(names) > most else [])]


class Entry:
    """One value of the model, with the dotted key that leads to it."""

    __slots__ = ("key", "unit", "value")

    def __init__(self, value: Any, key: str, unit: Unit) -> None:
        self.value, self.key, self.unit = value, key, unit

    def refuse(self, cause: Message) -> NoReturn:
        refuse(self.key, cause)

    def must_be(self, what: Message) -> NoReturn:
        typed = str(self.value).lower() if isinstance(self.value, bool) else str(self.value)
        self.refuse(msg("this must be {what}, not “{typed}”.", what=what, typed=typed[:60]))

    def __contains__(self, name: str) -> bool:
        return name in self.value

    def __getitem__(self, name: str) -> Entry:
        entry = Entry(self.value.get(name), f"{self.key}.{name}" if self.key else name, self.unit)
        if name not in self.value:
            entry.refuse(msg("this key is needed. Add it."))
        return entry

    def table(self, allowed: Collection[str] | None = None) -> Entry:
        """This entry, once it is known to be a table with no keys but those allowed."""
        for name in self.value if isinstance(self.value, (dict, Mapping)) else [None]:
            if not isinstance(name, str):
                self.must_be(msg("a table of keys and values"))
            if allowed is not None and name not in allowed:
                self[name].refuse(msg("there is no such key here. {hint}", hint=hint(name, allowed)))
        return self

    def one_of(self, names: Collection[str]) -> str:
        """The one key of these that the table has."""
        given = self.at_most_one(names)
        if given is None:
            self.refuse(msg("one of these keys is needed: {keys}.", keys=list(names)))
        return given

    def at_most_one(self, names: Collection[str]) -> str | None:
        given = [name for name in self.value if name in names]
        if len(given) > 1:
            self.refuse(msg("these keys exclude each other: {keys}. Keep one.", keys=given))
        return given[0] if given else None

    def items(self, length: int | None = None) -> list[Entry]:
        if not isinstance(self.value, (list, tuple)) or not self.value:
            self.must_be(msg("a list in square brackets with something in it"))
        if length is not None and len(self.value) != length:
            self.must_be(msg("a list of length {length}", length=length))
        return [Entry(item, f"{self.key}[{i}]", self.unit) for i, item in enumerate(self.value, 1)]

    def text(self) -> str:
        if not isinstance(self.value, str) or not self.value.strip():
            self.must_be(msg("a name in quotes"))
        return self.value

    def choice(self, choices: Collection[str]) -> str:
        if self.text() not in choices:
            self.refuse(msg("“{name}” is not known here. {hint}", name=self.value, hint=hint(self.value, choices)))
        return self.value

    def flag(self) -> bool:
        if not isinstance(self.value, bool):
            self.must_be(msg("true or false"))
        return self.value

    def _real(self) -> float:
        """The value as a number; NaN, which passes no check, if it is anything else."""
        value: Any = self.value
        if isinstance(value, bool) or not isinstance(value, (float, int, numbers.Real)):
            return math.nan
        return float(value) if value == 0 or 1 / _LARGEST <= abs(self.value) <= _LARGEST else math.nan

    def number(self) -> float:
        if math.isnan(self._real()):
            self.must_be(msg("a number"))
        return self._real()

    def positive(self, *, zero: bool = False) -> float:
        number = self._real()
        if not (number > 0 or (zero and number == 0)):
            self.must_be(msg("a number, 0 or above") if zero else msg("a number above 0"))
        return number

    def whole(self, least: int, most: int) -> int:
        if not (least <= self._real() <= most and self._real().is_integer()):
            self.must_be(msg("a whole number from {least} to {most}", least=least, most=most))
        return int(self.value)

    def share(self) -> float:
        """A number from 0 to 1, or a percentage written with its sign."""
        if isinstance(self.value, str) and self.value.strip().endswith("%"):
            ends = {"0%": 0.0, "100%": 1.0}
            return ends[self.value] if self.value in ends else parse_probability(self.value, self.key)
        if not 0 <= self._real() <= 1:
            self.must_be(msg("a probability or share from 0 to 1"))
        return self._real()

    def time(self, *, zero: bool = False) -> float:
        """A number in the model's unit, or text with a unit of its own, such as "90d"."""
        if not isinstance(self.value, str):
            return self.positive(zero=zero)
        span = parse_span(self.value, self.key, zero=zero)
        if span.has_unit and self.unit.hours is None:
            self.must_be(msg("a bare number in the model's unit, {unit}", unit=self.unit.label))
        return span.to(self.unit)

    def interval(self) -> tuple[float, float]:
        start, end = (item.time(zero=True) for item in self.items(2))
        if start >= end:
            self.must_be(msg("a start and a later end"))
        return start, end

    def whole_shares(self, shares: list[float]) -> tuple[float, ...]:
        """Shares that add up to 1, allowing for thirds typed as 0.333."""
        total = math.fsum(shares)
        if abs(total - 1) > 2e-3:
            self.refuse(msg("the shares add up to {total}, but must add up to 1.", total=total))
        return tuple(share / total for share in shares)
