"""Warnings about data that is valid, but is probably a mistake."""

from __future__ import annotations

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.wording import join_words
from solvers.models.common.frames import positions
from solvers.models.common.network_columns import PLANT, SUPPLIER, WAREHOUSE
from solvers.models.supply_plan.data import SupplyChain


def unreachable_demand(chain: SupplyChain) -> tuple[dict[int, str], dict[int, str]]:
    """The sites, and the items, with demand that cannot be supplied: a reason by index."""
    sites, items = chain.sites, chain.items
    supplied, wanted = chain.site_items.supplies.sum(axis=0) > 0, chain.demand.sum(axis=2) > 0
    unreached = np.setdiff1d(np.flatnonzero(wanted.any(axis=1)), chain.lanes.destination)
    by_site = {site: f"no lane leads to {sites.name[site]}" for site in unreached.tolist()}
    by_item = {}
    for product in np.flatnonzero(wanted.any(axis=0)).tolist():
        unsold = np.flatnonzero((chain.recipe[product] > 0) & ~supplied)
        if not supplied[product]:
            by_item[product] = f"no plant makes {items.name[product]}"
        elif len(unsold):
            needs = f"which {items.name[product]} needs"
            by_item[product] = f"no supplier sells {items.name[unsold[0]]}, {needs}"
    return by_site, by_item


def unapplied_disruptions(chain: SupplyChain) -> np.ndarray:
    """Marks the [site, item, period] that are partly disrupted, but have no Capacity to cut.

    A plant always has one in its batches.
    """
    terms, sites = chain.site_items, chain.sites
    exists = terms.supplies.any(axis=0) | terms.opening_stock.any(axis=0)
    handles = np.where(sites.are(WAREHOUSE)[:, None], terms.stores & exists, terms.supplies)
    unlimited = handles & np.isinf(terms.capacity) & sites.are(SUPPLIER, WAREHOUSE)[:, None]
    return unlimited[..., None] & ((chain.available > 0) & (chain.available < 1))[:, None]


def _warn_of_unapplied(book: Book, chain: SupplyChain, problems: Problems) -> None:
    """Warn of each row of Disruptions that cannot be applied to some item."""
    table, unapplied = book.table("Disruptions"), unapplied_disruptions(chain)
    sites = positions(table["Site"], chain.sites.name.tolist())
    for row, (site, period) in enumerate(zip(sites, table["Period"].astype(int), strict=True)):
        if period <= chain.periods and len(
            items := chain.items.name[unapplied[site, :, period - 1]]
        ):
            problems.warn(
                book.place("Disruptions", row, "Available"),
                f"this disruption cannot be applied to {join_words(items, most=4)}: "
                f"the Capacity at {chain.sites.name[site]} is unlimited, and so is a share of it. "
                "Enter a Capacity in Site items, or 0% to close the site.",
                "Disruption that cannot be applied",
            )


def check_plausibility(book: Book, chain: SupplyChain, problems: Problems) -> None:
    """Add every warning about a chain whose data is valid but suspicious."""
    _warn_of_unapplied(book, chain, problems)
    by_site, by_item = unreachable_demand(chain)
    for site, reason in by_site.items():
        message = f"{reason}, so its demand cannot be met. Add a row to Lanes."
        problems.warn(book.place("Sites", site, "Site"), message, "Customer with no lane")
    for item, reason in by_item.items():
        message = f"{reason}, so only opening stock can meet its demand. Add a row to Site items."
        problems.warn(book.place("Items", item, "Item"), message, "Product with no supply")
    made = chain.site_items.supplies[chain.sites.are(PLANT)].any(axis=0)
    for item in np.flatnonzero(made & ~chain.recipe.any(axis=1)).tolist():
        problems.warn(
            book.place("Items", item, "Item"),
            f"{chain.items.name[item]} has no recipe, so it is made from nothing. Add its "
            "materials to Recipes.",
            "Product with no recipe",
        )
    if not chain.demand.any():
        problems.warn(book.place("Demand"), "nothing is wanted in any period. Enter the demand.")
