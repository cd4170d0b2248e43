"""A delivery goes to a warehouse that receives deliveries and may store the material."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from solvers.core.plan import BrokenRule
from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.rules.breach import by_order
from solvers.models.replenishment.schedule import Schedule
from solvers.models.replenishment.stock import Stock

if TYPE_CHECKING:
    from solvers.models.replenishment.linear_plan import LinearPlan


def broken(plant: Plant, schedule: Schedule, stock: Stock) -> Iterator[BrokenRule]:
    orders, warehouses = schedule.orders, plant.warehouses
    allowed = plant.materials.may_store[plant.offers.material[orders.offer], orders.warehouse]
    for index in np.flatnonzero(~allowed).tolist():
        warehouse = orders.warehouse[index]
        if warehouses.receives[warehouse]:
            rule, reason = "Store in", "is not among the material's Store in"
        else:
            rule, reason = "Receives deliveries", "receives no deliveries"
        fault = f"goes to {warehouses.name[warehouse]}, which {reason}."
        yield by_order(rule, plant, orders, index, fault)


def constrain(plant: Plant, plan: LinearPlan) -> None:
    plan.forbid(
        "Store in", plan.batches, ~plant.materials.may_store[plant.offers.material, :, None]
    )
