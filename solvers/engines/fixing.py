"""Solves an assignment problem of any size by reduced-cost fixing and a small MILP."""

from __future__ import annotations

import math
import time
from dataclasses import replace

import numpy as np

from solvers.engines.highs import Solver
from solvers.engines.linear import LinearModel
from solvers.engines.polishing import solve_and_polish
from solvers.engines.solving import Goal, Solution, SolveLimits, SolveStatus

GROWTH = 4  # of the number of free binaries, where too few leave no solution


def solve_by_fixing(
    model: LinearModel, goal: Goal, budget: SolveLimits, choices: np.ndarray, free: int
) -> Solution:
    """Solve with only some of the binaries `choices`: the relaxation's, and the `free` next best.

    The model's rows must keep each of `choices` at most 1. The bound holds for the whole model.
    """
    deadline, relaxation = time.monotonic() + budget.seconds, Solver(model, relaxed=True)
    # A variable at an upper bound would take on the dual of its row, and hide its rivals' costs.
    relaxation.set_bounds(choices, 0.0, np.inf)
    relaxed = relaxation.solve(goal, SolveLimits(budget.seconds))
    if relaxed.status is not SolveStatus.OPTIMAL or relaxed.values is None:
        return Solution(relaxed.status, bound=relaxed.bound)
    if relaxed.bound >= budget.cutoff:
        return Solution(SolveStatus.INFEASIBLE, bound=relaxed.bound)
    unused = choices[relaxed.values[choices] < 1e-9]
    floor = relaxed.bound + np.maximum(relaxation.reduced_costs()[unused], 0.0)
    order = np.argsort(floor, kind="stable")
    unused, floor = unused[order], np.append(floor[order], math.inf)
    useful = int((floor < budget.cutoff).sum())
    while True:
        free, left = min(free, useful), replace(budget, seconds=deadline - time.monotonic())
        found = solve_and_polish(model.without(unused[free:]), goal, left)
        is_hopeless = found.status is SolveStatus.INFEASIBLE and free < useful
        if not is_hopeless or budget.cutoff < math.inf:
            return replace(found, bound=max(relaxed.bound, min(found.bound, floor[free])))
        free *= GROWTH
