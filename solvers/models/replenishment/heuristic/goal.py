"""What one annealing seeks."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.models.replenishment.problem.axes import SERVICE, TOTAL
from solvers.models.replenishment.problem.expectation import need_days
from solvers.models.replenishment.problem.plant import Plant

SHORTAGE_FIRST = 1e4
"""The weight that puts shortage before every other cost."""


@dataclass(frozen=True, eq=False)
class Scalarisation:
    """One goal for the search: the least weighted sum of the axes, inside limits on them."""

    weights: np.ndarray
    low: np.ndarray | float = -np.inf
    high: np.ndarray | float = np.inf
    """All three are [axis]."""
    change_cost: float = 0.0
    """For each order of the current plan that changes."""


def as_minimised(plant: Plant, goal: Scalarisation) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A goal's weights and limits as the kernels count: the total by its parts, and the service
    level as the days that are missed."""
    weights, low, high = (
        np.array(each, float) for each in np.broadcast_arrays(goal.weights, goal.low, goal.high)
    )
    weights += weights[TOTAL] * plant.axes.in_total
    weights[TOTAL] = 0.0
    if plant.rolling:
        days = max(int(need_days(plant).sum()), 1)
        weights[SERVICE] /= -days
        low[SERVICE], high[SERVICE] = (1 - high[SERVICE]) * days, (1 - low[SERVICE]) * days
    return weights, low, high
