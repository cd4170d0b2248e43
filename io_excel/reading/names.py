"""When two spellings are one name or one code, and which known one is nearest to an unknown."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from difflib import SequenceMatcher, get_close_matches
from functools import lru_cache

from solvers.core.wording import join_words as join_words

MAX_COMPARED = 80  # Characters. difflib takes quadratic time, and no name or date is longer.
MAX_QUOTED = 60  # Characters that a message quotes.
_INVISIBLE = re.compile("[\u200b\u2060\ufeff\u00ad\u200e\u200f\u202a-\u202e]")
_LATIN_ACCENTS = re.compile("(?<=[a-z])[\u0300-\u036f]+")
_HYPHENS = str.maketrans("\u2010\u2011\u2013\u2212\u2019", "----'")
_WHOLE_NUMBER = re.compile(r"0*([0-9]+?)(?:\.0)?")
_NOT_LETTERS = re.compile(r"[\W_]+")


def clean_text(text: str) -> str:
    """The text without stray, doubled, non-breaking or invisible spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def fold(text: str) -> str:
    """The text without stray spaces, letter case and accents, for comparing."""
    text = clean_text(text).casefold()
    if text.isascii():
        return text
    return _LATIN_ACCENTS.sub("", unicodedata.normalize("NFKD", text)).translate(_HYPHENS)


@lru_cache(maxsize=1 << 16)
def code_key(text: str) -> str:
    """A key that is equal for every spelling of one code, also without its leading zeros."""
    text = fold(text)
    number = _WHOLE_NUMBER.fullmatch(text) if len(text) < 100 else None
    return number[1] if number else text


def exact_key(code: str) -> str:
    """A key like `code_key` that keeps leading zeros and accents."""
    text = unicodedata.normalize("NFKD", clean_text(code).casefold())
    return text.translate(_HYPHENS).removesuffix(".0")


def accents_differ(one: str, other: str) -> bool:
    """Whether two spellings of one code differ in an accent."""
    return fold(one) == fold(other) and exact_key(one) != exact_key(other)


@lru_cache(maxsize=4096)
def name_key(text: str) -> str:
    """A key that is equal for every spelling of one sheet's, column's or setting's name."""
    return _NOT_LETTERS.sub("", fold(text))


def similarity(one: str, other: str) -> float:
    """How alike two names are, from 0 to 1, ignoring case, accents and punctuation."""
    return SequenceMatcher(a=name_key(one)[:MAX_COMPARED], b=name_key(other)[:MAX_COMPARED]).ratio()


def closest_match(text: str, known: Iterable[str], at_least: float = 0.6) -> str | None:
    """The known name most like `text`, ignoring case and accents. None if below `at_least`."""
    spellings = {fold(name): name for name in known}
    matches = get_close_matches(fold(text)[:MAX_COMPARED], spellings, 1, at_least)
    return spellings[matches[0]] if matches else None


def quoted(text: str) -> str:
    """The text in quotation marks, shortened for a message."""
    text = clean_text(text)
    return f'"{text}"' if len(text) <= MAX_QUOTED else f'"{text[: MAX_QUOTED - 3]}..."'
