"""What the fleet study found, each as one sentence with its figure and what to do."""

from __future__ import annotations

from collections.abc import Iterator

from fielddata.fleet.findings import changes, worst
from fielddata.fleet.findings.facts import Facts
from fielddata.messages import listed, msg
from fielddata.notices import Finding, Notice

_CLUSTERED = 1.5


def findings(facts: Facts) -> tuple[Finding, ...]:
    kinds = (worst.components, worst.asset, worst.bad_actors, changes.trends, changes.effects, changes.due)
    return tuple(finding for kind in kinds for finding in kind(facts))


def notices(facts: Facts) -> Iterator[Notice]:
    if facts.changing:
        message = msg(
            "The failure rate is changing, so T0 and the life laws describe the past, for: {groups}.",
            groups=listed([facts.life.names[group] for group in facts.changing], 4),
        )
        yield Notice("trend", message)
    if (dispersion := facts.study.fleet["dispersion"].max()) >= _CLUSTERED:
        message = msg(
            "Failures are bunched in time: the variance of their number is {dispersion:.1f} times that of "
            "independent ones. The bounds on T0, Kг and Kтв are widened for it.",
            dispersion=dispersion,
        )
        yield Notice("clustered_failures", message, "note")
