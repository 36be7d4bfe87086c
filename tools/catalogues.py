"""Keep the message catalogues in step with the source.

    python tools/catalogues.py [NAME ...]

adds new messages to ``fielddata/locale/<lang>/NAME.po``, drops unused ones, and lists what is left to
translate. A message that another catalogue already translates is copied from there.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog, Message, extract, pofile

PACKAGE = Path(__file__).resolve().parent.parent / "fielddata"
KEYWORDS = {"msg": (1,), "plural": (1, 2), "msg_in": ((1, "c"), 2)}

# A source file belongs to the first catalogue with a matching prefix.
CATALOGUES = {
    "timeline": ("records/timeline", "report/sections/lives"),
    "reading": (
        "tables/",
        "records/",
        "report/sections/check",
        "report/template",
        "cli/check",
        "cli/template",
    ),
    "life": (
        "life/",
        "report/sections/life",
        "report/results/life",
        "analysis/life",
        "analysis/law",
        "report/law",
        "records/from_arrays",
        "api/fit",
        "cli/law",
    ),
    "fleet": ("fleet/", "report/sections/fleet"),
    "planning": ("planning/", "report/sections/spares", "analysis/spares", "api/spares", "cli/spares"),
    "systems": ("systems/", "report/sections/system", "analysis/system", "api/system", "cli/system"),
    "output": (
        "report/workbook",
        "report/page",
        "report/display",
        "report/figures",
        "report/output",
        "report/terminal",
        "report/sections/what_if",
    ),
    "main": ("",),
}


def languages() -> list[str]:
    return sorted(folder.name for folder in (PACKAGE / "locale").iterdir() if folder.is_dir())


def source_messages(name: str) -> Iterator[tuple[str | tuple[str, ...], str | None]]:
    """Each message of a catalogue's source files, with its context."""
    for path in sorted(PACKAGE.rglob("*.py")):
        relative = path.relative_to(PACKAGE).as_posix()
        if name == next(key for key, prefixes in CATALOGUES.items() if relative.startswith(prefixes)):
            for _, message, _, context in extract.extract_from_file("python", path, KEYWORDS):
                yield message, context


def load(lang: str, name: str) -> Catalog:
    path = PACKAGE / "locale" / lang / f"{name}.po"
    if not path.exists():
        return Catalog(locale=lang)
    with path.open("rb") as file:
        return pofile.read_po(file)


def translated(message: Message | None) -> bool:
    if message is None or message.fuzzy or not message.string:
        return False
    return isinstance(message.string, str) or all(message.string)


def update(lang: str, name: str) -> list[Message]:
    """Rewrite one catalogue, and return its untranslated messages."""
    known = [load(lang, name), *(load(lang, other) for other in CATALOGUES if other != name)]
    fresh = Catalog(lang, project="fielddata", header_comment=f"# fielddata: {name}", fuzzy=False)
    for key, context in source_messages(name):
        found = (catalogue.get(key, context) for catalogue in known)
        string = next((message.string for message in found if message and translated(message)), None)
        fresh.add(key, string, context=context).flags.clear()
    with (PACKAGE / "locale" / lang / f"{name}.po").open("wb") as file:
        # The usual header names a date and a translator; only these two lines are needed.
        file.write(b'msgid ""\nmsgstr ""\n"Content-Type: text/plain; charset=utf-8\\n"\n')
        file.write(f'"Language: {lang}\\n"\n"Plural-Forms: {fresh.plural_forms}\\n"\n\n'.encode())
        pofile.write_po(file, fresh, width=110, omit_header=True, no_location=True)
    return [message for message in fresh if message.id and not translated(message)]


def main(names: list[str]) -> None:
    for lang in languages():
        for name in names or CATALOGUES:
            for message in update(lang, name):
                print(f"{lang}/{name}.po: {message.id!r}")


if __name__ == "__main__":
    main(sys.argv[1:])
