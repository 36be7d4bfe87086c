"""``fielddata template``: a workbook to keep a log in."""

from __future__ import annotations

from pathlib import Path

import click

from fielddata.cli import options
from fielddata.cli.common import reporting_errors, settings_from, tell
from fielddata.messages import msg
from fielddata.notices import InputError


@click.command("template", short_help="Write an empty workbook to keep a log in.")
@click.option(
    "-o",
    "--output",
    type=options.FILE,
    metavar="PATH",
    default="log.xlsx",
    help="Where to write it (default log.xlsx).",
)
@options.language
@reporting_errors
def command(output: Path, lang: str | None) -> None:
    """Write a workbook with sheets for the log, the machines and the parts. “fielddata report” reads it."""
    from fielddata.report.output import check_targets, write_atomically
    from fielddata.report.template import template_bytes

    language = settings_from({"lang": lang}).lang
    check_targets([output], [], (".xlsx",))
    if output.exists():
        raise InputError(msg("{file} exists and may hold a log. Choose another name with -o.", file=str(output)))
    write_atomically(output, template_bytes(language))
    tell(msg("Written: {path}", path=str(output)), language)
