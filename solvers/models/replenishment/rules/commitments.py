"""Locked rows are in every plan, and the frozen days stay as the current plan has them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from solvers.core.plan import BrokenRule
from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.rules.breach import by_order, by_transfer
from solvers.models.replenishment.schedule import Orders, Schedule, Transfers
from solvers.models.replenishment.stock import Stock

if TYPE_CHECKING:
    from solvers.models.replenishment.linear_plan import LinearPlan


def broken(plant: Plant, schedule: Schedule, stock: Stock) -> Iterator[BrokenRule]:
    fixed, orders, transfers = plant.fixed, schedule.orders, schedule.transfers
    gone, added = "is locked or frozen, and not in this plan.", "is added inside the frozen days."
    if len(fixed.orders):
        for index in _unmatched(_order_keys(fixed.orders), _order_keys(orders)):
            yield by_order("Locked", plant, fixed.orders, index, gone)
    if len(fixed.transfers):
        for index in _unmatched(_transfer_keys(fixed.transfers), _transfer_keys(transfers)):
            yield by_transfer("Locked", plant, fixed.transfers, index, gone)
    if plant.frozen_days:
        orders = orders[orders.day < plant.frozen_days]
        for index in _unmatched(_order_keys(orders), _order_keys(fixed.orders)):
            yield by_order("Frozen days", plant, orders, index, added)
        transfers = transfers[transfers.day < plant.frozen_days]
        for index in _unmatched(_transfer_keys(transfers), _transfer_keys(fixed.transfers)):
            yield by_transfer("Frozen days", plant, transfers, index, added)


def constrain(plant: Plant, plan: LinearPlan) -> None:
    """The locked and frozen rows themselves are part of `plan` from the start."""
    frozen = np.arange(plant.days) < plant.frozen_days
    plan.forbid("Frozen days", plan.added_batches, frozen)
    plan.forbid("Frozen days", plan.added_shipped, frozen)


def _order_keys(orders: Orders) -> list[list[float]]:
    return np.column_stack([orders.offer, orders.day, orders.warehouse, orders.batches]).tolist()


def _transfer_keys(rows: Transfers) -> list[list[float]]:
    return np.column_stack([rows.material, rows.warehouse, rows.day, rows.quantity]).tolist()


def _unmatched(rows: list[list[float]], others: list[list[float]]) -> Iterator[int]:
    spare = Counter(map(tuple, others))
    for index, row in enumerate(map(tuple, rows)):
        spare[row] -= 1
        if spare[row] < 0:
            yield index
