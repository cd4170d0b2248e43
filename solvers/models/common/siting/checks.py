"""Checks of the data that the models which choose sites make alike."""

from __future__ import annotations

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.wording import amount, counted
from solvers.models.common.frames import numbers
from solvers.models.common.network import Lanes, NetworkReader
from solvers.models.common.siting.data import SitingData
from solvers.models.common.siting.routes import Routes


def check_min_max(book: Book, table: str, least: str, most: str, problems: Problems) -> None:
    """Report an error for each row whose column `least` is above its column `most`."""
    rows = book.table(table)
    low, high = numbers(rows[least], 0.0), numbers(rows[most], np.inf)
    for row in np.flatnonzero(low > high).tolist():
        problems.error(
            book.place(table, row, least),
            f"{least} is {amount(low[row])}, above the {most} of {amount(high[row])}. "
            "Lower the one or raise the other.",
            f"{least} above {most}",
        )


def warn_of_no_rate(reader: NetworkReader, lanes: Lanes, without: np.ndarray) -> None:
    """Warn of each row of Lanes that is marked in `without`, as no row of Rates matches it."""
    for row in np.flatnonzero(without & (lanes.leg >= 0)).tolist():
        start, end = reader.sites.name[[lanes.origin[row], lanes.destination[row]]]
        reader.problems.warn(
            reader.book.place("Lanes", row, "To"),
            f"nothing can move from {start} to {end}, since neither Rates nor Tariffs covers it. "
            "Add a rate, or delete this row.",
            "Lane with no rate",
        )


def reachable(stocked: np.ndarray, makes: Routes, routes: Routes, may: np.ndarray) -> np.ndarray:
    """Marks the [site, item] that stock or output can reach, through the sites that `may` work."""
    there, before = stocked.copy(), -1
    there[makes.origin, makes.item] |= may[makes.origin]
    while there.sum() > before:
        before = there.sum()
        used = there[routes.origin, routes.item] & may[routes.destination]
        there[routes.destination[used], routes.item[used]] = True
    return there


def warn_of_unreached(book: Book, data: SitingData, problems: Problems) -> None:
    """Warn of each customer that wants a product which cannot get there."""
    for site, sentence in unreachable_sentences(data).items():
        message = f"{sentence} Add the missing lane, rate or production, or let a closed site open."
        problems.warn(book.place("Sites", site, "Site"), message, "Demand that cannot be reached")


def unreachable_sentences(data: SitingData) -> dict[int, str]:
    """By site, a sentence that names the products which it wants and which cannot get there."""
    sentences = {}
    for site in np.flatnonzero(data.unreached.any(axis=1)).tolist():
        name, (first, *rest) = data.sites.name[site], data.items.name[data.unreached[site]]
        wanted = f"{first} and {counted(len(rest), 'other product')}" if rest else first
        sentences[site] = f"{name} wants {wanted}, which no lane can bring there from a plant."
    return sentences


def usual_demand(demand: np.ndarray) -> float:
    """The median of the positive demands, or 1 where there is none."""
    return float(np.median(demand[demand > 0])) if demand.any() else 1.0


def tolerance(demand: np.ndarray) -> float:
    """By how much a quantity may miss a rule: a power of ten near 1e-8 of the usual demand."""
    return float(10.0 ** np.round(np.log10(usual_demand(demand)) - 8))
