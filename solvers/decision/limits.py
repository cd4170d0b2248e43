"""Plans around the planner's limits: those that nearly keep them, and those found before them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solvers.core.archive import Archive
from solvers.core.front import Front, Status
from solvers.core.lazy import Lazy
from solvers.core.objective import Limit, Objective, inside, limit_box, minimised
from solvers.core.run import MOST_PLANS
from solvers.decision.picking import spreads

MAX_NEAR_MISSES = 3
_is_nondominated = Lazy("moocore:is_nondominated")


@dataclass(frozen=True)
class LimitRelaxation:
    """How far the limit on one axis must give way to let a plan in."""

    axis: int
    limit: Limit
    """The limit as it would have to be to let the plan in."""
    by: float
    """Positive where the upper end rises, and negative where the lower end falls."""


@dataclass(frozen=True)
class NearMiss:
    row: int
    relaxations: tuple[LimitRelaxation, ...]
    """All that it takes to let this plan in."""


def within_limits(
    objectives: Sequence[Objective], values: np.ndarray, limits: Sequence[Limit]
) -> np.ndarray:
    """Marks the rows of `values` that keep every limit. A missing value fails only its own axis."""
    return np.asarray(_keeps(values, *limit_box(objectives, limits)).all(axis=1))


def _keeps(values: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """[plan, axis]: marks the values that are inside their limit, or have none."""
    return np.asarray(((values >= low) & (values <= high)) | (np.isinf(low) & np.isinf(high)))


def near_misses(
    objectives: Sequence[Objective], values: np.ndarray, limits: Sequence[Limit]
) -> list[NearMiss]:
    """The rows of `values` [plan, axis] that miss the fewest limits, and those by the least.

    Where different limits could give way, each is offered before any is offered twice.
    """
    low, high = limit_box(objectives, limits)
    # No easing of a limit lets in a plan whose value there is missing or infinite.
    is_lost = ~np.isfinite(values) & ~_keeps(values, low, high)
    if not len(possible := np.flatnonzero(~is_lost.any(axis=1))):
        return []
    values = np.where(np.isfinite(values), values, np.clip(0.0, low, high))[possible]
    miss = np.maximum(values - high, 0) - np.maximum(low - values, 0)
    is_missed = miss != 0
    count = is_missed.sum(axis=1)
    order = np.lexsort([(np.abs(miss) / spreads(values)).sum(axis=1), count])
    fewest = order[count[order] == count.min()]
    firsts = np.sort(np.unique(is_missed[fewest], axis=0, return_index=True)[1])
    rows = list(dict.fromkeys([*fewest[firsts].tolist(), *order[:MAX_NEAR_MISSES].tolist()]))

    def relaxations(row: int) -> Iterator[LimitRelaxation]:
        """Yield each limit that this plan misses, widened just enough to let it in."""
        for axis in np.flatnonzero(is_missed[row]).tolist():
            value = values[row, axis]
            ends = float(min(low[axis], value)), float(max(high[axis], value))
            yield LimitRelaxation(axis, Limit(objectives[axis].key, *ends), float(miss[row, axis]))

    return [NearMiss(int(possible[row]), tuple(relaxations(row))) for row in rows[:MAX_NEAR_MISSES]]


def merge_fronts(earlier: Front, focused: Front) -> Front:
    """The front of a search inside limits, plus the non-dominated earlier plans outside them."""
    objectives = focused.objectives
    outside = np.flatnonzero(~inside(objectives, earlier.values, focused.options.limits))
    if len(outside) and focused.plans:
        costs = minimised(objectives, np.vstack([earlier.values[outside], focused.values]))
        unbeaten = _is_nondominated(costs, keep_weakly=True)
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
