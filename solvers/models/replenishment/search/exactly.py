"""Hands the whole problem to HiGHS: a small plant for its optimum, and any with locked rows that
the search cannot keep, to learn whether any plan can."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from solvers.core.front import Status
from solvers.core.objective import Limit
from solvers.core.plan import BrokenRule
from solvers.core.tasks import Task, TaskResult, WorkerContext
from solvers.engines.portfolio import SearchStrategy
from solvers.engines.solving import SolveLimits, SolveStatus
from solvers.models.replenishment.formulation import KEYS
from solvers.models.replenishment.objectives import COSTS, SHORTAGE, TOTAL
from solvers.models.replenishment.schedule import Schedule
from solvers.models.replenishment.search import whole_milp
from solvers.models.replenishment.search.findings import Findings
from solvers.models.replenishment.search.refining import LEAST_PATIENCE
from solvers.models.replenishment.search.whole_milp import Answer

MOST_CELLS, MOST_WHOLE = 3000, 900
"""Of materials × warehouses × days, and of whole-number variables, in a small plant."""
MOST_SECONDS, TIME_SHARE = 60.0, 0.5
NODES = 3000


class Exactly(SearchStrategy):
    def __init__(self, findings: Findings, solve_small: bool) -> None:
        self._findings, self._run = findings, findings.run
        plant = findings.plant
        self._small = (
            solve_small
            and math.prod(plant.shape) <= MOST_CELLS
            and (whole_milp.size(plant).whole <= MOST_WHOLE)
        )
        self._under_way = self._asked_why = self._solved = False

    def next_task(self) -> Task | None:
        findings, run = self._findings, self._run
        if self._under_way or findings.nearest is None:
            return None
        effort = SolveLimits(nodes=NODES, seed=run.options.seed)
        timeout = None
        if not run.repeatable:
            seconds = min(TIME_SHARE * run.seconds_left, MOST_SECONDS)
            effort, timeout = (
                SolveLimits(seconds, seed=run.options.seed),
                LEAST_PATIENCE + 2 * seconds,
            )
        if findings.nearest.evaluation.broken_rules and not self._asked_why:
            self._under_way = self._asked_why = True
            return Task(explain, (effort,), timeout=timeout)
        if self._small and not self._solved:
            self._under_way = self._solved = True
            arguments = (findings.start_for(findings.aim()), run.options.limits, effort)
            return Task(solve, arguments, timeout=timeout)
        return None

    def take(self, outcome: TaskResult) -> None:
        run, value = self._run, outcome.value
        self._under_way = not outcome.final
        if isinstance(value, Schedule):
            self._findings.offer(value)
        elif isinstance(value, Answer):
            if not run.options.limits:
                run.prove(KEYS[TOTAL], value.bound)
            if value.status is SolveStatus.INFEASIBLE and run.options.limits:
                run.end(Status.INFEASIBLE)
            inside = value.cost >= self._findings.least_total * (1 - 1e-9)
            self._findings.least_is_known = value.status is SolveStatus.OPTIMAL and inside
        elif value and not run.archive.plans:
            run.end(Status.INFEASIBLE, whole_milp.why_no_plan(value))


def explain(context: WorkerContext, effort: SolveLimits) -> tuple[BrokenRule, ...]:
    return whole_milp.conflicts(context.data, effort)


def solve(
    context: WorkerContext, start: Schedule | None, limits: tuple[Limit, ...], effort: SolveLimits
) -> Answer:
    plant, proven = context.data, True
    if not plant.avoidable_shortage:
        effort = replace(effort, seconds=effort.seconds / 2)
        shortage = np.arange(COSTS) == SHORTAGE
        first = whole_milp.least_cost(
            plant, shortage * 1.0, limits, effort, start, None, context.emit
        )
        if first.schedule is None:
            return first
        start, proven = first.schedule, first.status is SolveStatus.OPTIMAL
        limits = (*limits, Limit(KEYS[SHORTAGE], high=first.cost))
    answer = whole_milp.least_cost(plant, np.ones(COSTS), limits, effort, start, None, context.emit)
    return Answer(
        answer.status if proven else SolveStatus.OUT_OF_TIME, None, answer.cost, answer.bound
    )
