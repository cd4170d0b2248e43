"""One material's part of a plan, carried out on its own. No other material changes its stock."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.models.replenishment.problem.lots import Deliveries
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.sheets import in_reading_order
from solvers.models.replenishment.problem.simulate import carry_out


class MaterialSupply:
    """Its `deliveries` are its `lots` and then its `orders`. Stocks are [warehouse, day]."""

    def __init__(self, plant: Plant, schedule: Schedule, material: int) -> None:
        self.plant, self.material = plant, material
        own = Schedule(
            schedule.orders[plant.material_of(schedule.orders) == material],
            schedule.transfers[schedule.transfers.material == material],
        )
        own = in_reading_order(plant, own)
        self.orders, self.transfers = own.orders, own.transfers
        self.lots = plant.lots[plant.lots.material == material]
        self.deliveries = Deliveries.of(replace(plant, lots=self.lots), self.orders)
        shape = (1, *plant.shape[1:])
        shipped = replace(self.transfers, material=self.transfers.material * 0).as_array(shape)
        usable, _, expired, self.remainders = carry_out(
            replace(self.deliveries, material=self.deliveries.material * 0),
            shipped,
            plant.requirement[[material]],
            plant.tolerance[[material]],
        )
        self.usable, self.expired = usable[0], expired[0]

    @property
    def balance(self) -> np.ndarray:
        """[day]: usable stock in all warehouses, less the backlog."""
        return np.asarray(self.usable.sum(axis=0))
