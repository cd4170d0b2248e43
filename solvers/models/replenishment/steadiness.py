"""How much a new plan upsets the planner's current one."""

from __future__ import annotations

import numpy as np

from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.schedule import Orders

NEAR_DAYS = 7
LATER_WEIGHT = 0.05
"""Buyers are already acting on the first week. A later order will be planned again anyway."""


def change_weights(days: int) -> np.ndarray:
    """[day]: what it counts to change an order that is placed then."""
    return np.where(np.arange(days) < NEAR_DAYS, 1.0, LATER_WEIGHT)


def upset(plant: Plant, orders: Orders) -> float:
    """The weighted count of offers, dates and warehouses whose batches differ."""
    if plant.current is None:
        return 0.0
    before, both = plant.current.orders, plant.current.orders + orders
    slot = (both.offer.astype(np.int64) * plant.shape[1] + both.warehouse) * plant.days + both.day
    slots, which = np.unique(slot, return_inverse=True)
    difference = np.bincount(which, np.concatenate([-before.batches, orders.batches]), len(slots))
    return round(float(change_weights(plant.days)[slots[difference != 0] % plant.days].sum()), 9)
