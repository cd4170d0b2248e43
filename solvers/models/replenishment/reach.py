"""How soon production can have a material, given calendars, release days and trucks."""

from __future__ import annotations

import numpy as np

from solvers.models.replenishment.data import MAIN, NEVER, Plant


def next_truck(plant: Plant) -> np.ndarray:
    """[warehouse, day]: the first day from then on when its stock can be in the main warehouse.

    It has one more day than the horizon, and is NEVER where no truck is left to run.
    """
    runs = plant.can_truck & (plant.warehouses.most_trucks > 0)[:, None]
    runs[MAIN] = True
    days = np.where(runs, np.arange(plant.days), NEVER)
    days = np.pad(days, ((0, 0), (0, 1)), constant_values=NEVER)
    return np.minimum.accumulate(days[:, ::-1], axis=1)[:, ::-1]


def usable_from(plant: Plant, offers: np.ndarray) -> np.ndarray:
    """[offer, warehouse, order day]: when production could first draw such an order.

    NEVER where it may not be placed or delivered there, or would miss the horizon.
    """
    material = plant.offers.material[offers]
    warehouse = np.arange(plant.shape[1])[:, None]
    due = plant.offers.lead_time[offers, None, None] + np.arange(plant.days)
    released = plant.calendar.next_open[warehouse, due]
    released += plant.materials.release_days[material, None, None]
    allowed = plant.can_order[offers, None, :] & plant.materials.may_store[material, :, None]
    return np.where(allowed, next_truck(plant)[warehouse, np.minimum(released, plant.days)], NEVER)
