"""The form in which names of places are compared."""

from __future__ import annotations

import re
import unicodedata

# Unicode has no decomposition for these letters.
_PLAIN = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th"}
)
_SHORT = {"saint": "st", "sankt": "st", "sint": "st", "sainte": "ste", "fort": "ft", "mount": "mt"}


def place_key(name: str) -> str:
    """The name without case, accents, spaces or punctuation: "Saint-Étienne" is "stetienne"."""
    letters = unicodedata.normalize("NFKD", name.casefold()).translate(_PLAIN)
    if not letters.isascii():
        letters = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Lm"))
    return "".join(_SHORT.get(word, word) for word in re.findall(r"[^\W_]+", letters))
