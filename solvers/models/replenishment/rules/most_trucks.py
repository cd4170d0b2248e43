"""No more trucks leave a warehouse in a day than it allows."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from solvers.core.plan import BrokenRule
from solvers.core.wording import amount, counted
from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.rules.breach import by_transfer
from solvers.models.replenishment.schedule import Schedule
from solvers.models.replenishment.stock import Stock

if TYPE_CHECKING:
    from solvers.models.replenishment.linear_plan import LinearPlan


def broken(plant: Plant, schedule: Schedule, stock: Stock) -> Iterator[BrokenRule]:
    transfers = schedule.transfers
    trucks = stock.trucks[transfers.warehouse, transfers.day]
    most = plant.warehouses.most_trucks[transfers.warehouse]
    for index in np.flatnonzero(trucks > most).tolist():
        fault = (
            f"is part of a load that takes {counted(int(trucks[index]), 'truck')}, and the most "
            f"is {amount(most[index])} a day."
        )
        yield by_transfer("Most trucks a day", plant, transfers, index, fault)


def constrain(plant: Plant, plan: LinearPlan) -> None:
    most = plant.warehouses.most_trucks[:, None]
    plan.model.require("Most trucks a day", plan.trucks <= most, np.isfinite(most))
