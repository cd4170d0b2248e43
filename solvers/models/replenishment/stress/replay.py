"""Carries out a plan's transfers against other deliveries and needs, for many runs at once."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.models.replenishment.data import MAIN, Plant
from solvers.models.replenishment.schedule import Orders
from solvers.models.replenishment.stock import Stock


@dataclass(frozen=True, eq=False)
class Replay:
    """Both are [run, material, warehouse, day]."""

    usable: np.ndarray
    shipped: np.ndarray


def replay(
    plant: Plant, planned: Stock, orders: Orders, arrivals: np.ndarray, requirements: np.ndarray
) -> Replay:
    """`arrivals` is [run, order] and `requirements` is [run, material, day].

    A transfer ships what is there, and the rest follows on the first day that trucks run. Where
    the plan itself ships ahead of stock or on a closed day, the replay may do as much.
    """
    wait = plant.materials.release_days[plant.offers.material[orders.offer]]
    usable = delivered(plant, orders, arrivals + wait)
    shipped = np.zeros_like(usable)
    asked, ahead = planned.shipped.T, np.maximum(-planned.usable, 0).T
    may_ship = plant.calendar.trucks_run.T[:, :, None] | (asked > 0)
    noise, perishing = plant.tolerance, _Perishing(plant, len(arrivals))
    stock, waiting = np.zeros(usable.shape[1:]), np.zeros(usable.shape[1:])
    for day in range(plant.days):
        before, stock, need = stock, usable[day], requirements[:, :, day]
        stock += before
        stock += plant.lots_released[:, :, day].T[:, None]
        waiting += asked[day][:, None]
        for place in np.flatnonzero(may_ship[day].any(axis=1)).tolist():
            there, wanted = stock[place] + ahead[day, place], waiting[place]
            gone = np.where(there >= wanted - noise, wanted, there * (there > noise))
            shipped[day, place] = gone = gone * may_ship[day, place]
            waiting[place] -= gone
            stock[place] -= gone
            stock[MAIN] += gone
        stock[MAIN] -= need
        perishing.write_off(day, before, shipped[day], need, stock)
    usable[np.abs(usable) <= noise] = 0.0
    return Replay(by_run(usable), by_run(shipped))


def delivered(plant: Plant, orders: Orders, days: np.ndarray) -> np.ndarray:
    """The orders' quantities on their `days` [run, order], as [day, warehouse, run, material]."""
    materials, warehouses, horizon = plant.shape
    shape = (horizon, warehouses, len(days), materials)
    run, order = np.nonzero(days < horizon)
    material = plant.offers.material[orders.offer]
    cells = np.ravel_multi_index(
        (days[run, order], orders.warehouse[order], run, material[order]), shape
    )
    totals = np.bincount(cells, plant.quantity(orders)[order], int(np.prod(shape)))
    return totals.astype(np.float64, copy=False).reshape(shape)


def by_run(by_day: np.ndarray) -> np.ndarray:
    """From the order of `delivered` to that of `Replay`."""
    return by_day.transpose(2, 3, 1, 0)


class _Perishing:
    """The lots that expire inside the horizon, which are used and trucked earliest first."""

    def __init__(self, plant: Plant, runs: int) -> None:
        lots = plant.lots
        dated = np.flatnonzero(lots.usable & (lots.expiry < plant.days))
        dated = dated[np.lexsort([lots.expiry[dated], lots.material[dated]])]
        self._materials, firsts, self._which = np.unique(
            lots.material[dated], return_index=True, return_inverse=True
        )
        self._turn = np.arange(len(dated)) - firsts[self._which]
        self._home, self._quantity = lots.warehouse[dated], lots.quantity[dated]
        self._release, self._expiry = lots.release[dated], lots.expiry[dated]
        turns = self._turn.max(initial=-1) + 1
        self._left = np.zeros((plant.shape[1], runs, len(self._materials), turns))

    def write_off(
        self, day: int, before: np.ndarray, shipped: np.ndarray, need: np.ndarray, stock: np.ndarray
    ) -> None:
        """Follows one day, and takes from `stock` [warehouse, run, material] what expires."""
        if day > self._expiry.max(initial=-1):
            return
        left, materials, new = self._left, self._materials, self._release == day
        left[self._home[new], :, self._which[new], self._turn[new]] += self._quantity[new, None]
        owed = np.maximum(-before[..., materials], 0)
        _draw(left[MAIN + 1 :], owed[MAIN + 1 :])
        left[MAIN] += _draw(left[MAIN + 1 :], shipped[MAIN + 1 :][..., materials]).sum(axis=0)
        _draw(left[MAIN], owed[MAIN] + need[:, materials])
        for lot in np.flatnonzero(self._expiry == day).tolist():
            which, turn = self._which[lot], self._turn[lot]
            stock[:, :, materials[which]] -= left[:, :, which, turn]
            left[:, :, which, turn] = 0.0


def _draw(lots: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Takes along the last axis in its order, and returns what each lot gave."""
    taken = np.clip(wanted[..., None] - (np.cumsum(lots, axis=-1) - lots), 0, lots)
    lots -= taken
    return taken
