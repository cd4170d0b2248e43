"""All that is ordered from a supplier from Monday to Sunday fits its Most space per week."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.schema import Column, Kind
from solvers.core.wording import amount
from solvers.models.replenishment.prepare.offers import offer_place
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.resources import SharedResource
from solvers.models.replenishment.terms.ordering import (
    SHEET,
    OrderingTerm,
    batch_space,
    supplier_cells,
    supplier_column,
    supplier_place,
)


class SupplierCapacity(OrderingTerm):
    resource = "Most space per week"
    columns: ClassVar = {
        SHEET: (
            Column(
                resource,
                Kind.NUMBER,
                "The space of all that is ordered from it from Monday to Sunday.",
                blank_means="unlimited",
                minimum=0,
                aliases=("Weekly capacity", "Capacity per week", "Max space per week"),
            ),
        ),
    }
    added_rows_can_mend = False

    def read(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Declare a weekly limit on space for each supplier that has one."""
        most = supplier_column(book, plant, self.resource, np.inf)
        limited = np.isfinite(most)
        self.declare(
            plant,
            plant.offers.seller,
            limited,
            limit=most[limited, None],
            batch_use=batch_space(plant),
            period=plant.week_start,
            source=supplier_cells(book, plant, limited, self.resource),
        )

    def check(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Warn of each offer whose smallest order is more than its supplier's week."""
        offers, smallest = plant.offers, batch_space(plant) * plant.tables.min_batches
        most = supplier_column(book, plant, self.resource, np.inf)[offers.seller]
        for offer in np.flatnonzero(offers.approved & (smallest > most * (1 + 1e-9))).tolist():
            problems.warn(
                supplier_place(book, plant, offers.seller[offer], self.resource),
                f"the smallest order of {plant.materials.code[offers.material[offer]]} "
                f"({offer_place(book, offers, offer, 'Minimum quantity')}) takes "
                f"{amount(smallest[offer])} of space, and the most in a week is "
                f"{amount(most[offer])}. No plan uses that offer. Raise this limit, or check "
                "Space per unit.",
                "Minimum above the weekly limit",
            )

    def fault(self, plant: Plant, resource: SharedResource, row: int, day: int, use: float) -> str:
        """Names the week's space and the limit."""
        return (
            f"brings that week's orders from the supplier to {amount(use)} of space, and the most "
            f"is {amount(resource.limit[row, day])}"
        )
