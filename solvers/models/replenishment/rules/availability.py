"""A support warehouse ships only what it has, unless Ship ahead of stock is on."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from solvers.core.plan import BrokenRule
from solvers.core.wording import amount
from solvers.models.replenishment.data import MAIN, Plant
from solvers.models.replenishment.rules.breach import by_transfer
from solvers.models.replenishment.schedule import Schedule
from solvers.models.replenishment.stock import Stock

if TYPE_CHECKING:
    from solvers.models.replenishment.linear_plan import LinearPlan


def broken(plant: Plant, schedule: Schedule, stock: Stock) -> Iterator[BrokenRule]:
    if plant.ship_ahead:
        return
    transfers = schedule.transfers
    left = stock.usable[transfers.material, transfers.warehouse, transfers.day]
    for index in np.flatnonzero(left < 0).tolist():
        fault = f"takes {amount(-left[index])} more than the warehouse has available."
        yield by_transfer("Stock available", plant, transfers, index, fault)


def constrain(plant: Plant, plan: LinearPlan) -> None:
    if not plant.ship_ahead:
        plan.forbid("Stock available", plan.short, (np.arange(plant.shape[1]) != MAIN)[:, None])
