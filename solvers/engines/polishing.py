"""Solves a mixed-integer model so that its solutions hold to the last digits, as evaluators ask.

HiGHS takes 0.000001 for a whole 0. Times a large coefficient, that is goods on a truck that never
runs. So the whole variables are rounded, and the others are solved for again where that shows.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from solvers.engines.expression import Expression
from solvers.engines.highs import Solver
from solvers.engines.linear import LinearModel
from solvers.engines.solving import (
    Goal,
    Solution,
    SolveLimits,
    SolveStatus,
    relative_gap,
    unrefuted,
)

ROW_TOLERANCE = 1e-11
"""A row may be missed by this much, in the solver's units."""
GAP_TOLERANCE = 1e-7
MIN_POLISH_SECONDS = 0.3


def solve_and_polish(
    model: LinearModel,
    goal: Goal,
    budget: SolveLimits,
    start: np.ndarray | None = None,
    on_solution: Callable[[Solution], object] | None = None,
    on_bound: Callable[[float], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Solution:
    """Solve as `Solver.solve` does and polish each solution, retrying with finer tolerances."""
    deadline = time.monotonic() + budget.seconds

    def polish(found: Solution) -> Solution:
        """Polish a solution in the time that is left, but at least `MIN_POLISH_SECONDS`."""
        seconds = max(deadline - time.monotonic(), MIN_POLISH_SECONDS)
        return _polish(model, goal, found, seconds)

    solver = Solver(model)
    listener = (lambda found: on_solution(polish(found))) if on_solution else None
    for _ in ("usual tolerances", "fine tolerances"):
        budget = replace(budget, seconds=deadline - time.monotonic())
        solution = polish(solver.solve(goal, budget, start, listener, on_bound, stop))
        gap = relative_gap(min(solution.objective, budget.cutoff), solution.bound)
        is_proven = gap is not None and gap <= budget.gap + GAP_TOLERANCE
        if solution.status is SolveStatus.OPTIMAL and not is_proven:
            solution = replace(solution, status=SolveStatus.FAILED)
        if solution.status is not SolveStatus.FAILED:
            break
        solver.tighten_tolerances()
        start = start if solution.values is None else solution.values
    return solution


def complete_solution(
    model: LinearModel,
    fixed: Iterable[tuple[Expression, np.ndarray]],
    goal: Goal,
    budget: SolveLimits,
) -> Solution:
    """The best solution in which each block of variables in `fixed` has the values beside it."""
    solver = Solver(model)
    for block, wanted in fixed:
        least, most = model.range(block)
        slack = 1e-9 * np.abs(most)
        if ((wanted < least - slack) | (wanted > most + slack)).any():
            return Solution(SolveStatus.INFEASIBLE, bound=np.inf)
        solver.fix(block.column, np.ravel(wanted)[block.cell] / block.coefficient)
    return solver.solve(goal, budget)


def _keeps_limits(model: LinearModel, goal: Goal, values: np.ndarray) -> bool:
    """Whether the solution `values` keeps the goal's limits on objectives, to the last digits."""
    totals = [float(model.objectives[limit.key].value(values)) for limit in goal.limits]
    return all(
        max(limit.low - total, total - limit.high) <= ROW_TOLERANCE * max(abs(total), 1.0)
        for limit, total in zip(goal.limits, totals, strict=True)
    )


def _polish(model: LinearModel, goal: Goal, found: Solution, seconds: float) -> Solution:
    """Round the integer variables, and solve for the others again if a row is then missed."""
    if found.values is None:
        return found
    values = np.where(model.integer, np.round(found.values) + 0.0, found.values)
    if model.violation(values) <= ROW_TOLERANCE and _keeps_limits(model, goal, values):
        return replace(found, values=values)
    solver, integer = Solver(model, relaxed=True), np.flatnonzero(model.integer)
    solver.tighten_tolerances()
    solver.fix(integer, values[integer])
    rest = solver.solve(goal, SolveLimits(seconds))
    if rest.status is SolveStatus.OPTIMAL:
        bound = unrefuted(found.bound, rest.objective)
        return replace(found, values=rest.values, objective=rest.objective, bound=bound)
    leaked = rest.status is SolveStatus.INFEASIBLE and found.status is SolveStatus.OPTIMAL
    return replace(found, values=values, status=SolveStatus.FAILED if leaked else found.status)
