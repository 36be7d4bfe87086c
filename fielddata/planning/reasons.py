"""Why each quantity is what it is, in a sentence."""

from __future__ import annotations

import numpy as np

from fielddata.arrays import Flags, Ints
from fielddata.messages import Message, msg, plural, rounded, sentences
from fielddata.planning.ageing import ceiling
from fielddata.planning.forecast import (
    CATALOGUE,
    DRIFTING,
    LUMPY,
    RENEWAL,
    SEASONAL,
    STEADY,
    TREND,
    UNKNOWN,
    WORTH_NAMING,
    Forecast,
)
from fielddata.planning.needs import Needs

MIXED = "mixed"
METHODS = {
    STEADY: msg("steady rate"),
    LUMPY: msg("in lumps"),
    RENEWAL: msg("by age"),
    TREND: msg("trend"),
    DRIFTING: msg("recent rate"),
    SEASONAL: msg("by season"),
    CATALOGUE: msg("catalogue"),
    MIXED: msg("several"),
    UNKNOWN: msg("unknown"),
}
NO_HORIZON = msg(
    "The data's unit cannot measure a year. Give --horizon as a number in that unit, or name it with --unit."
)
_NO_FLEET = msg("The table does not say how many are in service. Give the number of machines in a parts list.")
_NO_EXPOSURE = msg("No operating time is known, so there is no rate of demand.")
_NO_SOURCE = msg(
    "The data hold no history of this part. In the parts list, give the component it serves, "
    "or its MTBF and the number of machines."
)
_NEVER_USED = msg("The log shows none used, which limits the rate but does not make it zero.")
_FROM_CATALOGUE = msg("No history, so the catalogue MTBF is taken as exact, with a steady rate.")
_MAYBE_SEVERAL = msg(
    "If a machine holds several of this part, give their number in a parts list: new parts that age look the same, "
    "but need far fewer spares."
)
_LEVELS_OFF = msg("The new machines' parts are ageing towards a steady rate")
_LEAST_RATIO = 0.01  # any less is no more worth knowing
_ROTABLE = msg("Repaired and returned, so the quantity is the pool that covers the most units away at one time.")
_UPPER_LIMIT = msg("This is an upper limit: the log does not tell replacing from adjusting.")
_VERDICTS = {
    "unproved": msg("Not yet known: a planned change may pay, but that could be chance. Record more lives first."),
    "unclear": msg(
        "Unknown: unnamed positions, repeat jobs or unequal machines may hide how the part wears. Record "
        "the position, or give the number per machine in a parts list."
    ),
    "not_cheaper": msg("Run to failure: a planned change costs no less than a failure."),
    "too_few": msg("Run to failure for now: there are too few failures to show wear."),
    "no_wear": msg("Run to failure: the data do not show wear, so a new part is no safer than an old one."),
    "no_lives": msg("Unknown: a machine holds several, and without their positions the log gives no lives."),
    "trend": msg(
        "Unknown: the failure rate is changing, so past lives do not tell the next one. Find the cause first."
    ),
    "no_saving": msg("Run to failure: the part wears, but changing it early would save less than 1%."),
}


def group_reasons(forecast: Forecast, has_horizon: bool, upper_limit: Flags) -> list[Message]:
    model, recurrences = forecast.model, forecast.model.recurrences
    if not has_horizon:
        return [NO_HORIZON] * recurrences.groups
    hinted, batch, levels_off = forecast.hinted, model.compound.parts, np.isfinite(ceiling(recurrences))
    ratio = forecast.demand.mean / np.maximum(forecast.steady, 1e-300)

    def reason(group: int, method: str) -> Message:
        if method == UNKNOWN:
            return _NO_FLEET if np.isnan(model.workload.work[group]) else _NO_EXPOSURE
        if model.workload.work[group] == 0:
            return msg("No machine of this type is still in service.")
        if method == STEADY:
            return _steady(model.compound.events[group])
        if method == LUMPY:
            return _lumpy(batch[group], model.compound.dispersion[group])
        rising = method == TREND and ratio[group] > 1
        cause = _LEVELS_OFF if rising and levels_off[group] else _cause(forecast, group, method, ratio[group])
        said = _compared(cause, ratio[group], hinted[group])
        return sentences(said, _MAYBE_SEVERAL) if rising and recurrences.new_and_single[group] else said

    found = (reason(group, method) for group, method in enumerate(forecast.method.tolist()))
    return [as_upper_limit(said) if limit else said for said, limit in zip(found, upper_limit, strict=True)]


