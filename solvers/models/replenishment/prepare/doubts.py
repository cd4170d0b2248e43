"""Warnings about data that is valid but surely wrong."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.common.wording import amount
from solvers.models.replenishment.data import Plant

ODD_PRICE_RATIO = 100
"""Real offers of one material stay well inside this. A slip of unit or decimal mark does not."""


def raise_doubts(book: Book, plant: Plant, problems: Problems) -> None:
    _needed_but_not_offered(book, plant, problems)
    _odd_prices(book, plant, problems)
    _penalty_below_price(book, plant, problems)
    if len(plant.offers.material) and not plant.warehouses.receives.any():
        problems.warn(
            book.place("Warehouses", 0, "Receives deliveries"),
            "no warehouse receives deliveries, so nothing can be bought. Enter yes for one.",
        )
    if plant.overflow_allowance > 2:
        problems.warn(
            book.setting_place("Overflow allowance"),
            f"the allowance is {plant.overflow_allowance:.0%}. For a percentage, add the % sign.",
        )
    scrap = book.table("Recipes")["Scrap"]
    for row in np.flatnonzero(scrap >= 1).tolist():
        problems.warn(
            book.place("Recipes", row, "Scrap"),
            f"scrap is {scrap[row]:.0%}. For a percentage, add the % sign.",
            "Scrap of 100% or more",
        )


def _needed_but_not_offered(book: Book, plant: Plant, problems: Problems) -> None:
    offers = plant.offers
    in_force = offers.approved & (offers.valid_until >= 0) & (offers.valid_from < plant.days)
    offered = np.isin(np.arange(plant.shape[0]), offers.material[in_force])
    needed, supplied = plant.requirement.sum(axis=1), plant.lots_released.sum(axis=(1, 2))
    for material in np.flatnonzero(~offered & (needed > supplied + plant.tolerance)).tolist():
        problems.warn(
            book.place("Materials", material, "Material"),
            f"{amount(needed[material])} of {plant.materials.code[material]} is needed, stock and "
            f"open orders give {amount(supplied[material])}, and nobody offers it. Add an "
            "approved, valid row to Offers.",
            "Needed material that nobody offers",
        )


def _odd_prices(book: Book, plant: Plant, problems: Problems) -> None:
    offers = plant.offers
    price = offers.batch_price / offers.batch_size
    by_unit = book.table("Offers")["Batch price"].isna().to_numpy()

    def warn(row: int, finding: str) -> None:
        problems.warn(
            book.place("Offers", row, "Unit price" if by_unit[row] else "Batch price"),
            f"{plant.materials.code[offers.material[row]]} costs {amount(price[row])} a unit "
            f"here{finding}. Check the price, the batch size and the unit.",
            "Odd price",
        )

    for row in np.flatnonzero(offers.approved & (price == 0)).tolist():
        warn(row, "")
    priced = pd.Series(price)[offers.approved & (price > 0)]
    for _, prices in priced.groupby(offers.material[priced.index]):
        if prices.max() < ODD_PRICE_RATIO * prices.min():
            continue
        # Of two offers either may be the wrong one, so both are named.
        for row, own in prices.items():
            others = prices.drop(row)
            ratio = np.maximum(own / others, others / own)
            if (ratio >= ODD_PRICE_RATIO).mean() > 0.5:
                warn(row, f", and about {others.median():,.4g} in its other offers")


def _penalty_below_price(book: Book, plant: Plant, problems: Problems) -> None:
    offers, penalty = plant.offers, plant.materials.shortage_penalty
    cheapest = np.full(plant.shape[0], np.inf)
    price = offers.batch_price / offers.batch_size
    np.minimum.at(cheapest, offers.material[offers.approved], price[offers.approved])
    never_pays = np.isfinite(cheapest) & (penalty * plant.days < cheapest)
    for material in np.flatnonzero(never_pays & plant.requirement.any(axis=1)).tolist():
        problems.warn(
            book.place("Materials", material, "Shortage penalty"),
            f"being short of {plant.materials.code[material]} for the whole plan costs less than "
            f"buying it at {amount(cheapest[material])} a unit, so the cheapest plan never buys "
            "it. Raise the penalty.",
            "Shortage cheaper than buying",
        )
