"""Which plans matter to a planner, and which of them to recommend."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from solvers.core.objective import Limit, limit_box
from solvers.core.plan import Plan
from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.margin import AS_GOOD
from solvers.models.replenishment.objectives import SHORTAGE, TOTAL, objectives


def worth_showing(plant: Plant, values: np.ndarray, limits: Sequence[Limit]) -> np.ndarray:
    """`values` are all inside the limits, so the tolerance counts from the least cost there."""
    wanted = np.ones(len(values), dtype=bool)
    if not plant.avoidable_shortage:
        wanted = values[:, SHORTAGE] <= values[:, SHORTAGE].min() * (1 + 1e-9)
    if np.isinf(limit_box(objectives(""), limits)[1][TOTAL]):
        wanted &= values[:, TOTAL] <= values[wanted, TOTAL].min() * (1 + plant.cost_tolerance)
    return wanted


def recommended(plans: Sequence[Plan]) -> int:
    """The least total cost, or a plan as good that changes the current one less."""
    totals = np.array([plan.values[TOTAL] for plan in plans])
    changes = np.array([plan.evaluation.nervousness for plan in plans])
    changes[totals > totals.min() * (1 + AS_GOOD.share)] = np.inf
    return int(np.lexsort([totals, changes])[0])
