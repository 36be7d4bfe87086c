"""Keep the message catalogues in step with the source.

    python tools/catalogues.py

adds new messages to ``fielddata/locale/LANG.po``, drops unused ones, and lists what is left to translate.
"""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog, Message, extract, pofile

from fielddata.messages import LANGUAGES

PACKAGE = Path(__file__).resolve().parent.parent / "fielddata"
KEYWORDS = {"msg": (1,), "plural": (1, 2), "msg_in": ((1, "c"), 2)}
TRANSLATED = [lang for lang in LANGUAGES if lang != "en"]


def source_messages() -> Iterator[tuple[str | tuple[str, ...], str | None]]:
    """Each message of the source, with its context."""
    for path in sorted(PACKAGE.rglob("*.py")):
        for _, message, _, context in extract.extract_from_file("python", path, KEYWORDS):
            yield message, context


def load(lang: str) -> Catalog:
    with (PACKAGE / "locale" / f"{lang}.po").open("rb") as file:
        return pofile.read_po(file)


def translated(message: Message | None) -> bool:
    if message is None or message.fuzzy or not message.string:
        return False
    return isinstance(message.string, str) or all(message.string)


def update(lang: str) -> list[Message]:
    """Rewrite one catalogue, and return its untranslated messages."""
    known, fresh = load(lang), Catalog(lang, fuzzy=False)
    for key, context in source_messages():
        old = known.get(key, context)
        fresh.add(key, old.string if translated(old) else None, context=context).flags.clear()
    with (PACKAGE / "locale" / f"{lang}.po").open("wb") as file:
        # The usual header names a date and a translator; only these lines are needed.
        file.write(b'msgid ""\nmsgstr ""\n"Content-Type: text/plain; charset=utf-8\\n"\n')
        file.write(f'"Language: {lang}\\n"\n"Plural-Forms: {fresh.plural_forms}\\n"\n\n'.encode())
        pofile.write_po(file, fresh, width=120, omit_header=True, no_location=True)
    return [message for message in fresh if message.id and not translated(message)]


if __name__ == "__main__":
    for language in TRANSLATED:
        for missing in update(language):
            print(f"{language}: {missing.id!r}")
