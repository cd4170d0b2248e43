"""Plain MRP's transfers: what production lacks, on the last day possible."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.lots import Inventory
from solvers.models.replenishment.problem.plant import MAIN, Plant


class JustInTimeDispatcher:
    """A dispatcher for one simulation. It keeps the fixed transfers, and the stock for them."""

    def __init__(self, plant: Plant, sources: Sequence[int], released: np.ndarray) -> None:
        """`sources` are the support warehouses, the preferred one first. `released` is all that
        becomes usable, as [material, warehouse, day]."""
        self._plant, self._sources = plant, np.array(sources, int)
        self._fixed = plant.fixed.transfers.as_array(plant.shape)
        self._next_truck = np.minimum(timing.next_truck(timing.truck_days(plant)), plant.days)
        taken = np.cumsum(self._fixed - released, axis=2)
        self._reserved = np.maximum.accumulate(taken[..., ::-1], axis=2)[..., ::-1] - taken
        """What must stay at each day's close, for the fixed transfers still to come."""

    def __call__(self, day: int, inventory: Inventory) -> np.ndarray:
        """The day's transfers. Each material draws first where its earliest expiry lies."""
        plant, shipped = self._plant, self._fixed[..., day].copy()
        sources = self._sources[self._next_truck[self._sources, day] == day]
        if not len(sources):
            return shipped
        stock, each = inventory.copy(), np.arange(len(shipped))
        stock.ship(shipped)
        expiries = stock.next_expiry(plant.tolerance)[:, sources]
        last_day = self._next_truck[sources, day + 1].max() - 1
        for source in sources[np.argsort(expiries, axis=1, kind="stable")].T:
            lacking = self._lacking(stock, day, last_day)
            lacking = lacking[self._next_truck[source, day + 1] - 1 - day, each]
            if (lacking <= plant.tolerance).all() and last_day == day:
                break
            more = np.zeros_like(shipped)
            more[each, source] = self._load(stock, (each, source, day), lacking)
            stock.ship(more)
            shipped += more
        return shipped

    def _lacking(self, stock: Inventory, today: int, last_day: int) -> np.ndarray:
        """[days ahead, material]: the most that production would lack by then with no new truck."""
        need = self._plant.requirement
        lacking = [need[:, today] - stock.balance[:, MAIN]]
        if last_day > today:
            stock = stock.copy()
            stock.consume(need[:, today])
        for day in range(today + 1, last_day + 1):
            stock.write_off(day - 1)
            stock.receive(day)
            stock.ship(self._fixed[..., day])
            stock.consume(need[:, day])
            lacking.append(np.maximum(lacking[-1], -stock.balance[:, MAIN]))
        return np.array(lacking)

    def _load(
        self, stock: Inventory, cell: tuple[np.ndarray, np.ndarray, int], lacking: np.ndarray
    ) -> np.ndarray:
        """[material]: what to ship from each one's `cell`: whole drums, as far as stock is free."""
        multiple, noise = self._plant.tables.transfer_multiple, self._plant.tolerance
        reserved, loaded = self._reserved[cell], self._fixed[cell]
        free, drum = stock.balance[cell[:2]] - reserved, np.where(multiple > 0, multiple, 1)
        wanted = np.ceil((loaded + lacking - noise) / drum) * drum - loaded
        whole = np.floor((loaded + free + noise) / drum) * drum - loaded
        free = np.where((multiple > 0) & (reserved > noise), whole, free)
        quantity = np.minimum(np.where(multiple > 0, wanted, lacking), free)
        return np.where((lacking > noise) & (quantity > noise), quantity, 0.0)
