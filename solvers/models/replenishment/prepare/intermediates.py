"""Warnings about intermediates that are listed in Materials."""

from __future__ import annotations

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.wording import amount
from solvers.models.common.frames import positions
from solvers.models.replenishment.prepare.demand import Demand, Explosion
from solvers.models.replenishment.problem.plant import MAIN, Plant


def warn_of_intermediates(
    book: Book, plant: Plant, demand: Demand, explosion: Explosion, problems: Problems
) -> None:
    """Warn where an intermediate may be made twice, or may be left in a support warehouse."""
    count, lots, codes = plant.shape[0], plant.lots, plant.materials.code
    stated = demand.stated
    made = stated[(stated.production_row >= 0) & (stated.material < count)]
    # Where Production only consumes the item's own forecast, nothing is made twice.
    drawn = np.isin(range(count), positions(book.table("Recipes")["Material"], codes.tolist()))
    drawn[stated.material[stated.requirement_row >= 0]] = True
    for material, entry in zip(*np.unique(made.material, return_index=True), strict=True):
        is_coming = (lots.is_open_order & (lots.material == material)).any()
        if explosion.to_make[material] and drawn[material] and not is_coming:
            problems.warn(
                book.place("Production", int(made.production_row[entry]), "Product"),
                f"what this row makes does not count as stock, so another "
                f"{amount(explosion.to_make[material])} of {codes[material]} is made for the rows "
                "that need it. If it is meant for those, enter it in Open orders too.",
                "Intermediate may be made twice",
            )

    is_made = demand.is_made
    elsewhere = np.isin(range(count), lots.material[lots.usable & (lots.warehouse != MAIN)])
    unpriced = book.table("Materials")["Shortage penalty"].isna().to_numpy()
    needed = plant.requirement.any(axis=1)
    for material in np.flatnonzero(is_made[:count] & elsewhere & unpriced & needed).tolist():
        problems.warn(
            book.place("Materials", material, "Shortage penalty"),
            f"the plan counts on {codes[material]} from a support warehouse, and without a "
            "Shortage penalty it may find waiting cheaper than a truck. Enter one.",
            "Intermediate with no shortage penalty",
        )
