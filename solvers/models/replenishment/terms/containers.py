"""A purchase order's space is rounded up to whole containers, and each is paid for."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.schema import Column, Kind
from solvers.models.replenishment.problem.axes import TRANSPORT
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.resources import Price
from solvers.models.replenishment.terms.ordering import (
    SHEET,
    OrderingTerm,
    batch_space,
    supplier_column,
    supplier_money,
    supplier_place,
)


class Containers(OrderingTerm):
    resource = "Containers"
    columns: ClassVar = {
        SHEET: (
            Column(
                "Container size",
                Kind.NUMBER,
                "The space in one container, in the unit of Space per unit.",
                positive=True,
                aliases=("Container capacity",),
            ),
            Column(
                "Container cost",
                Kind.MONEY,
                "The cost of each container, full or not.",
                default=0,
                minimum=0,
                aliases=("Cost per container",),
            ),
        ),
    }

    def read(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Declare blocks of Container size. Reports a cost that has no size beside it."""
        cost = supplier_money(book, plant, "Container cost")
        size = supplier_column(book, plant, "Container size", np.inf)
        for supplier in np.flatnonzero((cost > 0) & np.isinf(size)).tolist():
            problems.error(
                supplier_place(book, plant, supplier, "Container size"),
                "Container cost needs the space in one container. Enter it, or enter the cost as "
                "Freight if it is paid once a purchase order.",
                "Container with no size",
            )
        paid = (cost > 0) & np.isfinite(size)
        self.declare(
            plant,
            plant.offers.seller,
            paid,
            block_price=Price(TRANSPORT, cost[paid]),
            block_size=size[paid],
            batch_use=batch_space(plant),
        )
