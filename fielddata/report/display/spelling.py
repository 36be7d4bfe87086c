"""Readable stand-ins for the characters that an old code page lacks."""

from __future__ import annotations

import unicodedata

_PAIRS = (
    "а=a б=b в=v г=g ґ=g д=d е=e є=ie ж=zh з=z и=y і=i ї=i й=i к=k л=l м=m н=n о=o п=p р=r с=s т=t у=u ф=f "
    "х=kh ц=ts ч=ch ш=sh щ=shch ь=' ю=iu я=ia ы=y э=e ё=e ъ=' "
    "α=alpha β=beta γ=gamma δ=delta η=eta λ=lambda μ=mu ν=nu σ=sigma τ=tau χ=chi "
    '–=- —=- −=- “=" ”=" «=" »=" ‘=\' ’=\' ʼ=\' ×=x ·=* •=* ≤=<= ≥=>= ≈=~ ±=+/- ∞=inf →=-> ←=<-'
)
_SPELLINGS = dict(pair.split("=", 1) for pair in _PAIRS.split())


def encodable(text: str, encoding: str) -> str:
    """The text, changed only where the encoding cannot hold it."""
    if _fits(text, encoding):
        return text
    lacking = (character for character in set(text) if not _fits(character, encoding))
    return text.translate({ord(character): _spelt(character) for character in lacking})


def _fits(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True


def _spelt(character: str) -> str:
    if spelling := _SPELLINGS.get(character.lower()):
        return spelling.capitalize() if character.isupper() else spelling
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return plain or character.encode("ascii", "backslashreplace").decode()
