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
from solvers.engines.solving import Goal, Solution, SolveLimits, SolveStatus, relative_gap

CLEAN = 1e-11
"""A row may be missed by this much, in the solver's units."""
GAP_NOISE = 1e-7
LEAST_CLEANING_SECONDS = 0.3


def solve_and_polish(
    model: LinearModel,
    goal: Goal,
    effort: SolveLimits,
    start: np.ndarray | None = None,
    on_solution: Callable[[Solution], object] | None = None,
    on_bound: Callable[[float], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Solution:
    """As `Solver.solve`. Nothing is kept between calls, so the same call gives the same answer."""
    deadline = time.monotonic() + effort.seconds

    def cleaned(found: Solution) -> Solution:
        seconds = max(deadline - time.monotonic(), LEAST_CLEANING_SECONDS)
        return _cleaned(model, goal, found, seconds)

    def tell(found: Solution) -> None:
        if on_solution is not None:
            on_solution(cleaned(found))

    solver = Solver(model)
    for _ in ("usual tolerances", "fine tolerances"):
        effort = replace(effort, seconds=deadline - time.monotonic())
        listener = tell if on_solution else None
        solution = cleaned(solver.solve(goal, effort, start, listener, on_bound, stop))
        gap = relative_gap(solution.objective, solution.bound) or 0.0
        if solution.status is SolveStatus.OPTIMAL and gap > effort.gap + GAP_NOISE:
            solution = replace(solution, status=SolveStatus.FAILED)
        if solution.status is not SolveStatus.FAILED:
            break
        solver.tighten_tolerances()
        start = start if solution.values is None else solution.values
    return solution


def complete_solution(
    model: LinearModel,
    pins: Iterable[tuple[Expression, np.ndarray]],
    goal: Goal,
    effort: SolveLimits,
) -> Solution:
    """The best solution in which each pinned block of variables has the values beside it."""
    solver = Solver(model)
    for block, wanted in pins:
        least, most = model.range(block)
        slack = 1e-9 * np.abs(most)
        if ((wanted < least - slack) | (wanted > most + slack)).any():
            return Solution(SolveStatus.INFEASIBLE, bound=np.inf)
        solver.fix(block.column, np.ravel(wanted)[block.cell] / block.coefficient)
    return solver.solve(goal, effort)


def _keeps_limits(model: LinearModel, goal: Goal, values: np.ndarray) -> bool:
    totals = [float(model.objectives[limit.key].value(values)) for limit in goal.limits]
    return all(
        max(limit.low - total, total - limit.high) <= CLEAN * max(abs(total), 1.0)
        for limit, total in zip(goal.limits, totals, strict=True)
    )


def _cleaned(model: LinearModel, goal: Goal, found: Solution, seconds: float) -> Solution:
    if found.values is None:
        return found
    values = np.where(model.integer, np.round(found.values) + 0.0, found.values)
    if model.violation(values) <= CLEAN and _keeps_limits(model, goal, values):
        return replace(found, values=values)
    solver, integer = Solver(model, relaxed=True), np.flatnonzero(model.integer)
    solver.tighten_tolerances()
    solver.fix(integer, values[integer])
    rest = solver.solve(goal, SolveLimits(seconds))
    if rest.status is SolveStatus.OPTIMAL:
        bound = min(found.bound, rest.objective)
        return replace(found, values=rest.values, objective=rest.objective, bound=bound)
    leaked = rest.status is SolveStatus.INFEASIBLE and found.status is SolveStatus.OPTIMAL
    return replace(found, values=values, status=SolveStatus.FAILED if leaked else found.status)
