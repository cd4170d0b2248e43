"""The transfers that follow when a plan's orders are changed by hand."""

from __future__ import annotations

import numpy as np

from solvers.models.replenishment.problem.lots import Inventory
from solvers.models.replenishment.problem.plan import Orders, Schedule, Transfers
from solvers.models.replenishment.problem.plant import MAIN, Plant
from solvers.models.replenishment.problem.simulate import simulate


def following_transfers(
    plant: Plant, plan: Schedule, orders: Orders, materials: np.ndarray
) -> tuple[np.ndarray, Transfers]:
    """Marks the plan's transfers that stay under other `orders`, and gives the new ones.

    Only those of `materials` move. Each takes no more than is there, and where production would
    wait for stock that lies in a support warehouse, the last truck before then brings it.
    """
    old, own = plan.transfers, np.unique(materials)
    if plant.shape[1] == 1:
        return np.ones(len(old), bool), Transfers.of()
    before, noise = simulate(plant, plan), plant.tolerance[own]
    multiple = plant.tables.transfer_multiple[own]
    step, runs = np.where(multiple > 0, multiple, 1), plant.tables.can_truck.copy()
    runs[MAIN] = False
    truck_days = np.append(np.flatnonzero(runs.any(axis=0)), plant.days)

    def dispatch(day: int, inventory: Inventory) -> np.ndarray:
        shipped, balance = before.shipped[..., day].copy(), inventory.balance[own]
        there = balance + before.short[own, :, day]
        loads = shipped[own]
        loads = np.where(there >= loads - noise[:, None], loads, there * (there > noise[:, None]))
        until = truck_days[np.searchsorted(truck_days, day, "right")]
        drawn = plant.requirement[own, day:until].copy()
        drawn[:, 1:] -= inventory.receipts[own, MAIN, day + 1 : until]
        need = drawn.cumsum(axis=1).max(axis=1) - balance[:, MAIN]
        for source in np.flatnonzero(runs[:, day]).tolist():
            lacking, load = need - loads.sum(axis=1), loads[:, source]
            wanted = load + lacking
            wanted = np.where(multiple > 0, np.ceil((wanted - noise) / step) * step, wanted)
            more = np.minimum(wanted, balance[:, source])
            loads[:, source] = np.where((lacking > noise) & (more > load + noise), more, load)
        shipped[own] = loads
        return shipped

    after = simulate(plant, Schedule(orders, old), dispatch).shipped
    moved = np.abs(after - before.shipped) > plant.tolerance[:, None, None]
    return ~moved[old.material, old.warehouse, old.day], Transfers.from_array(after * moved)
