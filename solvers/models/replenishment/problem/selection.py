"""Which plans matter to a planner, how much each upsets the current one, and which to recommend."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from solvers.core.objective import Limit, limit_box
from solvers.core.plan import Plan
from solvers.models.replenishment.declarations import INDIFFERENCE
from solvers.models.replenishment.problem.axes import SHORTAGE
from solvers.models.replenishment.problem.plan import Orders
from solvers.models.replenishment.problem.plant import Plant

NEAR_DAYS, LATER_WEIGHT = 7, 0.05
"""Buyers are already acting on the first week. A later order will be planned again anyway."""
CHANGE_SHARE = 0.25
"""A change to an order never has to save more than this share of the total cost per order."""


def change_weights(plant: Plant) -> np.ndarray:
    """[day]: what it counts to change an order that is placed then. Past the horizon, nothing."""
    day = np.arange(plant.days)
    return np.asarray(np.where(day < NEAR_DAYS, 1.0, LATER_WEIGHT) * (day < plant.horizon))


def needless_weights(plant: Plant) -> np.ndarray:
    """[material, day]: what a change counts on top of that, where no news calls for it."""
    weights = np.zeros(plant.requirement.shape)
    if plant.news:
        weights[:, : min(plant.news.steady_days, plant.horizon)] = plant.news.firmness[:, None] - 1
    return weights


def change_cost(total: float, orders: int) -> float:
    """What a change that counts 1 has to save, in a plan of this cost and so many orders."""
    return total * min(INDIFFERENCE.share, CHANGE_SHARE / max(orders, 1))


def nervousness(plant: Plant, orders: Orders) -> tuple[float, float]:
    """The count of offers, dates and warehouses whose batches differ from the current plan's, by
    `change_weights` and by `needless_weights`."""
    if plant.current is None:
        return 0.0, 0.0
    before, both = plant.current.orders, plant.current.orders + orders
    slot = (both.offer.astype(np.int64) * plant.shape[1] + both.warehouse) * plant.days + both.day
    _, first, which = np.unique(slot, return_index=True, return_inverse=True)
    difference = np.bincount(which, np.concatenate([-before.batches, orders.batches]), len(first))
    changed = both[first[difference != 0]]
    needless = needless_weights(plant)[plant.material_of(changed), changed.day].sum()
    return round(float(change_weights(plant)[changed.day].sum()), 9), float(needless)


def worth_showing(plant: Plant, values: np.ndarray, limits: Sequence[Limit]) -> np.ndarray:
    """Marks the plans of `values` [plan, axis] that Avoidable shortage and Cost tolerance allow.

    They are all inside the limits, so the tolerance counts from the least cost there.
    """
    wanted, cost = np.ones(len(values), dtype=bool), plant.axes.headline
    if not plant.avoidable_shortage:
        wanted = values[:, SHORTAGE] <= values[:, SHORTAGE].min() * (1 + 1e-9)
    if not limits or np.isinf(limit_box(plant.objectives(), limits)[1][cost]):
        wanted &= values[:, cost] <= values[wanted, cost].min() * (1 + plant.cost_tolerance)
    return wanted


def recommended(plant: Plant, plans: Sequence[Plan]) -> int:
    """The position of the cheapest plan, or of one as good that changes the current one less."""
    totals = np.array([plan.values[plant.axes.headline] for plan in plans])
    changes = np.array([plan.evaluation.nervousness for plan in plans])
    changes[totals > totals.min() * (1 + INDIFFERENCE.share)] = np.inf
    return int(np.lexsort([totals, changes])[0])
