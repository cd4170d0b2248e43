"""Values that a file lacks: a constant in Sources, or the only code that a column could hold."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Mapping, Sequence

from io_excel.reading.block import CellBlock
from io_excel.reading.cells import Cell, text_of
from io_excel.reading.names import code_key, exact_key, quoted
from io_excel.reading.read_log import ReadLog
from io_excel.reading.values import CellReader, InvalidCell, WarnedValue
from solvers.core.schema import Column, Kind


def fill_lacking_values(blocks: Mapping[str, Sequence[CellBlock]], log: ReadLog) -> None:
    """Fill in each block's constants and only codes. Reports a column that stays missing."""
    for block in (block for parts in blocks.values() for block in parts):
        for name, text in block.constants.items():
            _fill_constant(block, block.table.column(name), text, blocks, log)
        for column in (each for each in block.table.columns if each.takes_only_code):
            _fill_only_code(block, column, known_codes(column.refers_to, blocks, exact_key), log)
        for column in (each for each in block.table.columns if each.inherits_from):
            if any(_gives(each, column.name) for each in blocks.get(column.inherits_from, ())):
                block.inherited.add(column.name)
            elif report := block.report_missing.get(column.name):
                report()


def _gives(block: CellBlock, name: str) -> bool:
    """Whether the block has a value in that column."""
    return name in block.constants or any(cell is not None for cell in block.cells.get(name, ()))


def _fill_constant(
    block: CellBlock,
    column: Column,
    text: str,
    blocks: Mapping[str, Sequence[CellBlock]],
    log: ReadLog,
) -> None:
    """Fill the column with the text, unless that is one of the file's headers and no known code."""
    if column.name in block.cells and code_key(text) not in known_codes(column.refers_to, blocks):
        return
    try:
        block.cells[column.name] = [_as_cell(column, text)] * len(block.numbers)
        block.headers[column.name] = column.name
    except InvalidCell as bad:
        message = f"Columns in Sources has a constant that cannot be read: {bad.message}"
        log.table_error(block.origin.at(), message)


def _as_cell(column: Column, text: str) -> Cell:
    """The constant as a typed cell, since the file's own decimal mark must not apply to it."""
    value = CellReader(column).read(text)
    if isinstance(value, WarnedValue) or value is None:
        return text
    if column.kind is Kind.DATE:
        return dt.datetime.combine(value, dt.time())
    return float(value) if column.kind.is_numeric else text


def _fill_only_code(block: CellBlock, column: Column, known: dict[str, Cell], log: ReadLog) -> None:
    """Put the only known code where the column is missing or blank. Else report it if missing."""
    cells = block.cells.get(column.name)
    if len(known) != 1:
        if report := block.report_missing.get(column.name):
            report()
    elif block.numbers and (column.name in block.report_missing or (cells and None in cells)):
        (code,) = known.values()
        cells = cells or [None] * len(block.numbers)
        block.cells[column.name] = [code if cell is None else cell for cell in cells]
        message = f"rows with no {column.name} are in the only one, {quoted(text_of(code))}."
        log.problems.note(block.origin.at(), message)


def known_codes(
    masters: Sequence[tuple[str, str]],
    blocks: Mapping[str, Sequence[CellBlock]],
    key: Callable[[str], str] = code_key,
) -> dict[str, Cell]:
    """The cells of the codes in these tables and columns, by their keys."""
    return {
        key(text_of(cell)): cell
        for table, name in masters
        for block in blocks.get(table, ())
        for cell in block.cells.get(name, ())
        if cell is not None
    }
