"""Each batch is paid for, and an offer's Order cost once for each date on which it is ordered."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.schema import Column, Kind
from solvers.models.common.frames import numbers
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
        plant.tables.line_fee = numbers(book.table("Offers")["Order cost"], 0)

    def charges(self, simulation: Simulation) -> Iterator[Charge]:
        """The prices of the batches and the fees of the lines, on their order dates."""
        plant, orders = simulation.plant, simulation.schedule.orders
        first, _, batches = orders.lines()
        offer = orders.offer[first]
        costs = batches * plant.offers.batch_price[offer]
        costs += (batches > 0) * plant.tables.line_fee[offer]
        yield ORDER, spread([plant.days], [orders.day[first]], costs)

    def formulate(self, plan: LinearPlan) -> None:
        """Order cost = price × batches + fee × has_line."""
        plan.charge(ORDER, plan.batches * plan.plant.offers.batch_price[:, None, None])
        plan.charge(ORDER, plan.has_line * plan.plant.tables.line_fee[:, None])

    def relax_pricing(self, plant: Plant, costs: PricingCosts) -> None:
        """Give pricing the cost of the fixed orders, and each line's fee."""
        costs.constant += float(row_costs(plant, plant.fixed.orders).sum())
        costs.line_fee += plant.tables.line_fee[:, None]


def row_costs(plant: Plant, orders: Orders) -> np.ndarray:
    """What each row costs. The Order cost of a line falls on its first row that has batches."""
    costs = orders.batches * plant.offers.batch_price[orders.offer]
    placed = np.flatnonzero(orders.batches > 0)
    first = placed[orders[placed].lines()[0]]
    costs[first] += plant.tables.line_fee[orders.offer[first]]
    return costs
