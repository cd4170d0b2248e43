"""Words of any language that may label subtotals, told by where they stand."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence

from io_excel.reading.cells import Row, cell_at, text_of
from io_excel.reading.roles import ColumnRoles

_SAMPLE = 60  # Rows at each end. A list with subtotals has one near its end.
_SHORTEST_WORD = 4  # Bytes. Fewer are the prefix of a lot's number.
_DIGIT, _BREAKS = re.compile(r"\d"), re.compile(r"[\W\d_]+")


def guess_labels(rows: Sequence[Row], roles: ColumnRoles) -> dict[int, int]:
    """By position, the column of a word that stands only on the last rows of groups."""
    ends = {*range(1, min(_SAMPLE, len(rows))), *range(len(rows))[1:][-_SAMPLE:]}
    guesses: dict[int, int] = {}
    for index in range(len(roles.header.texts)):
        if index in roles.labels or (index in roles.used and index not in roles.free_texts):
            continue
        closing = {p for p in ends if _closes_group(rows, p, index, roles)}
        words = {label_word(rows[p], index, roles) for p in closing}
        words -= {label_word(rows[p], index, roles) for p in ends - closing}
        places = defaultdict(list)
        for position, row in enumerate(rows if words else ()):
            if (word := label_word(row, index, roles)) in words:
                places[word].append(position)
        for first, *others in places.values():
            # One word alone stands out only among numbered lots or orders.
            if others or _DIGIT.search(text_of(cell_at(rows[first - 1], index))):
                guesses = dict.fromkeys((first, *others), index) | guesses
    return guesses


def label_word(row: Row, index: int, roles: ColumnRoles) -> str:
    """The cell's word, without a code of the row or a number after it. Empty for a mere code."""
    if not isinstance(text := cell_at(row, index), str):
        return ""
    if not _DIGIT.search(text):
        return text
    for label in roles.labels:
        text = text.replace(text_of(cell_at(row, label)), "")
    words = " ".join(word for word in _BREAKS.split(text) if word.isalpha())
    # Chinese and Japanese need only two signs for a word.
    return words if len(words.encode()) >= _SHORTEST_WORD else ""


def _closes_group(rows: Sequence[Row], position: int, index: int, roles: ColumnRoles) -> bool:
    """Whether the row has a word of its own there, and otherwise goes on from the row above."""
    row, above = rows[position], rows[position - 1]
    word = label_word(row, index, roles)
    return word not in ("", label_word(above, index, roles)) and roles.shares_labels(row, above)
