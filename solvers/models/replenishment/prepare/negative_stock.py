"""Rows of Stock below 0, which an ERP system shows where goods were used before being booked in."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.wording import amount
from solvers.models.common.frames import day_numbers, positions, texts
from solvers.models.common.needs import Needs
from solvers.models.common.units import Units
from solvers.models.replenishment.prepare.netting import NOISE
from solvers.models.replenishment.problem.plant import NEVER


def net_stock(book: Book, start: np.datetime64, units: Units) -> np.ndarray:
    """[row]: its quantity once the negative rows are taken off the others. Some may stay below 0.

    They come off the same material, warehouse and status: first off their own lot, and then off
    what would be used first. Stock that cannot be used must not hide what is missing.
    """
    stock = book.table("Stock")
    quantity = np.asarray(stock["Quantity"].to_numpy() * units.factors("Stock"))
    if not (quantity < 0).any():
        return quantity
    lot, expiry = texts(stock["Lot"]), day_numbers(stock["Expiry date"], start, NEVER)
    release = np.maximum(day_numbers(stock["Available from"], start, 0), 0)
    for rows in stock.groupby(["Material", "Warehouse", "Status"]).indices.values():
        for short in rows[quantity[rows] < 0].tolist():
            is_own = (lot[rows] == lot[short]) & (expiry[rows] == expiry[short])
            fits = (is_own | (expiry[rows] >= 0)) & (release[rows] <= release[short])
            order = np.lexsort([expiry[rows], ~is_own])
            others = rows[order[(fits & (quantity[rows] > 0))[order]]]
            missing, held = -quantity[short], np.cumsum(quantity[others])
            left = np.minimum(held - missing, quantity[others])
            quantity[others] = np.where(left > NOISE * missing, left, 0.0)
            rest = missing - held.max(initial=0)
            quantity[short] = -rest if rest > NOISE * missing else 0.0
    return quantity


def backlog_needs(
    book: Book, items: Sequence[str], start: np.datetime64, units: Units, problems: Problems
) -> Needs:
    """What stays below 0, as needs on the first day. Each negative row gets a warning."""
    stock, net = book.table("Stock"), net_stock(book, start, units)
    is_backlog = (net < 0) & (texts(stock["Status"]) != "blocked")
    for row in np.flatnonzero(stock["Quantity"] < 0).tolist():
        if is_backlog[row]:
            outcome = f"leaves {amount(-net[row])} missing, which is a backlog on the first day"
        elif net[row] < 0:
            outcome = "is blocked stock, so what stays below 0 counts as 0"
        else:
            outcome = "is taken off its other rows there"
        problems.warn(
            book.place("Stock", row, "Quantity"),
            f"the stock of {stock['Material'][row]} in {stock['Warehouse'][row]} is "
            f"{amount(stock['Quantity'][row])} here. That {outcome}. Look for a receipt that is "
            "not booked.",
            "Negative stock",
        )
    rows = np.flatnonzero(is_backlog)
    item = positions(stock["Material"], items)[rows]
    return Needs.of_rows("Stock", rows, item, np.zeros_like(rows), -net[rows])
