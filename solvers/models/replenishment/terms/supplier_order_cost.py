"""A supplier's Order cost is paid once for each purchase order: all its lines of one date."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.schema import Column, Kind, Table
from solvers.models.common.frames import numbers
from solvers.models.replenishment.problem.axes import ORDER
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.resources import Price, SharedResource, UsedBy
from solvers.models.replenishment.schema.master_data import KNOWN_SUPPLIERS, SUPPLIER
from solvers.models.replenishment.terms.base import ResourceTerm

if TYPE_CHECKING:
    from solvers.models.replenishment.bound.pricing import PricingCosts

SUPPLIER_TERMS = Table(
    "Supplier terms",
    "What holds for a whole purchase order, which is all the lines to one supplier on one date.",
    (
        replace(SUPPLIER, refers_to=KNOWN_SUPPLIERS, allows_unknown=True),
        Column(
            "Order cost",
            Kind.MONEY,
            "Your own cost of one purchase order, on top of any Order cost of its lines.",
            default=0,
            minimum=0,
            aliases=("Ordering cost", "Cost per order"),
        ),
    ),
    key=("Supplier",),
    needs_headers=True,
)


class SupplierOrderCost(ResourceTerm):
    """A supplier's day is a shared resource, with one block of unlimited size."""

    resource = "Purchase orders"
    sheets = (SUPPLIER_TERMS,)

    def read(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Declare a row for each supplier with an Order cost. Warns of one that has no offer."""
        sheet = book.table(SUPPLIER_TERMS.name)
        sheet = sheet[sheet["Order cost"] > 0]
        for row in sheet.index[~sheet["Supplier"].isin(plant.offers.supplier)]:
            problems.warn(
                book.place(SUPPLIER_TERMS.name, row, "Supplier"),
                f"{sheet['Supplier'][row]} has no row in Offers, so its Order cost is never paid. "
                "Check the spelling.",
                "Terms of a supplier with no offer",
            )
        if len(sheet):
            rows = {supplier: row for row, supplier in enumerate(sheet["Supplier"])}
            plant.tables.resources[self.resource] = SharedResource(
                UsedBy.ORDERS,
                (len(sheet), plant.days),
                block_price=Price(ORDER, numbers(sheet["Order cost"], 0)),
                offer_row=np.array([rows.get(name, -1) for name in plant.offers.supplier], int),
            )

    def relax_pricing(self, plant: Plant, costs: PricingCosts) -> None:
        """Each of a supplier's n offers pays 1 ÷ n of its Order cost, unless a fixed row has."""
        if (resource := plant.tables.resources.get(self.resource)) is None:
            return
        fee, paid = resource.block_price.rate[:, None], resource.ordered(plant.fixed.orders)[1] > 0
        costs.constant += float((fee * paid).sum())
        sold = (resource.offer_row >= 0) & plant.tables.can_order.any(axis=1)
        row = resource.offer_row[sold]
        costs.line_fee[sold] += (fee * ~paid)[row] / np.bincount(row)[row, None]
