"""Units in headers and currencies in cells, where they differ from those of the row or table."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from io_excel.reading.block import CellBlock
from io_excel.reading.cells import Cell
from io_excel.reading.header_units import split_unit
from io_excel.reading.locales import CURRENCY
from io_excel.reading.names import fold, name_key, quoted
from io_excel.reading.rows import TypedRows, factorise
from solvers.core.currency import currency_code, may_mean
from solvers.core.measures import unit_ratio
from solvers.core.problems import Severity
from solvers.core.schema import Kind

UNIT, CURRENCY_NAME = "Unit", "Currency"
_CURRENCY = re.compile(CURRENCY)
_HEADERS = {name_key(name) for name in ("Currency", "Curr", "Ccy", "Währung", "Devise", "WAERS")}


def apply_header_measures(
    rows: TypedRows, blocks: Mapping[str, Sequence[CellBlock]], tables: Mapping[str, TypedRows]
) -> None:
    """Treat a header like Quantity (kg) as a Unit column of kg, or warn where it cannot be."""
    table = rows.table
    if not any(column.name == UNIT and not column.required for column in table.columns):
        return
    for part, block in enumerate(blocks[table.name]):
        measures = {name: unit.measure for name, unit in block.units.items() if unit.measure}
        if not measures:
            continue
        own = _master_units(rows, tables)
        leading = next((name for name in measures if table.column(name).required), None)
        units = rows.column(UNIT)
        # A material with no unit must not be in g under one header and in kg under another.
        is_mixed = leading and any(
            _units_differ(unit, measures[leading]) for unit in _stated_units(blocks, tables)
        )
        for row in np.flatnonzero(rows.addresses.rows[:, 0] == part).tolist():
            counted_in = own[row]
            if (
                leading
                and not units[row]
                and (_units_differ(counted_in, measures[leading]) if counted_in else is_mixed)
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


def _stated_units(
    blocks: Mapping[str, Sequence[CellBlock]], tables: Mapping[str, TypedRows]
) -> set[str]:
    """Every unit that a header or a Unit cell of the workbook names."""
    in_headers = (u.measure for parts in blocks.values() for b in parts for u in b.units.values())
    in_cells = (unit for rows in tables.values() for unit in set(rows.values.get(UNIT, ())))
    return set(filter(None, (*in_headers, *in_cells)))


def _units_differ(one: str, other: str) -> bool:
    """Whether two units' names mean different things, whatever their spelling."""
    is_respelt = fold(one).removesuffix("s") == fold(other).removesuffix("s")
    return not is_respelt and unit_ratio(one, other) != 1


def _master_units(rows: TypedRows, tables: Mapping[str, TypedRows]) -> list[str | None]:
    """The unit in which each row's material is counted, from its master table."""
    for column in rows.table.columns:
        for name, code in column.refers_to if column.kind is Kind.CODE else ():
            if name in tables and UNIT in tables[name].values:
                master = tables[name]
                units = dict(zip(master.column(code), master.values[UNIT], strict=True))
                return [units.get(cell) for cell in rows.column(column.name)]
    return [None] * len(rows.kept)


def warn_of_mixed_currencies(rows: TypedRows, blocks: Sequence[CellBlock], home: str) -> None:
    """Warn of each row whose money is written in another currency than it is read in.

    That is the row's own Currency, where the table may have such a column, and a blank there means
    the `home` currency. Failing both, rows are held against the table's commonest.
    """
    stated = rows.column(CURRENCY_NAME)
    blank_means = home if _converts(rows) else ""
    written = _written_currencies(rows, blocks)
    counts = Counter(
        currency_code(found[0][1]) for row, found in written.items() if not stated[row]
    )
    counts.update(currency_code(name) for name in stated[rows.kept] if name)
    for row, found in written.items():
        if read_in := stated[row] or blank_means:
            for name, sign in [each for each in found if not may_mean(each[1], read_in)][:1]:
                message = (
                    f"this amount is written in {currency_code(sign)}, but is read in "
                    f"{currency_code(read_in)}. Correct it, or enter this row's {CURRENCY_NAME}."
                )
                rows.report([row], name, message, "Another currency", Severity.WARNING)
        elif (code := currency_code(found[0][1])) != (usual := counts.most_common(1)[0][0]):
            message = (
                f"this row is in {code} and others are in {usual}, but amounts are read as they "
                "stand. Convert them all to one currency."
            )
            rows.report([row], found[0][0], message, "Another currency", Severity.WARNING)


def _converts(rows: TypedRows) -> bool:
    """Whether the table declares a Currency column, even if the planner's sheet lacks it."""
    return any(column.name == CURRENCY_NAME for column in rows.table.columns)


def _written_currencies(
    rows: TypedRows, blocks: Sequence[CellBlock]
) -> dict[int, list[tuple[str, str]]]:
    """By kept row: each column of money that names a currency, with the sign or code.

    It may stand in the cell, or in a column of the planner's own. In a table that converts money,
    it may also stand in the header.
    """
    written: dict[int, list[tuple[str, str]]] = defaultdict(list)
    start = 0
    for block in blocks:
        money = [name for name in block.cells if rows.table.column(name).kind is Kind.MONEY]
        columns = [(name, block.cells[name]) for name in money]
        if _converts(rows):
            for name in money:
                unit = split_unit(block.headers[name])[1].upper()
                columns.append((name, [cell and unit for cell in block.cells[name]]))
        if money and CURRENCY_NAME not in block.cells:
            columns += [
                (money[0], own) for name, own in block.extras.items() if name_key(name) in _HEADERS
            ]
        for name, column in columns:
            cells, inverse = factorise(column)
            signs = [_currency_sign(cell) for cell in cells]
            for row, index in enumerate(inverse.tolist() if any(signs) else (), start):
                if signs[index] and rows.kept[row]:
                    written[row].append((name, signs[index]))
        start += len(block.numbers)
    return written


def _currency_sign(cell: Cell) -> str:
    """The sign or code of the currency that a text cell names, or ""."""
    found = _CURRENCY.search(cell) if isinstance(cell, str) else None
    return found[0] if found else ""
