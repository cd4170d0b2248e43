"""A transfer is whole drums or pallets, or all that the warehouse has available."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from solvers.core.plan import BrokenRule
from solvers.core.wording import amount
from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.rules.breach import by_transfer
from solvers.models.replenishment.schedule import Schedule
from solvers.models.replenishment.stock import Stock

if TYPE_CHECKING:
    from solvers.models.replenishment.linear_plan import LinearPlan


def broken(plant: Plant, schedule: Schedule, stock: Stock) -> Iterator[BrokenRule]:
    transfers = schedule.transfers
    transfers = transfers[plant.materials.transfer_multiple[transfers.material] > 0]
    cells = (transfers.material, transfers.warehouse, transfers.day)
    multiple, shipped = plant.materials.transfer_multiple[transfers.material], stock.shipped[cells]
    tolerance = plant.tolerance[transfers.material]
    odd = np.abs(shipped - multiple * np.round(shipped / multiple)) > tolerance
    # What expires that evening was still available when the truck left.
    expired = stock.written_off[cells] - plant.lots_lost_unreleased[cells]
    left_behind = np.abs(stock.usable[cells] + expired) > tolerance
    for index in np.flatnonzero(odd & left_behind).tolist():
        fault = (
            f"is {amount(shipped[index])}: neither a multiple of {amount(multiple[index])} nor "
            "all that the warehouse has available."
        )
        yield by_transfer("Transfer multiple", plant, transfers, index, fault)


def constrain(plant: Plant, plan: LinearPlan) -> None:
    model, multiple = plan.model, plant.materials.transfer_multiple[:, None, None]
    if not multiple.any():
        return
    most = model.upper_bound(plan.shipped) * (multiple > 0)
    most_drums = np.floor(most / np.where(multiple > 0, multiple, 1) + 1e-9)
    drums = model.variables(plant.shape, 0, most_drums, integer=True)
    loose = plan.quantities(np.minimum(most, multiple))
    model.require("Transfer multiple", plan.shipped == drums * multiple + loose, most > 0)
    model.complementary("Transfer multiple", loose, plan.on_hand + plan.short + plan.expired)
