"""Turn the cells of blocks into typed rows. Each different cell of a column is read once."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from io_excel.reading.block import CellBlock
from io_excel.reading.cells import Cell, describe_cell, export_value, text_of
from io_excel.reading.header_units import HeaderUnit
from io_excel.reading.locales import (
    COMMA,
    Evidence,
    LocaleHints,
    date_candidates,
    number_candidates,
)
from io_excel.reading.names import quoted
from io_excel.reading.own_columns import says_nothing
from io_excel.reading.read_log import ReadLog
from io_excel.reading.remedies import constant_remedy
from io_excel.reading.rows import CellAddresses, RowProblem, TypedRows, factorise, object_array
from io_excel.reading.values import CellReader, InvalidCell, WarnedValue, mid_sentence_name
from solvers.core.problems import Severity
from solvers.core.schema import Column, Kind
from solvers.core.sources import BLANKS_OF

_MANY_NUMBERS = 20


def observe_locale(block: CellBlock) -> dict[str, Evidence]:
    """What each column of the block shows about its decimal mark or order of day and month."""
    columns = block.cells | ({block.origin.grid[0]: block.labels} if block.labels else {})
    found = {n: block.locale.observe(block.table.column(n), cells) for n, cells in columns.items()}
    block.locale.observe_unused(block.extras.values())
    return found


def tell_assumed_mark(block: CellBlock, log: ReadLog) -> None:
    """Say how 2.882 is read, where no number shows it. Among many, a decimal point would show."""
    texts = block.locale.undecided
    if not texts or not block.locale.assumes_comma():
        return
    text = next(iter(texts))
    field = block.origin.source_field("Decimal mark")
    remedy = f"fill in its {field}" if block.origin.file else f"list it with its {field}"
    message = (
        f"{quoted(text)} is read as {number_candidates(text)[COMMA]:.15g}, since semicolons and "
        f"dates with dots go with a decimal comma. If the file has a decimal point, {remedy}."
    )
    report = log.problems.note if len(texts) >= _MANY_NUMBERS else log.problems.warn
    report(block.origin.at(), message)


def cell_reader(
    column: Column,
    cells: Sequence[Cell],
    locale: LocaleHints,
    unit: HeaderUnit,
    is_amount: bool = False,
) -> CellReader:
    """A reader for these cells, which applies the unit or the % sign in their header."""
    bare_percent: bool | None = False
    if unit.is_percent:
        # Under "Scrap %", 5 is surely 5%. A column of nothing but 0.05 could be either.
        bare = [text for text in map(text_of, cells) if "%" not in text]
        sizes = [min(number_candidates(text).values(), default=0) for text in bare]
        bare_percent = True if max(sizes, default=0) > 1 else None
    return CellReader(column, locale, unit.factor, bare_percent, is_amount)


def read_rows(blocks: Sequence[CellBlock], evidence: Sequence[Mapping[str, Evidence]]) -> TypedRows:
    """Parse the blocks of one table into typed rows, one block below the other."""
    addresses = [
        np.column_stack((np.full(len(block.numbers), index), block.numbers, block.across))
        for index, block in enumerate(blocks)
    ]
    origins = [block.origin for block in blocks]
    everywhere = CellAddresses(origins, np.concatenate(addresses).astype(np.int32))
    count = len(everywhere.rows)
    rows = TypedRows(blocks[0].table, everywhere, {}, {}, np.ones(count, bool))
    start = 0
    for block, own in zip(blocks, evidence, strict=True):
        part = slice(start, start + len(block.numbers))
        for name in block.cells:
            locale = block.locale.resolve(own.get(name, set()))
            values = _read_column(block, name, locale, start, rows.pending)
            rows.values.setdefault(name, np.full(count, None))[part] = values
        for name, cells in block.extras.items():
            values = object_array([export_value(cell) for cell in cells])
            rows.extras.setdefault(name, np.full(count, None))[part] = values
        _report_required_blanks(rows, block, part)
        start = part.stop
    return rows


def _read_column(
    block: CellBlock, name: str, locale: LocaleHints, start: int, pending: list[RowProblem]
) -> np.ndarray:
    """Parse one column into an array of objects. Its problems go to `pending`, from row `start`."""
    table, column = block.table, block.table.column(name)
    if column.unless not in block.cells:
        column = replace(column, unless=None)
    cells, inverse = factorise(block.cells[name])
    is_amount = table.grid is not None and table.grid.values == name
    reader = cell_reader(column, cells, locale, block.units.get(name, HeaderUnit()), is_amount)
    values: list[Any] = []
    problems: dict[int, tuple[str, str, Severity]] = {}
    for index, cell in enumerate(cells):
        try:
            value = reader.read(cell)
        except InvalidCell as bad:
            value, problems[index] = None, (bad.message, bad.group, Severity.ERROR)
            if says_nothing(column, cell):
                message = f"{mid_sentence_name(column)} is {describe_cell(cell)}, read as blank."
                problems[index] = (f"{message} Clear the cell.", "Read as blank", Severity.WARNING)
        if isinstance(value, WarnedValue):
            value, problems[index] = value.value, (value.message, value.group, Severity.WARNING)
        values.append(value)
    if column.kind is Kind.DATE:
        problems |= _swapped_date_warnings(column, cells, values)
    for row in np.flatnonzero(np.isin(inverse, list(problems))).tolist():
        pending.append(RowProblem(start + row, name, *problems[inverse[row]]))
    return object_array(values)[inverse]


def _swapped_date_warnings(
    column: Column, cells: Sequence[Cell], dates: Sequence[dt.date | None]
) -> dict[int, tuple[str, str, Severity]]:
    """Warnings by index for dates that Excel may have swapped: it converts 3/12 but not 3/13."""
    read = [(index, date) for index, date in enumerate(dates) if date is not None]
    stored = {index: date for index, date in read if isinstance(cells[index], dt.datetime)}
    typed = [
        date
        for index, date in read
        if isinstance(text := cells[index], str) and date_candidates(text, dt.datetime.min)[0]
    ]
    if not (stored and typed):
        return {}
    if not max(date.day for date in stored.values()) <= 12 < min(date.day for date in typed):
        return {}
    swapped = {i: date.replace(month=date.day, day=date.month) for i, date in stored.items()}

    def span(others: Mapping[int, dt.date]) -> dt.timedelta:
        """The time from the first to the last date, among the typed ones and `others`."""
        return max(*typed, *others.values()) - min(*typed, *others.values())

    return {
        index: (
            f"{mid_sentence_name(column)} is {date}, among dates that are text. Excel may have "
            f"swapped its day and month: enter {swapped[index]} if it did.",
            "Day and month may be swapped",
            Severity.WARNING,
        )
        for index, date in stored.items()
        if span(swapped) < span(stored) and date != swapped[index]
    }


def _report_required_blanks(rows: TypedRows, block: CellBlock, part: slice) -> None:
    """Report each of the block's rows in which a required column and its stand-in are blank.

    `part` is where the block stands in `rows`. A cell that already has an error is skipped.
    """
    for column in block.table.columns:
        names = [name for name in (column.name, column.unless) if name]
        present = [name for name in names if name in block.cells]
        if not (column.required and present) or column.name in block.inherited:
            continue
        if block.table.is_history and column.blank_means:
            continue
        blank = ~rows.has_error(names)[part]
        for name in present:
            blank &= np.equal(rows.values[name][part], np.array(None))
        shown = mid_sentence_name(block.table.column(present[0]))
        other = f", or {column.unless}" if len(present) > 1 else ""
        message = f"{shown} is blank. Enter it{other}, or delete the row."
        if block.origin.file and present[0] in block.origin.columns:
            origin, name = block.origin, present[0]
            fill = constant_remedy(origin, BLANKS_OF + name)
            message = (
                f"{shown} is blank. Leave such rows out with {name}<> under "
                f"{origin.source_field('Only where')}, or {fill}."
            )
        rows.report(part.start + np.flatnonzero(blank), present[0], message, f"Blank {shown}")
