"""``fielddata system``: reliability and availability of a system of elements."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from fielddata.cli import options
from fielddata.cli.common import default_output, deliver, reporting_errors, settings_from

_QUESTIONS = ("at", "between", "target", "target_availability")


@click.command("system", short_help="Reliability and availability of a line with reserves.")
@click.argument("model", type=options.FILE, metavar="MODEL.toml")
@click.option("--at", metavar="SPAN", multiple=True, help="Give P(t) at this time. May repeat.")
@click.option("--between", nargs=2, metavar="FROM TO", help="Give the time spent in each state.")
@click.option("--target", metavar="P", help="Find the least redundancy that reaches this P(t).")
@click.option("--target-availability", metavar="P", help="The same for availability.")
@click.option(
    "--from",
    "sources",
    type=options.FILE,
    metavar="FILE",
    multiple=True,
    help="Take laws and repair times from this log or saved JSON result. Logs may repeat.",
)
@options.output
@options.gamma
@options.confidence
@click.option("--seed", metavar="N", help="Seed of the simulations (default 0).")
@options.law
@options.mechanism
@options.reading
@options.timeline
@reporting_errors
def command(model: Path, sources: tuple[Path, ...], outputs: tuple[Path, ...], as_json: bool, **given: Any) -> None:
    """Work out a model of elements in series, in parallel, on standby, in a network or as a graph of states.

    The workbook goes to reports/NAME-system.xlsx unless -o or --json is given. The options from --law on
    say how the log named by --from is to be read, as they do for “fielddata report”.
    """
    from fielddata.analysis.system import run_system
    from fielddata.report.output import check_targets
    from fielddata.report.sections.system import system_deliverable

    asked = {name: given.pop(name) for name in _QUESTIONS}
    settings = settings_from(given)
    # A model is often named after its log, whose own report must not be overwritten.
    targets = outputs or (() if as_json else (default_output(Path(f"{model.stem}-system.toml")),))
    inputs = [model, *sources, *settings.files]
    check_targets(targets, inputs)
    run = run_system(model, sources, asked, settings)
    deliver(system_deliverable(run, inputs), targets, as_json, run.notices)
