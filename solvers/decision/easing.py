"""What to do about limits that no plan keeps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.core.objective import Limit, Objective, limit_box
from solvers.decision.scaling import spreads

MOST_NEAREST = 3


@dataclass(frozen=True)
class Easing:
    axis: int
    limit: Limit
    """As it would have to be."""
    by: float
    """Positive where the upper end rises, and negative where the lower end falls."""


@dataclass(frozen=True)
class NearMiss:
    row: int
    easings: tuple[Easing, ...]
    """All that it takes to let this plan in."""


def nearest(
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

    def easing(row: int, axis: int) -> Easing:
        value = values[row, axis]
        ends = float(min(low[axis], value)), float(max(high[axis], value))
        return Easing(axis, Limit(objectives[axis].key, *ends), float(miss[row, axis]))

    return [
        NearMiss(row, tuple(easing(row, axis) for axis in np.flatnonzero(is_missed[row]).tolist()))
        for row in rows[:MOST_NEAREST]
    ]
