"""Rows that say that they are totals, by a word or by stars."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Container, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from io_excel.reading.cells import Row, cell_at, text_of
from io_excel.reading.names import code_key
from io_excel.reading.roles import ColumnRoles
from io_excel.reading.total_words import is_total_word, total_name


class Mark(NamedTuple):
    column: int
    is_star: bool
    name: str
    """What the total is of, as in "Malt Total". Empty where the word or the stars stand alone."""


def find_marks(rows: Sequence[Row]) -> dict[int, Mark]:
    """By position, the first mark of each row that has one. It may still be data."""
    texts = (cell for cell in set(chain.from_iterable(rows)) if isinstance(cell, str))
    names = {text: name for text in texts if (name := total_name(text)) is not None}
    marks = {}
    for position, row in enumerate(rows if names else ()):
        for index, cell in enumerate(row):
            if isinstance(cell, str) and cell in names:
                marks[position] = Mark(index, not is_total_word(cell.strip("* ")), names[cell])
                break
    return marks


def mere_codes(
    rows: Sequence[Row],
    marks: Mapping[int, Mark],
    roles: ColumnRoles,
    listed: Callable[[tuple[str, str]], Container[str]],
) -> set[int]:
    """The positions of the marks that are codes: those `listed`, and those that this table lists.

    A list's own total is repeated, or stands at its end.
    """
    found = {
        position
        for position, mark in marks.items()
        if mark.column in roles.columns and not roles.lacks_label(rows[position])
        for master in roles.columns[mark.column].refers_to
        if code_key(text_of(rows[position][mark.column])) in listed(master)
    }
    if not roles.table.required or len(roles.table.key) != 1:
        return found
    index = roles.header.columns.get(roles.table.key[0])
    words = {p: rows[p][m.column] for p, m in marks.items() if m.column == index and not m.is_star}
    counts = Counter(words.values())
    last = next((p for p in reversed(range(len(rows))) if p not in marks), -1)
    return found | {
        position for position, word in words.items() if counts[word] == 1 and position < last
    }


def is_in_margin(row: Row, mark: Mark, roles: ColumnRoles) -> bool:
    """Whether the row opens with stars in a column without a header, as SAP's totals do."""
    is_first = not any(row[: mark.column])
    return mark.is_star and not mark.name and is_first and not roles.has_header(mark.column)


def is_plainly_total(row: Row, mark: Mark, roles: ColumnRoles) -> bool:
    """Whether the row is a total whatever its numbers. Total is also the name of a supplier."""
    at = mark.column
    others = [cell_at(row, index) for index in roles.labels if index != at]
    if (others or at not in roles.labels) and None not in others:
        return False
    if is_in_margin(row, mark, roles):
        return True
    ignored = (at, roles.unit) if others else (at,)
    is_alone = not any(cell_at(row, index) for index in roles.texts if index not in ignored)
    could_be_code = at in roles.free_codes and at > min(roles.labels, default=at)
    return is_alone and not could_be_code and (not mark.name or (bool(others) and not mark.is_star))
