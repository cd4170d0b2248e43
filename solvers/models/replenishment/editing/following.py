"""The transfers that follow when a plan's orders are changed by hand."""

from __future__ import annotations

import numpy as np

from solvers.models.replenishment.parts.partition import part_with
from solvers.models.replenishment.parts.slicing import plant_of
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
    stays, part = np.ones(len(plan.transfers), bool), part_with(plant, materials)
    if plant.shape[1] == 1:
        return stays, Transfers.of()
    old, changed = (
        part.to_local(part.select(each)) for each in (plan, Schedule(orders, Transfers.of()))
    )
    is_own = np.isin(plan.transfers.material, part.materials)
    stays[is_own], new = _following(plant_of(plant, part), old, changed.orders)
    return stays, part.to_whole(Schedule(Orders.of(), new)).transfers


def _following(plant: Plant, plan: Schedule, orders: Orders) -> tuple[np.ndarray, Transfers]:
    """The same for all materials of a plant."""
    old, before, noise = plan.transfers, simulate(plant, plan), plant.tolerance
    multiple = plant.tables.transfer_multiple
    step, runs = np.where(multiple > 0, multiple, 1), plant.tables.can_truck.copy()
    runs[MAIN] = False
    truck_days = np.append(np.flatnonzero(runs.any(axis=0)), plant.days)

    def dispatch(day: int, inventory: Inventory) -> np.ndarray:
        loads, balance = before.shipped[..., day], inventory.balance
        there = balance + before.short[..., day]
        loads = np.where(there >= loads - noise[:, None], loads, there * (there > noise[:, None]))
        until = truck_days[np.searchsorted(truck_days, day, "right")]
        drawn = plant.requirement[:, day:until].copy()
        drawn[:, 1:] -= inventory.receipts[:, MAIN, day + 1 : until]
        need = drawn.cumsum(axis=1).max(axis=1) - balance[:, MAIN]
        for source in np.flatnonzero(runs[:, day]).tolist():
            lacking, load = need - loads.sum(axis=1), loads[:, source]
            wanted = load + lacking
            wanted = np.where(multiple > 0, np.ceil((wanted - noise) / step) * step, wanted)
            more = np.minimum(wanted, balance[:, source])
            loads[:, source] = np.where((lacking > noise) & (more > load + noise), more, load)
        return loads

    after = simulate(plant, Schedule(orders, old), dispatch).shipped
    moved = np.abs(after - before.shipped) > plant.tolerance[:, None, None]
    return ~moved[old.material, old.warehouse, old.day], Transfers.from_array(after * moved)
