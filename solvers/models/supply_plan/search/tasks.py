"""The heavy solves. Those that take a context run in a worker, and emit each better plan."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from solvers.core.tasks import WorkerContext
from solvers.engines.diving import DivingHeuristic
from solvers.engines.exact.problem import SolveResult
from solvers.engines.polishing import solve_and_polish
from solvers.engines.solving import Goal, Solution, SolveLimits, SolveStatus, relative_gap
from solvers.models.supply_plan.data import SupplyChain
from solvers.models.supply_plan.evaluate import DIGITS, FILL
from solvers.models.supply_plan.formulation import Formulation
from solvers.models.supply_plan.operations import Operations
from solvers.models.supply_plan.search.aggregation import CustomerAggregation

TARGET_GAP = 1e-4
"""A plan within this share of its bound is not worked on further."""
OVERTIME = 3  # the factor on its time that a case gets while it has no plan
FRUITLESS_DIVES = 12
"""Diving ends after so many dives in a row without a gain, for each period of the plan."""


@dataclass(frozen=True)
class DiveBudget:
    """For how long to improve a first plan by diving again. Whichever ends first counts."""

    dives: int = 10**9
    seconds: float = math.inf


def solve_by_diving(
    context: WorkerContext,
    goal: Goal,
    effort: SolveLimits,
    start: Operations | None,
    budget: DiveBudget,
) -> SolveResult:
    """The best plan for `goal` that diving finds, with the LP relaxation's bound."""
    formulation = Formulation(context.data)
    emit = _emitter(context, formulation)
    return _result(formulation, _dive(formulation, goal, effort, start, budget, emit))


def first_plan(
    chain: SupplyChain, goal: Goal, effort: SolveLimits, stop: Callable[[], bool]
) -> SolveResult:
    """The result of a single dive, for the driving thread: it heeds `stop`."""
    formulation = Formulation(chain)
    diver = DivingHeuristic(formulation.model, formulation.integer_blocks(), goal, effort, stop)
    if diver.relaxation.status is SolveStatus.OPTIMAL:
        diver.dive()
    return _result(formulation, diver.best)


def solve_with_bound(
    context: WorkerContext,
    goal: Goal,
    effort: SolveLimits,
    start: Operations | None,
    budget: DiveBudget,
    share: float | None,
) -> SolveResult:
    """Dive, and then let HiGHS improve plan and bound: for `share` seconds, or more with no plan.

    With no share, as in a repeatable run, HiGHS is called only for a first plan: nothing that
    repeats can limit its work at the root.
    """
    began, formulation = time.monotonic(), Formulation(context.data)
    emit = _emitter(context, formulation)
    dived = _dive(formulation, goal, effort, start, budget, emit)
    spent = time.monotonic() - began
    if dived.values is None:
        share = math.inf if share is None else OVERTIME * max(share, spent)
    rest = replace(effort, seconds=min(share or 0.0, effort.seconds) - spent)
    if dived.status is not SolveStatus.OUT_OF_TIME or rest.seconds <= 0:
        return _result(formulation, dived)
    found = solve_and_polish(formulation.model, goal, rest, dived.values, emit)
    if dived.values is not None and dived.objective < found.objective:
        found = replace(dived, bound=found.bound)
    return _result(formulation, replace(found, bound=max(found.bound, dived.bound)))


def best_fill_rate(context: WorkerContext, effort: SolveLimits) -> SolveResult:
    """Solve the aggregated chain for the best fill rate, with no care for cost or impact."""
    aggregation = CustomerAggregation(context.data)
    formulation = Formulation(aggregation.chain)

    def result(found: Solution) -> SolveResult:
        """A solution as a result whose plan is shared out to the real customers."""
        plan = _result(formulation, found)
        return replace(plan, decisions=plan.decisions and aggregation.disaggregate(plan.decisions))

    def emit(found: Solution) -> None:
        """Send a solution to the driver as a plan for the real customers."""
        context.emit(result(found))

    return result(solve_and_polish(formulation.model, Goal({FILL: -1.0}), effort, None, emit))


def safe_fill_limit(fill: float) -> float:
    """A lower limit that a plan with this fill rate keeps, even if that was rounded up."""
    return fill if fill == round(fill, 7) else fill - 10.0**-DIGITS


def _dive(
    formulation: Formulation,
    goal: Goal,
    effort: SolveLimits,
    start: Operations | None,
    budget: DiveBudget,
    emit: Callable[[Solution], None],
) -> Solution:
    """Dive, try `start`, and dive again in windows until the gap closes or `budget` ends."""
    until = time.monotonic() + min(budget.seconds, effort.seconds)
    diver = DivingHeuristic(formulation.model, formulation.integer_blocks(), goal, effort)
    if diver.relaxation.status is not SolveStatus.OPTIMAL:
        return diver.best
    if diver.dive():
        emit(diver.best)
    worth_trying = budget.dives > 0 or diver.best.values is None
    if start is not None and worth_trying and diver.try_start(formulation.start_values(start)):
        emit(diver.best)
    fruitless = 0
    for _ in range(budget.dives):
        if diver.best.values is None or _is_close(diver.best, effort) or time.monotonic() > until:
            break
        fruitless += 1
        if diver.dive_in_window():
            emit(diver.best)
            fruitless = 0
        elif fruitless > FRUITLESS_DIVES * formulation.chain.periods:
            break
    is_done = _is_close(diver.best, effort)
    return replace(diver.best, status=SolveStatus.OPTIMAL) if is_done else diver.best


def _is_close(found: Solution, effort: SolveLimits) -> bool:
    """Whether a solution is within the accepted gap of its bound."""
    gap = relative_gap(found.objective, found.bound)
    return gap is not None and gap <= effort.gap


def _emitter(context: WorkerContext, formulation: Formulation) -> Callable[[Solution], None]:
    """A callback that sends each solution to the driver as a plan."""
    return lambda found: context.emit(_result(formulation, found))


def _result(formulation: Formulation, found: Solution) -> SolveResult:
    """A solution of the MILP as a result that holds its plan."""
    plan = None if found.values is None else formulation.decisions(found.values)
    return SolveResult(found.status, plan, found.objective, found.bound)
