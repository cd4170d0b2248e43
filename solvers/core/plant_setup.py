"""What ERP exports show of the rest of a workbook, and how a draft follows that."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar

from solvers.core.edits import Cell, Edit, Plain, to_plain
from solvers.core.schema import SETTINGS

if TYPE_CHECKING:
    from solvers.core.book import Book

ProposedRow = Mapping[str, Plain]


@dataclass(frozen=True)
class Proposal:
    """What the exports show of the settings and of the tables that no export holds."""

    TITLE: ClassVar = "Proposed from the exports"
    settings: Mapping[str, Plain] = field(default_factory=dict)
    rows: Mapping[str, Sequence[ProposedRow]] = field(default_factory=dict)
    """By table. Each of these tables has one column as its key."""
    followed: tuple[str, ...] = ()
    """The columns that change with the proposal also in rows that are there already."""


def follow_proposal(book: Book, before: Proposal, now: Proposal) -> Edit | None:
    """The edit that takes `book` from one proposal to the next, if any is needed.

    Whatever the planner has typed stays, and a row that they deleted does not come back.
    """
    cells = [
        Cell(SETTINGS, 0, name, value)
        for name, value in now.settings.items()
        if book.settings.get(name) == before.settings.get(name) != value
    ]
    dropped = {}
    for name in dict.fromkeys((*before.rows, *now.rows)):
        key = book.schema.table(name).key[0]
        old, new = ({row[key]: row for row in each.rows.get(name, ())} for each in (before, now))
        records = book.frames[name].to_dict("records") if name in book.frames else []
        rows = [_filled({c: to_plain(value) for c, value in row.items()}) for row in records]
        withdrawn = [_filled(row) for code, row in old.items() if code not in new]
        if stale := [index for index, row in enumerate(rows) if row in withdrawn]:
            dropped[name] = stale
        cells += [
            Cell(name, index, column, value)
            for index, row in enumerate(rows)
            for column in now.followed
            if (value := new.get(row.get(key), {}).get(column)) is not None
            and row.get(column) == old.get(row[key], {}).get(column) != value
        ]
        known = {*old, *(row.get(key) for row in rows)}
        for index, code in enumerate((code for code in new if code not in known), len(rows)):
            cells += [Cell(name, index, *cell) for cell in _filled(new[code]).items()]
    return Edit(Proposal.TITLE, tuple(cells), dropped) if cells or dropped else None


def _filled(row: ProposedRow) -> dict[str, Plain]:
    return {column: value for column, value in row.items() if value is not None}
