"""Plain MRP's view of a material with a Shelf life: what will expire before it is used."""

from __future__ import annotations

from bisect import insort
from collections import defaultdict

from solvers.models.replenishment.problem.plant import MAIN


class Shelf:
    """One material's lots in all warehouses, moved on a day at a time by `close`.

    It draws as plain MRP's trucks do: on the main warehouse first, and earliest expiry first.
    """

    def __init__(self, needs: list[float]) -> None:
        self._needs, self._day, self._backlog = needs, -1, 0.0
        self._coming: dict[int, list[list[float]]] = defaultdict(list)
        self._lots: list[list[float]] = []
        """Each as whether it needs a truck, its expiry day and what is left, in order of use."""

    def add(self, quantity: float, warehouse: int, usable: int, expiry: int) -> None:
        """Enter a lot that production can draw from day `usable` on."""
        lot = [warehouse != MAIN, expiry, quantity]
        if usable > self._day:
            self._coming[usable].append(lot)
        else:
            insort(self._lots, lot)
            self._serve()

    def close(self, day: int) -> float:
        """Receive and use the day's material, and return what has expired since the last call."""
        self._day = day
        for lot in self._coming.pop(day, ()):
            insort(self._lots, lot)
        stale = self._write_off(day - 1)
        self._backlog += self._needs[day]
        self._serve()
        return stale + self._write_off(day)

    def _serve(self) -> None:
        for lot in self._lots:
            taken = min(lot[2], self._backlog)
            lot[2] -= taken
            self._backlog -= taken

    def _write_off(self, day: int) -> float:
        lost = sum(left for _, expiry, left in self._lots if expiry <= day)
        self._lots = [lot for lot in self._lots if lot[1] > day and lot[2] > 0]
        return lost
