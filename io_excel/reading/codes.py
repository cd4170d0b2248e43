"""Match codes across tables: one spelling for each, and an error or a skip for the unknown."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from io_excel.reading.findings import Findings
from io_excel.reading.names import code_key, listed, nearest, quoted
from io_excel.reading.rows import Rows, distinct, objects
from solvers.core.schema import Column, Kind

SUGGESTION_EFFORT = 50_000
"""Comparisons of codes for one column. Where thousands are unknown, the cause is not spelling."""
_key = lru_cache(maxsize=1 << 16)(code_key)


@dataclass(frozen=True)
class Codes:
    tables: Mapping[str, Rows]
    findings: Findings

    def match(self, skipping: str | None) -> None:
        """`skipping` names the master whose unknown codes are left out instead of refused."""
        columns = list(self._columns())
        # Masters first, since they give the spelling.
        for rows, column in sorted(columns, key=lambda each: bool(each[1].refers_to)):
            self._match_column(rows, column, skipping)
        if skipping:
            for rows, column, orphans in self.drop_orphans():
                why = f"whose {column.name} has no rows left in {_masters(column)}"
                self.findings.leave_out(rows.place(orphans[0], column.name), len(orphans), why)

    def drop_orphans(self) -> list[tuple[Rows, Column, list[int]]]:
        """Leave out the rows that refer to rows that were left out, and so on."""
        dropped = []
        for rows, column in self._columns():
            if column.refers_to and column.kind is Kind.CODE and not column.allows_unknown:
                lost = self._known(column).keys() - self._known(column, only_kept=True).keys()
                codes, which = distinct(rows.values[column.name] if lost else ())
                gone = [index for index, code in enumerate(codes) if code and _key(code) in lost]
                if gone and (orphans := np.flatnonzero(np.isin(which, gone) & rows.kept).tolist()):
                    rows.kept[orphans] = False
                    dropped.append((rows, column, orphans))
        return dropped and dropped + self.drop_orphans()

    def _columns(self) -> Iterator[tuple[Rows, Column]]:
        for rows in self.tables.values():
            for column in rows.table.columns:
                is_code = column.kind in (Kind.CODE, Kind.CODE_LIST) or column.refers_to
                if is_code and column.name in rows.values:
                    yield rows, column

    def _known(self, column: Column, only_kept: bool = False) -> dict:
        known: dict[object, object] = {}
        for table, name in column.refers_to:
            if rows := self.tables.get(table):
                codes = rows.column(name)[rows.kept] if only_kept else rows.column(name)
                for code in dict.fromkeys(codes):
                    if code is not None:
                        known.setdefault(_key(code) if isinstance(code, str) else code, code)
        return known

    def _match_column(self, rows: Rows, column: Column, skipping: str | None) -> None:
        known = self._known(column)
        masters = {table for table, _ in column.refers_to}
        is_open = not masters or column.allows_unknown or bool(masters & self.findings.incomplete)
        cells, which = distinct(rows.values[column.name])
        unknown: dict[int, str] = {}
        for index, cell in enumerate(cells):
            if cell is None:
                continue
            if not isinstance(cell, str):
                if not is_open and cell not in known:
                    unknown[index] = f"{cell:g}" if isinstance(cell, float) else str(cell)
                continue
            parts = [cell]
            if column.kind is Kind.CODE_LIST and _key(cell) not in known:
                parts = _split(cell, known)
            for part in parts:
                if is_open:
                    known.setdefault(_key(part), part)
                elif _key(part) not in known:
                    unknown.setdefault(index, part)
            cells[index] = ", ".join(known.get(_key(part), part) for part in parts) or None
        rows.values[column.name] = objects(cells)[which]
        affected = np.flatnonzero(np.isin(which, list(unknown)) & rows.kept).tolist()
        if not affected:
            return
        if skipping in masters and column.kind is Kind.CODE:
            rows.kept[affected] = False
            why = f"whose {column.name} is not in {skipping} ({listed(unknown.values(), most=6)})"
            self.findings.leave_out(rows.place(affected[0], column.name), len(affected), why)
            return
        noun = column.refers_to[0][1].lower() if len(masters) == 1 else column.name.lower()
        spellings = [code for code in known.values() if isinstance(code, str)]
        most = max(5, SUGGESTION_EFFORT // max(len(spellings), 1))
        messages = {
            index: _unknown(noun, code, column, spellings if count < most else ())
            for count, (index, code) in enumerate(unknown.items())
        }
        for row in affected:
            rows.remark([row], column.name, messages[which[row]], f"Unknown {noun}")


def _split(text: str, known: Collection[object]) -> list[str]:
    """At commas or semicolons, except inside a code that has one of its own."""
    pieces = re.split("([,;])", text)
    parts, start = [], 0
    while start < len(pieces):
        ends = range(min(len(pieces), start + 7), start, -2)
        end = next((e for e in ends if _key("".join(pieces[start:e])) in known), start + 1)
        parts.append("".join(pieces[start:end]).strip())
        start = end + 1
    return list(filter(None, parts))


def _masters(column: Column) -> str:
    return listed(dict.fromkeys(table for table, _ in column.refers_to), "or")


def _unknown(noun: str, code: str, column: Column, known: Collection[str]) -> str:
    found = f"{noun} {quoted(code)} is not in {_masters(column)}."
    if suggestion := nearest(code, known):
        return f"{found} Did you mean {quoted(suggestion)}? Correct it, or add it there."
    return f"{found} Correct it, or add it there."
