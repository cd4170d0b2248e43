"""All that comes into the warehouses under a plan: stock, open orders and its own orders."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.models.replenishment.data import NEVER, Plant
from solvers.models.replenishment.schedule import Orders


@dataclass(frozen=True, eq=False)
class Deliveries:
    """The plant's lots, then the plan's orders."""

    material: np.ndarray
    warehouse: np.ndarray
    quantity: np.ndarray
    arrival: np.ndarray
    release: np.ndarray
    expiry: np.ndarray

    @classmethod
    def of(cls, plant: Plant, orders: Orders) -> Deliveries:
        lots = plant.lots
        return cls(
            np.concatenate([lots.material, plant.offers.material[orders.offer]]),
            np.concatenate([lots.warehouse, orders.warehouse]),
            np.concatenate([lots.quantity, plant.quantity(orders)]),
            np.concatenate([lots.arrival, plant.arrival(orders)]),
            np.concatenate([lots.release, plant.release(orders)]),
            np.concatenate([lots.expiry, np.full(len(orders), NEVER)]),
        )
