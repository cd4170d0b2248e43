"""What a model gives the exact engine, and the one step that the engine runs in a worker."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np

from solvers.core.tasks import WorkerContext
from solvers.engines.expression import Expression
from solvers.engines.linear import LinearModel
from solvers.engines.polishing import complete_solution, solve_and_polish
from solvers.engines.solving import Goal, Solution, SolveLimits, SolveStatus

RESOLUTION = 1e-5
"""The least change told apart, as a share of an objective's median coefficient.

It is ten times the solver's tolerance.
"""


class Formulation(Protocol):
    """A model's MILP, with the mapping between its solutions and plans."""

    model: LinearModel
    """It names each of the run's objectives by its key, in the user's units and signs."""

    def decisions(self, values: np.ndarray) -> Any:
        """The plan of a solution, for the evaluator."""

    def start_values(self, decisions: Any) -> Iterable[tuple[Expression, np.ndarray]]:
        """Blocks of variables, each with its values in a plan. The solver completes the start.

        Giving only the integer variables lets a plan's choices serve under other limits.
        """


@dataclass(frozen=True)
class LexicographicLevel:
    """An axis that is optimised first. Then only plans within `tolerance` of its best count."""

    key: str
    tolerance: float = math.inf


@dataclass(frozen=True)
class MilpProblem:
    """A model's multi-objective MILP. Its functions run in workers, so they must be picklable."""

    formulate: Callable[[Any, Goal], Formulation]
    """Takes the model's data and one solve's goal. It may leave out what that goal cannot need."""
    explain: Callable[[Any], str] | None = None
    """Takes the data, and says why it has no plan. Empty where it has one."""
    focus: tuple[LexicographicLevel, ...] = ()
    picked_by: str | None = None
    """The default pick is best on this objective, and then on the first. It gets its own solve."""


@dataclass(frozen=True, eq=False)
class SolveResult:
    """What one solve has found so far: a plan, its weighted objective, and a bound on that."""

    status: SolveStatus
    decisions: Any = None
    objective: float = math.inf
    bound: float = -math.inf
    resolution: Mapping[str, float] = field(default_factory=dict)
    """For each objective, the least difference that the solver can be asked for."""


def solve_once(
    context: WorkerContext, problem: MilpProblem, goal: Goal, budget: SolveLimits, start: Any
) -> SolveResult:
    """Task: solve for `goal` from the plan `start`, if any, emitting each better plan and bound."""
    formulation = problem.formulate(context.data, goal)
    model, deadline = formulation.model, time.monotonic() + budget.seconds
    resolution = {key: _resolution(model, total) for key, total in model.objectives.items()}

    def to_result(found: Solution) -> SolveResult:
        """A solver's solution as a result that holds its plan, if it has one."""
        decisions = None if found.values is None else formulation.decisions(found.values)
        return SolveResult(found.status, decisions, found.objective, found.bound, resolution)

    def emit(found: Solution) -> None:
        """Send a solution to the driver as a partial result."""
        context.emit(to_result(found))

    def emit_bound(bound: float) -> None:
        """Send the driver a partial result with a bound and no plan."""
        emit(Solution(SolveStatus.OUT_OF_TIME, bound=bound))

    values = None
    if start is not None and model.integer.any():
        half = replace(budget, seconds=budget.seconds / 2)
        values = complete_solution(model, formulation.start_values(start), goal, half).values
    rest = replace(budget, seconds=deadline - time.monotonic())
    return to_result(solve_and_polish(model, goal, rest, values, emit, emit_bound))


def explain_once(context: WorkerContext, problem: MilpProblem) -> str:
    """Task: the model's reason why its data has no plan, or "" where it gives none."""
    return problem.explain(context.data) if problem.explain else ""


def _resolution(model: LinearModel, total: Expression) -> float:
    """The least change in the objective `total` that the solver can tell: 0.5 if it is whole."""
    sizes = np.abs(total.coefficient)
    if model.integer[total.column].all() and (sizes == np.round(sizes)).all():
        return 0.5
    return RESOLUTION * float(np.median(sizes))
