"""Each material's stock as far as the workbook has requirements, as if the warehouses were one."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.models.replenishment.problem.leftover import BUFFER_DEVIATIONS
from solvers.models.replenishment.problem.lots import Deliveries, Inventory
from solvers.models.replenishment.problem.plan import Orders, needs_ahead, spread
from solvers.models.replenishment.problem.plant import MAIN, Plant

MOST_LATER_DAYS = 400
"""A requirement that is later still counts on the last of them."""


class Outlook:
    """Arrays are [material, day], with stock, open orders and the given orders all on time."""

    def __init__(self, plant: Plant, orders: Orders) -> None:
        needs, materials = plant.needs, plant.shape[0]
        later = needs[needs.day >= plant.days]
        more = min(int(later.day.max(initial=plant.days - 1)) + 1 - plant.days, MOST_LATER_DAYS)
        cells = later.material, np.minimum(later.day - plant.days, more - 1)
        needed = np.hstack([plant.requirement, spread((materials, more), cells, later.quantity)])
        self.day = np.arange(needed.shape[1])
        self.deliveries = came = Deliveries.of(plant, orders)
        self.buffer = _ample_buffer(plant, needed)

        pooled = replace(came, warehouse=np.full_like(came.warehouse, MAIN))
        stock = Inventory(pooled, (materials, 1, len(self.day)))
        self.level = np.empty(needed.shape)
        """Usable closing stock, less the backlog."""
        for day, need in enumerate(needed.T):
            stock.receive(day)
            stock.consume(need)
            stock.write_off(day)
            self.level[:, day] = stock.balance[:, MAIN]
        self._lost = stock.remainders()[:, MAIN]

    def part_of_level(self, delivery: int | np.ndarray) -> np.ndarray:
        """[..., day]: what a delivery adds to its material's level, until its rest expires."""
        came, at = self.deliveries, (delivery, None)
        gives = came.quantity[at] * (self.day >= came.release[at])
        if self._lost[at].any():
            gives = gives - self._lost[at] * (self.day >= came.expiry[at])
        return np.asarray(gives)


def _ample_buffer(plant: Plant, needed: np.ndarray) -> np.ndarray:
    """Safety stock, and under rolling planning the most that a plan would hold against use that is
    higher and deliveries that are later."""
    buffer, for_delays = plant.tables.safety_stock, np.zeros(needed.shape)
    if rolling := plant.rolling:
        for_use = rolling.extra_use + BUFFER_DEVIATIONS * np.sqrt(rolling.use_variance)
        buffer = buffer + np.maximum(for_use, 0)
        late, offers = np.zeros(len(needed)), plant.offers
        rare = plant.lateness.at(np.arange(len(offers.material)), BUFFER_DEVIATIONS)
        np.maximum.at(late, offers.material, rare * offers.approved)
        for_delays = needs_ahead(needed, np.ceil(late)[:, None])
    return np.asarray(
        np.pad(buffer, ((0, 0), (0, needed.shape[1] - plant.days)), "edge") + for_delays
    )
