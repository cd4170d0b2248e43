"""Work an export's side columns, such as an open quantity, into the columns of its table."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence

import numpy as np

from io_excel.reading.block import CellBlock
from io_excel.reading.contents import is_nothing
from io_excel.reading.name_index import NameIndex
from io_excel.reading.names import join_words, quoted
from io_excel.reading.read_log import ReadLog
from io_excel.reading.recipe_versions import keep_one_version
from io_excel.reading.remedies import constant_remedy, disuse_remedy
from io_excel.reading.rows import TypedRows
from solvers.core.problems import Severity
from solvers.core.schema import Fold, Side
from solvers.core.wording import counted

STATUS, RECEIVED = "Status", "Received"


def split_by_status(block: CellBlock, log: ReadLog) -> None:
    """Give each quantity that stands beside the free one a row of its own, with its Status."""
    sides = block.table.erp.sides
    held = [side for side in sides if side.fold is Fold.PART and side.column.name in block.cells]
    if not held or (into := held[0].into) not in block.cells:
        _warn_if_held(block, log)
        return
    names = [into, *(side.column.name for side in held)]
    amounts = [block.cells.pop(name) for name in names]
    zeros = {cell for cells in amounts[1:] for cell in set(cells) if is_nothing(cell)}
    picked = []
    for row, cells in enumerate(zip(*amounts, strict=True)):
        parts = [(row, part) for part, cell in enumerate(cells) if part and cell not in zeros]
        picked += parts if parts and is_nothing(cells[0]) else [(row, 0), *parts]
    stated = block.cells.get(STATUS) or [sides[0].status] * len(block.numbers)
    for columns in (block.cells, block.extras):
        columns |= {name: [cells[row] for row, _ in picked] for name, cells in columns.items()}
    block.cells[into] = [amounts[part][row] or 0.0 for row, part in picked]
    block.cells[STATUS] = [held[part - 1].status if part else stated[row] for row, part in picked]
    block.numbers = [block.numbers[row] for row, _ in picked]
    block.across = [block.origin.columns[names[part]] for _, part in picked]
    block.units = {name: unit for name, unit in block.units.items() if name in block.cells}
    block.origin = block.origin.with_parts(into)
    read = join_words(f"{quoted(block.headers[s.column.name])} as {s.status}" for s in held)
    place = block.origin.at(block.origin.header_row, block.origin.columns[into])
    log.problems.note(place, f"beside {quoted(block.headers[into])}, stock is read from {read}.")


def _warn_if_held(block: CellBlock, log: ReadLog) -> None:
    """Warn where the quantity is mapped to stock that is not free, and no Status says so."""
    for side in [each for each in block.table.erp.sides if each.fold is Fold.PART][1:]:
        header, origin = block.headers.get(side.into, ""), block.origin
        if STATUS not in block.cells and NameIndex([side.column]).lookup(header):
            log.problems.warn(
                origin.at(origin.header_row, origin.columns.get(side.into, 0)),
                f"{quoted(header)} is read as available stock. If it is not, "
                f"{constant_remedy(origin, STATUS, side.status)}.",
            )


def fold_side_columns(
    rows: TypedRows, blocks: Sequence[CellBlock], start: dt.date | None, log: ReadLog
) -> None:
    """Apply each side column to the column that it belongs to, and take it out of the rows."""
    settled = np.zeros(len(rows.kept), bool)
    keep_one_version(rows, start, log)
    for side in rows.table.erp.sides:
        name = side.column.name
        cells = rows.values.pop(name, None)
        if cells is None or (side.into not in rows.values and side.fold is not Fold.GIVES):
            continue
        if side.fold is Fold.DELAYS:
            _delay(rows, side, cells, log)
        elif side.fold is Fold.GIVES:
            _give(rows, side, cells, log)
        elif side.column.kind.is_numeric and side.fold is not Fold.CONVERTS:
            _fold_numbers(rows, blocks, side, cells, settled, log)
        for block in blocks:
            block.units.pop(name, None)
            if block.cells.pop(name, None):
                _note_use(block, side, log)


def _fold_numbers(
    rows: TypedRows,
    blocks: Sequence[CellBlock],
    side: Side,
    cells: np.ndarray,
    settled: np.ndarray,
    log: ReadLog,
) -> None:
    """Apply a side column of numbers. `settled` marks the rows that one has replaced already."""
    name = side.column.name
    values, main = cells.astype(float), rows.values[side.into].astype(float)
    given = ~np.isnan(values) & ~settled
    if side.fold is Fold.REPLACES:
        _replace(rows, blocks, side, given)
        message = f"the {name.lower()} is more than {side.into}, and counts. Check both cells."
        over = np.flatnonzero(given & (values > main) & (main >= 0))
        rows.report(over, name, message, f"{name} above {side.into}", Severity.WARNING)
        settled |= given
        result = np.maximum(values, 0)
    elif side.fold is Fold.SUBTRACTS:
        result = np.maximum(main - values, 0)
    elif side.fold is Fold.DIVIDES:
        result = main / values
    elif side.fold is Fold.DISCOUNTS:
        result = main * (1 - values)
    else:
        result = values if side.fold is Fold.POSITIVE else -values
        _keep_signed(rows, side, given, result, log)
    given &= ~np.isnan(result)
    rows.values[side.into][given] = result[given]


def _give(rows: TypedRows, side: Side, cells: np.ndarray, log: ReadLog) -> None:
    """Take the filled cells. Warn if no row keeps the default, since R may mean raw material."""
    rows.values[side.into] = np.where(cells.astype(bool), cells, rows.column(side.into))
    usual = rows.table.column(side.into).default
    if len(cells) and {None, usual}.isdisjoint(cells):
        remedy = disuse_remedy(rows.addresses.origins[0], side.column.name)
        log.problems.warn(
            rows.place(0, side.column.name),
            f"by this column, no row has the {side.into} {usual}. If it means something else, "
            f"{remedy}.",
        )


def _delay(rows: TypedRows, side: Side, dates: np.ndarray, log: ReadLog) -> None:
    """Take each of these dates that is later than the row's own, with one warning for all."""
    own = rows.values[side.into]
    later = [row for row, date in enumerate(dates) if date and own[row] and date > own[row]]
    if later:
        own[later] = dates[later]
        origin = rows.addresses.origins[rows.addresses.rows[later[0], 0]]
        remedy = disuse_remedy(origin, side.column.name)
        log.problems.warn(
            rows.place(later[0], side.column.name),
            f"in {counted(len(later), 'row')}, this date is later than {side.into}, and counts in "
            f"its place. If it should not, {remedy}.",
            f"Later {side.column.name.lower()}",
        )


