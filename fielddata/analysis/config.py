"""The TOML files that users keep: saved options, and system models."""

from __future__ import annotations

import codecs
import tomllib
from pathlib import Path
from typing import Any

from fielddata.messages import msg
from fielddata.notices import InputError, unopenable

CONFIG_FORMAT = 1
_LARGEST_FILE = 16 * 2**20


def read_toml(path: Path) -> dict[str, Any]:
    """A TOML file, also as Windows editors save it."""
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST_FILE + 1)
    except OSError as error:
        raise unopenable(path, error) from None
    if len(data) > _LARGEST_FILE:
        raise InputError(msg("{file} is too large to be a TOML file of settings.", file=path.name))
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return tomllib.loads(data.decode("utf-16" if wide else "utf-8-sig"))
    except UnicodeDecodeError:
        raise InputError(msg("{file} is not UTF-8 text. Save it again as UTF-8.", file=path.name)) from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            msg(
                "{file} is not valid TOML: {cause}. Put text, and names with spaces or non-Latin letters, "
                "in quotes; put Windows paths in single quotes; write decimals with a point.",
                file=path.name,
                cause=str(error),
            )
        ) from None


def read_config(path: Path) -> dict[str, Any]:
    """The options saved in a config file. Files that it names are found from its own folder."""
    options = read_toml(path)
    version = options.pop("format", CONFIG_FORMAT)
    if version != CONFIG_FORMAT:
        raise InputError(
            msg(
                "{file} has format {found}, and this version of fielddata reads format {known:d}. Update fielddata.",
                file=path.name,
                found=str(version),
                known=CONFIG_FORMAT,
            )
        )
    for name in ("assets", "parts"):
        if isinstance(options.get(name), str):
            options[name] = path.parent / Path(options[name]).expanduser()
    return options
