"""Checks of the data that the models which choose sites make alike."""

from __future__ import annotations

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.wording import amount, counted
from solvers.models.common.frames import numbers
from solvers.models.common.network import Codes, Lanes, Sites
from solvers.models.common.siting.routes import Routes


def check_order(book: Book, table: str, least: str, most: str, problems: Problems) -> None:
    rows = book.table(table)
    low, high = numbers(rows[least], 0.0), numbers(rows[most], np.inf)
    for row in np.flatnonzero(low > high).tolist():
        problems.error(
            book.place(table, row, least),
            f"{least} is {amount(low[row])}, above the {most} of {amount(high[row])}. "
            "Lower the one or raise the other.",
            f"{least} above {most}",
        )


def warn_of_no_rate(
    book: Book, sites: Sites, lanes: Lanes, without: np.ndarray, problems: Problems
) -> None:
    """`without` marks the rows of Lanes that no row of Rates matches."""
    for row in np.flatnonzero(without & (lanes.leg >= 0)).tolist():
        start, end = sites.name[[lanes.origin[row], lanes.destination[row]]]
        problems.warn(
            book.place("Lanes", row, "To"),
            f"nothing can move from {start} to {end}, since Rates has no row for it. Add one, or "
            "delete this row.",
            "Lane with no rate",
        )


def reached(stocked: np.ndarray, makes: Routes, routes: Routes, may: np.ndarray) -> np.ndarray:
    """[site, item]: what can get there from stock or a plant, through the sites that `may` work."""
    there, before = stocked.copy(), -1
    there[makes.origin, makes.item] |= may[makes.origin]
    while there.sum() > before:
        before = there.sum()
        used = there[routes.origin, routes.item] & may[routes.destination]
        there[routes.destination[used], routes.item[used]] = True
    return there


def warn_of_unreached(
    book: Book, sites: Sites, items: Codes, unreached: np.ndarray, problems: Problems
) -> None:
    for site in np.flatnonzero(unreached.any(axis=1)).tolist():
        problems.warn(
            book.place("Sites", site, "Site"),
            f"{no_way_to(sites, items, unreached, site)} Add the missing lane, rate or "
            "production, or let a closed site open.",
            "Demand that cannot be reached",
        )


def no_way_to(sites: Sites, items: Codes, unreached: np.ndarray, site: int) -> str:
    first, *rest = items.name[unreached[site]]
    names = f"{first} and {counted(len(rest), 'other product')}" if rest else first
    return f"{sites.name[site]} wants {names}, which no lane can bring there from a plant."


def usual(demand: np.ndarray) -> float:
    return float(np.median(demand[demand > 0])) if demand.any() else 1.0


def tolerance(demand: np.ndarray) -> float:
    """A power of ten near a hundred millionth of the usual demand."""
    return float(10.0 ** np.round(np.log10(usual(demand)) - 8))
