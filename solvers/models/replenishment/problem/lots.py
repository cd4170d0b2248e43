"""Stock from day to day. Lots are trucked and used earliest expiry first, and then written off.

Arrays may have a first axis more, for several plans or several runs of one plan.
"""

from __future__ import annotations

import copy
from dataclasses import dataclass

import numpy as np

from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.plan import Orders, spread
from solvers.models.replenishment.problem.plant import MAIN, NEVER, Plant

SUPPORT = slice(MAIN + 1, None)


@dataclass(frozen=True, eq=False)
class Deliveries:
    """All that comes into the warehouses. Quantity and the three days may differ by run."""

    material: np.ndarray
    warehouse: np.ndarray
    quantity: np.ndarray
    arrival: np.ndarray
    release: np.ndarray
    """NEVER for a lot that is never usable."""
    expiry: np.ndarray

    @classmethod
    def of(cls, plant: Plant, orders: Orders, arrival: np.ndarray | None = None) -> Deliveries:
        """The plant's lots, and then the orders, which arrive on time unless `arrival` is given."""
        lots = plant.lots
        arrival = timing.arrivals(plant, orders) if arrival is None else arrival
        material, expiry = plant.material_of(orders), np.full(len(orders), NEVER)
        if (plant.materials.shelf_life[material] < NEVER).any():
            expiry = timing.expiry_day(plant.materials, material, arrival)
        return cls(
            _joined(lots.material, material),
            _joined(lots.warehouse, orders.warehouse),
            _joined(lots.quantity, plant.quantity(orders)),
            _joined(lots.arrival, arrival),
            _joined(
                np.where(lots.usable, lots.release, NEVER),
                timing.release_day(plant, orders.offer, arrival),
            ),
            _joined(lots.expiry, expiry),
        )

    def __getitem__(self, chosen: np.ndarray | slice) -> Deliveries:
        return Deliveries(*(column[..., chosen] for column in vars(self).values()))

    def by_day(self, shape: tuple[int, int, int], day: np.ndarray) -> np.ndarray:
        """[..., material, warehouse, day]: the quantities, each on its `day`."""
        return spread(shape, (self.material, self.warehouse, day), self.quantity)

    def awaiting_release(self, plant: Plant) -> np.ndarray | float:
        """[..., material, warehouse, day]: what has arrived and is not yet released, or just 0."""
        if (self.arrival == self.release).all():
            return 0.0
        came, freed = (self.by_day(plant.shape, day) for day in (self.arrival, self.release))
        held = np.cumsum(came - freed, axis=-1)
        return np.where(held > plant.tolerance[:, None, None], held, 0.0)


