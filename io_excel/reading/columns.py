"""Turn the cells of blocks into typed rows. Each different cell of a column is read once."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from io_excel.reading.block import Block
from io_excel.reading.cells import Cell, plain, text_of
from io_excel.reading.date_text import date_readings
from io_excel.reading.habits import Clues, Habits
from io_excel.reading.header_units import HeaderUnit
from io_excel.reading.number_text import number_readings
from io_excel.reading.rows import Remark, Rows, Spots, distinct, objects
from io_excel.reading.values import BadCell, CellReader, Doubted, in_sentence
from solvers.core.problems import Severity
from solvers.core.schema import Column, Kind


def observe(block: Block) -> dict[str, Clues]:
    columns = block.cells | ({block.origin.grid[0]: block.labels} if block.labels else {})
    return {
        name: block.habits.observe(block.table.column(name), cells)
        for name, cells in columns.items()
    }


def reader_for(
    column: Column, cells: Sequence[Cell], habits: Habits, unit: HeaderUnit, is_amount: bool = False
) -> CellReader:
    bare_percent: bool | None = False
    if unit.is_percent:
        # Under "Scrap %", 5 is surely 5%. A column of nothing but 0.05 could be either.
        bare = [text for text in map(text_of, cells) if "%" not in text]
        sizes = [min(number_readings(text).values(), default=0) for text in bare]
        bare_percent = True if max(sizes, default=0) > 1 else None
    return CellReader(column, habits, unit.factor, bare_percent, is_amount)


def read_rows(blocks: Sequence[Block], clues: Sequence[Mapping[str, Clues]]) -> Rows:
    """The blocks of one table, one below the other."""
    spots = [
        np.column_stack((np.full(len(block.numbers), index), block.numbers, block.across))
        for index, block in enumerate(blocks)
    ]
    everywhere = Spots([block.origin for block in blocks], np.concatenate(spots).astype(np.int32))
    count = len(everywhere.rows)
    rows = Rows(blocks[0].table, everywhere, {}, {}, np.ones(count, bool))
    start = 0
    for block, own in zip(blocks, clues, strict=True):
        part = slice(start, start + len(block.numbers))
        for name in block.cells:
            values = _read_column(block, name, block.habits.settle(own[name]), start, rows.remarks)
            rows.values.setdefault(name, np.full(count, None))[part] = values
        for name, cells in block.extras.items():
            rows.extras.setdefault(name, np.full(count, None))[part] = objects(
                [plain(cell) for cell in cells]
            )
        _check_required(rows, block, part)
        start = part.stop
    return rows


def _read_column(
    block: Block, name: str, habits: Habits, start: int, remarks: list[Remark]
) -> np.ndarray:
    table, column = block.table, block.table.column(name)
    cells, which = distinct(block.cells[name])
    is_amount = table.grid is not None and table.grid.values == name
    reader = reader_for(column, cells, habits, block.units.get(name, HeaderUnit()), is_amount)
    values: list[Any] = []
    said: dict[int, tuple[str, str, Severity]] = {}
    for index, cell in enumerate(cells):
        try:
            value = reader.read(cell)
        except BadCell as bad:
            value, said[index] = None, (bad.message, bad.group, Severity.ERROR)
        if isinstance(value, Doubted):
            value, said[index] = value.value, (value.message, value.group, Severity.WARNING)
        values.append(value)
    if column.kind is Kind.DATE:
        said |= _swapped_dates(column, cells, values)
    for row in np.flatnonzero(np.isin(which, list(said))).tolist():
        remarks.append(Remark(start + row, name, *said[which[row]]))
    return objects(values)[which]


def _swapped_dates(
    column: Column, cells: Sequence[Cell], dates: Sequence[dt.date | None]
) -> dict[int, tuple[str, str, Severity]]:
    """Excel in another locale turns 3/12 into the wrong date, and leaves 3/13 as text."""
    read = [(index, date) for index, date in enumerate(dates) if date is not None]
    stored = {index: date for index, date in read if isinstance(cells[index], dt.datetime)}
    typed = [
        date
        for index, date in read
        if isinstance(text := cells[index], str) and date_readings(text, dt.datetime.min)[0]
    ]
    if not (
        stored and typed and max(d.day for d in stored.values()) <= 12 < min(d.day for d in typed)
    ):
        return {}
    swapped = {
        index: date.replace(month=date.day, day=date.month) for index, date in stored.items()
    }

    def span(others: Mapping[int, dt.date]) -> dt.timedelta:
        return max(*typed, *others.values()) - min(*typed, *others.values())

    return {
        index: (
            f"{in_sentence(column)} is {date}, among dates that are text. Excel may have swapped "
            f"its day and month: enter {swapped[index]} if it did.",
            "Day and month may be swapped",
            Severity.WARNING,
        )
        for index, date in stored.items()
        if span(swapped) < span(stored) and date != swapped[index]
    }


def _check_required(rows: Rows, block: Block, part: slice) -> None:
    for column in block.table.columns:
        names = [name for name in (column.name, column.unless) if name]
        present = [name for name in names if name in block.cells]
        if not (column.required and present):
            continue
        blank = ~rows.faulty(names)[part]
        for name in present:
            blank &= np.equal(rows.values[name][part], np.array(None))
        shown = in_sentence(block.table.column(present[0]))
        other = f", or {column.unless}" if len(present) > 1 else ""
        message = f"{shown} is blank. Enter it{other}, or delete the row."
        rows.remark(part.start + np.flatnonzero(blank), present[0], message, f"Blank {shown}")
