"""Match codes across tables: one spelling for each, and an error or a skip for the unknown."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from io_excel.reading.names import (
    accents_differ,
    closest_match,
    code_key,
    exact_key,
    join_words,
    quoted,
)
from io_excel.reading.read_log import ReadLog
from io_excel.reading.rows import TypedRows, factorise, object_array
from solvers.core.problems import Severity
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
        self._warn_of_twins()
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
                kept = self._master_codes(rows, column, only_kept=True)
                lost = self._master_codes(rows, column).keys() - kept.keys()
                codes, inverse = factorise(rows.values[column.name] if lost else ())
                key = self._key_for(rows, column)
                gone = [i for i, code in enumerate(codes) if code and key(code) in lost]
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

    @cached_property
    def _twins(self) -> dict[tuple[str, str], dict[str, list[str]]]:
        """By master and `code_key`: the codes that it lists apart by zeros or accents alone."""
        twins = {}
        for rows, column in self._code_columns():
            if rows.table.key == (column.name,) and not column.refers_to:
                spellings: dict[str, dict[str, str]] = defaultdict(dict)
                for code in filter(None, rows.values[column.name]):
                    spellings[code_key(code)].setdefault(exact_key(code), code)
                found = {key: [*each.values()] for key, each in spellings.items() if len(each) > 1}
                twins[rows.table.name, column.name] = {
                    key: codes
                    for key, codes in found.items()
                    if rows.table.required or accents_differ(*codes[:2])
                }
        return twins

    def _warn_of_twins(self) -> None:
        """Warn of such codes, since Excel may drop zeros, and an export accents."""
        for (table, name), twins in self._twins.items():
            rows = self.tables[table]
            row_of = {code: row for row, code in enumerate(rows.values[name] if twins else ())}
            for codes in twins.values():
                what = "accents" if accents_differ(*codes[:2]) else "leading zeros"
                message = (
                    f"{join_words(map(quoted, codes))} differ only in {what}, and are kept "
                    "apart. Check that the other sheets have not lost them."
                )
                group = f"Codes that differ only in {what}"
                rows.report([row_of[codes[1]]], name, message, group, Severity.WARNING)

    def _twins_for(self, rows: TypedRows, column: Column) -> dict[str, list[str]]:
        """The twins of the column's masters. A product shares those of the materials."""
        own = (rows.table.name, column.name)
        beside = (c.refers_to for c in rows.table.columns if own in c.refers_to)
        masters = column.refers_to or next(beside, (own,))
        return {key: codes for m in masters for key, codes in self._twins.get(m, {}).items()}

    def _key_for(self, rows: TypedRows, column: Column) -> Callable[[str], str]:
        """The function that gives one key for all spellings of one of the column's codes."""
        if twins := self._twins_for(rows, column):
            return lambda code: exact_key(code) if code_key(code) in twins else code_key(code)
        return code_key

    def _master_codes(self, rows: TypedRows, column: Column, only_kept: bool = False) -> dict:
        """The codes that `column` may refer to, as {key: spelling in the master}."""
        known: dict[object, object] = {}
        key = self._key_for(rows, column)
        for table, name in column.refers_to:
            if master := self.tables.get(table):
                codes = master.column(name)[master.kept] if only_kept else master.column(name)
                for code in dict.fromkeys(codes):
                    if code is not None:
                        known.setdefault(key(code) if isinstance(code, str) else code, code)
        return known

    def _match_column(self, rows: TypedRows, column: Column, skipping: str | None) -> None:
        """Respell one column's codes as in their master, and report or drop unknown ones."""
        known, key = self._master_codes(rows, column), self._key_for(rows, column)
        twins = self._twins_for(rows, column)
        masters = {table for table, _ in column.refers_to}
        is_open = not masters or column.allows_unknown or bool(masters & self.log.incomplete)
        is_open |= column.needs_no_master and not known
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
            if column.kind is Kind.CODE_LIST and key(cell) not in known:
                parts = _split_code_list(cell, known, key)
            for part in parts:
                if is_open:
                    known.setdefault(key(part), part)
                elif key(part) not in known and code_key(part) in twins:
                    # It is in the master either way, so it must not be skipped as unknown.
                    either = join_words(map(quoted, twins[code_key(part)]), "or")
                    message = f"{quoted(part)} could be {either}. Write it as one of them."
                    rows.report(
                        np.flatnonzero(inverse == index), column.name, message, "Unclear code"
                    )
                elif key(part) not in known:
                    unknown.setdefault(index, part)
                if (match := known.get(key(part), part)) != part and accents_differ(part, match):
                    message = (
                        f"{quoted(part)} is read as {quoted(match)}, though their accents differ. "
                        "If they are not the same, list both. Otherwise spell them alike."
                    )
                    first = [int(np.argmax(inverse == index))]
                    rows.report(first, column.name, message, "Other accents", Severity.WARNING)
            cells[index] = ", ".join(known.get(key(part), part) for part in parts) or None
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


def _split_code_list(text: str, known: Collection[object], key: Callable[[str], str]) -> list[str]:
    """Split a list of codes at commas or semicolons, except inside a known code that has one."""
    pieces = re.split("([,;])", text)
    parts, start = [], 0
    while start < len(pieces):
        ends = range(min(len(pieces), start + _MAX_PIECES), start, -2)
        end = next((e for e in ends if key("".join(pieces[start:e])) in known), start + 1)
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
