"""The safety stock and lot sizes with which plain MRP runs.

With certain data they are the workbook's safety stock, and lot for lot. Nobody runs MRP that way
where deliveries slip, so under rolling planning it gets what a planner would work out for it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from solvers.models.replenishment.problem.expectation import least_holding_rate
from solvers.models.replenishment.problem.order_cycles import (
    cheapest_offers,
    economic_and_least_cycles,
    order_cycles,
)
from solvers.models.replenishment.problem.plan import needs_ahead
from solvers.models.replenishment.problem.plant import Plant

MOST_SUPPLY_DAYS = 60
LUMPY_DAYS = 10
"""Needs that are on average so many days apart come in lumps."""
LEAST_RISK = 1e-4
"""Where stock is free to hold, the formula would ask for a buffer without end."""


class MrpSettings(NamedTuple):
    buffer: np.ndarray
    """[material, day]: the stock that it plans to have at the day's close."""
    least_buffer: np.ndarray
    """[material, day]: the part of it for which it also turns to a dearer offer."""
    supply_days: np.ndarray
    """[material]: an order also covers so many following days."""


def mrp_settings(plant: Plant) -> MrpSettings:
    """Each material's settings. The workbook's own safety stock is always kept."""
    safety, rolling = plant.tables.safety_stock, plant.rolling
    if rolling is None:
        return MrpSettings(safety, safety, np.zeros(plant.shape[0], np.int64))
    interval, cycle = _days_between_needs(plant), order_cycles(plant)
    # A unit of buffer is held for a whole cycle, and saves a shortage only near its end.
    z, deviation = _quantile(plant, cycle / 2), np.sqrt(rolling.use_variance)
    # A late delivery leaves a whole need short, so the fewer needs it serves, the sooner it comes.
    z_of_need = _quantile(plant, cycle / np.maximum(interval, 2))
    safety_time = _safety_time(plant, z_of_need)
    for_delays = needs_ahead(plant.requirement, safety_time)
    steady = rolling.extra_use + np.hypot(for_delays, z * deviation)
    # A lump's error in use comes on top of it, and has to arrive with it.
    for_use = np.clip(_used_later(plant, interval), z * deviation, z_of_need * deviation)
    on_lumps = for_delays + _most_ahead(rolling.extra_use + for_use, safety_time)
    is_lumpy = interval[:, None] >= LUMPY_DAYS
    # Half a lump in time keeps no production running, so it is not worth a higher price.
    buffer, bridged = np.where(is_lumpy, (on_lumps, z * deviation), steady)
    overdue = _not_counted_on(plant, ndtr(-z))

    economic, least = economic_and_least_cycles(plant)
    # Rounding up to whole batches adds half a batch on average.
    days = np.minimum(economic - least / 2, plant.materials.shelf_life / 2)
    return MrpSettings(
        np.maximum(safety, buffer) + overdue,
        np.maximum(safety, bridged / 2) + overdue,
        np.clip(days, 0, MOST_SUPPLY_DAYS).astype(np.int64),
    )


def _days_between_needs(plant: Plant) -> np.ndarray:
    """[material]: on average, over all the days that are costed."""
    needed = np.count_nonzero(plant.requirement > plant.tolerance[:, None], axis=1)
    return np.asarray(plant.days / np.maximum(needed, 1))


def _used_later(plant: Plant, interval: np.ndarray) -> np.ndarray:
    """[material, day]: what later needs would take of a buffer. Any more may be wasted."""
    total = np.bincount(plant.needs.material, plant.needs.quantity, plant.shape[0])
    keeps = plant.materials.shelf_life > 2 * interval
    return np.asarray((total[:, None] - np.cumsum(plant.requirement, axis=1)) * keeps[:, None])


def _quantile(plant: Plant, nights: np.ndarray) -> np.ndarray:
    """[material, 1]: the newsvendor's z, where a unit is held for so many `nights` [material] to
    save a day's shortage of it."""
    assert plant.rolling is not None
    holding = least_holding_rate(plant) * np.clip(nights, 1, MOST_SUPPLY_DAYS)
    risk = holding / np.maximum(holding + plant.rolling.risk_penalty, 1e-30)
    return np.asarray(-ndtri(np.clip(risk, LEAST_RISK, 0.5))[:, None])


def _safety_time(plant: Plant, z: np.ndarray) -> np.ndarray:
    """[material, 1]: the whole days that its cheapest offer is late at the normal score `z`, within
    half its Shelf life."""
    offer, late = cheapest_offers(plant), np.zeros(z.shape)
    late[offer >= 0] = plant.lateness.at(offer[offer >= 0, None], z[offer >= 0])
    most = plant.materials.shelf_life[:, None] // 2
    return np.asarray(np.clip(np.rint(late), 0, most), np.int64)


def _most_ahead(amounts: np.ndarray, days: np.ndarray) -> np.ndarray:
    """[material, day]: the most of `amounts` on the day and the next `days` [material, 1]."""
    most = amounts.copy()
    for ahead in range(1, min(days.max() + 1, amounts.shape[1])):
        most[:, :-ahead] = np.maximum(most[:, :-ahead], amounts[:, ahead:] * (ahead <= days))
    return most


def _not_counted_on(plant: Plant, risk: np.ndarray) -> np.ndarray:
    """[material, day]: the overdue orders that are on the books, while the chance that they have
    not come is above the `risk` [material, 1] that the buffer accepts."""
    assert plant.rolling is not None
    lots, day = plant.lots, np.arange(plant.days)
    lot = np.flatnonzero(lots.is_open_order)
    counts = (day >= lots.release[lot, None]) & (day < lots.expiry[lot, None])
    is_doubted = (lots.due[lot, None] < 0) & (plant.rolling.lots_to_come > risk[lots.material[lot]])
    missing = np.zeros(plant.requirement.shape)
    np.add.at(missing, lots.material[lot], lots.quantity[lot, None] * (counts & is_doubted))
    return missing
