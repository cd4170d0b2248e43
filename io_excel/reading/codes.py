"""Match codes across tables: one spelling for each, and an error or a skip for the unknown."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from io_excel.reading.names import closest_match, code_key, join_words, quoted
from io_excel.reading.read_log import ReadLog
from io_excel.reading.rows import TypedRows, factorise, object_array
from solvers.core.schema import Column, Kind

MAX_COMPARISONS = 50_000
"""The most comparisons spent on suggesting codes for one column.

Where thousands are unknown, the cause is not spelling.
"""
_MIN_SUGGESTIONS = 5  # Unknown codes that get one, however many codes are known.
_MAX_PIECES = 7  # Of one code in a list: four words and three commas.


@dataclass(frozen=True)
class CodeMatcher:
    tables: Mapping[str, TypedRows]
    log: ReadLog

    def match(self, skipping: str | None) -> None:
        """Respell codes as in their master. Unknown ones are errors, or dropped for `skipping`."""
        columns = list(self._code_columns())
        # Masters first, since they give the spelling.
        for rows, column in sorted(columns, key=lambda each: bool(each[1].refers_to)):
            self._match_column(rows, column, skipping)
        if skipping:
            for rows, column, orphans in self.drop_orphans():
                why = f"whose {column.name} has no rows left in {_master_names(column)}"
                self.log.leave_out(rows.place(orphans[0], column.name), len(orphans), why)

    def drop_orphans(self) -> list[tuple[TypedRows, Column, list[int]]]:
        """Drop rows that refer to dropped rows, repeatedly. Returns (table, column, rows)."""
        dropped = []
        for rows, column in self._code_columns():
            if column.refers_to and column.kind is Kind.CODE and not column.allows_unknown:
                kept = self._master_codes(column, only_kept=True)
                lost = self._master_codes(column).keys() - kept.keys()
                codes, inverse = factorise(rows.values[column.name] if lost else ())
                gone = [i for i, code in enumerate(codes) if code and code_key(code) in lost]
                if gone and (
                    orphans := np.flatnonzero(np.isin(inverse, gone) & rows.kept).tolist()
                ):
                    rows.kept[orphans] = False
                    dropped.append((rows, column, orphans))
        return dropped and dropped + self.drop_orphans()

    def _code_columns(self) -> Iterator[tuple[TypedRows, Column]]:
        """Yield each column that was read and holds or refers to codes, with its table's rows."""
        for rows in self.tables.values():
            for column in rows.table.columns:
                is_code = column.kind in (Kind.CODE, Kind.CODE_LIST) or column.refers_to
                if is_code and column.name in rows.values:
                    yield rows, column

    def _master_codes(self, column: Column, only_kept: bool = False) -> dict:
        """The codes that `column` may refer to, as {code_key: spelling in the master}."""
        known: dict[object, object] = {}
        for table, name in column.refers_to:
            if rows := self.tables.get(table):
                codes = rows.column(name)[rows.kept] if only_kept else rows.column(name)
                for code in dict.fromkeys(codes):
                    if code is not None:
                        known.setdefault(code_key(code) if isinstance(code, str) else code, code)
        return known

    def _match_column(self, rows: TypedRows, column: Column, skipping: str | None) -> None:
        """Respell one column's codes as in their master, and report or drop unknown ones."""
        known = self._master_codes(column)
        masters = {table for table, _ in column.refers_to}
        is_open = not masters or column.allows_unknown or bool(masters & self.log.incomplete)
        cells, inverse = factorise(rows.values[column.name])
        unknown: dict[int, str] = {}
        for index, cell in enumerate(cells):
            if cell is None:
                continue
            if not isinstance(cell, str):
                if not is_open and cell not in known:
                    unknown[index] = f"{cell:g}" if isinstance(cell, float) else str(cell)
                continue
            parts = [cell]
            if column.kind is Kind.CODE_LIST and code_key(cell) not in known:
                parts = _split_code_list(cell, known)
            for part in parts:
                if is_open:
                    known.setdefault(code_key(part), part)
                elif code_key(part) not in known:
                    unknown.setdefault(index, part)
            cells[index] = ", ".join(known.get(code_key(part), part) for part in parts) or None
        rows.values[column.name] = object_array(cells)[inverse]
        affected = np.flatnonzero(np.isin(inverse, list(unknown)) & rows.kept).tolist()
        if not affected:
            return
        if skipping in masters and column.kind is Kind.CODE:
            rows.kept[affected] = False
            codes = join_words(unknown.values(), most=6)
            why = f"whose {column.name} is not in {skipping} ({codes})"
            self.log.leave_out(rows.place(affected[0], column.name), len(affected), why)
            return
        noun = column.refers_to[0][1].lower() if len(masters) == 1 else column.name.lower()
        spellings = [code for code in known.values() if isinstance(code, str)]
        most = max(_MIN_SUGGESTIONS, MAX_COMPARISONS // max(len(spellings), 1))
        messages = {
            index: _unknown_code_message(noun, code, column, spellings if count < most else ())
            for count, (index, code) in enumerate(unknown.items())
        }
        for row in affected:
            rows.report([row], column.name, messages[inverse[row]], f"Unknown {noun}")


def _split_code_list(text: str, known: Collection[object]) -> list[str]:
    """Split a list of codes at commas or semicolons, except inside a known code that has one."""
    pieces = re.split("([,;])", text)
    parts, start = [], 0
    while start < len(pieces):
        ends = range(min(len(pieces), start + _MAX_PIECES), start, -2)
        end = next((e for e in ends if code_key("".join(pieces[start:e])) in known), start + 1)
        parts.append("".join(pieces[start:end]).strip())
        start = end + 1
    return list(filter(None, parts))


def _master_names(column: Column) -> str:
    """The tables that the column refers to, as "Materials or Products"."""
    return join_words(dict.fromkeys(table for table, _ in column.refers_to), "or")


def _unknown_code_message(noun: str, code: str, column: Column, known: Collection[str]) -> str:
    """The message that a code is not in its master, with the nearest known one and a remedy."""
    found = f"{noun} {quoted(code)} is not in {_master_names(column)}."
    if suggestion := closest_match(code, known):
        found += f" Did you mean {quoted(suggestion)}?"
    return f"{found} Correct it, or add it there."
