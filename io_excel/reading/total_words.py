"""The words and the stars that label a total."""

from __future__ import annotations

import re

from io_excel.reading.cells import Cell
from io_excel.reading.names import fold

_TOTAL = (
    r"(?:(?:grand|sub|overall)[- ]?)?totals?|sum|(?:gesamt|zwischen|end|teil)?(?:summe|ergebnis)"
    r"|gesamt|insgesamt|(?:overall )?result|ubertrag|(?:carried|brought) forward"
    r"|totaal|totale|total general|sous-total|somme|suma|soma"
)
_BARE = re.compile(rf"\W*(?:{_TOTAL})\W*|\*[* ]*")
_NAMED = re.compile(rf"\W*(?:{_TOTAL})[ :]+(?:(?:for|of|fur) )?(.*)|(.*) (?:{_TOTAL})\W*|\*+ ?(.*)")
_HINT = re.compile(r"tot|s[uo]m|gesamt|ergebnis|result|bertrag|forward|\*")  # A quick first test.
_MAX_LABEL_LENGTH = 200  # A longer text is no label, and slow to match.


def is_total_word(text: str) -> bool:
    """Whether the text reads as the label of a total, alone or with a name, in any case."""
    return not text.startswith("*") and total_name(text) is not None


def total_name(cell: Cell) -> str | None:
    """The name beside a cell's stars or word for a total, perhaps empty. None for other cells."""
    if not (isinstance(cell, str) and len(cell) < _MAX_LABEL_LENGTH and _HINT.search(cell.lower())):
        return None
    if _BARE.fullmatch(text := fold(cell)):
        return ""
    found = _NAMED.fullmatch(text)
    return next(filter(None, found.groups()), "") if found else None
