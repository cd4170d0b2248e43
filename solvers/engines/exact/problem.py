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

FINEST_STEP = 1e-5
"""Of an objective's usual coefficient. It is ten times the solver's tolerance."""


class Formulation(Protocol):
    model: LinearModel
    """It names each of the run's objectives by its key, in the user's units and signs."""

    def decisions(self, values: np.ndarray) -> Any:
        """The plan of a solution, for the evaluator."""

    def start_values(self, decisions: Any) -> Iterable[tuple[Expression, np.ndarray]]:
        """Blocks of variables, each with its values in a plan. The solver finds the others.

        Pinning only the whole variables lets a neighbour's choices serve under other limits.
        """


@dataclass(frozen=True)
class LexicographicLevel:
    """Settle this axis first, and then look only at plans within `tolerance` of its best."""

    key: str
    tolerance: float = math.inf


@dataclass(frozen=True)
class MilpProblem:
    """Both functions run in a worker, so they are defined at the top of a module."""

    formulate: Callable[[Any, Goal], Formulation]
    """Takes the model's data and one solve's goal. It may leave out what that goal cannot need."""
    explain: Callable[[Any], str] | None = None
    """Takes the data, and says why it has no plan. Empty where it has one."""
    focus: tuple[LexicographicLevel, ...] = ()
    picked_by: str | None = None
    """The default pick is best on this objective, and then on the first. It gets its own solve."""


@dataclass(frozen=True, eq=False)
class SolveResult:
    status: SolveStatus
    decisions: Any = None
    objective: float = math.inf
    bound: float = -math.inf
    steps: Mapping[str, float] = field(default_factory=dict)
    """For each objective, the least difference that the solver can be asked for."""


def solve_once(
    context: WorkerContext, problem: MilpProblem, goal: Goal, effort: SolveLimits, start: Any
) -> SolveResult:
    """Emits each better plan and bound on its way. `start` is a plan's decisions, or None."""
    formulation = problem.formulate(context.data, goal)
    model, deadline = formulation.model, time.monotonic() + effort.seconds
    steps = {key: _least_step(model, total) for key, total in model.objectives.items()}

    def finding(found: Solution) -> SolveResult:
        decisions = None if found.values is None else formulation.decisions(found.values)
        return SolveResult(found.status, decisions, found.objective, found.bound, steps)

    def tell(found: Solution) -> None:
        context.emit(finding(found))

    def tell_bound(bound: float) -> None:
        tell(Solution(SolveStatus.OUT_OF_TIME, bound=bound))

    values = None
    if start is not None and model.integer.any():
        half = replace(effort, seconds=effort.seconds / 2)
        values = complete_solution(model, formulation.start_values(start), goal, half).values
    rest = replace(effort, seconds=deadline - time.monotonic())
    return finding(solve_and_polish(model, goal, rest, values, tell, tell_bound))


def explain_once(context: WorkerContext, problem: MilpProblem) -> str:
    return problem.explain(context.data) if problem.explain else ""


def _least_step(model: LinearModel, total: Expression) -> float:
    sizes = np.abs(total.coefficient)
    if model.integer[total.column].all() and (sizes == np.round(sizes)).all():
        return 0.5
    return FINEST_STEP * float(np.median(sizes))
