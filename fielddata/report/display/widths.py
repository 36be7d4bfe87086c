"""How wide text is, where no font is at hand to measure it."""

import unicodedata
from functools import cache, lru_cache

# Upper limits of the widths of Calibri's characters, in ems. Ordinary text comes out some 8% narrower,
# which allows for its being drawn differently at each zoom and on each printer.
_CLASSES = {
    0.26: " \u00a0iljIії.,'’ІЇ",
    0.36: "frtJ:;!()[]-{}гґ`",
    0.46: 'cszxyvk|/\\"“”LFSГзстухєэ?',
    0.52: "0123456789aegEYZTXавекляьчЕТЗ–+=<>*#$_",
    0.56: "bdhnopquKPCRBбдийнопрцКРСВБХУЯЧЬЄ",
    0.73: "wжмфшюы%&ФД",
    0.90: "mMWщЖМШЩЮЫ—@№∞←→",
}
_EMS = {character: width for width, characters in _CLASSES.items() for character in characters}


@lru_cache(maxsize=50_000)
def ems(text: str) -> float:
    return sum(map(_character, text))


@cache
def _character(character: str) -> float:
    return _EMS.get(character, 1.2 if unicodedata.east_asian_width(character) in "WF" else 0.67)
