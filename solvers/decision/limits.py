"""What to do about limits that no plan keeps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from solvers.core.archive import Archive
from solvers.core.front import Front, Status
from solvers.core.objective import Limit, Objective, deciding, inside, limit_box, signs
from solvers.core.run import MOST_PLANS
from solvers.decision.picking import spreads

MOST_NEAREST = 3


@dataclass(frozen=True)
class LimitRelaxation:
    axis: int
    limit: Limit
    """As it would have to be."""
    by: float
    """Positive where the upper end rises, and negative where the lower end falls."""


@dataclass(frozen=True)
class NearMiss:
    row: int
    relaxations: tuple[LimitRelaxation, ...]
    """All that it takes to let this plan in."""


def near_misses(
    objectives: Sequence[Objective], values: np.ndarray, limits: Sequence[Limit]
) -> list[NearMiss]:
    """The rows of `values` [plan, axis] that miss the fewest limits, and those by the least.

    Where different limits could give way, each is offered before any is offered twice.
    """
    if not len(values):
        return []
    low, high = limit_box(objectives, limits)
    miss = np.maximum(values - high, 0) - np.maximum(low - values, 0)
    is_missed = miss != 0
    count = is_missed.sum(axis=1)
    order = np.lexsort([(np.abs(miss) / spreads(values)).sum(axis=1), count])
    fewest = order[count[order] == count.min()]
    firsts = np.sort(np.unique(is_missed[fewest], axis=0, return_index=True)[1])
    rows = list(dict.fromkeys([*fewest[firsts].tolist(), *order[:MOST_NEAREST].tolist()]))

    def easing(row: int, axis: int) -> LimitRelaxation:
        value = values[row, axis]
        ends = float(min(low[axis], value)), float(max(high[axis], value))
        return LimitRelaxation(axis, Limit(objectives[axis].key, *ends), float(miss[row, axis]))

    return [
        NearMiss(row, tuple(easing(row, axis) for axis in np.flatnonzero(is_missed[row]).tolist()))
        for row in rows[:MOST_NEAREST]
    ]


def merge_fronts(earlier: Front, focused: Front) -> Front:
    """The focused search's front, with the earlier plans outside its limits that none beats."""
    import moocore

    objectives = focused.objectives
    outside = np.flatnonzero(~inside(objectives, earlier.values, focused.options.limits))
    if len(outside) and focused.plans:
        costs = np.vstack([earlier.values[outside], focused.values]) * signs(objectives)
        unbeaten = moocore.is_nondominated(costs[:, deciding(objectives)], keep_weakly=True)
        outside = outside[unbeaten[: len(outside)]]
    around = Archive(objectives)
    around.plans, around.values = [earlier.plans[row] for row in outside], earlier.values[outside]
    if len(outside) > MOST_PLANS:
        around.thin(MOST_PLANS)
    plans = tuple(sorted((*around.plans, *focused.plans), key=lambda plan: plan.number))
    status = focused.status
    # Both speak of what is inside the limits, and would now be read as true of the whole front.
    if plans and status in (Status.PROVEN, Status.INFEASIBLE):
        status = Status.PROVEN if earlier.status is Status.PROVEN else Status.SETTLED
    return replace(focused, plans=plans, status=status)
