"""Brings the rows of an earlier export's plan up to date with today's tables."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.problem_groups import LEFT_OUT, NO_LONGER_FITS
from solvers.core.problems import Problems
from solvers.core.wording import counted
from solvers.models.replenishment.prepare.history import warn_of_order_not_found
from solvers.models.replenishment.prepare.placed_orders import placed_since

WORKED_OUT_AGAIN = ("Cost", "Arrival date", "Need date", "Slack", "Unit price", "Goods value")
"""The columns of Orders that follow from the data of their own day."""


def carry_over(book: Book, previous: Book, problems: Problems) -> dict[str, pd.DataFrame]:
    """The plan's rows that are still to be carried out, under the labels that they have."""
    start, tables = np.datetime64(book.setting("Start date")), {}
    if "Orders" in book.frames:
        orders = _with_known_warehouses(book, _still_to_place(book, previous, problems), problems)
        tables["Orders"] = orders.assign(**dict.fromkeys(WORKED_OUT_AGAIN))
    if "Transfers" in book.frames:
        tables["Transfers"] = book.frames["Transfers"][book.table("Transfers")["Date"] >= start]
    return tables


def _still_to_place(book: Book, previous: Book, problems: Problems) -> pd.DataFrame:
    """Orders without the rows that were placed, or that are past and cannot have arrived.

    A past order that is due stays, so that the stock can be searched for it.
    """
    start, rows = np.datetime64(book.setting("Start date")), book.table("Orders")
    is_placed, is_past = placed_since(book, previous), rows["Order date"] < start
    is_missing = is_past & ~is_placed & (rows["Arrival date"] > start)
    for row, order in rows[is_missing & (rows["Batches"] > 0)].iterrows():
        warn_of_order_not_found(
            book.place("Orders", row, "Order date").without_row(),
            order["Batches"] * order["Batch size"],
            order["Material"],
            order["Supplier"],
            order["Order date"],
            problems,
        )
    if len(early := rows.index[is_placed & ~is_past]):
        problems.note(
            book.place("Orders", early[0], "Order date").without_row(),
            f"{counted(len(early), 'row')} now in Open orders, left out as placed.",
            LEFT_OUT,
        )
    return book.frames["Orders"][~(is_placed | is_missing)]


def _with_known_warehouses(book: Book, orders: pd.DataFrame, problems: Problems) -> pd.DataFrame:
    """The orders, of which those for a warehouse that is gone go to the main one."""
    warehouses = book.table("Warehouses")
    main = warehouses["Warehouse"][warehouses["Role"] == "main"]
    if main.empty or "Warehouse" not in orders:
        return orders
    is_gone = ~orders["Warehouse"].isin(warehouses["Warehouse"])
    for row, name in orders["Warehouse"][is_gone].items():
        problems.warn(
            book.place("Orders", row, "Warehouse").without_row(),
            f"{name} is no longer in Warehouses, so this order goes to {main.iloc[0]}.",
            NO_LONGER_FITS,
        )
    return orders.assign(Warehouse=orders["Warehouse"].mask(is_gone, main.iloc[0]))
