"""What one solve of a linear model is asked for, and what it answers."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from solvers.core.front import BOUND_TOLERANCE
from solvers.core.objective import Limit


@dataclass(frozen=True)
class Goal:
    """What a solve minimises, and the limits on objectives that it must keep."""

    weights: Mapping[str, float]
    """The weighted sum of these objectives is minimised, so a negative weight maximises."""
    limits: tuple[Limit, ...] = ()


@dataclass(frozen=True)
class SolveLimits:
    """When a solve may end. A repeatable run limits `nodes` alone, since time depends on load."""

    seconds: float = math.inf
    nodes: int | None = None
    gap: float = 0.0
    """A solution within this share of the bound counts as optimal."""
    seed: int = 0
    cutoff: float = math.inf
    """A MILP need not find solutions that are no better than this, and may call them infeasible."""


class SolveStatus(Enum):
    OPTIMAL = auto()
    INFEASIBLE = auto()
    OUT_OF_TIME = auto()  # or out of nodes
    FAILED = auto()  # the numbers defeated the solver, and nothing is proven


@dataclass(frozen=True, eq=False)
class Solution:
    status: SolveStatus
    values: np.ndarray | None = None
    """[column], where a solution was found. Read it through `Expression.value`."""
    objective: float = math.inf
    bound: float = -math.inf
    """No solution inside the goal's limits has a lower weighted sum."""
    duals: np.ndarray | None = None
    """[row], of an optimal LP: what one more on the row's right-hand side adds to the objective."""


def unrefuted(bound: float, objective: float) -> float:
    """A solver's bound as far as a real solution's `objective` lets it stand.

    One that is above it by rounding alone is lowered to it. Any higher is false, and becomes -inf.
    """
    if bound <= objective or math.isclose(bound, objective, rel_tol=BOUND_TOLERANCE, abs_tol=1e-9):
        return min(bound, objective)
    return -math.inf


def relative_gap(objective: float, bound: float) -> float | None:
    """(objective − bound) ÷ the larger of their sizes, or None where nothing is proven."""
    if not (math.isfinite(objective) and math.isfinite(bound := unrefuted(bound, objective))):
        return None
    if math.isclose(objective, bound, rel_tol=1e-9, abs_tol=1e-9):
        return 0.0
    return (objective - bound) / max(abs(objective), abs(bound))
