"""Units, spans, probabilities and estimates, as users type and read them."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

from fielddata.messages import Text, msg, msg_in
from fielddata.notices import InputError


@dataclass(frozen=True)
class Estimate:
    """A figure with its two-sided bounds. What cannot be estimated is None."""

    value: float | None
    lower: float | None = None
    upper: float | None = None


def known(value: float | None) -> float | None:
    """A plain float, or None for the NaN and infinity that arrays use."""
    return float(value) if value is not None and math.isfinite(value) else None


def estimate(value: float | None, lower: float | None, upper: float | None) -> Estimate:
    """An estimate from array elements."""
    return Estimate(known(value), known(lower), known(upper))


@dataclass(frozen=True)
class Unit:
    """The unit of life and operating time. `hours` is its length, if it measures time."""

    name: str | None
    hours: float | None = None

    @property
    def label(self) -> Text:
        """Short and translated for the usual units; the user's own words otherwise."""
        if self.name is None:
            return msg_in("unit", "time units")
        return _UNIT_LABELS.get(self.name, self.name)


_UNIT_LABELS = {
    "min": msg_in("unit", "min"),
    "h": msg_in("unit", "h"),
    "d": msg_in("unit", "d"),
    "y": msg_in("unit", "years"),
    "km": msg_in("unit", "km"),
    "cycles": msg_in("unit", "cycles"),
    "t": msg_in("unit", "t"),
}
HOURS = Unit("h", 1.0)
UNNAMED = Unit(None)

_SPAN_WORDS = {
    1 / 60: "min mins minute minutes хв мин",
    1.0: "h hr hrs hour hours год ч",
    24.0: "d day days д дн діб доба доби сут",
    168.0: "w week weeks тиж нед",
    730.0: "mo month months міс мес",
    8760.0: "y yr year years р рік роки років",
}
_SPAN_HOURS = {word: hours for hours, words in _SPAN_WORDS.items() for word in words.split()}
_TYPED = re.compile(r"([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?)\s*(%|[^\W\d]*)")
_COULD_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")


@dataclass(frozen=True)
class Span:
    """A length of time as typed: in hours if it carried a unit, else in the data's own unit."""

    amount: float
    has_unit: bool
    option: str

    def to(self, unit: Unit) -> float:
        """The span measured in `unit`."""
        if not self.has_unit:
            return self.amount
        if unit.hours is None:
            raise InputError(
                msg(
                    "{option} is given as a time, but the data are measured in {unit}. "
                    "Give it as a bare number in that unit, or name the data's unit with --unit.",
                    option=self.option,
                    unit=unit.label,
                )
            )
        return self.amount / unit.hours


def parse_span(typed: str | float, option: str, *, zero: bool = False) -> Span:
    """Read ``8h``, ``90d``, ``1y`` or a bare number. `zero` allows a span of no length."""
    amount, word = _split(typed, option)
    if not (amount > 0 or (zero and amount == 0)) or (word and word not in _SPAN_HOURS):
        raise InputError(
            msg(
                "{option} must be a positive length of time, such as 500, 8h, 90d or 1y, not “{typed}”.",
                option=option,
                typed=str(typed),
            )
        )
    return Span(amount * _SPAN_HOURS.get(word, 1.0), bool(word), option)


def parse_probability(typed: str | float, option: str) -> float:
    """Read ``90``, ``90%`` or ``0.9`` as 0.9. A bare 1 could be 1% or certainty, and is refused."""
    amount, word = _split(typed, option)
    share = amount / 100 if word == "%" or amount > 1 else amount
    if word not in ("", "%") or not 0 < share < 1:
        raise InputError(
            msg(
                "{option} must be a probability above 0 and below 100%, such as 90, 90% or 0.9, not “{typed}”.",
                option=option,
                typed=str(typed),
            )
        )
    return round(share, 15)


def parse_number(typed: str | float, option: str, *, zero: bool = False) -> float:
    """Read a positive number, with a decimal point or comma."""
    amount, word = _split(typed, option)
    if word or not (amount > 0 or (zero and amount == 0)):
        raise InputError(msg("{option} must be a positive number, not “{typed}”.", option=option, typed=str(typed)))
    return amount


def _split(typed: str | float, option: str) -> tuple[float, str]:
    """The number and the word after it; NaN if there is no finite number."""
    match = _TYPED.fullmatch(re.sub(r"(?<=\d)[\s_](?=\d{3})", "", str(typed).strip().lower()))
    if match is None:
        return math.nan, ""
    digits, word = match.groups()
    if _COULD_BE_THOUSANDS.fullmatch(digits):
        raise InputError(
            msg(
                "In {option}, the comma of “{typed}” could mark thousands or decimals. "
                "Leave it out, or use a decimal point.",
                option=option,
                typed=str(typed),
            )
        )
    amount = float(digits.replace(",", "."))
    return (amount if math.isfinite(amount) else math.nan), word
