"""``fielddata law``: a law from a mean and a standard deviation."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from fielddata.cli import options
from fielddata.cli.common import deliver, reporting_errors, settings_from

_OWN = ("mean", "sd", "gamma_life", "at")


@click.command("law", short_help="Find the life law from a mean and a standard deviation.")
@click.option("--mean", metavar="SPAN", help="Mean life.")
@click.option("--sd", metavar="SPAN", help="Standard deviation of life.")
@click.option("--gamma-life", metavar="SPAN", help="In place of --mean: find the mean that gives this life.")
@click.option("--at", metavar="SPAN", help="Give P(t), f(t) and the failure rate at this age.")
@options.mechanism
@options.law
@options.gamma
@options.output
@reporting_errors
def command(outputs: tuple[Path, ...], as_json: bool, **given: Any) -> None:
    """Choose a law by the coefficient of variation, and give its parameters, P(t) and gamma-percent life."""
    from fielddata.analysis.law import study_law
    from fielddata.report.law import law_deliverable

    settings = settings_from({name: value for name, value in given.items() if name not in _OWN})
    study = study_law({name: given[name] for name in _OWN}, settings)
    recorded = {"gamma": settings.given["gamma"], **{n: v for n, v in given.items() if v is not None}}
    deliver(law_deliverable(study, recorded, settings.lang), outputs, as_json, study.notices)
