"""The most that is ever worth ordering, trucking or holding. Past it, a plan only costs more."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.models.replenishment.data import MAIN, Plant
from solvers.models.replenishment.schedule import Orders, Schedule, spread


@dataclass(frozen=True, eq=False)
class Ceilings:
    batches: np.ndarray
    """[offer, warehouse, order day], on top of the locked and frozen rows."""
    shipped: np.ndarray
    """[material, warehouse, day], on top of those rows."""
    stock: np.ndarray
    """[material]: in any one warehouse."""


def ceilings(plant: Plant, also: Schedule | None = None) -> Ceilings:
    """They are raised where `also` needs it, however wasteful that plan is."""
    offers, wanted = plant.offers, _wanted(plant)
    committed = batches_by_cell(plant, plant.fixed.orders).sum(axis=1) > 0
    enough = np.ceil(wanted[offers.material] / offers.batch_size - 1e-9)
    most = np.minimum(np.maximum(enough, offers.minimum_batches), offers.maximum_batches)
    batches = _worth_ordering(plant, wanted > 0, committed) * most[:, None, None]
    stock = _most_stock(plant, wanted, batches.sum(axis=1) > 0, committed)
    runs = plant.can_truck & (plant.truck_capacity < np.inf or _any_truck(plant)[:, None])
    shipped = stock[:, None, None] * runs
    if also is not None:
        moved = also.transfers.as_array(plant.shape)
        batches = np.maximum(batches, batches_by_cell(plant, also.orders))
        shipped = np.maximum(shipped, moved)
        stock = stock + _bought(plant, also.orders) + moved.sum(axis=(1, 2))
    return Ceilings(batches, shipped, stock)


def batches_by_cell(plant: Plant, orders: Orders) -> np.ndarray:
    """[offer, warehouse, order day]"""
    shape = (len(plant.offers.material), *plant.shape[1:])
    return spread(shape, orders.offer, orders.warehouse, orders.day, orders.batches)


def arrival_days(plant: Plant) -> np.ndarray:
    """[offer, warehouse, order day]"""
    due = plant.offers.lead_time[:, None, None] + np.arange(plant.days)
    return plant.calendar.next_open[np.arange(plant.shape[1])[:, None], due]


def _any_truck(plant: Plant) -> np.ndarray:
    return plant.warehouses.most_trucks > 0


def _wanted(plant: Plant) -> np.ndarray:
    """[material]: a warehouse that has bought this much could serve the whole horizon alone."""
    lots, transfers = plant.lots, plant.fixed.transfers
    lasting = lots.quantity * (lots.usable & (lots.expiry >= plant.days))
    at_hand = spread(plant.shape, lots.material, lots.warehouse, lots.release, lasting)[:, MAIN]
    lacking = np.cumsum(plant.requirement - at_hand, axis=1) + plant.safety_stock
    wanted = np.maximum(lacking.max(axis=1), 0)
    wanted += np.bincount(transfers.material, transfers.quantity, plant.shape[0])
    return np.where(wanted > plant.tolerance, wanted + plant.materials.transfer_multiple, 0.0)


def _worth_ordering(plant: Plant, wanted: np.ndarray, committed: np.ndarray) -> np.ndarray:
    material = plant.offers.material
    allowed = plant.can_order[:, None, :] & plant.materials.may_store[material, :, None]
    released = arrival_days(plant) + plant.materials.release_days[material, None, None]
    useful = allowed & (released < plant.days) & wanted[material, None, None]
    # A batch that comes too late can still bring an order up to its minimum.
    filled_up = (useful.any(axis=1) | committed) & (plant.offers.minimum_batches > 1)[:, None]
    return useful | (allowed & filled_up[:, None, :])


def _most_stock(
    plant: Plant, wanted: np.ndarray, occasions: np.ndarray, committed: np.ndarray
) -> np.ndarray:
    offers, (count, warehouses, _) = plant.offers, plant.shape
    largest = np.zeros(count)
    np.maximum.at(largest, offers.material, offers.batch_size * occasions.any(axis=1))
    places = plant.materials.may_store.sum(axis=1)
    # With a second place to put them, every order may carry batches that only fill its minimum.
    padded = np.where(places[offers.material] > 1, occasions.sum(axis=1), committed.sum(axis=1) + 1)
    padding = padded * (offers.minimum_batches - 1) * offers.batch_size * occasions.any(axis=1)
    return (
        np.bincount(plant.lots.material, plant.lots.quantity * plant.lots.usable, count)
        + _bought(plant, plant.fixed.orders)
        + places * (wanted + largest)
        + np.bincount(offers.material, padding, count)
        + plant.ship_ahead * warehouses * wanted
    )


def _bought(plant: Plant, orders: Orders) -> np.ndarray:
    return np.bincount(plant.offers.material[orders.offer], plant.quantity(orders), plant.shape[0])
