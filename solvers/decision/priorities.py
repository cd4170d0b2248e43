"""The planner's priorities and targets, and the plan that they lead to."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from solvers.core.objective import Objective, signs
from solvers.decision.picking import made_finite, scaled, spreads

MAX_PRIORITY = 5
"""A priority runs from minus this (it hardly matters) to plus this (it comes first)."""
WEIGHT_PER_STEP = 2.5
"""Each step of priority multiplies the axis's weight by this."""
AUGMENTATION = 0.02
"""The weight of the sum of deviations beside the largest, which rules out dominated plans."""


@dataclass(frozen=True)
class Priorities:
    """How much each objective matters to the planner, and what it should reach, by its key."""

    steps: Mapping[str, int] = field(default_factory=dict)
    targets: Mapping[str, float] = field(default_factory=dict)
    """To be reached or bettered. Unlike a limit, one that cannot be reached still steers."""

    def __bool__(self) -> bool:
        """Whether any priority is off its middle, or any target is set."""
        return any(self.steps.values()) or bool(self.targets)


def preferred_row(
    objectives: Sequence[Objective],
    values: np.ndarray,
    priorities: Priorities,
    default_pick: Callable[[np.ndarray], int],
) -> int:
    """The row of `values` [plan, axis] that best meets the targets, and then the priorities.

    `default_pick` takes some rows, and returns the position among them of the model's own choice.
    That plan is the reference point of an achievement function (Wierzbicki), which each priority
    pulls towards the best end of its axis. So a small step makes a small move.
    """
    given, values = values, made_finite(objectives, values)
    miss = shortfalls(objectives, values, priorities.targets) / spreads(values)
    has_target = [objective.key in priorities.targets for objective in objectives]
    miss = np.maximum(miss, np.isnan(given) & has_target).sum(axis=1)
    rows = np.flatnonzero(miss == miss.min())
    start = default_pick(rows)
    steps = np.array([priorities.steps.get(objective.key, 0) for objective in objectives])
    if not steps.any():
        return int(rows[start])
    costs = scaled(objectives, values[rows])
    # Caring less for one objective is caring more for all the others.
    pull = np.minimum((steps - min(steps.min(), 0)) / MAX_PRIORITY, 1)
    reference = costs[start] * (1 - pull)
    counts = (steps != 0) | [objective.is_main for objective in objectives]
    deviation = ((costs - reference) * WEIGHT_PER_STEP**steps)[:, counts]
    return int(rows[(deviation.max(axis=1) + AUGMENTATION * deviation.sum(axis=1)).argmin()])


def shortfalls(
    objectives: Sequence[Objective], values: np.ndarray, targets: Mapping[str, float]
) -> np.ndarray:
    """By how much `values` [plan, axis] miss each target, and 0 where they reach it."""
    wanted = np.array([targets.get(objective.key, np.nan) for objective in objectives])
    return np.asarray(np.fmax((values - wanted) * signs(objectives), 0.0))
