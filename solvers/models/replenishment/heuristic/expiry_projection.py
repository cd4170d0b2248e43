"""What the search expects of lots that expire, so that it buys and trucks for them beforehand.

Each such material has three projections to choose from: use every lot that can be used in time;
leave those in support warehouses to expire, where a truck costs more than they are worth; or truck
out even the part that will expire, where it is in the way of newer stock.
"""

from __future__ import annotations

import numpy as np

from solvers.models.replenishment.heuristic.arrays import EXPIRY_PROJECTION
from solvers.models.replenishment.problem.plant import MAIN

PROJECTIONS = USE_LOTS, STRAND_LOTS, CLEAR_LOTS = range(3)


def project_expiry(
    lots: np.ndarray, supply: np.ndarray, need: np.ndarray, reach: np.ndarray, kind: int
) -> np.ndarray:
    """EXPIRY_PROJECTION records [warehouse, day] for a material's `lots`, in order of expiry.

    `supply` [warehouse, day] is its other supply, and `reach` [warehouse, day] the day on which
    what is released there and then can be in the main warehouse. The fields are `inflow`, what can
    be planned on; `idle`, stock that only takes space; `due`, what must have left the warehouse
    by then; and `ready`, when a delivery gets past an older lot that trucks would take first.
    """
    warehouses, days = supply.shape
    plan = np.zeros((warehouses, days), EXPIRY_PROJECTION)
    if kind == STRAND_LOTS:
        reach = np.where(np.arange(warehouses)[:, None] == MAIN, reach, days)
    useful = _usable_in_time(lots, need, reach)
    ready = np.tile(np.arange(days), (warehouses, 1))
    inflow = np.zeros((warehouses, days + 1))

    def release(home: int, day: int, quantity: float) -> None:
        inflow[home, ready[home, day]] += quantity
        plan["idle"][home, day : ready[home, day]] += quantity

    for lot, used in zip(lots, useful, strict=True):
        home, first, last = lot["home"], lot["release"], lot["expiry"]
        release(home, first, used)
        if kind == CLEAR_LOTS and reach[home, first] <= last:
            release(home, first, lot["quantity"] - used)
            inflow[MAIN, last] -= lot["quantity"] - used
        elif used < lot["quantity"] * (1 - 1e-9):
            plan["idle"][home, first:last] += lot["quantity"] - used
            if home != MAIN:
                ready[home, (first <= ready[home]) & (ready[home] <= last)] = last + 1
    for home, day in zip(*np.nonzero(supply), strict=True):
        release(home, day, supply[home, day])

    # Each lot serves the latest needs that it can, which leaves the trucks the most freedom.
    open_need = need.copy()
    for lot, used in zip(lots[::-1], useful[::-1], strict=True):
        if lot["expiry"] < days:
            window = open_need[lot["expiry"] :: -1]
            served = np.diff(np.minimum(np.cumsum(window), used), prepend=0.0)
            window -= served
            if lot["home"] != MAIN:
                due = np.zeros(days)
                due[: len(served)] = served[::-1]
                late = np.maximum(np.arange(days), reach[lot["home"], lot["release"]])
                plan["due"][lot["home"]] += np.cumsum(np.bincount(late, due, days + 1))[:days]
    plan["inflow"], plan["ready"] = inflow[:, :days], ready
    return plan


def _usable_in_time(lots: np.ndarray, need: np.ndarray, reach: np.ndarray) -> np.ndarray:
    """How much of each lot is used when the oldest goes first: all, if it outlasts the plan."""
    days, open_need = len(need), need.copy()
    useful = lots["quantity"].copy()
    for index, lot in enumerate(lots):
        if lot["expiry"] < days:
            window = open_need[reach[lot["home"], lot["release"]] : lot["expiry"] + 1]
            served = np.diff(np.minimum(np.cumsum(window), lot["quantity"]), prepend=0.0)
            window -= served
            useful[index] = served.sum()
    return useful
