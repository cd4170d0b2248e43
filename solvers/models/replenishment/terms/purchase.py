"""Each batch costs the price of its line's break, and each order line its offer's Order cost."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.schema import Column, Kind
from solvers.models.replenishment.prepare.offers import offer_column
from solvers.models.replenishment.problem.axes import ORDER
from solvers.models.replenishment.problem.plan import Orders, spread
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.simulate import Simulation
from solvers.models.replenishment.terms.base import Charge, Term

if TYPE_CHECKING:
    from solvers.models.replenishment.bound.pricing import PricingCosts
    from solvers.models.replenishment.milp.linear_plan import LinearPlan


class Purchase(Term):
    columns: ClassVar = {
        "Offers": (
            Column(
                "Order cost",
                Kind.MONEY,
                "Paid once for each date on which this offer is ordered.",
                default=0,
                minimum=0,
                aliases=("Ordering cost", "Fixed order cost", "Cost per order"),
            ),
        ),
    }

    def read(self, book: Book, plant: Plant, problems: Problems) -> None:
        """Each offer's Order cost, as its fee for an order line."""
        plant.tables.line_fee = (
            offer_column(book, plant.offers, "Order cost", 0) * plant.offers.rate
        )

    def charges(self, simulation: Simulation) -> Iterator[Charge]:
        """The prices of the batches and the fees of the lines, on their order dates."""
        plant, orders = simulation.plant, simulation.schedule.orders
        first, _, batches = orders.lines()
        offer = orders.offer[first]
        costs = batches * plant.offers.batch_price(offer, batches)
        costs += (batches > 0) * plant.tables.line_fee[offer]
        yield ORDER, spread([plant.days], [orders.day[first]], costs)

    def formulate(self, plan: LinearPlan) -> None:
        """Order cost = goods value + fee × has_line."""
        plan.charge(ORDER, plan.goods_value)
        plan.charge(ORDER, plan.has_line * plan.plant.tables.line_fee[:, None])

    def relax_pricing(self, plant: Plant, costs: PricingCosts) -> None:
        """Give pricing the least cost of the fixed orders, and each line's fee."""
        fixed = plant.fixed.orders
        fees = row_costs(plant, fixed) - plant.offers.goods_value(fixed)
        costs.constant += float((fees + least_goods_value(plant, fixed)).sum())
        costs.line_fee += plant.tables.line_fee[:, None]


def row_costs(plant: Plant, orders: Orders) -> np.ndarray:
    """What each row costs. The Order cost of a line falls on its first row that has batches."""
    costs = plant.offers.goods_value(orders)
    placed = np.flatnonzero(orders.batches > 0)
    first = placed[orders[placed].lines()[0]]
    costs[first] += plant.tables.line_fee[orders.offer[first]]
    return costs


def least_goods_value(plant: Plant, orders: Orders) -> np.ndarray:
    """The least that each row's batches can cost, if rows added to its line reach a break."""
    lowest = orders.batches * plant.offers.break_price[orders.offer].min(axis=1)
    can_grow = plant.tables.can_order[orders.offer, orders.day]
    return np.where(can_grow, lowest, plant.offers.goods_value(orders))
