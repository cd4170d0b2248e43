"""A supplier's Order cost is paid once for each purchase order: all its lines of one date."""

from __future__ import annotations

from typing import ClassVar

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.schema import Column, Kind
from solvers.models.replenishment.problem.axes import ORDER
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.resources import Price
from solvers.models.replenishment.terms.ordering import (
    SHEET,
    OrderingTerm,
    supplier_money,
)


class SupplierOrderCost(OrderingTerm):
    """A supplier's day is a shared resource, with one block of unlimited size."""

    resource = "Purchase orders"
    columns: ClassVar = {
        SHEET: (
            Column(
                "Order cost",
                Kind.MONEY,
                "Your own cost of one purchase order, on top of any Order cost of its lines.",
                default=0,
                minimum=0,
                aliases=("Ordering cost", "Cost per order"),
            ),
        ),
    }

    def read(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Declare a row for each supplier with an Order cost."""
        fee = supplier_money(book, plant, "Order cost")
        self.declare(plant, plant.offers.seller, fee > 0, block_price=Price(ORDER, fee[fee > 0]))
