"""Words of any language that may label subtotals, told by where they stand."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from io_excel.reading.cells import Row, cell_at, text_of
from io_excel.reading.roles import ColumnRoles

_SAMPLE = 60  # Rows at each end. A list with subtotals has one near its end.


def guess_labels(rows: Sequence[Row], roles: ColumnRoles) -> dict[int, int]:
    """By position, the column of a word that stands only on the last rows of groups."""
    ends = {*range(1, min(_SAMPLE, len(rows))), *range(len(rows))[1:][-_SAMPLE:]}
    guesses: dict[int, int] = {}
    for index in range(len(roles.header.texts)):
        if index in roles.labels or (index in roles.used and index not in roles.free_texts):
            continue
        closing = {p for p in ends if _closes_group(rows, p, index, roles)}
        words = {rows[p][index] for p in closing}
        words -= {cell_at(rows[p], index) for p in ends - closing}
        places = defaultdict(list)
        for position, row in enumerate(rows if words else ()):
            if index < len(row) and row[index] in words:
                places[row[index]].append(position)
        for first, *others in places.values():
            # One word alone stands out only among numbered lots or orders.
            if others or _has_digit(text_of(cell_at(rows[first - 1], index))):
                guesses = dict.fromkeys((first, *others), index) | guesses
    return guesses


def _closes_group(rows: Sequence[Row], position: int, index: int, roles: ColumnRoles) -> bool:
    """Whether the row has a word of its own there, and otherwise goes on from the row above."""
    row, above = rows[position], rows[position - 1]
    word = cell_at(row, index)
    return (
        isinstance(word, str)
        and not _has_digit(word)
        and word != cell_at(above, index)
        and roles.shares_labels(row, above)
    )


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))
