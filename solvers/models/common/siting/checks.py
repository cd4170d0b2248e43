"""Checks of the data that the models which choose sites make alike."""

from __future__ import annotations

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.wording import amount, counted
from solvers.models.common.frames import numbers
from solvers.models.common.network import Lanes, NetworkReader
from solvers.models.common.network_columns import CUSTOMER, PLANT
from solvers.models.common.siting.data import SitingData
from solvers.models.common.siting.routes import Routes
from solvers.models.common.siting.tariffs import Tariffs
from solvers.models.common.unlimited import named, note_unlimited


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


def warn_of_unreached(book: Book, data: SitingData, tariffs: Tariffs, problems: Problems) -> None:
    """Warn of each customer that wants a product which cannot get there, with the likely cause."""
    if not (sentences := unreachable_sentences(data)):
        return
    sites, routes, may = data.sites, data.transport.routes, ~data.candidates.forced_closed
    there = reachable(np.zeros_like(data.unreached), data.production.routes, routes, may)
    origin, destination = tariffs.pairs.origin, tariffs.pairs.destination
    cut = np.flatnonzero(tariffs.too_far & may[origin] & may[destination])
    cut = cut[there[origin[cut]].any(axis=1)]
    cut = cut[np.argsort(tariffs.distance[cut])]
    # The shortest lane to each site that Longest distance left out, from a site with goods.
    ends, first = np.unique(destination[cut], return_index=True)
    shortest = dict(zip(ends.tolist(), cut[first].tolist(), strict=True))
    longest = book.table("Tariffs")["Longest distance"].to_numpy()
    for site, sentence in sentences.items():
        senders = routes.origin[routes.destination == site].tolist()
        pairs = [shortest[end] for end in (site, *senders) if end in shortest]
        if pairs := [each for each in pairs if there[origin[each], data.unreached[site]].any()]:
            pair, row = pairs[0], int(tariffs.row[pairs[0]])
            remedy = (
                f"From {sites.name[origin[pair]]} to {sites.name[destination[pair]]} is "
                f"{np.ceil(tariffs.distance[pair]):,.0f} km, past the Longest distance of "
                f"{amount(longest[row])} in {book.place('Tariffs', row, 'Longest distance')}. "
                "Raise that, or add a row to Rates."
            )
        elif not sites.are(PLANT).any():
            remedy = "Sites has no plant. Give that Kind to the sites where the goods start."
        else:
            remedy = "Add the missing rate, tariff or production, or let a closed site open."
        place = book.place("Sites", site, "Site")
        problems.warn(place, f"{sentence} {remedy}", "Demand that cannot be reached")


def note_unlimited_shipping(book: Book, data: SitingData, problems: Problems) -> None:
    """Note each Throughput and Longest distance that is left blank."""
    sites, tariffs = data.sites, book.table("Tariffs")
    free = sites.name[np.isinf(data.throughput) & ~sites.are(CUSTOMER)]
    note_unlimited(
        problems, "Sites", "Throughput", "what is shipped from there", named(free, "site")
    )
    rows = tariffs[tariffs["Longest distance"].isna()]
    names = named((rows["From"] + " to " + rows["To"]).tolist(), "row")
    note_unlimited(problems, "Tariffs", "Longest distance", "the length of a lane", names)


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
