"""Gives the whole problem to HiGHS, which is exact and, for a small plant, quick.

HiGHS does not hear `stop` in presolve or in the root LP, so solve a large plant in a worker.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solvers.core.objective import Limit
from solvers.core.plan import BrokenRule
from solvers.engines.polishing import complete_solution, solve_and_polish
from solvers.engines.solving import Goal, Solution, SolveLimits, SolveStatus
from solvers.models.replenishment.ceilings import ceilings
from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.evaluate import evaluate
from solvers.models.replenishment.formulation import KEYS, Formulation
from solvers.models.replenishment.objectives import COSTS
from solvers.models.replenishment.rules.breach import by_order, by_transfer
from solvers.models.replenishment.schedule import Orders, Schedule, Transfers

MENDABLE = ("Minimum batches", "Stock available", "Transfer multiple")
"""Other rows can often mend these, so they are the last to be blamed."""


@dataclass(frozen=True)
class Size:
    """Without the switches that some rules add."""

    whole: int
    """Orders and trucks."""
    variables: int


@dataclass(frozen=True, eq=False)
class Answer:
    status: SolveStatus
    schedule: Schedule | None = None
    """It has passed the evaluator."""
    cost: float = math.inf
    """The schedule's weighted cost, by the evaluator."""
    bound: float = -math.inf
    """No plan inside the limits has a lower weighted cost."""


def size(plant: Plant) -> Size:
    most, (materials, warehouses, days) = ceilings(plant), plant.shape
    whole = int(np.count_nonzero(most.batches) + np.count_nonzero(most.shipped.any(axis=0)))
    stock = materials * (warehouses + 1) * days
    return Size(whole, whole + int(np.count_nonzero(most.shipped)) + stock)


def least_cost(
    plant: Plant,
    weights: Sequence[float] | np.ndarray = (1.0,) * COSTS,
    limits: Sequence[Limit] = (),
    effort: SolveLimits | None = None,
    start: Schedule | None = None,
    stop: Callable[[], bool] | None = None,
    on_schedule: Callable[[Schedule], None] | None = None,
) -> Answer:
    """`weights` are on the six costs, and none is negative. `on_schedule` hears each better plan.

    Only the high ends of `limits` count, since any plan can be made to cost more.
    """
    effort, began = effort or SolveLimits(), time.monotonic()
    highs = tuple(Limit(limit.key, high=limit.high) for limit in limits if limit.high < math.inf)
    goal = Goal(dict(zip(KEYS[:COSTS], map(float, weights), strict=True)), highs)
    formulation = Formulation(plant, goal, ceilings(plant, start))
    best = Answer(SolveStatus.OUT_OF_TIME)

    def consider(schedule: Schedule) -> bool:
        nonlocal best
        evaluation = evaluate(plant, schedule)
        costs = dict(zip(KEYS, evaluation.values, strict=True))
        if evaluation.broken_rules or any(costs[e.key] > e.high * (1 + 1e-9) for e in highs):
            return False
        cost = float(np.dot(weights, evaluation.values[:COSTS]))
        if cost < best.cost:
            best = replace(best, schedule=schedule, cost=cost)
            if on_schedule is not None:
                on_schedule(schedule)
        return True

    def heard(found: Solution) -> bool:
        return found.values is not None and consider(formulation.decisions(found.values))

    def left() -> SolveLimits:
        return replace(effort, seconds=effort.seconds - (time.monotonic() - began))

    model, values = formulation.model, None
    if start is not None and consider(start):
        values = complete_solution(model, formulation.start_values(start), goal, left()).values
    solution = solve_and_polish(model, goal, left(), values, heard, stop=stop)
    sound = heard(solution)
    if solution.status is SolveStatus.INFEASIBLE and best.schedule is not None:
        return replace(best, status=SolveStatus.FAILED)
    status = SolveStatus.FAILED if solution.status is SolveStatus.OPTIMAL and not sound else None
    return replace(best, status=status or solution.status, bound=min(solution.bound, best.cost))


def conflicts(
    plant: Plant, effort: SolveLimits | None = None, stop: Callable[[], bool] | None = None
) -> tuple[BrokenRule, ...]:
    """The fewest locked or frozen rows that must give, each with the rule that it cannot keep.

    Empty where a plan exists, or where the effort did not prove that none does.
    """
    fixed = plant.fixed
    if not evaluate(plant, fixed).broken_rules:
        return ()
    # Buying can help only a material that has such a row.
    involved = np.union1d(plant.offers.material[fixed.orders.offer], fixed.transfers.material)
    most = ceilings(plant)
    most.batches[~np.isin(plant.offers.material, involved)] = 0
    goal = Goal({"dropped": 1})
    formulation = Formulation(plant, goal, most, elastic=True)
    model, plan = formulation.model, formulation.plan
    model.objective("dropped", (1 - plan.kept_orders).sum() + (1 - plan.kept_transfers).sum())
    solution = solve_and_polish(model, goal, effort or SolveLimits(), stop=stop)
    if solution.values is None or solution.bound < 1e-3:
        return ()
    return tuple(_blame(plant, formulation.decisions(solution.values)))


def why_no_plan(found: Sequence[BrokenRule]) -> str:
    """The message for a run that `conflicts` has ended."""
    lines = [f"{conflict.table}: {conflict.message}" for conflict in found]
    remedy = "Change or unlock each of these, or lower Frozen days."
    return "\n".join(["No plan can keep every locked or frozen row.", *lines, remedy])


def _blame(plant: Plant, rest: Schedule) -> Iterator[BrokenRule]:
    """Put each dropped row back alone, and let the evaluator say what goes wrong."""
    orders, transfers, fault = plant.fixed.orders, plant.fixed.transfers, "cannot be kept."
    for index in np.flatnonzero(~np.isin(orders.row, rest.orders.row)).tolist():
        row = Schedule(orders[np.array([index])], Transfers.of())
        yield _with_cause(plant, rest + row, by_order("Locked", plant, orders, index, fault))
    for index in np.flatnonzero(~np.isin(transfers.row, rest.transfers.row)).tolist():
        row = Schedule(Orders.of(), transfers[np.array([index])])
        yield _with_cause(plant, rest + row, by_transfer("Locked", plant, transfers, index, fault))


def _with_cause(plant: Plant, schedule: Schedule, dropped: BrokenRule) -> BrokenRule:
    def elsewhere(breach: BrokenRule) -> bool:
        return (breach.table, breach.row) != (dropped.table, dropped.row)

    causes = [each for each in evaluate(plant, schedule).broken_rules if each.rule != "Locked"]
    if not causes:
        return dropped
    cause = min(causes, key=lambda breach: (breach.rule in MENDABLE, elsewhere(breach)))
    if elsewhere(cause):
        return replace(dropped, rule=cause.rule, message=f"{dropped.message} {cause.message}")
    return cause
