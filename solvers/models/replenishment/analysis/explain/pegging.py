"""Which needs draw on one order."""

from __future__ import annotations

import numpy as np

from solvers.models.replenishment.analysis.report.view import SimulatedPlan
from solvers.models.replenishment.problem.lots import Inventory
from solvers.models.replenishment.problem.plant import NEVER
from solvers.models.replenishment.problem.simulate import simulate


def served_by(plan: SimulatedPlan, order: int) -> tuple[np.ndarray, np.ndarray]:
    """The entries of `Needs` that take from one order, and how much each takes.

    Needs past the horizon are among them.
    """
    plant, needs = plan.plant, plan.plant.needs
    lot = len(plant.lots.quantity) + order
    material = plan.stock.deliveries.material[lot]
    entries = np.flatnonzero((needs.material == material) & (needs.day >= 0))
    entries = entries[np.lexsort([needs.production_row[entries], needs.day[entries]])]
    if plan.stock.deliveries.expiry[lot] < NEVER:
        before, quantity = _draws_by_expiry(plan, lot, entries)
    else:
        before, quantity = _draw_by_release(plan, lot)
    covered = np.clip(np.cumsum(needs.quantity[entries])[:, None] - before, 0, quantity)
    taken = np.diff(covered.sum(axis=1), prepend=0.0)
    real = taken > plant.tolerance[material]
    return entries[real], taken[real]


def _draw_by_release(plan: SimulatedPlan, lot: int) -> tuple[np.ndarray, np.ndarray]:
    """First in, first out: how much of the needs is met before the delivery, and how much by it."""
    lots, supplies = plan.plant.lots, plan.stock.deliveries
    quantity = supplies.quantity.copy()
    quantity[: len(lots.quantity)] = (lots.quantity - plan.lost) * lots.usable
    queue = np.flatnonzero(supplies.material == supplies.material[lot])
    queue = queue[np.argsort(supplies.release[queue], kind="stable")]
    return quantity[queue[: queue.tolist().index(lot)]].sum(keepdims=True), quantity[[lot]]


def _draws_by_expiry(
    plan: SimulatedPlan, lot: int, entries: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The same two figures for each day on which the simulator draws on a delivery that expires,
    and then for what it can serve after the last day."""
    plant, came, needs = plan.plant, plan.stock.deliveries, plan.plant.needs
    material, left = came.material[lot], []

    def watch(day: int, inventory: Inventory) -> np.ndarray:
        waiting = came.quantity[lot] * (day < came.release[lot])
        left.append(waiting + inventory.remainders()[lot].sum())
        return plan.stock.shipped[..., day]

    simulate(plant, plan.schedule, watch)
    at_end = np.where(came.release < plant.days, plan.stock.remainders.sum(axis=1), came.quantity)
    met = np.append(0, np.cumsum(plant.requirement[material]) - plan.backlog[material])

    older = (came.material == material) & (came.expiry >= plant.days) & (came.release < NEVER)
    is_ahead = np.arange(len(older)) < lot
    older &= np.where(is_ahead, came.expiry <= came.expiry[lot], came.expiry < came.expiry[lot])
    before = met[-1] + at_end[older].sum()
    in_time = needs.quantity[entries[needs.day[entries] <= came.expiry[lot]]].sum()
    later = np.clip(in_time - before, 0, at_end[lot]) * (came.expiry[lot] >= plant.days)
    return np.append(met[:-1], before), np.append(-np.diff([*left, at_end[lot]]), later).clip(0)
