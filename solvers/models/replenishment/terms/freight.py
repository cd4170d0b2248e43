"""Freight is paid once for each purchase order, unless its goods value earns free freight."""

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
    supplier_money,
    supplier_place,
)


class Freight(OrderingTerm):
    resource = "Freight"
    columns: ClassVar = {
        SHEET: (
            Column(
                "Freight",
                Kind.MONEY,
                "Paid once for each purchase order.",
                default=0,
                minimum=0,
                aliases=("Freight cost", "Delivery charge", "Shipping cost"),
            ),
            Column(
                "Free freight from",
                Kind.MONEY,
                "A purchase order with this goods value or more pays no Freight.",
                blank_means="never free",
                minimum=0,
                aliases=("Free freight threshold", "Free shipping from", "Carriage paid from"),
            ),
        ),
    }

    def read(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Declare a fixed charge that goods value waives. Warns of a threshold of 0."""
        freight = supplier_money(book, plant, "Freight")
        free_from = supplier_money(book, plant, "Free freight from", np.inf)
        for supplier in np.flatnonzero((freight > 0) & (free_from == 0)).tolist():
            problems.warn(
                supplier_place(book, plant, supplier, "Free freight from"),
                "with 0 here, Freight is never paid. Leave the cell blank if it always is.",
                "Free freight from 0",
            )
        paid = (freight > 0) & (free_from > 0)
        self.declare(
            plant,
            plant.offers.seller,
            paid,
            block_price=Price(TRANSPORT, freight[paid]),
            waived_from=free_from[paid],
            goods_value=plant.offers.goods_value,
        )
