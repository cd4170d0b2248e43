"""A purchase order's goods value is nothing, or at least the supplier's minimum."""

from __future__ import annotations

from collections.abc import Iterator
from typing import ClassVar

import numpy as np

from solvers.core.book import Book
from solvers.core.plan import BrokenRule
from solvers.core.problems import Problems
from solvers.core.schema import Column, Kind
from solvers.models.replenishment.problem.plan import spread
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.resources import SharedResource, UsedBy
from solvers.models.replenishment.problem.simulate import Simulation
from solvers.models.replenishment.terms.ordering import (
    SHEET,
    OrderingTerm,
    money,
    supplier_cells,
    supplier_money,
    supplier_place,
)


class MinimumOrderValue(OrderingTerm):
    resource = "Minimum order value"
    columns: ClassVar = {
        SHEET: (
            Column(
                resource,
                Kind.MONEY,
                "The least goods value of a purchase order, without fees or freight.",
                default=0,
                minimum=0,
                aliases=("Min order value", "Minimum order amount", "MOV"),
            ),
        ),
    }

    def read(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Declare the minimums. Goods that cost nothing neither count nor need one."""
        offers, least = plant.offers, supplier_money(book, plant, self.resource)
        self.declare(
            plant,
            np.where(offers.break_price.any(axis=1), offers.seller, -1),
            least > 0,
            minimum=least[least > 0],
            goods_value=offers.goods_value,
            source=supplier_cells(book, plant, least > 0, self.resource),
        )

    def check(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Warn of a minimum that no purchase order can reach, naming the limit that is too low."""
        offers, least = plant.offers, supplier_money(book, plant, self.resource)
        for supplier in np.flatnonzero(least > 0).tolist():
            own = (offers.seller == supplier) & plant.tables.can_order.any(axis=1)
            most, cause = _most_goods_value(plant, np.flatnonzero(own))
            if own.any() and most < least[supplier] * (1 - 1e-9):
                rate, currency = plant.suppliers.rate[supplier], plant.suppliers.currency[supplier]
                problems.warn(
                    supplier_place(book, plant, supplier, self.resource),
                    f"no purchase order to {plant.suppliers.code[supplier]} can reach this "
                    f"minimum: {cause} allows at most {money(most / rate, currency)}. No plan "
                    "orders from it. Lower the one or raise the other.",
                    "Minimum that cannot be reached",
                )

    def fault(self, plant: Plant, resource: SharedResource, row: int, day: int, use: float) -> str:
        """Names the purchase order's value and the minimum, in the supplier's currency."""
        supplier = plant.offers.seller[(resource.offer_row == row).argmax()]
        rate, currency = plant.suppliers.rate[supplier], plant.suppliers.currency[supplier]
        return (
            f"is part of a purchase order worth {money(use / rate, currency)}, and the supplier's "
            f"minimum is {money(resource.minimum[row, 0] / rate, currency)}"
        )

    def unrepairable(self, fixed: Simulation) -> Iterator[BrokenRule]:
        """The fixed purchase orders below their minimum on a day when no line can be added."""
        can_order = fixed.plant.tables.can_order
        for resource in self.declared(fixed.plant).values():
            offer, day = np.nonzero(can_order)
            lines = spread(resource.shape, (resource.offer_row[offer], day), np.ones(len(day)))
            missed = self.past_limits(fixed, resource) * (lines == 0)
            yield from self.breaches(fixed, resource, missed)


def _most_goods_value(plant: Plant, own: np.ndarray) -> tuple[float, str]:
    """The most that one purchase order of these offers could be worth, and what limits it."""
    price, batches = plant.offers.break_price[own].max(axis=1), plant.tables.max_batches[own]
    own, price, batches = own[price > 0], price[price > 0], batches[price > 0]
    found = [(float(price @ batches), "Maximum batches")]
    days = plant.tables.can_order[own].any(axis=0)
    for name, resource in plant.tables.resources.items():
        if resource.used_by is not UsedBy.ORDERS or not len(own):
            continue
        rows = resource.offer_row[own]
        room = np.where(
            rows >= 0, resource.limit[:, resource.period[days]].max(axis=1)[rows], np.inf
        )
        with np.errstate(divide="ignore", invalid="ignore"):
            worth = room if resource.goods_value else room / resource.batch_use[own] * price
        worth = np.nan_to_num(worth, nan=np.inf, posinf=np.inf)
        # Offers that share a row share its room, and the dearest of them makes the most of it.
        most = sum(worth[rows == row].max() for row in np.unique(rows))
        cell = resource.source[rows[0], resource.period[days.argmax()]]
        found.append((float(most), f"{name} ({cell})" if cell else name))
    return min(found)