def as_upper_limit(reason: Message) -> Message:
    said = _UPPER_LIMIT in dict(reason.values).values()
    return reason if said else sentences(reason, _UPPER_LIMIT)


def _steady(events: float) -> Message:
    if events == 0:
        return msg("Nothing has failed yet, which limits the rate but does not make it zero, as Poisson takes it.")
    return plural(
        "A steady rate, but known only from {n} case, while Poisson takes it as exact.",
        "A steady rate, but known only from {n} cases, while Poisson takes it as exact.",
        events,
    )


def _lumpy(parts: float, dispersion: float) -> Message:
    if parts > dispersion:
        return msg("Parts are used {parts} at a time on average, while Poisson takes them one by one.", parts=parts)
    return msg(
        "Demand comes in bursts, with {ratio:.1f} times the variance that Poisson assumes.",
        ratio=dispersion * parts,
    )


def _cause(forecast: Forecast, group: int, method: str, ratio: float) -> Message:
    model = forecast.model
    if method == SEASONAL:
        return msg("Demand follows the seasons")
    if method == DRIFTING:
        return msg("The rate has risen lately") if ratio > 1 else msg("The rate has fallen lately")
    if method == TREND:
        return msg("The rate rises as the machines age") if ratio > 1 else msg("The rate falls as the machines age")
    if model.lives.scheduled[group]:
        return msg("Each position is changed on a schedule")
    if model.models.fits["weibull"].law.parameters["shape"][group] > 1:
        return msg("Each position wears from its present age")
    return msg("The chance of failing depends on each part's age")


def _compared(cause: Message, ratio: float, hinted: bool) -> Message:
    effect = msg("demand should stay near the past average")
    if not abs(ratio - 1) < WORTH_NAMING:
        effect = msg(
            "demand should be about {ratio} times the past average", ratio=max(rounded(ratio, 2), _LEAST_RATIO)
        )
    if hinted:
        return msg("{cause} (likely, but not proved), so {effect}.", cause=cause, effect=effect)
    return msg("{cause}, so {effect}.", cause=cause, effect=effect)


def part_reasons(needs: Needs, of_groups: list[Message], rotable: Ints) -> tuple[list[str], list[Message]]:
    """Each part's method and reason."""
    outside = {CATALOGUE: _FROM_CATALOGUE, STEADY: _NEVER_USED, UNKNOWN: _NO_SOURCE}
    places: list[list[tuple[str, Message]]] = [[] for _ in range(needs.parts)]
    for part, group, method in zip(needs.part.tolist(), needs.group.tolist(), needs.method.tolist(), strict=True):
        places[part].append((method, of_groups[group] if group >= 0 else outside[method]))
    found = [_of_places(own) for own in places]
    methods, reasons = [method for method, _ in found], [reason for _, reason in found]
    for part in rotable.tolist():
        reasons[part] = sentences(_ROTABLE, reasons[part])
    return methods, reasons


def _of_places(places: list[tuple[str, Message]]) -> tuple[str, Message]:
    unknown = [place for place in places if place[0] == UNKNOWN]
    if unknown or len(set(places)) == 1:
        return (unknown or places)[0]
    methods = list(dict.fromkeys(method for method, _ in places))
    reason = msg(
        "The sum over the places it serves ({n:d}), each with its own forecast: {methods}.",
        n=len(places),
        methods=[METHODS[method] for method in methods],
    )
    return (methods[0] if len(methods) == 1 else MIXED), reason


def replacement_advice(verdict: str, age: float, unit: Message | str, oldest: float) -> Message:
    if verdict != "replace":
        return _VERDICTS[verdict]
    advice = msg("Change at {age} {unit}.", age=age, unit=unit)
    beyond = msg("No part has been seen to reach that age, so it rests on the law alone.")
    return sentences(advice, beyond) if age > oldest else advice
