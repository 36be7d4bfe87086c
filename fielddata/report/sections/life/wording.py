"""Labels and sentences that the life sheets share."""

from __future__ import annotations

from collections.abc import Mapping

from fielddata.life.goodness.bootstrap import LEAST_P
from fielddata.life.goodness.verdict import Goodness
from fielddata.life.laws import LAWS, Law
from fielddata.life.study import LifeStudy
from fielddata.messages import Message, Text, msg, msg_in
from fielddata.report.document import Column

MEAN_LIFE = msg("Mean life")
PARAMETERS: dict[str, Text] = {
    "mean": msg_in("parameter", "mean"),
    "sd": msg_in("parameter", "standard deviation"),
    "mu": "μ",
    "sigma": "σ",
    "shape": msg_in("parameter", "shape"),
    "scale": msg_in("parameter", "scale"),
    "rate": msg_in("parameter", "rate"),
}
VERDICTS = {
    "consistent": msg_in("verdict", "fits"),
    "doubtful": msg_in("verdict", "doubtful"),
    "rejected": msg_in("verdict", "rejected"),
    "no_law_fits": msg_in("verdict", "no law fits"),
}


def law_label(name: str | None) -> Message | None:
    return None if name is None else LAWS[name].label


def parameter_names(law: Law) -> Message:
    return msg("{items}", items=[PARAMETERS[name] for name in law.parameters])


def law_columns(laws: Mapping[str, Law | None]) -> list[Column]:
    """A row for each law, with the names and values of its parameters; None is one that was not fitted."""
    values = [[*(law.parameters.values() if law else ()), None, None] for law in laws.values()]
    return [
        Column(msg("Law"), list(map(law_label, laws))),
        Column(msg("Parameters"), [law and parameter_names(law) for law in laws.values()]),
        Column(msg("First"), [row[0] for row in values], "precise"),
        Column(msg("Second"), [row[1] for row in values], "precise"),
    ]


def gamma_life_label(gamma: float) -> Message:
    return msg("{gamma:%} life (B{rest})", gamma=gamma, rest=round(100 * (1 - gamma), 8))


def mean_label(life: LifeStudy) -> Message:
    return msg("Mean repair time") if life.repair else MEAN_LIFE


def gamma_label(life: LifeStudy) -> Message:
    gamma = life.models.options.gamma
    return msg("{gamma:%} restored within", gamma=1 - gamma) if life.repair else gamma_life_label(gamma)


def mission_label(life: LifeStudy) -> Message:
    if life.repair:
        return msg("Chance of restoring within {time} {unit}", time=life.mission, unit=life.unit.label)
    return msg("Reliability, P({time} {unit})", time=life.mission, unit=life.unit.label)


def per(unit: Text) -> Message:
    return msg("1/{unit}", unit=unit)


def fit_sentences(goodness: Goodness) -> list[Message]:
    """The two tests of fit, in words."""
    p = msg("p = {p:.2f}", p=goodness.p_value) if goodness.p_value > 2 * LEAST_P else msg("p ≤ {p}", p=0.01)
    verdict = {
        "consistent": msg("The data agree with this law ({p}, Anderson-Darling test by simulation).", p=p),
        "doubtful": msg("The fit is doubtful ({p}, Anderson-Darling test by simulation).", p=p),
        "rejected": msg(
            "The data reject this law ({p}, Anderson-Darling test by simulation). These pass: {laws}.",
            p=p,
            laws=[LAWS[name].label for name in goodness.alternatives],
        ),
        "no_law_fits": msg(
            "The data reject this law and the other four ({p}, Anderson-Darling test by simulation). "
            "Rely on the empirical curve.",
            p=p,
        ),
    }[goodness.verdict]
    pearson, sentences = goodness.pearson, [verdict]
    if pearson.degrees is not None:
        sentences.append(
            msg(
                "Pearson's χ² on the histogram is {statistic} (degrees of freedom: {degrees}; p = {p:.3f}).",
                statistic=pearson.statistic,
                degrees=pearson.degrees,
                p=pearson.p_value,
            )
        )
    return [*sentences, *([pearson.remark] if pearson.remark else [])]