class Inventory:
    """Usable stock, moved on a day at a time by `receive`, `ship`, `consume` and `write_off`.

    Lots with an expiry date are followed one by one, and with `every_lot` all are. Between equal
    dates, the earlier in `deliveries` goes first.
    """

    def __init__(
        self, deliveries: Deliveries, shape: tuple[int, int, int], every_lot: bool = False
    ) -> None:
        cell = (deliveries.release, deliveries.warehouse, deliveries.material)
        # Held with the days outermost, since it is read one day at a time.
        self.receipts = spread(shape[::-1], cell, deliveries.quantity).swapaxes(-1, -3)
        """[..., material, warehouse, day]"""
        self.balance = np.zeros_like(self.receipts[..., 0])
        """[..., material, warehouse]: negative for a backlog."""
        runs = self.balance.shape[:-2]
        self._final = np.zeros((*runs, len(deliveries.material), shape[1]))

        expiry = np.atleast_2d(deliveries.expiry).mean(axis=0)
        followed = np.flatnonzero((expiry < NEVER) | every_lot)
        order = np.lexsort([expiry[followed], deliveries.material[followed]])
        self._followed, self._lots = followed[order], deliveries[followed[order]]
        self._materials, firsts, self._owner = np.unique(
            self._lots.material, return_index=True, return_inverse=True
        )
        self._turn = np.arange(len(followed)) - firsts[self._owner]
        turns = self._turn.max(initial=-1) + 1
        self._left = np.zeros((*runs, len(self._materials), shape[1], turns))
        """[..., followed material, warehouse, its lots in order of use]"""
        self._queue = None
        """[run, followed material, turn]: each run's own order of use, where that differs."""
        if self._lots.expiry.ndim > 1:
            dates = np.full(self._left[..., MAIN, :].shape, NEVER + 1)
            dates[:, self._owner, self._turn] = self._lots.expiry
            if (np.diff(dates) < 0).any():
                self._queue = np.argsort(dates, kind="stable")
        self._release_days = set(np.unique(self._lots.release).tolist())
        self._expiry_days = set(np.unique(self._lots.expiry).tolist())
        self._in_stock = False
        """Some followed lot may be in stock. Otherwise a day takes far less work."""
        self._live = slice(0, turns if self._queue is not None else 0)
        """The turns outside of which no lot is in stock. Most are used up, or yet to come."""

    def copy(self) -> Inventory:
        """A twin to look ahead with."""
        twin = copy.copy(self)
        twin.balance, twin._left = self.balance.copy(), self._left.copy()
        twin._final = self._final.copy()
        return twin

    def receive(self, day: int) -> None:
        """Add what is released on the day. A warehouse that shipped ahead makes that good first."""
        if day in self._release_days:
            lots, self._in_stock = self._lots, True
            is_due = lots.release == day
            due = np.flatnonzero(np.atleast_2d(is_due).any(axis=0))
            cell = self._owner[due], lots.warehouse[..., due], self._turn[due]
            self._left[(..., *cell)] += lots.quantity[..., due] * is_due[..., due]
            self._narrow_live_turns(self._turn[due])
        if self._in_stock:
            self._owed = np.maximum(-self.balance[..., self._materials, :], 0)
            if day in self._release_days and self._owed[..., SUPPORT].any():
                self._take(self._left[..., SUPPORT, self._live], self._owed[..., SUPPORT])
        self.balance += self.receipts[..., day]

    def _narrow_live_turns(self, received: np.ndarray) -> None:
        """Keep the turns that hold stock, with those just `received`. Queues need them all."""
        if self._queue is None:
            filled = self._left[..., self._live].any(axis=tuple(range(self._left.ndim - 1)))
            turns = np.append(self._live.start + np.flatnonzero(filled), received)
            self._live = slice(turns.min(), turns.max() + 1)

    def ship(self, shipped: np.ndarray) -> None:
        """Truck quantities [..., material, warehouse] to the main warehouse."""
        self.balance -= shipped
        self.balance[..., MAIN] += shipped.sum(axis=-1)
        if self._in_stock and (loaded := shipped[..., self._materials, SUPPORT]).any():
            left = self._left[..., self._live]
            left[..., MAIN, :] += self._take(left[..., SUPPORT, :], loaded).sum(-2)

    def consume(self, need: np.ndarray) -> None:
        """Let production draw its backlog, and then the day's `need` [..., material]."""
        self.balance[..., MAIN] -= need
        if self._in_stock:
            wanted = self._owed[..., MAIN] + need[..., self._materials]
            self._take(self._left[..., MAIN, self._live], wanted)

    def _take(self, lots: np.ndarray, wanted: np.ndarray) -> np.ndarray:
        """As `_draw`, but in each run's own order of use."""
        if self._queue is None:
            return _draw(lots, wanted)
        queue = self._queue if lots.ndim == self._queue.ndim else self._queue[:, :, None]
        taken = np.empty_like(lots)
        np.put_along_axis(taken, queue, _draw(np.take_along_axis(lots, queue, -1), wanted), -1)
        lots -= taken
        return taken

    def write_off(self, day: int) -> np.ndarray | None:
        """Remove what expires on the day, and return it as [..., material, warehouse], if any."""
        if day not in self._expiry_days:
            return None
        expired, due = np.zeros_like(self.balance), self._lots.expiry == day
        lots, left = np.flatnonzero(np.atleast_2d(due).any(axis=0)), self._left.swapaxes(-1, -2)
        owner, turn = self._owner[lots], self._turn[lots]
        gone = left[..., owner, turn, :] * due[..., lots, None]
        self._final[..., self._followed[lots], :] += gone
        np.add.at(np.moveaxis(expired, -2, 0), self._lots.material[lots], np.moveaxis(gone, -2, 0))
        left[..., owner, turn, :] -= gone
        self.balance -= expired
        self._in_stock = self._in_stock and bool(self._left[..., self._live].any())
        return expired

    def remainders(self) -> np.ndarray:
        """[..., delivery, warehouse]: what a followed lot has left, now or when it expired."""
        left = self._final.copy()
        left[..., self._followed, :] += self._left.swapaxes(-1, -2)[..., self._owner, self._turn, :]
        return left

    def next_expiry(self, noise: np.ndarray) -> np.ndarray:
        """[material, warehouse], for one run: the earliest expiry day in stock there, or NEVER."""
        expiry = np.full(self._left.shape[::2], NEVER)
        expiry[self._owner, self._turn] = self._lots.expiry
        there = self._left > noise[self._materials, None, None]
        days = np.full(self.balance.shape, NEVER)
        days[self._materials] = np.where(there, expiry[:, None], NEVER).min(-1, initial=NEVER)
        return days


def _draw(lots: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Take `wanted` from the lots along their last axis in order, and return what each gave."""
    before = lots.cumsum(axis=-1) - lots
    taken = np.minimum(np.maximum(wanted[..., None] - before, 0), lots)
    lots -= taken
    return taken


def _joined(lots: np.ndarray, orders: np.ndarray) -> np.ndarray:
    """One column of `Deliveries`: the lots' values, the same in every run, and then the orders'."""
    return np.concatenate(
        [np.tile(lots, (len(orders), 1)) if orders.ndim > 1 else lots, orders], -1
    )
