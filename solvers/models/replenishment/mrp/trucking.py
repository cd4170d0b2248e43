"""Plain MRP's transfers for one material: what production lacks, on the last day possible."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from solvers.core.plan import round_significant
from solvers.models.replenishment.data import MAIN, NEVER, Plant
from solvers.models.replenishment.shelf import ANY_LOT, Parcel, Shelf


class Trucker:
    def __init__(
        self, plant: Plant, material: int, released: np.ndarray, fixed: np.ndarray
    ) -> None:
        """[warehouse, day]: all that becomes usable, and the locked and frozen transfers."""
        self.transfers: list[tuple[int, int, float]] = []
        """Warehouse, day and quantity."""
        self.expired = np.zeros(plant.days)
        self._need: list[float] = plant.requirement[material].tolist()
        self._multiple = float(plant.materials.transfer_multiple[material])
        self._noise = float(plant.tolerance[material])
        self._shelves = [Shelf() for _ in released]
        self._receipts = _receipts(plant, material, released)
        self._expiry_days = {lot[0] for day in self._receipts.values() for _, lot, _ in day}
        self._fixed: dict[int, dict[int, float]] = defaultdict(dict)
        for warehouse, day in np.argwhere(fixed).tolist():
            self._fixed[day][warehouse] = float(fixed[warehouse, day])
        # What must stay at each day's close, for the fixed transfers still to come.
        taken = np.cumsum(fixed - released, axis=1)
        self._reserved = (np.maximum.accumulate(taken[:, ::-1], axis=1)[:, ::-1] - taken).tolist()

    def run(self, sources: Sequence[int], next_truck: Sequence[Sequence[int]]) -> None:
        """`sources` are the support warehouses, the preferred one first."""
        shelves, days = self._shelves, len(self._need)
        main, dated = shelves[MAIN], bool(self._expiry_days - {NEVER})
        for day in range(days):
            for warehouse, parcel, quantity in self._receipts.get(day, ()):
                shelves[warehouse].put(parcel, quantity)
            for warehouse, quantity in self._fixed.get(day, {}).items():
                shelves[warehouse].draw(quantity, main)
            ready = [k for k in sources if shelves[k].lots and next_truck[k][day] == day]
            if dated:
                ready.sort(key=lambda k: min(shelves[k].lots)[0])
            for warehouse in ready:
                lacking = self._lacking(day, min(next_truck[warehouse][day + 1], days))
                if lacking > self._noise:
                    self._ship(warehouse, day, lacking)
            if self._need[day] or main.owed:
                main.draw(self._need[day])
            if day in self._expiry_days:
                for shelf in shelves:
                    shelf.draw(0)
                    self.expired[day] += shelf.write_off(day)

    def _lacking(self, today: int, until: int) -> float:
        """The most that production would lack before the day `until`, when the next truck runs."""
        main = self._shelves[MAIN]
        if until == today + 1:
            return self._need[today] - main.balance
        main, worst = main.copy(), 0.0
        for day in range(today, until):
            if day > today:
                for warehouse, parcel, quantity in self._receipts.get(day, ()):
                    if warehouse == MAIN:
                        main.put(parcel, quantity)
                main.put(ANY_LOT, sum(self._fixed.get(day, {}).values()))
            main.draw(self._need[day])
            worst = max(worst, main.owed)
            main.write_off(day)
        return worst

    def _ship(self, warehouse: int, day: int, quantity: float) -> None:
        shelf, multiple, noise = self._shelves[warehouse], self._multiple, self._noise
        reserved = self._reserved[warehouse][day]
        free = shelf.balance - reserved
        if multiple:
            loaded = self._fixed.get(day, {}).get(warehouse, 0.0)
            quantity = math.ceil((loaded + quantity - noise) / multiple) * multiple - loaded
            if reserved > noise:
                free = math.floor((loaded + free + noise) / multiple) * multiple - loaded
        quantity = round_significant(min(quantity, free))
        if quantity > noise:
            shelf.draw(quantity, self._shelves[MAIN])
            self.transfers.append((warehouse, day, quantity))


def _receipts(
    plant: Plant, material: int, released: np.ndarray
) -> dict[int, list[tuple[int, Parcel, float]]]:
    """By day: the warehouse, the lot and the quantity."""
    lots, undated = plant.lots, released.copy()
    receipts = defaultdict(list)
    dated = (lots.material == material) & lots.usable & (lots.expiry < NEVER)
    for lot in np.flatnonzero(dated & (lots.release < plant.days)).tolist():
        warehouse, day = int(lots.warehouse[lot]), int(lots.release[lot])
        receipts[day].append((warehouse, (int(lots.expiry[lot]), lot), float(lots.quantity[lot])))
        undated[warehouse, day] -= lots.quantity[lot]
    for warehouse, day in np.argwhere(undated > plant.tolerance[material]).tolist():
        receipts[day].append((warehouse, ANY_LOT, float(undated[warehouse, day])))
    return receipts
