"""Each unit below safety stock, over all warehouses, costs a share of the shortage penalty."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.schema import SETTINGS, Column, Kind
from solvers.models.common.columns import MOST_DAYS
from solvers.models.common.frames import numbers
from solvers.models.replenishment.problem.axes import BUFFER, SHORTAGE, TOTAL
from solvers.models.replenishment.problem.plant import MAIN, Plant
from solvers.models.replenishment.problem.simulate import Simulation
from solvers.models.replenishment.terms.base import Charge, Term

if TYPE_CHECKING:
    from solvers.engines.solving import Goal
    from solvers.models.replenishment.bound.pricing import PricingCosts
    from solvers.models.replenishment.milp.linear_plan import LinearPlan


class Buffer(Term):
    columns: ClassVar = {
        SETTINGS: (
            Column(
                "Safety days",
                Kind.WHOLE,
                "The safety stock also covers the requirements of this many following days. "
                "Materials can have their own.",
                default=0,
                unit="days",
                minimum=0,
                maximum=MOST_DAYS,
            ),
            Column(
                "Safety stock factor",
                Kind.NUMBER,
                "The share of the shortage penalty that is charged for each unit below safety "
                "stock.",
                default=0.02,
                assumed=True,
                minimum=0,
            ),
        ),
        "Materials": (
            Column(
                "Safety stock",
                Kind.NUMBER,
                "What should be on hand over all warehouses together.",
                default=0,
                minimum=0,
                aliases=("Buffer stock", "Minimum stock", "Min stock"),
            ),
            Column(
                "Safety days",
                Kind.WHOLE,
                "The safety stock also covers the requirements of this many following days.",
                blank_means="as in Settings",
                unit="days",
                minimum=0,
                maximum=MOST_DAYS,
            ),
        ),
    }

    def read(self, book: Book, plant: Plant, problems: Problems) -> None:
        """A day's safety stock is Safety stock plus the requirements of the next Safety days."""
        sheet, so_far = book.table("Materials"), np.cumsum(plant.requirement, axis=1)
        ahead = numbers(sheet["Safety days"], book.setting("Safety days")).astype(np.int64)
        last = np.minimum(np.arange(plant.days) + ahead[:, None], plant.days - 1)
        coming = np.take_along_axis(so_far, last, axis=1) - so_far
        plant.tables.safety_stock = numbers(sheet["Safety stock"], 0)[:, None] + coming
        plant.tables.safety_factor = float(book.setting("Safety stock factor"))

    def charges(self, simulation: Simulation) -> Iterator[Charge]:
        """The penalty on what the stock on hand lacks of safety stock, in Buffer shortage."""
        plant, tables = simulation.plant, simulation.plant.tables
        below = tables.safety_stock - simulation.on_hand.sum(axis=-2)
        below[below <= plant.tolerance[:, None]] = 0.0
        yield BUFFER, tables.safety_factor * (tables.shortage_penalty @ below)

    def formulate(self, plan: LinearPlan) -> None:
        """below ≥ safety stock − the stock on hand in all warehouses."""
        model, tables, safety = plan.model, plan.plant.tables, plan.plant.tables.safety_stock
        rate = tables.safety_factor * tables.shortage_penalty[:, None]
        priced = (safety > 0) & (rate > 0)
        below = model.variables(priced.shape, 0, safety * priced, unit=plan.unit[:, 0])
        model.require("Safety stock", below + plan.on_hand.sum(axis=1) >= safety, priced)
        # Stock on hand beside an equal backlog would pass for safety stock.
        tempting = tables.ship_ahead & (tables.ship_ahead_factor < tables.safety_factor)
        tempting[MAIN] = plan.goal is None or _prefers_backlog(plan.plant, plan.goal)
        where = priced[:, None] & tempting[:, None]
        model.complementary("Stock or backlog", plan.on_hand, plan.short, where)
        plan.charge(BUFFER, below * rate)

    def relax_pricing(self, plant: Plant, costs: PricingCosts) -> None:
        """Give pricing the safety stocks, and the price of a unit below them."""
        costs.days["safety"] = plant.tables.safety_stock
        rate = plant.tables.shortage_penalty * plant.tables.safety_factor
        costs.days["buffer_price"] = rate[:, None]


def _prefers_backlog(plant: Plant, goal: Goal) -> bool:
    """Whether it could pay to owe production one unit more, to be one nearer the safety stock."""
    keys, factor = plant.axes.keys, plant.tables.safety_factor
    shortage, buffer, total = (goal.weights.get(keys[at], 0.0) for at in (SHORTAGE, BUFFER, TOTAL))
    limited, sums = {limit.key for limit in goal.limits}, {keys[TOTAL], keys[plant.axes.headline]}
    return (
        shortage + total < factor * (buffer + total)
        or keys[BUFFER] in limited
        or (factor > 1 and not sums.isdisjoint({*limited, *goal.weights}))
    )
