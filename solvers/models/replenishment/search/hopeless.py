"""Locked or frozen rows that no other row can mend. Seeing them takes no search, at any size."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.core.plan import BrokenRule
from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.rules import (
    availability,
    calendars,
    most_trucks,
    order_size,
    space_limit,
    storage,
    validity,
)
from solvers.models.replenishment.schedule import Orders, Schedule, Transfers
from solvers.models.replenishment.stock import carry_out


def hopeless_rows(plant: Plant) -> tuple[BrokenRule, ...]:
    fixed = plant.fixed
    if not len(fixed.orders) and not len(fixed.transfers):
        return ()
    stock = carry_out(plant, fixed)
    rules = (validity, storage, calendars, most_trucks)
    found = [breach for rule in rules for breach in rule.broken(plant, fixed, stock)]

    # A second row can lift an order to its minimum, and nothing can bring it down.
    orders = fixed.orders
    can_grow = set(orders.row[plant.can_order[orders.offer, orders.day]].tolist())
    found += [
        breach
        for breach in order_size.broken(plant, fixed, stock)
        if breach.rule != "Minimum batches" or breach.row not in can_grow
    ]
    # Until the first delivery or truck that a search may add, the stock is what it is.
    too_soon = fixed.transfers.day < _first_release(plant, fixed.transfers)
    found += availability.broken(plant, Schedule(orders, fixed.transfers[too_soon]), stock)
    frozen = np.arange(plant.days) < plant.frozen_days
    found += space_limit.broken(plant, fixed, replace(stock, space=stock.space * frozen))
    return tuple(found)


def _first_release(plant: Plant, transfers: Transfers) -> np.ndarray:
    """For each transfer: the first day on which a new order could be released in its warehouse."""
    first = np.full(plant.shape[:2], plant.days)
    offers = np.flatnonzero(plant.can_order.any(axis=1))
    material, day = plant.offers.material[offers], plant.can_order[offers].argmax(axis=1)
    for warehouse in range(plant.shape[1]):
        orders = Orders.of(offers, day, np.full(len(offers), warehouse), np.ones(len(offers)))
        np.minimum.at(first[:, warehouse], material, plant.release(orders))
    first[~plant.materials.may_store] = plant.days
    return np.asarray(first[transfers.material, transfers.warehouse])
