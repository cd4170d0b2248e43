"""The plans found so far: one immutable type, while a search runs and when it is done."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

import numpy as np

from solvers.core.objective import Objective, Sense, position
from solvers.core.options import RunOptions
from solvers.core.plan import Plan


class Status(StrEnum):
    RUNNING = "running"
    PROVEN = "proven"  # the whole front is known
    SETTLED = "settled"  # the search had long stopped finding anything new
    TIME_LIMIT = "time limit"
    STEP_LIMIT = "step limit"
    STOPPED = "stopped"
    INFEASIBLE = "infeasible"


@dataclass(frozen=True)
class Milestone:
    """One snapshot's row in the history of a run."""

    seconds: float
    plans: int
    best: Mapping[str, float]
    bounds: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Front:
    objectives: tuple[Objective, ...]
    plans: tuple[Plan, ...] = ()
    """In the order of their numbers."""
    status: Status = Status.RUNNING
    options: RunOptions = field(default_factory=RunOptions)
    seconds: float = 0.0
    progress: float = 0.0
    """From 0 to 1."""
    bounds: Mapping[str, float] = field(default_factory=dict)
    """Proven: no plan is better than this on the objective with that key."""
    history: tuple[Milestone, ...] = ()
    message: str = ""
    """Why there is no plan, where there is none."""
    last_number: int = 0

    @cached_property
    def values(self) -> np.ndarray:
        """[plan, axis], read-only."""
        values = np.array([plan.values for plan in self.plans], dtype=float)
        values = values.reshape(len(self.plans), len(self.objectives))
        values.flags.writeable = False
        return values

    def best(self, key: str) -> float:
        axis = position(self.objectives, key)
        column = self.values[:, axis]
        return float(column.min() if self.objectives[axis].sense is Sense.MIN else column.max())

    def gap(self, key: str, plan: Plan | None = None) -> float | None:
        """The share of the plan's value (by default the best plan's) that a better one may save."""
        if key not in self.bounds or (plan is None and not self.plans):
            return None
        value = self.best(key) if plan is None else plan.values[position(self.objectives, key)]
        bound = self.bounds[key]
        return abs(value - bound) / max(abs(value), abs(bound)) if value != bound else 0.0
