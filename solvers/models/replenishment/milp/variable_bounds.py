"""The most that is ever worth ordering, trucking or holding. Past it, a plan only costs more.

That holds under rolling planning too: leftover earns back no more than the lowest price, so buying
for later needs pays only to reach a price break, a minimum or free freight, which these allow.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.plan import Orders, Schedule, spread
from solvers.models.replenishment.problem.plant import MAIN, Plant


@dataclass(frozen=True, eq=False)
class VariableBounds:
    batches: np.ndarray
    """[offer, warehouse, order day], on top of the locked and frozen rows."""
    shipped: np.ndarray
    """[material, warehouse, day], on top of those rows."""
    stock: np.ndarray
    """[material]: in any one warehouse."""


def variable_bounds(plant: Plant, also: Schedule | None = None) -> VariableBounds:
    """Upper bounds that leave some optimal plan inside, and the plan `also` however wasteful."""
    offers, tables, wanted = plant.offers, plant.tables, _most_needed(plant)
    committed = batches_by_cell(plant, plant.fixed.orders).sum(axis=1) > 0
    enough = np.ceil(wanted[offers.material] / offers.batch_size - 1e-9)
    to_fill = _batches_to_fill(plant)
    padded = np.maximum(tables.min_batches, np.maximum(_last_break(plant), to_fill))
    most = np.minimum(np.maximum(enough, padded), tables.max_batches)
    useful = _worth_ordering(plant, wanted > 0, committed, padded > 1, to_fill > 0)
    batches = useful * most[:, None, None]
    lines = batches.sum(axis=1) > 0
    stock = _most_stock(plant, wanted, lines, committed)
    # Each line may bring more than is needed, if that earns a better price or if it expires.
    perishable = plant.materials.shelf_life[offers.material] < plant.days
    surplus = np.where(perishable, most, padded * (offers.has_breaks | (to_fill > 0)))
    surplus *= offers.batch_size * batches.astype(bool).sum(axis=(1, 2))
    stock += np.bincount(offers.material, surplus, plant.shape[0])
    # What takes no space needs no truck, unless trucks have no capacity to count it by.
    runs = tables.can_truck if tables.truck_capacity < np.inf else timing.truck_days(plant)
    shipped = stock[:, None, None] * runs
    if also is not None:
        moved = also.transfers.as_array(plant.shape)
        batches = np.maximum(batches, batches_by_cell(plant, also.orders))
        shipped = np.maximum(shipped, moved)
        stock = stock + _bought(plant, also.orders) + moved.sum(axis=(1, 2))
    return VariableBounds(batches, shipped, stock)


def batches_by_cell(plant: Plant, orders: Orders) -> np.ndarray:
    """The batches ordered, as [offer, warehouse, order day]."""
    shape = (len(plant.offers.material), *plant.shape[1:])
    return spread(shape, (orders.offer, orders.warehouse, orders.day), orders.batches)


def _most_needed(plant: Plant) -> np.ndarray:
    """[material]: a warehouse that has bought this much could serve the whole horizon alone."""
    lots, transfers = plant.lots, plant.fixed.transfers
    at_hand = plant.lots_by_day(lots.release, lots.usable & (lots.expiry >= plant.days))[:, MAIN]
    lacking = np.cumsum(plant.requirement - at_hand, axis=1) + plant.tables.safety_stock
    wanted = np.maximum(lacking.max(axis=1), 0)
    wanted += np.bincount(transfers.material, transfers.quantity, plant.shape[0])
    return np.where(wanted > plant.tolerance, wanted + plant.tables.transfer_multiple, 0.0)


def _last_break(plant: Plant) -> np.ndarray:
    """[offer]: the batches that reach its highest price break."""
    return np.asarray(np.nan_to_num(plant.offers.break_batches, posinf=0).max(axis=1))


def _batches_to_fill(plant: Plant) -> np.ndarray:
    """[offer]: the batches that alone reach its supplier's minimum and free freight, or 0."""
    prices = plant.offers.break_price
    lowest, batches = np.where(prices > 0, prices, np.inf).min(axis=1), np.zeros(len(prices))
    for resource in plant.tables.resources.values():
        if resource.goods_value:
            value = np.maximum(resource.minimum, np.nan_to_num(resource.waived_from, posinf=0))
            batches = np.maximum(batches, np.ceil(np.append(value, 0)[resource.offer_row] / lowest))
    return batches


def _worth_ordering(
    plant: Plant, wanted: np.ndarray, committed: np.ndarray, padded: np.ndarray, fills: np.ndarray
) -> np.ndarray:
    """Marks [offer, warehouse, order day] where an order is allowed and could be of use.

    `wanted` marks the materials that are needed, and `committed` [offer, day] the fixed lines.
    `padded` marks the offers whose lines can gain by more batches than are needed, and `fills`
    those that can help a purchase order to a minimum or to free freight.
    """
    material, tables = plant.offers.material, plant.tables
    allowed = tables.can_order[:, None, :] & tables.may_store[material, :, None]
    useful = allowed & (timing.release_table(plant) < plant.days) & wanted[material, None, None]
    # A batch that comes too late can still bring a line up to its minimum or to a break.
    filled_up = (useful.any(axis=1) | committed) & padded[:, None]
    return useful | (allowed & (filled_up | fills[:, None])[:, None, :])


def _most_stock(
    plant: Plant, wanted: np.ndarray, lines: np.ndarray, committed: np.ndarray
) -> np.ndarray:
    """[material]: all supply and need, and what whole batches and minimums may add to that.

    `lines` [offer, day] marks the order lines that a plan may have.
    """
    offers, tables, (count, warehouses, _) = plant.offers, plant.tables, plant.shape
    largest = np.zeros(count)
    np.maximum.at(largest, offers.material, offers.batch_size * lines.any(axis=1))
    places = tables.may_store.sum(axis=1)
    # With a second place to put them, every order may carry batches that only fill its minimum.
    padded = np.where(places[offers.material] > 1, lines.sum(axis=1), committed.sum(axis=1) + 1)
    padding = padded * (tables.min_batches - 1) * offers.batch_size * lines.any(axis=1)
    return (
        np.bincount(plant.lots.material, plant.lots.quantity * plant.lots.usable, count)
        + _bought(plant, plant.fixed.orders)
        + places * (wanted + largest)
        + np.bincount(offers.material, padding, count)
        + tables.ship_ahead * warehouses * wanted
    )


def _bought(plant: Plant, orders: Orders) -> np.ndarray:
    """[material]: the quantity that these orders buy."""
    return np.bincount(plant.material_of(orders), plant.quantity(orders), plant.shape[0])
