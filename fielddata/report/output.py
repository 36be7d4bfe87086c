"""Files are written whole or not at all, and never over an input."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from fielddata.messages import Message, msg
from fielddata.notices import InputError, cause_of
from fielddata.report.document import Document

SUFFIXES = (".xlsx", ".html", ".json")


def check_targets(targets: Iterable[Path], inputs: Sequence[Path], suffixes: Sequence[str] = SUFFIXES) -> None:
    """Refuse, before any work is done, a path that could not or must not be written."""
    for path in targets:
        with _explained(path):
            if problem := _problem(path, inputs, suffixes):
                raise InputError(problem)
            if path.exists():
                # Windows refuses this while Excel has the file open. Nothing is changed.
                path.open("r+b").close()


def write_atomically(path: Path, content: bytes) -> None:
    """Write beside the target and then swap, so that a failure leaves the old file as it was."""
    with _explained(path):
        target = Path(os.path.realpath(path))
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".fielddata-{secrets.token_hex(6)}.tmp")
        try:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            with suppress(OSError):  # there may be no old file, or no permissions on this drive
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            with suppress(OSError):
                draft.unlink()


def save(document: Document, path: Path) -> None:
    """Write the document as a page if the path ends in .html, and otherwise as a workbook."""
    if path.suffix.lower() == ".html":
        from fielddata.report.page import page_html

        write_atomically(path, page_html(document).encode())
    else:
        from fielddata.report.workbook import workbook_bytes

        write_atomically(path, workbook_bytes(document))


def _problem(path: Path, inputs: Sequence[Path], suffixes: Sequence[str]) -> Message | None:
    target = Path(os.path.realpath(path))
    if target.exists() and any(source.exists() and target.samefile(source) for source in inputs):
        return msg("{file} is an input and will not be overwritten. Choose another name.", file=str(path))
    if target.exists() and not target.is_file():
        return msg(
            "{file} is a folder or a device. Name a file, such as {example}.",
            file=str(path),
            example=str(path / f"report{suffixes[0]}"),
        )
    if path.suffix.lower() not in suffixes:
        return msg(
            "Cannot tell what to write to {file}. End its name with one of: {suffixes}.",
            file=str(path),
            suffixes=tuple(suffixes),
        )
    folder = next((parent for parent in target.parents if parent.exists()), None)
    if folder is not None and not folder.is_dir():
        return msg(
            "Cannot write {file}: {folder} is a file, not a folder. Choose another place.",
            file=str(path),
            folder=str(folder),
        )
    return None


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(_failure(str(path), error)) from error


def _failure(file: str, error: OSError) -> Message:
    if isinstance(error, PermissionError) or error.errno == errno.EBUSY:
        return msg(
            "Cannot write {file}: it is open in Excel or another program, or you may not write there. "
            "Close it, or choose another name.",
            file=file,
        )
    if error.errno == errno.ENOSPC:
        return msg("Cannot write {file}: the disk is full. Free some space, or choose another disk.", file=file)
    return msg(
        "Cannot write {file}: {cause}. Choose another name or place.",
        file=file,
        cause=cause_of(error),
    )
