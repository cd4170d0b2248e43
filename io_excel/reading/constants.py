"""Values that a file lacks: a constant in Sources, or the only code that a column could hold."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Mapping, Sequence

from io_excel.reading.block import CellBlock
from io_excel.reading.cells import Cell, text_of
from io_excel.reading.column_match import ColumnMatcher
from io_excel.reading.names import code_key, exact_key, join_words, quoted
from io_excel.reading.read_log import ReadLog
from io_excel.reading.remedies import constant_remedy
from io_excel.reading.values import CellReader, InvalidCell, WarnedValue
from solvers.core.schema import Column, Kind
from solvers.core.sources import BLANKS_OF
from solvers.core.wording import counted


def fill_lacking_values(blocks: Mapping[str, Sequence[CellBlock]], log: ReadLog) -> None:
    """Fill in each block's constants and only codes. Reports a column that stays missing."""
    for block in (block for parts in blocks.values() for block in parts):
        for name, text in block.constants.items():
            _fill_constant(block, block.table.column(name), text, blocks, log)
        for name, text in block.fills.items():
            _fill_blanks(block, block.table.column(name), text, log)
        for column in (each for each in block.table.columns if each.takes_only_code):
            _fill_only_code(block, column, known_codes(column.refers_to, blocks, exact_key), log)
        for name, marks in block.table.erp.rows.usual.items() if block.is_export else ():
            _fill_usual_code(block, block.table.column(name), marks, blocks, log)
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
    block.cells.pop(column.name, None)
    _fill_blanks(block, column, text, log)
    _warn_of_overruled_cells(block, column, text, log)


def _fill_blanks(block: CellBlock, column: Column, text: str, log: ReadLog) -> None:
    """Put the text into the column's blank cells, which are all of them if the file lacks it."""
    try:
        _fill(block, column.name, _as_cell(column, text))
        block.headers.setdefault(column.name, column.name)
    except InvalidCell as bad:
        message = f"Columns in Sources has a constant that cannot be read: {bad.message}"
        log.table_error(block.origin.at(), message)


def _fill(block: CellBlock, name: str, value: Cell) -> None:
    cells = block.cells.get(name) or [None] * len(block.numbers)
    block.cells[name] = [value if cell is None else cell for cell in cells]


def _warn_of_overruled_cells(block: CellBlock, column: Column, text: str, log: ReadLog) -> None:
    """Warn where the file has the constant's column after all, and other values in it."""
    matcher = ColumnMatcher(block.table)
    for header, cells in block.extras.items():
        if column.name in matcher.claims([header], {}, ()):
            texts = (text_of(cell) for cell in dict.fromkeys(cells) if cell is not None)
            if others := [each for each in texts if code_key(each) != code_key(text)]:
                log.problems.warn(
                    block.origin.at(),
                    f"{column.name} is {quoted(text)} in every row, though {quoted(header)} has "
                    f"{join_words(map(quoted, others), most=4)}. To fill only the blank cells, "
                    f"{constant_remedy(block.origin, BLANKS_OF + column.name, text)} instead.",
                )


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
        _fill(block, column.name, code)
        message = f"rows with no {column.name} are in the only one, {quoted(text_of(code))}."
        log.problems.note(block.origin.at(), message)


def _fill_usual_code(
    block: CellBlock,
    column: Column,
    marks: Sequence[tuple[str, str | bool]],
    blocks: Mapping[str, Sequence[CellBlock]],
    log: ReadLog,
) -> None:
    """Put into the blanks the code that alone has one of the `marks` in its master, and warn."""
    cells, (table, key) = block.cells.get(column.name, []), column.refers_to[0]
    for name, value in marks if None in cells else ():
        codes = [
            code
            for master in blocks.get(table, ())
            for code, cell in zip(
                master.cells.get(key, ()), master.cells.get(name, ()), strict=False
            )
            if code and _value_of(master.table.column(name), cell) == value
        ]
        if len(codes) == 1:
            _fill(block, column.name, codes[0])
            remedy = constant_remedy(block.origin, BLANKS_OF + column.name, in_sheet="fill it in")
            log.problems.warn(
                block.origin.place(block.numbers[cells.index(None)], -1, column.name, None),
                f"{counted(cells.count(None), 'row')} with no {column.name}, counted in "
                f"{quoted(text_of(codes[0]))}. To say where they go, "
                f"{remedy}.",
            )
            return


def _value_of(column: Column, cell: Cell) -> object:
    """The cell's value, or None for a bad one, which its own table reports."""
    try:
        return CellReader(column).read(cell)
    except InvalidCell:
        return None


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
