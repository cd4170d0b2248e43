"""No order is placed and no truck runs on a day that is closed."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from solvers.core.plan import BrokenRule
from solvers.models.replenishment.data import MAIN, Plant
from solvers.models.replenishment.rules.breach import by_order, by_transfer
from solvers.models.replenishment.schedule import Schedule
from solvers.models.replenishment.stock import Stock

if TYPE_CHECKING:
    from solvers.models.replenishment.linear_plan import LinearPlan


def broken(plant: Plant, schedule: Schedule, stock: Stock) -> Iterator[BrokenRule]:
    calendar, orders, transfers = plant.calendar, schedule.orders, schedule.transfers
    for index in np.flatnonzero(~calendar.takes_orders[orders.offer, orders.day]).tolist():
        fault = _closed(plant, orders.day[index], "the supplier")
        yield by_order("Closed day", plant, orders, index, fault)
    for index in np.flatnonzero(~calendar.trucks_run[transfers.warehouse, transfers.day]).tolist():
        day, source = transfers.day[index], transfers.warehouse[index]
        site = plant.warehouses.name[MAIN if calendar.next_open[source, day] == day else source]
        yield by_transfer("Closed day", plant, transfers, index, _closed(plant, day, site))


def constrain(plant: Plant, plan: LinearPlan) -> None:
    plan.forbid("Closed day", plan.batches, ~plant.calendar.takes_orders[:, None])
    plan.forbid("Closed day", plan.shipped, ~plant.calendar.trucks_run)


def _closed(plant: Plant, day: int, site: str) -> str:
    if plant.calendar.working[day]:
        return f"falls on a day when {site} is closed."
    return "falls on a day that is not a working day."
