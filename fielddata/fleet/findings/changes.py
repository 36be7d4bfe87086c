"""Rates that change with age or with an attribute, and worn parts that are near their end."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from fielddata.fleet.comparisons import ALL_TOGETHER
from fielddata.fleet.findings.facts import LEADERS, Facts
from fielddata.life.study import FIRM_FAILURES
from fielddata.messages import Message, Text, msg, rounded
from fielddata.notices import Finding

_DUE_SHARE = 0.15  # of the mean life: a worn part with less than this left is due
_GOOD_NEWS = 0.1  # of its subject's stakes, so that it does not lead the report
_ACTIONS = {
    "rising": msg(
        "If the early records are complete, find what is degrading, and weigh an overhaul against more repairs."
    ),
    "falling": msg("Keep what has helped, and make sure that failures are still being recorded."),
}


def trends(facts: Facts) -> Iterator[Finding]:
    trend = facts.study.trend
    for verdict, action in _ACTIONS.items():
        for group in [g for g in facts.changing if trend.verdict[g] == verdict][:LEADERS]:
            stakes = facts.group_stakes(group, 1.0 if verdict == "rising" else _GOOD_NEWS)
            weak = bool(trend.failures[group] < FIRM_FAILURES)
            yield Finding(f"{verdict}_rate", _trend_sentence(facts, group), action, **stakes, weak=weak)


def _trend_sentence(facts: Facts, group: int) -> Message:
    trend, place = facts.study.trend, facts.flow.place[facts.flow.by_group.rows(group)]
    late = int((place > 0.5).sum())
    seen = msg(
        "{early} in the first half of the operating time, {late} in the second",
        late=late,
        early=len(place) - late,
    )
    if trend.forecast[group] > 0 and np.isfinite(trend.forecast_upper[group]):
        seen = msg(
            "{seen}, and {lower} to {upper} to come in {horizon} if this goes on",
            seen=seen,
            lower=int(rounded(trend.forecast_lower[group])),
            upper=int(rounded(trend.forecast_upper[group])),
            horizon=facts.study.horizon,
        )
    if trend.verdict[group] == "rising":
        return msg("{name}: failures are coming faster, with {seen}.", name=facts.life.names[group], seen=seen)
    return msg("{name}: failures are getting rarer, with {seen}.", name=facts.life.names[group], seen=seen)


def effects(facts: Facts) -> Iterator[Finding]:
    frame = facts.study.comparisons
    # Where both were found, the effect on life says the same as that on the rate, and more.
    found = frame[frame["significant"]].sort_values("outcome", kind="stable")
    action = msg("Before you act on it, check that nothing else differs between them, such as duty or age.")
    for _, row in found.drop_duplicates(["attribute", "group", "level"]).iterrows():
        name: Text = msg("All assets")
        stakes: dict[str, Any] = {"failures": float(row["failures"])}
        if row["group"] != ALL_TOGETHER:
            name, stakes = facts.life.names[row["group"]], facts.group_stakes(row["group"])
        yield Finding("attribute_effect", _effect_sentence(name, row), action, **stakes)


def _effect_sentence(name: Text, row: Any) -> Message:
    case = msg("with {attribute} {level} rather than {reference}", **row[["attribute", "level", "reference"]])
    if np.isfinite(row["step"]):
        case = msg("for each {step} more of {attribute}", step=float(row["step"]), attribute=row["attribute"])
    if not row["factor"] > 0:
        return msg("{name}: {case} there were no failures, which is beyond chance.", name=name, case=case)
    values = {"name": name, "case": case, **{key: float(row[key]) for key in ("factor", "lower", "upper")}}
    if row["outcome"] == "life":
        return msg("{name}: {case}, life is {factor} times as long ({lower} to {upper}).", **values)
    return msg("{name}: {case}, failures are {factor} times as frequent ({lower} to {upper}).", **values)


def due(facts: Facts) -> Iterator[Finding]:
    """A long horizon would make every part due, so this goes by the life left.

    Only wear can leave so little.
    """
    frame, life = facts.study.remaining, facts.life
    least = np.where(life.weak | facts.study.trend.real, 0, _DUE_SHARE * life.models.mean_life.value)
    near = frame["median_left"].to_numpy() < least[frame["group"].to_numpy(np.int64)]
    parts = frame[near & (life.models.fits["weibull"].law.cv < 1)[frame["group"].to_numpy(np.int64)]]
    if parts.empty or facts.flow.history.kind == "lives":
        return
    first = parts.iloc[int(parts["median_left"].to_numpy().argmin())]
    group = int(first["group"])
    message = msg(
        "{name} on {asset} has run {age} {unit}, and is as likely as not to fail within {left} {unit} more.",
        name=life.names[group],
        asset=facts.flow.assets["id"].iloc[int(first["asset"])],
        age=float(first["age"]),
        left=rounded(first["median_left"], 2),
        unit=life.unit.label,
    )
    action = msg("Inspect it at the next stop.")
    if len(parts) > 1:
        action = msg("{action} Other parts as near their end: {count}.", action=action, count=len(parts) - 1)
    one_failure = 1 / facts.study.components["failures"].iloc[group]
    yield Finding("near_end_of_life", message, action, **facts.group_stakes(group, one_failure))
