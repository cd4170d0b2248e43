"""Rows in groups: the heading over a group, and a parent that only its first line names."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from io_excel.reading.cells import Row, cell_at, column_cells, text_of
from io_excel.reading.roles import ColumnRoles
from io_excel.reading.sums import number_in

_COUNTED = re.compile(r".+ \(([0-9]{1,7})\)")

_LINE_TABLE = re.compile(r"([^/]+/).+|.+( \(.+\))")  # As in Order Lines/Product and Qty (Items).


def counted_headings(rows: Sequence[Row], roles: ColumnRoles) -> set[int]:
    """The positions of headings that count their rows, such as "Cellar (12)" from Odoo."""

    def count_in(row: Row) -> int | None:
        name, *rest = (cell for cell in row if cell is not None)
        found = _COUNTED.fullmatch(text_of(name))
        is_alone = found and all(number_in(cell) is not None for cell in rest)
        return int(found[1]) if found and is_alone else None

    if not rows or count_in(rows[0]) is None:
        return set()
    counts = {p: count for p, row in enumerate(rows) if (count := count_in(row)) is not None}
    rows_before = list(accumulate((p not in counts for p in range(len(rows))), initial=0))
    ends = {rows_before[p] for p in (*counts, len(rows))}
    return {
        position
        for position, count in counts.items()
        if count and (rows_before[position] + count in ends or roles.lacks_label(rows[position]))
    }


def plain_headings(rows: Sequence[Row], roles: ColumnRoles, known: Collection[int]) -> set[int]:
    """The positions of the rows without a quantity that only name the rows under them."""
    amounts = [index for index in roles.amounts if index not in roles.parents]
    if len(roles.required) + bool(roles.header.across) < 2:
        return set()
    bare = list(range(len(rows) - 1))
    for index in amounts:
        bare = [p for p in bare if index >= len(rows[p]) or rows[p][index] is None]
    headings = set()
    for position in bare:
        row, below = rows[position], rows[position + 1]
        if position in known or all(cell_at(row, i) is not None for i in roles.required):
            continue
        named = [index for index in roles.texts if cell_at(row, index) is not None]
        first, *rest = (cell for cell in row if cell is not None)
        # Where one column names each row, a name alone is a row that is not filled in yet.
        may_lead = len(roles.table.key) != 1 and (0 in headings or not position)
        is_title = not rest and (may_lead or ":" in text_of(first))
        is_parent = roles.lacks_label(row) and (
            all(cell_at(below, index) in (None, row[index]) for index in named)
            or (not rest and first in below)
        )
        if named and (is_title or is_parent):
            headings.add(position)
    return headings


@dataclass(frozen=True)
class FirstLines:
    """Columns that are written once for several rows."""

    columns: list[int]
    left_blank: list[int]
    """Used columns that only first lines fill too, but that may be meant for that line alone."""
    first_of: dict[int, int]
    """By the position of each further line, that of its first."""


def first_lines(
    rows: Sequence[Row], roles: ColumnRoles, no_data: Collection[int], headings: Collection[int]
) -> list[FirstLines]:
    """What further lines take from their first, outermost group first."""
    if roles.table.erp.states and (named := _first_lines_by_headers(rows, roles, no_data)):
        return [named]
    anchors = sorted({*roles.labels, *roles.parents} & {*roles.texts})
    found = (_first_lines_by(anchor, rows, roles, no_data, headings) for anchor in anchors)
    return [each for each in found if each]


def _first_lines_by_headers(
    rows: Sequence[Row], roles: ColumnRoles, no_data: Collection[int]
) -> FirstLines | None:
    """The orders of an export whose headers say which columns belong to the lines."""
    texts, material = roles.header.texts, roles.header.columns.get("Material")
    if material is None or not (found := _LINE_TABLE.fullmatch(texts[material])):
        return None
    of_lines = {i for i, text in enumerate(texts) if (found[1] or found[2]) in text}
    of_order = [i for i, text in enumerate(texts) if text and i not in of_lines]
    if of_lines.isdisjoint(roles.quantities):
        return None
    first, first_of = None, {}
    for position, row in enumerate(rows):
        if position in no_data:
            continue
        if any(cell_at(row, index) is not None for index in of_order):
            first = position
        elif first is not None:
            first_of[position] = first
    parents = set(first_of.values())
    once = [i for i in of_order if any(cell_at(rows[p], i) is not None for p in parents)]
    left_blank = [index for index in once if index in (*roles.amounts, roles.unit)]
    columns = [index for index in once if index not in left_blank]
    return FirstLines(columns, left_blank, first_of) if columns else None


def _first_lines_by(
    anchor: int,
    rows: Sequence[Row],
    roles: ColumnRoles,
    no_data: Collection[int],
    headings: Collection[int],
) -> FirstLines | None:
    """The groups that begin wherever the column `anchor` is filled, unless its blanks are slips."""
    if None not in set(column_cells(rows, anchor)):
        return None
    firsts: list[int] = []
    first_of: dict[int, int] = {}
    for position, row in enumerate(rows):
        if position in no_data:
            continue
        if cell_at(row, anchor) is not None:
            firsts.append(position)
        elif position not in headings:
            if not firsts or not _is_further_line(row, anchor, roles):
                return None
            first_of[position] = firsts[-1]
    # A service has its own text where a material has its name, and is not the material above.
    material = roles.header.columns.get("Material")
    if material is not None and roles.description in (material - 1, material + 1):
        services = roles.text_lines(rows)
        first_of = {p: first for p, first in first_of.items() if p not in services}
    if not first_of:
        return None
    in_lines = {i for p in first_of for i, cell in enumerate(rows[p]) if cell is not None}
    end = min(index for index in in_lines if index > anchor)
    # Where a parent is written again on the next line, a blank does not mean "as above".
    if any(b == a + 1 and rows[a][:end] == rows[b][:end] for a, b in pairwise(firsts)):
        return None
    parents = set(first_of.values())
    once = {i for p in parents for i, cell in enumerate(rows[p]) if cell is not None} - in_lines
    states = {i for i in once & roles.states if all(cell_at(rows[p], i) for p in firsts)}
    signs = sum(index < end for index in once) + (len(parents) > 1) + (anchor in roles.parents)
    signs += bool(states) and len(parents) > 1
    if signs < (2 if anchor in roles.labels else 4) and parents.isdisjoint(headings):
        return None

    def is_inherited(index: int) -> bool:
        if index in (*roles.labels, *roles.parents) or (index < end and index not in roles.used):
            return True
        if index == roles.unit and roles.header.columns.get("Material") in once:
            return True
        if index in roles.quantities and index in (*roles.required, *roles.header.across):
            return False
        is_usual = len(firsts) > 1 and index not in (*roles.amounts, roles.unit)
        return (index < end or is_usual) and all(cell_at(rows[p], index) for p in firsts)

    columns = sorted(filter(is_inherited, once))
    return FirstLines(columns, sorted(once.intersection(roles.used) - {*columns}), first_of)


def _is_further_line(row: Row, anchor: int, roles: ColumnRoles) -> bool:
    """Whether the row begins after `anchor`, and names something, which a total does not."""
    filled = [index for index, cell in enumerate(row) if cell is not None]
    return not any(index < anchor and index in roles.used for index in filled) and any(
        index > anchor
        and index != roles.unit
        and (index in roles.texts or index not in roles.quantities or index not in roles.required)
        and (index in roles.used or number_in(row[index]) is None)
        and index not in roles.header.across
        for index in filled
    )
