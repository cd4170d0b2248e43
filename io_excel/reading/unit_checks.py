"""Units in headers and currencies in cells, where they differ from those of the row or table."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from io_excel.reading.block import CellBlock
from io_excel.reading.cells import Cell
from io_excel.reading.locales import CURRENCY
from io_excel.reading.names import fold, name_key, quoted
from io_excel.reading.rows import TypedRows, factorise
from solvers.core.problems import Severity
from solvers.core.schema import Kind

UNIT = "Unit"
_CURRENCY = re.compile(CURRENCY)
_HEADERS = {name_key(name) for name in ("Currency", "Curr", "Ccy", "Währung", "Devise", "WAERS")}
_CODES = {"€": "EUR", "£": "GBP", "$": "USD", "US$": "USD", "₹": "INR", "zł": "PLN", "Kč": "CZK"}


def apply_header_measures(
    rows: TypedRows, blocks: Sequence[CellBlock], tables: Mapping[str, TypedRows]
) -> None:
    """Treat a header like Quantity (kg) as a Unit column of kg, or warn where it cannot be."""
    table = rows.table
    if not any(column.name == UNIT and not column.required for column in table.columns):
        return
    for part, block in enumerate(blocks):
        measures = {name: unit.measure for name, unit in block.units.items() if unit.measure}
        if not measures:
            continue
        own = _master_units(rows, tables)
        leading = next((name for name in measures if table.column(name).required), None)
        units = rows.column(UNIT)
        for row in np.flatnonzero(rows.addresses.rows[:, 0] == part).tolist():
            counted_in = own[row]
            if (
                leading
                and counted_in
                and not units[row]
                and _units_differ(counted_in, measures[leading])
            ):
                units[row] = measures[leading]
                rows.values[UNIT] = units
            counted_in = units[row] or own[row]
            for name, measure in measures.items():
                if counted_in and rows.values[name][row] and _units_differ(counted_in, measure):
                    message = (
                        f"the header of {name} says {quoted(measure)}, but the number is read in "
                        f"this row's unit, {quoted(counted_in)}. Convert it if that is wrong."
                    )
                    rows.report([row], name, message, "Other unit in the header", Severity.WARNING)


def _units_differ(one: str, other: str) -> bool:
    """Whether two units' names differ in more than case, accents and a plural "s"."""
    return fold(one).removesuffix("s") != fold(other).removesuffix("s")


def _master_units(rows: TypedRows, tables: Mapping[str, TypedRows]) -> list[str | None]:
    """The unit in which each row's material is counted, from its master table."""
    for column in rows.table.columns:
        for name, code in column.refers_to if column.kind is Kind.CODE else ():
            if name in tables and UNIT in tables[name].values:
                master = tables[name]
                units = dict(zip(master.column(code), master.values[UNIT], strict=True))
                return [units.get(cell) for cell in rows.column(column.name)]
    return [None] * len(rows.kept)


def warn_of_mixed_currencies(rows: TypedRows, blocks: Sequence[CellBlock]) -> None:
    """Warn of each row whose currency is not the table's commonest: money is never converted."""
    found_in: dict[int, tuple[str, str]] = {}
    start = 0
    for block in blocks:
        money = [name for name in block.cells if rows.table.column(name).kind is Kind.MONEY]
        columns = [(name, block.cells[name]) for name in money]
        if money:
            columns += [
                (money[0], own) for name, own in block.extras.items() if name_key(name) in _HEADERS
            ]
        for name, column in columns:
            cells, inverse = factorise(column)
            codes = [_currency_code(cell) for cell in cells]
            for row, index in enumerate(inverse.tolist() if any(codes) else (), start):
                if codes[index] and rows.kept[row]:
                    found_in.setdefault(row, (name, codes[index]))
        start += len(block.numbers)

    usual = Counter(code for _, code in found_in.values()).most_common(1)
    for row, (name, code) in found_in.items():
        if code != usual[0][0]:
            message = (
                f"this row is in {code} and others are in {usual[0][0]}, but amounts are read as "
                "they stand. Convert them all to one currency."
            )
            rows.report([row], name, message, "Another currency", Severity.WARNING)


def _currency_code(cell: Cell) -> str:
    """The currency that a text cell names, with a known sign turned into its code, or ""."""
    found = _CURRENCY.search(cell) if isinstance(cell, str) else None
    return _CODES.get(found[0], found[0]) if found else ""
