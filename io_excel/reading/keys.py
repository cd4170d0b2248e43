"""Rows that say different things about one key. A blank in an optional key column means all."""

from __future__ import annotations

from collections import defaultdict
from itertools import combinations, product
from typing import Any

import numpy as np

from io_excel.reading.findings import Findings
from io_excel.reading.names import fold, listed
from io_excel.reading.rows import Rows
from solvers.core.schema import Kind

Key = tuple[Any, ...]


def check_keys(rows: Rows, findings: Findings) -> None:
    """An exact repeat is left out, so that no model counts it twice."""
    table = rows.table
    if not table.key or table.name in findings.incomplete:
        return
    parts = [
        [fold(cell) if cell else None for cell in rows.column(name)]
        if table.column(name).kind is Kind.TEXT
        else rows.column(name).tolist()
        for name in table.key
    ]
    keys = list(zip(*parts, strict=True))
    faulty = rows.faulty()
    first: dict[Key, int] = {}
    repeats = []
    for row in np.flatnonzero(rows.kept & ~faulty).tolist():
        earlier = first.setdefault(keys[row], row)
        if earlier != row and not _report_difference(rows, earlier, row, keys[row]):
            repeats.append(row)
    if repeats:
        rows.kept[repeats] = False
        findings.leave_out(rows.place(repeats[0]), len(repeats), "the same as an earlier one")
    _check_overlaps(rows, first)


def _report_difference(rows: Rows, earlier: int, row: int, key: Key) -> bool:
    table = rows.table
    for name, values in rows.values.items():
        column = table.column(name)
        one, other = (column.default if v is None else v for v in (values[earlier], values[row]))
        if name in table.key or column.derived or one == other:
            continue
        if column.kind is Kind.TEXT and fold(one or "") == fold(other or ""):
            continue
        about = listed(
            f"{part} {_shown(rows.column(part)[row] or rows.column(part)[earlier])}"
            for part, cell in zip(table.key, key, strict=True)
            if cell is not None
        )
        here, there = rows.place(row, name), rows.place(earlier, name)
        numbers = rows.spots.rows[[earlier, row], 1].tolist()
        rows.remark(
            [row],
            name,
            f"rows {numbers[0]} and {numbers[1]} both hold for {about or 'everything'}, but {name} "
            f"is {_shown(values[earlier])} in {there} and {_shown(values[row])} in {here.cell}. "
            "Delete one of them, or make them agree.",
            "Conflicting rows",
        )
        return True
    return False


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "blank" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)


def _check_overlaps(rows: Rows, first: dict[Key, int]) -> None:
    """One row for an item and one for a period meet in that item's period, and neither wins."""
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
                sides[_only(key, shared)][side].append(key)
        for left, right in (pair for both in sides.values() for pair in product(*both)):
            earlier, row = sorted((first[left], first[right]))
            met = tuple(b if a is None else a for a, b in zip(left, right, strict=True))
            covers = (_only(met, shape) for shape in winners)
            if row in reported or any(c in first and _size(c) > sum(one) for c in covers):
                continue
            if _report_difference(rows, earlier, row, met):
                reported.add(row)


def _only(key: Key, shape: tuple[bool, ...]) -> Key:
    return tuple(cell if is_filled else None for cell, is_filled in zip(key, shape, strict=True))


def _size(key: Key) -> int:
    return len(key) - key.count(None)
