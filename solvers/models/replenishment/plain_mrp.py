"""What a simple MRP run would do: the line to compare with, and a start for the search.

It takes each material on its own, so it does not see space or truck limits and may break them.
"""

from __future__ import annotations

from collections import Counter
from weakref import WeakKeyDictionary

import numpy as np

from solvers.models.replenishment.data import MAIN, Plant
from solvers.models.replenishment.mrp.buying import Buyer, routes
from solvers.models.replenishment.mrp.trucking import Trucker
from solvers.models.replenishment.reach import next_truck
from solvers.models.replenishment.schedule import Orders, Schedule, Transfers, spread

PLAIN_MRP = "Plain MRP"
MOST_PASSES = 4
"""What expires depends a little on what is bought, so the two are worked out in turn."""

_made: WeakKeyDictionary[Plant, Schedule] = WeakKeyDictionary()


def plain_mrp(plant: Plant) -> Schedule:
    """It holds `Plant.fixed` row for row, and then its own rows."""
    if plant not in _made:
        _made[plant] = plant.fixed + _Run(plant).schedule()
    return _made[plant]


class _Run:
    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        orders, warehouses = plant.fixed.orders, plant.warehouses
        material, quantity = plant.offers.material[orders.offer], plant.quantity(orders)
        self._released = plant.lots_released + spread(
            plant.shape, material, orders.warehouse, plant.release(orders), quantity
        )
        self._fixed_transfers = plant.fixed.transfers.as_array(plant.shape)
        self._fixed_batches: Counter[tuple[int, int]] = Counter()
        for offer, day, batches in np.c_[orders.offer, orders.day, orders.batches].tolist():
            self._fixed_batches[offer, day] += batches
        self._next_truck = next_truck(plant).tolist()
        self._sources = sorted(
            range(MAIN + 1, plant.shape[1]),
            key=lambda k: (warehouses.truck_cost[k], warehouses.holding_cost[k]),
        )

    def schedule(self) -> Schedule:
        orders, transfers = [], []
        for material in range(self._plant.shape[0]):
            buyer, trucker = self._plan(material)
            orders += [(*slot, batches) for slot, batches in buyer.orders.items()]
            transfers += [(material, *row) for row in trucker.transfers]
        return Schedule(
            Orders.of(*zip(*orders, strict=True)), Transfers.of(*zip(*transfers, strict=True))
        )

    def _plan(self, material: int) -> tuple[Buyer, Trucker]:
        plant, fixed = self._plant, self._fixed_transfers[material]
        choices = routes(plant, material, [MAIN, *self._sources])
        expired = np.zeros(plant.days)
        for _ in range(MOST_PASSES):
            buyer = Buyer(plant, material, self._fixed_batches)
            # A locked transfer is a requirement on the warehouse that it leaves.
            for warehouse in np.flatnonzero(fixed.any(axis=1)).tolist():
                gap = np.cumsum(fixed[warehouse] - self._released[material, warehouse])
                buyer.cover(gap, [route for route in choices if route.warehouse == warehouse])
            supply = self._with_orders(material, buyer).sum(axis=0)
            gap = np.cumsum(plant.requirement[material] + expired - supply)
            buyer.cover(gap + plant.safety_stock[material], choices)

            trucker = Trucker(plant, material, self._with_orders(material, buyer), fixed)
            trucker.run(self._sources, self._next_truck)
            if np.abs(trucker.expired - expired).max() <= plant.tolerance[material]:
                break
            expired = trucker.expired
        return buyer, trucker

    def _with_orders(self, material: int, buyer: Buyer) -> np.ndarray:
        """[warehouse, day]: what becomes usable."""
        plant, released = self._plant, self._released[material].copy()
        if buyer.orders:
            offer, day, warehouse = zip(*buyer.orders, strict=True)
            orders = Orders.of(offer, day, warehouse, list(buyer.orders.values()))
            np.add.at(released, (orders.warehouse, plant.release(orders)), plant.quantity(orders))
        return released
