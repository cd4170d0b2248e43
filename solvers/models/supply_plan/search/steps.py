"""The heavy steps. Those that take a workbench run in a worker, and emit each better plan."""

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
from solvers.models.supply_plan.data import Chain
from solvers.models.supply_plan.evaluate import DIGITS
from solvers.models.supply_plan.formulation import Formulation
from solvers.models.supply_plan.objectives import FILL
from solvers.models.supply_plan.operations import Operations
from solvers.models.supply_plan.search.pooling import Pooling

CLOSE_ENOUGH = 1e-4
"""A plan within this share of its bound is not worked on further."""
OVERTIME = 3
FRUITLESS_DIVES = 12
"""For each period. After so many in a row, diving again is given up."""


@dataclass(frozen=True)
class Polish:
    """For how long to improve a first plan by diving again. Whichever ends first counts."""

    dives: int = 10**9
    seconds: float = math.inf


def rounded(
    context: WorkerContext,
    goal: Goal,
    effort: SolveLimits,
    start: Operations | None,
    polish: Polish,
) -> SolveResult:
    """By diving alone. Its bound is the relaxation's."""
    formulation = Formulation(context.data)
    tell = _teller(context, formulation)
    return _finding(formulation, _dive(formulation, goal, effort, start, polish, tell))


def first_plan(
    chain: Chain, goal: Goal, effort: SolveLimits, stop: Callable[[], bool]
) -> SolveResult:
    """One dive, for the driving thread: it heeds `stop`."""
    formulation = Formulation(chain)
    diver = DivingHeuristic(formulation.model, formulation.choices(), goal, effort, stop)
    if diver.relaxation.status is SolveStatus.OPTIMAL:
        diver.dive()
    return _finding(formulation, diver.best)


def proven(
    context: WorkerContext,
    goal: Goal,
    effort: SolveLimits,
    start: Operations | None,
    polish: Polish,
    share: float | None,
) -> SolveResult:
    """By diving, and then by HiGHS. It takes `share` seconds, and more only for a first plan.

    With no share, as in a repeatable run, HiGHS is called only for a first plan: nothing that
    repeats can limit its work at the root.
    """
    began, formulation = time.monotonic(), Formulation(context.data)
    tell = _teller(context, formulation)
    dived = _dive(formulation, goal, effort, start, polish, tell)
    spent = time.monotonic() - began
    if dived.values is None:
        share = math.inf if share is None else OVERTIME * max(share, spent)
    rest = replace(effort, seconds=min(share or 0.0, effort.seconds) - spent)
    if dived.status is not SolveStatus.OUT_OF_TIME or rest.seconds <= 0:
        return _finding(formulation, dived)
    found = solve_and_polish(formulation.model, goal, rest, dived.values, tell)
    if dived.values is not None and dived.objective < found.objective:
        found = replace(dived, bound=min(found.bound, dived.objective))
    return _finding(formulation, replace(found, bound=max(found.bound, dived.bound)))


def fairest(context: WorkerContext, effort: SolveLimits) -> SolveResult:
    """The best fill rate, whatever it costs. Its plans take no care of cost or impact."""
    pooling = Pooling(context.data)
    formulation = Formulation(pooling.chain)

    def finding(found: Solution) -> SolveResult:
        plan = _finding(formulation, found)
        return replace(plan, decisions=plan.decisions and pooling.shared_out(plan.decisions))

    def tell(found: Solution) -> None:
        context.emit(finding(found))

    return finding(solve_and_polish(formulation.model, Goal({FILL: -1.0}), effort, None, tell))


def within_reach(fill: float) -> float:
    """A limit that a plan with this fill rate keeps, though the rate may have been rounded up."""
    return fill if fill == round(fill, 7) else fill - 10.0**-DIGITS


def _dive(
    formulation: Formulation,
    goal: Goal,
    effort: SolveLimits,
    start: Operations | None,
    polish: Polish,
    tell: Callable[[Solution], None],
) -> Solution:
    until = time.monotonic() + min(polish.seconds, effort.seconds)
    diver = DivingHeuristic(formulation.model, formulation.choices(), goal, effort)
    if diver.relaxation.status is not SolveStatus.OPTIMAL:
        return diver.best
    if diver.dive():
        tell(diver.best)
    worth_trying = polish.dives > 0 or diver.best.values is None
    if start is not None and worth_trying and diver.try_start(formulation.start_values(start)):
        tell(diver.best)
    fruitless = 0
    for _ in range(polish.dives):
        if diver.best.values is None or _is_close(diver.best, effort) or time.monotonic() > until:
            break
        fruitless += 1
        if diver.dive_in_window():
            tell(diver.best)
            fruitless = 0
        elif fruitless > FRUITLESS_DIVES * formulation.chain.periods:
            break
    is_done = _is_close(diver.best, effort)
    return replace(diver.best, status=SolveStatus.OPTIMAL) if is_done else diver.best


def _is_close(found: Solution, effort: SolveLimits) -> bool:
    gap = relative_gap(found.objective, found.bound)
    return gap is not None and gap <= effort.gap


def _teller(context: WorkerContext, formulation: Formulation) -> Callable[[Solution], None]:
    return lambda found: context.emit(_finding(formulation, found))


def _finding(formulation: Formulation, found: Solution) -> SolveResult:
    plan = None if found.values is None else formulation.decisions(found.values)
    return SolveResult(found.status, plan, found.objective, found.bound)
