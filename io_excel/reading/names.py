"""When two spellings are one name or one code, and which known one is nearest to an unknown."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Iterable

_INVISIBLE = re.compile("[\u200b\u2060\ufeff\u00ad\u200e\u200f\u202a-\u202e]")
_LATIN_ACCENTS = re.compile("(?<=[a-z])[\u0300-\u036f]+")
_HYPHENS = str.maketrans("\u2010\u2011\u2013\u2212\u2019", "----'")
_WHOLE_NUMBER = re.compile(r"0*([0-9]+?)(?:\.0)?")
_NOT_LETTERS = re.compile(r"[\W_]+")


def tidy(text: str) -> str:
    """Without stray, doubled, non-breaking or invisible spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def fold(text: str) -> str:
    """Also without letter case and accents."""
    text = tidy(text).casefold()
    if text.isascii():
        return text
    return _LATIN_ACCENTS.sub("", unicodedata.normalize("NFKD", text)).translate(_HYPHENS)


def code_key(text: str) -> str:
    """Equal for every spelling of one code. Excel drops leading zeros, so they cannot count."""
    text = fold(text)
    number = _WHOLE_NUMBER.fullmatch(text) if len(text) < 100 else None
    return number[1] if number else text


def name_key(text: str) -> str:
    """Equal for every spelling of one sheet's, column's or setting's name."""
    return _NOT_LETTERS.sub("", fold(text))


def likeness(one: str, other: str) -> float:
    """From 0 to 1."""
    return difflib.SequenceMatcher(None, name_key(one)[:80], name_key(other)[:80]).ratio()


def nearest(text: str, known: Iterable[str], at_least: float = 0.6) -> str | None:
    spellings = {fold(name): name for name in known}
    matches = difflib.get_close_matches(fold(text)[:80], spellings, 1, at_least)
    return spellings[matches[0]] if matches else None


def quoted(text: str) -> str:
    """The planner's text, short enough for a message."""
    text = tidy(text)
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def listed(names: Iterable[str], joint: str = "and", most: int = 12) -> str:
    """Words in a sentence: "a, b and c"."""
    words = list(names)
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1:,} more"]
    return f"{', '.join(words[:-1])} {joint} {words[-1]}" if len(words) > 1 else "".join(words)
