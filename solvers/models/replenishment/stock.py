"""Carries a plan out day by day: what is where, and how many trucks run."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.models.replenishment.data import MAIN, Plant
from solvers.models.replenishment.rules.expiry import LotFate, follow_lots
from solvers.models.replenishment.schedule import Schedule, spread

TRUCK_EXCESS_IGNORED = 1e-6


@dataclass(frozen=True, eq=False)
class Stock:
    """Quantities are [material, warehouse, day], and stocks are at the day's close."""

    usable: np.ndarray
    """Negative for a backlog."""
    held: np.ndarray
    """Blocked, or not yet released."""
    shipped: np.ndarray
    written_off: np.ndarray
    lot_fates: tuple[LotFate, ...]
    """Of the lots that have an expiry date and become usable."""
    space: np.ndarray
    """[warehouse, day]"""
    load: np.ndarray
    """[warehouse, day]: the space shipped."""
    trucks: np.ndarray
    """[warehouse, day]"""


def carry_out(plant: Plant, schedule: Schedule) -> Stock:
    orders, shape = schedule.orders, plant.shape
    material, quantity = plant.offers.material[orders.offer], plant.quantity(orders)
    released = spread(shape, material, orders.warehouse, plant.release(orders), quantity)
    held = plant.lots_held
    if plant.materials.release_days.any():
        arrived = spread(shape, material, orders.warehouse, plant.arrival(orders), quantity)
        held = held + _without_dust(plant, np.cumsum(arrived - released, axis=2))

    shipped = schedule.transfers.as_array(shape)
    change = released + plant.lots_released - shipped
    change[:, MAIN] += shipped.sum(axis=1) - plant.requirement
    expired, fates = follow_lots(plant, released, shipped)
    usable = _without_dust(plant, np.cumsum(change - expired, axis=2))

    per_unit = plant.materials.space
    space = np.einsum("m,mkt->kt", per_unit, np.maximum(usable, 0) + held)
    load = np.einsum("m,mkt->kt", per_unit, shipped)
    trucks = count_trucks(plant, shipped, load)
    written_off = expired + plant.lots_lost_unreleased
    return Stock(usable, held, shipped, written_off, fates, space, load, trucks)


def count_trucks(plant: Plant, shipped: np.ndarray, load: np.ndarray) -> np.ndarray:
    """[warehouse, day]. Both arrays may have a first axis more, for several plans."""
    if np.isfinite(plant.truck_capacity):
        return np.maximum(np.ceil(load / plant.truck_capacity - TRUCK_EXCESS_IGNORED), 0) + 0.0
    return np.asarray(shipped.any(axis=-3), float)


def _without_dust(plant: Plant, quantities: np.ndarray) -> np.ndarray:
    quantities[np.abs(quantities) <= plant.tolerance[:, None, None]] = 0.0
    return quantities
