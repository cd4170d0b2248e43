"""Gives the whole problem to HiGHS, which is exact and, for a small plant, quick.

HiGHS does not hear `stop` in presolve or in the root LP, so solve a large plant in a worker.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solvers.core.objective import Limit
from solvers.engines.polishing import complete_solution, solve_and_polish
from solvers.engines.solving import Goal, Solution, SolveLimits, SolveStatus
from solvers.models.replenishment.milp.formulation import Formulation
from solvers.models.replenishment.milp.variable_bounds import variable_bounds
from solvers.models.replenishment.problem.evaluate import evaluate
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import Plant


@dataclass(frozen=True, eq=False)
class MilpResult:
    status: SolveStatus
    schedule: Schedule | None = None
    """It has passed the evaluator."""
    cost: float = math.inf
    """The schedule's weighted cost, by the evaluator."""
    bound: float = -math.inf
    """No plan that keeps `condition` has a lower weighted cost."""
    condition: tuple[Limit, ...] = ()


def integer_variables(plant: Plant) -> int:
    """How many the MILP has for orders and trucks, counted without building it."""
    bounds = variable_bounds(plant)
    return int(np.count_nonzero(bounds.batches) + np.count_nonzero(bounds.shipped.any(axis=0)))


def least_cost(
    plant: Plant,
    weights: Mapping[str, float] | None = None,
    limits: Sequence[Limit] = (),
    effort: SolveLimits | None = None,
    start: Schedule | None = None,
    stop: Callable[[], bool] | None = None,
    on_schedule: Callable[[Schedule], None] | None = None,
) -> MilpResult:
    """Minimise a sum of axes with `weights` by key, none negative, and by default the headline.

    Only the ends of `limits` that ask for better count, since any plan can be made worse.
    `on_schedule` hears each better plan.
    """
    effort, began, keys = effort or SolveLimits(), time.monotonic(), plant.axes.keys
    goal = Goal(weights or {keys[plant.axes.headline]: 1.0}, _asking_for_better(plant, limits))
    formulation = Formulation(plant, goal, variable_bounds(plant, start))
    best = MilpResult(SolveStatus.OUT_OF_TIME, condition=goal.limits)

    def consider(schedule: Schedule) -> bool:
        """Keep the plan if it is the best so far. False if the evaluator refuses it."""
        nonlocal best
        evaluation = evaluate(plant, schedule)
        values = dict(zip(keys, evaluation.values, strict=True))
        if evaluation.broken_rules or not all(
            e.low * (1 - 1e-9) <= values[e.key] <= e.high * (1 + 1e-9) for e in goal.limits
        ):
            return False
        cost = sum(weight * values[key] for key, weight in goal.weights.items())
        if cost < best.cost:
            best = replace(best, schedule=schedule, cost=cost)
            if on_schedule is not None:
                on_schedule(schedule)
        return True

    def consider_solution(found: Solution) -> bool:
        return found.values is not None and consider(formulation.decisions(found.values))

    def effort_left() -> SolveLimits:
        return replace(effort, seconds=effort.seconds - (time.monotonic() - began))

    model, values = formulation.model, None
    if start is not None and consider(start):
        values = complete_solution(
            model, formulation.start_values(start), goal, effort_left()
        ).values
    solution = solve_and_polish(model, goal, effort_left(), values, consider_solution, stop=stop)
    is_sound, status = consider_solution(solution), solution.status
    if status is SolveStatus.INFEASIBLE and best.schedule is not None:
        return replace(best, status=SolveStatus.FAILED)
    status = SolveStatus.FAILED if status is SolveStatus.OPTIMAL and not is_sound else status
    return replace(best, status=status, bound=solution.bound)


def _asking_for_better(plant: Plant, limits: Sequence[Limit]) -> tuple[Limit, ...]:
    """The high ends of the limits, and the low ends of those on an axis where more is better."""
    sign = dict(zip(plant.axes.keys, plant.axes.signs, strict=True))
    ends = (
        Limit(each.key, high=each.high) if sign[each.key] > 0 else Limit(each.key, low=each.low)
        for each in limits
    )
    return tuple(each for each in ends if each != Limit(each.key))
