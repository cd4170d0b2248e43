"""Rows that say different things about one key. A blank in an optional key column means all."""

from __future__ import annotations

from collections import defaultdict
from itertools import combinations, product
from typing import Any

import numpy as np

from io_excel.reading.names import fold, join_words
from io_excel.reading.read_log import ReadLog
from io_excel.reading.rows import TypedRows
from solvers.core.schema import Kind

Key = tuple[Any, ...]


def check_keys(rows: TypedRows, log: ReadLog) -> None:
    """Report rows that conflict on the table's key, and drop exact repeats of a row."""
    table = rows.table
    if not table.key or table.name in log.incomplete:
        return
    parts = [
        [fold(cell) if cell else None for cell in rows.column(name)]
        if table.column(name).kind is Kind.TEXT
        else rows.column(name).tolist()
        for name in table.key
    ]
    keys = list(zip(*parts, strict=True))
    has_error = rows.has_error()
    first: dict[Key, int] = {}
    repeats = []
    for row in np.flatnonzero(rows.kept & ~has_error).tolist():
        earlier = first.setdefault(keys[row], row)
        if earlier != row and not _report_conflict(rows, earlier, row, keys[row]):
            repeats.append(row)
    if repeats:
        rows.kept[repeats] = False
        log.leave_out(rows.place(repeats[0]), len(repeats), "the same as an earlier one")
    _check_overlaps(rows, first)


def _report_conflict(rows: TypedRows, earlier: int, row: int, key: Key) -> bool:
    """Report the first column in which two rows for one key differ. False where none does."""
    table = rows.table
    for name, values in rows.values.items():
        column = table.column(name)
        one, other = (column.default if v is None else v for v in (values[earlier], values[row]))
        if name in table.key or column.derived or one == other:
            continue
        if column.kind is Kind.TEXT and fold(one or "") == fold(other or ""):
            continue
        about = join_words(
            f"{part} {_value_text(rows.column(part)[row] or rows.column(part)[earlier])}"
            for part, cell in zip(table.key, key, strict=True)
            if cell is not None
        )
        here, there = rows.place(row, name), rows.place(earlier, name)
        numbers = rows.addresses.rows[[earlier, row], 1].tolist()
        message = (
            f"rows {numbers[0]} and {numbers[1]} both hold for {about or 'everything'}, but {name} "
            f"is {_value_text(values[earlier])} in {there} and {_value_text(values[row])} in "
            f"{here.cell}. Delete one of them, or make them agree."
        )
        rows.report([row], name, message, "Conflicting rows")
        return True
    return False


def _value_text(value: Any) -> str:
    """A value as a message shows it: yes, no, blank, or a number to 15 digits."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "blank" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)


def _check_overlaps(rows: TypedRows, first: dict[Key, int]) -> None:
    """Report conflicts between equally specific keys that overlap, as an item and a period do."""
    shapes: dict[tuple[bool, ...], list[Key]] = defaultdict(list)
    for key in first:
        shapes[tuple(cell is not None for cell in key)].append(key)
    reported: set[int] = set()
    for one, other in combinations(shapes, 2):
        if sum(one) != sum(other):
            continue
        shared = tuple(a and b for a, b in zip(one, other, strict=True))
        winners = [shape for shape in shapes if sum(shape) > sum(one)]
        sides: dict[Key, tuple[list[Key], list[Key]]] = defaultdict(lambda: ([], []))
        for side, shape in enumerate((one, other)):
            for key in shapes[shape]:
                sides[_blank_outside_shape(key, shared)][side].append(key)
        for left, right in (pair for both in sides.values() for pair in product(*both)):
            earlier, row = sorted((first[left], first[right]))
            met = tuple(b if a is None else a for a, b in zip(left, right, strict=True))
            covers = (_blank_outside_shape(met, shape) for shape in winners)
            if row in reported or any(
                c in first and c.count(None) < one.count(False) for c in covers
            ):
                continue
            if _report_conflict(rows, earlier, row, met):
                reported.add(row)


def _blank_outside_shape(key: Key, shape: tuple[bool, ...]) -> Key:
    """The key with None in each position that `shape` does not mark as filled."""
    return tuple(cell if is_filled else None for cell, is_filled in zip(key, shape, strict=True))
