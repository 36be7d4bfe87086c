"""What every command does around its own work: options in, errors and results out."""

from __future__ import annotations

import functools
import shutil
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import click

from fielddata.cli.language import language_of, readers_language
from fielddata.cli.options import TYPED
from fielddata.cli.pasting import command_to_paste
from fielddata.messages import LANGUAGES, Text, msg, render
from fielddata.notices import InputError, Notice, out_of_memory, reason_of
from fielddata.questions import OpenQuestions, flag_of

if TYPE_CHECKING:
    from fielddata.analysis.settings import Settings
    from fielddata.report.delivery import Deliverable

BAD_INPUT = 2


def reporting_errors(command: Callable[..., None]) -> Callable[..., None]:
    """Turn an InputError into one message on standard error, and exit status 2."""

    @functools.wraps(command)
    def guarded(**options: Any) -> None:
        try:
            command(**options)
        except OpenQuestions as error:
            paste = command_to_paste(click.get_current_context().meta[TYPED], error.questions)
            _refuse(msg("{above}\n{below}", above=reason_of(error), below=paste), _language(options))
        except InputError as error:
            _refuse(reason_of(error), _language(options))
        except MemoryError as error:
            error.__traceback__ = None  # it holds the arrays that filled the memory
            _refuse(reason_of(out_of_memory()), _language(options))

    return guarded


def refuse_usage(error: click.UsageError, words: Sequence[str]) -> NoReturn:
    """The same for a command line that could not be parsed, in which the language must be sought word by word."""
    cause: Text = error.format_message()
    if isinstance(error, click.NoSuchOption):
        cause = msg("There is no option {option}.", option=error.option_name)
        if error.possibilities:
            cause = msg(
                "There is no option “{name}”. Did you mean one of: {near}?",
                name=error.option_name,
                near=list(error.possibilities),
            )
    elif isinstance(error, click.MissingParameter):
        cause = msg("Name the file to read.")
    elif isinstance(error, click.BadOptionUsage) and "requires" in error.message:
        cause = msg("{option} needs a value.", option=error.option_name)
    usage = f"{error.ctx.command_path if error.ctx else 'fielddata'} --help"
    _refuse(msg("{cause} See “{usage}”.", cause=cause, usage=usage), language_of(words))


def _refuse(message: Text, lang: str) -> NoReturn:
    tell(msg("Error: {message}", message=message), lang, error=True)
    sys.exit(BAD_INPUT)


def _language(options: Mapping[str, Any]) -> str:
    """The language asked for, as far as it can be told when something else is wrong; else the reader's."""
    lang = options.get("lang")
    if lang is None and options.get("config") is not None:
        from fielddata.analysis.config import read_config

        try:
            lang = read_config(options["config"]).get("lang")
        except InputError:
            lang = None
    return str(lang).lower() if str(lang).lower() in LANGUAGES else readers_language()


def settings_from(options: Mapping[str, Any]) -> Settings:
    """Settings from a command's options; leave out those that are the command's own."""
    from fielddata.analysis.settings import make_settings

    given = {name: value for name, value in options.items() if value != ()}
    for name in given.keys() & {"columns", "kinds", "tables", "empty", "only", "exclude"}:
        # The side that is the user's own text may hold a further "=".
        split = str.rpartition if name in ("kinds", "tables") else str.partition
        pairs = [_pair(item, flag_of(name), split(item, "=")) for item in given[name]]
        several = {key: [value for own, value in pairs if own == key] for key, _ in pairs}
        given[name] = several if name in ("only", "exclude") else dict(pairs)
    if given.get("lang") is None:
        given["lang"] = _language(given) if readers_language() != "en" else None
    return make_settings(given)


def _pair(item: str, option: str, split: tuple[str, str, str]) -> tuple[str, str]:
    name, equals, value = split
    if not equals:
        raise InputError(msg("{option} takes NAME=VALUE, not “{typed}”.", option=option, typed=item))
    return name.strip(), value.strip()


def default_output(source: Path) -> Path:
    """Where a workbook goes when no -o is given."""
    return Path("reports") / f"{source.stem}.xlsx"


def deliver(deliverable: Deliverable, outputs: Sequence[Path], as_json: bool, notices: Iterable[Notice] = ()) -> None:
    """Write the files, then print JSON or the summary. With JSON, the notices go to standard error."""
    from fielddata.report.delivery import write

    written = [write(deliverable, path) for path in outputs]
    show(deliverable, written, as_json, notices)


def show(deliverable: Deliverable, written: Sequence[Path], as_json: bool, notices: Iterable[Notice]) -> None:
    """Print the result and say which files were written."""
    from fielddata.report.results.plain import json_text
    from fielddata.report.terminal import terminal_text

    lang = deliverable.lang
    if as_json:
        # ASCII survives any console and any Windows redirection unchanged.
        sys.stdout.write(json_text(deliverable.data(), lang, ascii_only=True))
    else:
        tell(terminal_text(deliverable.summary(), shutil.get_terminal_size((100, 24)).columns), lang)
    for notice in notices:
        if notice.level == "warning":
            tell(msg("Warning: {message}", message=notice.message), lang, error=True)
        elif notice.level == "assumption":
            tell(msg("Assumed: {message}", message=notice.message), lang, error=True)
    for path in written:
        tell(msg("Written: {path}", path=str(path)), lang, error=as_json)


def tell(text: Text, lang: str, *, error: bool = False) -> None:
    """Print a line, whatever the console can show."""
    from fielddata.report.terminal import print_safely

    print_safely(render(text, lang), sys.stderr if error else sys.stdout)
