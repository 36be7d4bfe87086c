import errno
import os
from pathlib import Path

import pytest

from fielddata.notices import InputError
from fielddata.report.output import check_targets, save, write_atomically
from tests.output.documents import document, numbered


def test_missing_folders_are_made_and_no_draft_is_left(tmp_path):
    path = tmp_path / "a" / "b" / "r.json"
    write_atomically(path, b"one")
    write_atomically(path, b"two")
    assert [(file.name, file.read_bytes()) for file in path.parent.iterdir()] == [("r.json", b"two")]


@pytest.mark.parametrize(
    ("step", "error", "words"),
    [
        ("replace", PermissionError(errno.EACCES, "Access is denied"), "open in Excel"),
        ("fsync", OSError(errno.ENOSPC, "No space left"), "disk is full"),
        ("fsync", OSError(errno.EIO, "Input/output error"), "Input/output error"),
    ],
)
def test_a_failed_write_keeps_the_old_file_and_says_why(tmp_path, monkeypatch, step, error, words):
    path = tmp_path / "r.xlsx"
    path.write_bytes(b"old")

    def fail(*arguments):
        raise error

    monkeypatch.setattr(Path if step == "replace" else os, step, fail)
    with pytest.raises(InputError, match=words):
        write_atomically(path, b"new")
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("r.xlsx", b"old")]


def test_a_file_held_by_excel_is_refused_before_the_work(tmp_path, monkeypatch):
    path = tmp_path / "r.xlsx"
    path.touch()

    def locked(*arguments):
        raise PermissionError(errno.EACCES, "The file is being used by another process")

    monkeypatch.setattr(Path, "open", locked)
    with pytest.raises(InputError, match=r"r\.xlsx: it is open in Excel"):
        check_targets([path], [])


def test_an_input_is_recognised_under_another_name(tmp_path):
    log = tmp_path / "log.xlsx"
    log.write_bytes(b"records")
    os.link(log, tmp_path / "same.xlsx")
    for target in (log, tmp_path / "same.xlsx", tmp_path / "not yet made" / ".." / "log.xlsx"):
        with pytest.raises(InputError, match="is an input"):
            check_targets([target], [log])
    check_targets([tmp_path / "other.XLSX"], [log])
    assert log.read_bytes() == b"records"


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("r.pdf", "xlsx, .html, .json"),
        ("", "is a folder"),
        ("file/r.xlsx", "not a folder"),
        ("n" * 300 + ".xlsx", "Cannot write"),
    ],
)
def test_an_unusable_target_is_explained(tmp_path, name, words):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match=words):
        check_targets([tmp_path / name], [])


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such permissions")
def test_a_private_report_stays_private(tmp_path):
    path = tmp_path / "r.json"
    path.touch(mode=0o600)
    write_atomically(path, b"new")
    assert path.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(("name", "start"), [("r.xlsx", b"PK"), ("r.HTML", b"<!DOCTYPE html>")])
def test_the_ending_chooses_the_form(tmp_path, name, start):
    save(document(numbered(3)), tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)
