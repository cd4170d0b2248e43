"""No warehouse holds more than its capacity and the overflow allowance."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from solvers.core.plan import BrokenRule
from solvers.core.wording import amount, counted, day_name
from solvers.models.replenishment.data import MAIN, Plant
from solvers.models.replenishment.rules.breach import by_order, by_transfer
from solvers.models.replenishment.schedule import Schedule
from solvers.models.replenishment.stock import Stock

if TYPE_CHECKING:
    from solvers.models.replenishment.linear_plan import LinearPlan


def broken(plant: Plant, schedule: Schedule, stock: Stock) -> Iterator[BrokenRule]:
    over = stock.space > plant.space_limit * (1 + 1e-9) + 1e-9
    first_days = over & ~np.pad(over, ((0, 0), (1, 0)))[:, :-1]
    for warehouse, day in zip(*np.nonzero(first_days), strict=True):
        length = int(np.append(over[warehouse, day:], False).argmin())
        fault = (
            f"{plant.warehouses.name[warehouse]} holds {amount(stock.space[warehouse, day])} on "
            f"{day_name(plant.start + day)}, and its limit is "
            f"{amount(plant.space_limit[warehouse, day])}. It is over for {counted(length, 'day')}."
        )
        yield _blame_last_arrival(plant, schedule, int(warehouse), day, fault)


def constrain(plant: Plant, plan: LinearPlan) -> None:
    limit = plant.space_limit
    plan.model.require("Space limit", plan.space <= limit, np.isfinite(limit))


def _blame_last_arrival(
    plant: Plant, schedule: Schedule, warehouse: int, day: int, fault: str
) -> BrokenRule:
    orders, transfers = schedule.orders, schedule.transfers
    delivered = np.where(orders.warehouse == warehouse, plant.arrival(orders), -1)
    came = np.concatenate([delivered, transfers.day if warehouse == MAIN else []])
    came[came > day] = -1
    if not (came >= 0).any():
        return BrokenRule("Space limit", fault)
    space = plant.materials.space
    sizes = [plant.quantity(orders) * space[plant.offers.material[orders.offer]]]
    sizes += [transfers.quantity * space[transfers.material]] * (warehouse == MAIN)
    largest = np.where(came == came.max(), np.concatenate(sizes), -1).argmax()
    index, fault = int(largest), f"does not fit: {fault}"
    if index < len(orders):
        return by_order("Space limit", plant, orders, index, fault)
    return by_transfer("Space limit", plant, transfers, index - len(orders), fault)
