"""Scores a whole generation of plans at once. This only steers: the evaluator judges."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array

from solvers.models.replenishment.data import MAIN, Plant
from solvers.models.replenishment.rules.expiry import follow_lots
from solvers.models.replenishment.schedule import Orders
from solvers.models.replenishment.stock import count_trucks


class Generation:
    """`batches` is [plan, row of `orders`], and quantities are [plan, material, warehouse, day]."""

    def __init__(
        self,
        plant: Plant,
        orders: Orders,
        batches: np.ndarray,
        released: np.ndarray,
        shipped: np.ndarray,
    ) -> None:
        self.plant, self.orders, self.batches, self.shipped = plant, orders, batches, shipped
        change = released + plant.lots_released - shipped
        change[:, :, MAIN] += shipped.sum(axis=2) - plant.requirement
        if (plant.lots.expiry < plant.days).any():
            change -= [follow_lots(plant, *each)[0] for each in zip(released, shipped, strict=True)]
        usable = np.cumsum(change, axis=3)
        usable[np.abs(usable) <= plant.tolerance[:, None, None]] = 0.0
        self._on_hand, self._short = np.maximum(usable, 0), np.maximum(-usable, 0)

        stored, per_unit = self._on_hand + plant.lots_held, plant.materials.space
        if plant.materials.release_days.any():
            arrived = by_material(plant, orders, batches, plant.arrival(orders))
            stored += np.cumsum(arrived - released, axis=3)
        self._space = np.einsum("m,pmkt->pkt", per_unit, stored)
        self._trucks = count_trucks(plant, shipped, np.einsum("m,pmkt->pkt", per_unit, shipped))
        occasions, which = np.unique(orders.offer * plant.days + orders.day, return_inverse=True)
        self._offer, self._together = (
            occasions // plant.days,
            sum_by(which, batches, len(occasions)),
        )

    def costs(self) -> np.ndarray:
        """[plan, axis]: the six costs and their total."""
        plant, offers, warehouses = self.plant, self.plant.offers, self.plant.warehouses
        penalty = plant.materials.shortage_penalty
        missing = np.einsum("m,pmkt->pk", penalty, self._short)
        below = np.maximum(plant.safety_stock - self._on_hand.sum(axis=2), 0).sum(axis=2)
        overflow = np.maximum(self._space - warehouses.capacity[:, None], 0)
        costs = [
            self._together @ offers.batch_price[self._offer]
            + (self._together > 0) @ offers.order_cost[self._offer],
            self._space.sum(axis=2) @ warehouses.holding_cost,
            self._trucks.sum(axis=2) @ warehouses.truck_cost,
            missing[:, MAIN],
            overflow.sum(axis=2) @ warehouses.overflow_cost,
            missing[:, MAIN + 1 :] @ warehouses.shortage_factor[MAIN + 1 :]
            + plant.safety_factor * (below @ penalty),
        ]
        return np.column_stack([*costs, sum(costs)])

    def violation(self) -> np.ndarray:
        """[plan]: 0 where it keeps the rules that trimming cannot ensure."""
        plant = self.plant
        too_full = np.maximum(self._space - plant.space_limit * (1 + 1e-9), 0)
        too_many = np.maximum(self._trucks - plant.warehouses.most_trucks[:, None], 0)
        lacking = self._short[:, :, MAIN + 1 :].sum(axis=(1, 2, 3)) * (not plant.ship_ahead)
        too_few = (self._together > 0) & (
            self._together < plant.offers.minimum_batches[self._offer]
        )
        return (too_full + too_many).sum(axis=(1, 2)) + lacking + too_few.sum(axis=1)


def by_material(plant: Plant, orders: Orders, batches: np.ndarray, day: np.ndarray) -> np.ndarray:
    """[plan, material, warehouse, day]: what the batches bring, each row on its `day`."""
    offers, last = plant.offers, plant.days - 1
    cells = (offers.material[orders.offer], orders.warehouse, np.minimum(day, last))
    quantity = batches * (offers.batch_size[orders.offer] * (day <= last))
    totals = sum_by(np.ravel_multi_index(cells, plant.shape), quantity, int(np.prod(plant.shape)))
    return totals.reshape(len(batches), *plant.shape)


def sum_by(group: np.ndarray, amounts: np.ndarray, groups: int) -> np.ndarray:
    """[plan, group], from `amounts` [plan, row] and each row's group."""
    rows = len(group)
    return amounts @ csr_array((np.ones(rows), (np.arange(rows), group)), shape=(rows, groups))
