"""A result in every form it can take, each made only when asked for."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fielddata.messages import msg
from fielddata.notices import InputError
from fielddata.report.document import Document
from fielddata.report.output import check_targets, save, write_atomically
from fielddata.report.results.plain import json_text


@dataclass(frozen=True, kw_only=True)
class Deliverable:
    """`summary` is a document of which only the first section is needed; `inputs` are never overwritten."""

    data: Callable[[], dict[str, Any]]
    document: Callable[[], Document]
    summary: Callable[[], Document]
    lang: str = "en"
    inputs: Sequence[Path] = ()


def write(deliverable: Deliverable, path: Path, suffix: str | None = None) -> Path:
    """Write the form that the path's ending names, which must be `suffix` if one is given."""
    if suffix is not None and path.suffix.lower() != suffix:
        raise InputError(msg("The name of {file} must end in {suffix}.", file=str(path), suffix=suffix))
    check_targets([path], deliverable.inputs)
    if path.suffix.lower() == ".json":
        write_atomically(path, json_text(deliverable.data(), deliverable.lang).encode())
    else:
        save(deliverable.document(), path)
    return path
