"""The plan that the workbook holds in Orders and Transfers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.problem_groups import LEFT_OUT
from solvers.core.problems import Problems
from solvers.core.wording import counted
from solvers.models.common.frames import day_numbers, positions, texts
from solvers.models.common.units import Units
from solvers.models.replenishment.prepare.derived_columns import check_derived_columns
from solvers.models.replenishment.prepare.history import (
    already_placed,
    match_past_orders,
    warn_of_orders_counted_twice,
)
from solvers.models.replenishment.prepare.order_rows import (
    read_orders,
    with_frozen_lines_at_minimum,
)
from solvers.models.replenishment.problem.plan import SheetPlan, Transfers
from solvers.models.replenishment.problem.plant import MAIN, Plant


def with_current_plan(book: Book, plant: Plant, units: Units, problems: Problems) -> Plant:
    """The plant with the workbook's plan and its locked rows, or unchanged if it holds no plan."""
    order_sheet, transfer_sheet = book.table("Orders"), book.table("Transfers")
    # An export of a plan that does nothing has no rows, but has the derived columns.
    if order_sheet.empty and transfer_sheet.empty and not book.has_column("Orders", "Cost"):
        return plant
    factors = units.factors("Orders")
    orders = read_orders(book, plant, factors, problems)
    unclaimed = match_past_orders(book, plant, orders[orders.day < 0], units, problems)
    orders = orders[_in_horizon(book, plant, "Orders", orders.day, orders.row, problems)]
    check_derived_columns(book, plant, orders, factors, problems)
    closed = orders[(orders.batches == 0) & order_sheet["Locked"].to_numpy(bool)[orders.row]]
    orders = orders[(orders.batches > 0) & ~already_placed(book, plant, orders, problems)]
    orders = with_frozen_lines_at_minimum(book, plant, orders, problems)

    transfers = _read_transfers(book, plant, transfer_sheet, units, problems)
    kept = _in_horizon(book, plant, "Transfers", transfers.day, transfers.row, problems)
    transfers = transfers[kept & (transfers.quantity > 0)]
    current = SheetPlan(orders, transfers, texts(order_sheet["Reference"]), book.unlisted)
    warn_of_orders_counted_twice(book, plant, current, unclaimed, problems)
    plant = replace(
        plant,
        current=current,
        closed_lines=closed,
        locked_orders=frozenset(np.flatnonzero(order_sheet["Locked"]).tolist()),
        locked_transfers=frozenset(np.flatnonzero(transfer_sheet["Locked"]).tolist()),
    )
    return replace(plant, fixed_cells=dict(_fixed_cells(book, plant)))


def _fixed_cells(book: Book, plant: Plant) -> Iterator[tuple[tuple[str, int], str]]:
    """For each locked or frozen row, by table and position: which it is, and its cell."""
    for table, rows, locked in (
        ("Orders", plant.fixed.orders.row, plant.locked_orders),
        ("Transfers", plant.fixed.transfers.row, plant.locked_transfers),
    ):
        date = book.schema.table(table).columns[0].name
        for row in rows.tolist():
            if (place := book.place(table, row, date)).cell:
                yield (table, row), f"{'locked' if row in locked else 'frozen'}, {place}"


def _read_transfers(
    book: Book, plant: Plant, sheet: pd.DataFrame, units: Units, problems: Problems
) -> Transfers:
    """The rows of Transfers. One from the main warehouse is reported, and left out."""
    source = positions(sheet["From"], plant.warehouses.name.tolist())
    for row in np.flatnonzero(source == MAIN).tolist():
        problems.error(
            book.place("Transfers", row, "From"),
            f"{sheet['From'][row]} is the main warehouse, where transfers end. Enter the support "
            "warehouse that this one leaves.",
            "Transfer from the main warehouse",
        )
    return Transfers.of(
        positions(sheet["Material"], plant.materials.code.tolist()),
        source,
        day_numbers(sheet["Date"], plant.start),
        sheet["Quantity"] * units.factors("Transfers"),
        np.arange(len(sheet)),
    )[source != MAIN]


def _in_horizon(
    book: Book, plant: Plant, table: str, days: np.ndarray, rows: np.ndarray, problems: Problems
) -> np.ndarray:
    """Marks the days that lie inside the horizon, and tells of the rows that do not."""
    column = book.schema.table(table).columns[0].name
    past, later = rows[days < 0], rows[days >= plant.days]
    if len(past):
        problems.note(
            book.place(table, int(past[0]), column),
            f"{counted(len(past), 'row')} dated before the start date, left out as history.",
            LEFT_OUT,
        )
    if len(later):
        problems.warn(
            book.place(table, int(later[0]), column),
            f"{counted(len(later), 'row')} dated after the last day, left out. Correct the date, "
            "or raise Days.",
            LEFT_OUT,
        )
    return (days >= 0) & (days < plant.days)
