"""Hands the whole problem to HiGHS: a small plant for its optimum, and any with locked rows that
the search cannot keep, to learn whether any plan can."""

from __future__ import annotations

import math
from dataclasses import replace

from solvers.core.front import Status
from solvers.core.objective import Limit
from solvers.core.plan import BrokenRule
from solvers.core.tasks import Task, TaskResult, WorkerContext
from solvers.engines.portfolio import SearchStrategy
from solvers.engines.solving import SolveLimits, SolveStatus
from solvers.models.replenishment.milp.infeasibility import conflicts, why_no_plan
from solvers.models.replenishment.milp.rolling_axes import is_certain
from solvers.models.replenishment.milp.solve import MilpResult, integer_variables, least_cost
from solvers.models.replenishment.problem.axes import SHORTAGE
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.strategies.postponing import postponed
from solvers.models.replenishment.strategies.state import LEAST_TIMEOUT, SearchState

MOST_CELLS, MOST_INTEGERS = 3000, 900
"""A small plant has at most so many materials × warehouses × days, and integer variables."""
MOST_SECONDS, TIME_SHARE = 60.0, 0.5
"""A solve takes at most so long, and so much of the time left."""
NODES = 3000
"""A solve's limit in a repeatable run."""
INTEGERS_AT_ONCE, NODES_A_STEP = 100, 30
"""With more integer variables, even the root takes seconds. A repeatable run then solves only if
it has the square of their multiple in steps, and for so many nodes a step."""


class MilpStrategy(SearchStrategy):
    def __init__(self, state: SearchState, solve_small: bool) -> None:
        self._state, self._run = state, state.run
        plant, steps = state.plant, state.run.options.steps or math.inf
        may_be_small = solve_small and is_certain(plant) and math.prod(plant.shape) <= MOST_CELLS
        integers = integer_variables(plant) if may_be_small else math.inf
        self._small = integers <= min(MOST_INTEGERS, INTEGERS_AT_ONCE * math.sqrt(steps))
        self._nodes = (
            NODES if integers <= INTEGERS_AT_ONCE else int(min(NODES_A_STEP * steps, NODES))
        )
        self._under_way = self._asked_why = self._solved = False

    def next_task(self) -> Task | None:
        """Once each: a search for fixed rows that conflict, and the solve of a small plant."""
        state, run = self._state, self._run
        if self._under_way or state.nearest is None:
            return None
        effort = SolveLimits(nodes=NODES, seed=run.options.seed)
        timeout = None
        if not run.repeatable:
            seconds = min(TIME_SHARE * run.seconds_left, MOST_SECONDS)
            effort, timeout = (
                SolveLimits(seconds, seed=run.options.seed),
                LEAST_TIMEOUT + 2 * seconds,
            )
        if state.nearest.evaluation.broken_rules and not self._asked_why:
            self._under_way = self._asked_why = True
            return Task(find_conflicts, (effort,), timeout=timeout)
        if self._small and not self._solved:
            self._under_way = self._solved = True
            effort = replace(effort, nodes=self._nodes) if run.repeatable else effort
            arguments = (state.start_for(state.scalarisation()), run.options.limits, effort)
            return Task(solve_milp, arguments, timeout=timeout)
        return None

    def take(self, result: TaskResult) -> None:
        """Offer a plan or record the bound, and end the run if no plan exists."""
        run, value = self._run, result.value
        self._under_way = not result.final
        if isinstance(value, Schedule):
            self._state.offer(value)
        elif isinstance(value, MilpResult):
            if not run.options.limits:
                run.prove(run.data.axes.keys[self._state.cost], value.bound, value.condition)
            if value.status is SolveStatus.INFEASIBLE and run.options.limits:
                run.end(Status.INFEASIBLE)
            inside = value.cost >= self._state.least_total * (1 - 1e-9)
            self._state.least_is_known = value.status is SolveStatus.OPTIMAL and inside
        elif value and not run.archive.plans:
            run.end(Status.INFEASIBLE, why_no_plan(value))


def find_conflicts(context: WorkerContext, effort: SolveLimits) -> tuple[BrokenRule, ...]:
    """In a worker: the locked or frozen rows that no plan can keep."""
    return conflicts(context.data, effort)


def solve_milp(
    context: WorkerContext, start: Schedule | None, limits: tuple[Limit, ...], effort: SolveLimits
) -> MilpResult:
    """In a worker: the least cost, after the least shortage where none may be avoidable.

    Emits each better plan.
    """
    plant, proven, shortage = context.data, True, context.data.axes.keys[SHORTAGE]

    def emit(schedule: Schedule) -> None:
        context.emit(postponed(plant, schedule))

    if not plant.avoidable_shortage:
        effort = replace(effort, seconds=effort.seconds / 2)
        first = least_cost(plant, {shortage: 1.0}, limits, effort, start, None, emit)
        if first.schedule is None:
            return replace(first, bound=-math.inf)
        start, proven = first.schedule, first.status is SolveStatus.OPTIMAL
        limits = (*limits, Limit(shortage, high=first.cost))
    found = least_cost(plant, None, limits, effort, start, None, emit)
    return replace(found, status=found.status if proven else SolveStatus.OUT_OF_TIME, schedule=None)
