"""Text files in any usual encoding, turned into UTF-8."""

from __future__ import annotations

import codecs
import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from fielddata.messages import msg, plural
from fielddata.notices import InputError, Notice

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 2**18
_STRAY = re.compile("[\udc80-\udcff]")
_HIGH_BYTE = re.compile(rb"[\x80-\xff]")
_FOREIGN_WORD = re.compile(r"[A-Za-z]*[^\x00-\x7f][A-Za-z\x80-\U0010ffff]*")
_PUNCTUATION = re.compile("[\u00a0№«»„“”‘’–—…°±·•€£§©®µ²³×]")
_CYRILLIC = "[а-яіїєґё]"
_CYRILLIC_WORD = re.compile(f"[a-z]?{_CYRILLIC}+(?:[a-z]{_CYRILLIC}+)*[a-z]?")
_LATIN_WORD = re.compile("(?!.*[^a-z]{3})[a-zß-öø-ÿšžœ]+")


@dataclass(frozen=True)
class Decoded:
    utf8: bytes
    encoding: str
    notices: tuple[Notice, ...] = ()


def decode(data: bytes, name: str, asked: str | None) -> Decoded:
    """What the file marks or proves about itself goes before --encoding, which may be meant for another."""
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    wide = marked or _unmarked_utf16(data[:4096])
    if wide:
        return Decoded(_recoded(data, wide, name), wide)
    _refuse_binary(data[:4096], name)
    data = data.removeprefix(codecs.BOM_UTF8)
    asked = asked and _codec(asked)
    if _is_utf8(data):
        return Decoded(data, "utf-8")
    if asked:
        return Decoded(_recoded(data, asked, name), asked)
    text = data.decode("utf-8", "surrogateescape")
    sample = _foreign_sample(data)
    tried = sample.decode("utf-8", "surrogateescape")
    if 2 * len(_STRAY.findall(tried)) < len(_HIGH_BYTE.findall(sample)) * 0.6:
        return _with_strays(text, name)
    encoding = _code_page(sample, name)
    note = msg(
        "{file} is not UTF-8 and was read as {encoding}. If its letters look wrong, give --encoding.",
        file=name,
        encoding=encoding,
    )
    return Decoded(data.decode(encoding, "replace").encode(), encoding, (Notice("encoding", note, "note"),))


def _codec(name: str) -> str:
    try:
        b"a".decode(name, "ignore")
    except (LookupError, ValueError):
        raise InputError(
            msg("--encoding takes a name such as utf-8, cp1251 or cp1252, not “{typed}”.", typed=name)
        ) from None
    return name


def _is_utf8(data: bytes) -> bool:
    ends = pa.py_buffer(np.array([0, len(data)], np.int64))
    try:
        pa.LargeStringArray.from_buffers(1, ends, pa.py_buffer(data)).validate(full=True)
    except pa.ArrowInvalid:
        return False
    return True


def _unmarked_utf16(head: bytes) -> str | None:
    """In UTF-16 the high byte of every Latin letter is 0, and of every Cyrillic one 4."""
    for encoding, high in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if len(high) > 4 and high.count(0) + high.count(4) > 0.9 * len(high) and head.count(0) < 0.6 * len(head):
            return encoding
    return None


def _refuse_binary(head: bytes, name: str) -> None:
    # NUL alone proves nothing: fixed-width exports pad their text with it.
    controls = len(re.findall(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]", head))
    if head.startswith((b"%PDF", b"{\\rtf")) or controls > 0.02 * len(head) or not head.strip(b"\0"):
        raise InputError(msg("{file} is neither text nor a workbook. Export the table as CSV or xlsx.", file=name))


def _recoded(data: bytes, encoding: str, name: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except UnicodeError:
        raise InputError(
            msg(
                "{file} is not valid {encoding} text: it is cut off, or in another encoding. "
                "Export it again, or give the right --encoding.",
                file=name,
                encoding=encoding,
            )
        ) from None


def _foreign_sample(data: bytes) -> bytes:
    """The stretch that begins shortly before the first byte outside ASCII."""
    first = _HIGH_BYTE.search(data)
    start = max(0, first.start() - 40) if first else 0
    return data[start : start + _SAMPLE]


def _with_strays(text: str, name: str) -> Decoded:
    """UTF-8 into which a few letters were pasted from a Windows code page."""
    page = "cp1251" if re.search(_CYRILLIC, text) else "cp1252"
    mended, count = _STRAY.subn(lambda m: bytes([ord(m[0]) - 0xDC00]).decode(page, "replace"), text)
    note = plural(
        "{file} is UTF-8 but for {n} byte, which was read as {encoding}.",
        "{file} is UTF-8 but for {n} bytes, which were read as {encoding}.",
        count,
        file=name,
        encoding=page,
    )
    return Decoded(mended.encode(), "utf-8", (Notice("encoding", note, "note"),))


def _code_page(sample: bytes, name: str) -> str:
    """The code page in which the words look like words. General detectors fail on a few short names."""
    pages = {"cp1251": _CYRILLIC_WORD, "cp1252": _LATIN_WORD, "cp866": _CYRILLIC_WORD}
    scores = {page: _wordlike(sample.decode(page, "replace"), word) for page, word in pages.items()}
    best = max(scores, key=scores.__getitem__)
    if scores[best] >= 0.8:
        return best
    from charset_normalizer import from_bytes

    guess = from_bytes(sample).best()
    raise InputError(
        msg(
            "The encoding of {file} is not UTF-8, cp1251 or cp1252. Save it as “CSV UTF-8”, or name its "
            "encoding, such as --encoding {guess}.",
            file=name,
            guess=guess.encoding if guess else "cp1250",
        )
    )


def _wordlike(text: str, pattern: re.Pattern[str]) -> float:
    """The share of letters that stand in words of one alphabet and of regular case."""
    words = _FOREIGN_WORD.findall(_PUNCTUATION.sub(" ", text))
    good = (
        word
        for word in words
        if pattern.fullmatch(word.lower())
        and (len(word) < 5 or word[1:].islower() or word.isupper())
        and (pattern is _LATIN_WORD or 2 * sum(map(str.isascii, word)) < len(word))
    )
    return sum(map(len, good)) / sum(map(len, words)) if words else 1.0