def _replace(rows: TypedRows, blocks: Sequence[CellBlock], side: Side, given: np.ndarray) -> None:
    """Clear Received, which the open quantity allows for already. Warn where that is blank."""
    if RECEIVED in rows.values:
        rows.values[RECEIVED][given] = None
    name = side.column.name
    has_column = np.array([name in block.cells for block in blocks])[rows.addresses.rows[:, 0]]
    blank = has_column & ~given & ~rows.has_error([name, side.into])
    message = f"the {name.lower()} is blank, so {side.into} counts. Enter 0 if nothing is left."
    rows.report(np.flatnonzero(blank), name, message, f"Blank {name.lower()}", Severity.WARNING)


def _keep_signed(
    rows: TypedRows, side: Side, given: np.ndarray, result: np.ndarray, log: ReadLog
) -> None:
    """Leave out the rows of the other sign. A minus sign is no fault in the rest."""
    rows.pending = [p for p in rows.pending if not (given[p.row] and p.column == side.into)]
    if len(other := np.flatnonzero(given & (result <= 0) & rows.kept)):
        rows.kept[other] = False
        why = "with no receipt" if side.fold is Fold.POSITIVE else "with no need, by its sign"
        log.leave_out(rows.place(int(other[0]), side.into), len(other), why)


def _note_use(block: CellBlock, side: Side, log: ReadLog) -> None:
    """Say how a side column has changed its column, unless it is that column's only header."""
    origin, name = block.origin, side.column.name
    if origin.columns.get(name) != origin.columns.get(side.into):
        message = f"{quoted(block.headers[name])} {side.fold.value} {side.into}."
        log.problems.note(origin.at(origin.header_row, origin.columns.get(name, 0)), message)
