"""Finds the front of any linear model by augmented ε-constraint.

    def search(run):
        run_epsilon_constraint(run, MilpProblem(MyFormulation, explain=why_no_plan))

Plans that the run holds already, such as constructive ones, serve as starts. A step is one solve.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.core.front import BOUND_TOLERANCE, NO_FEASIBLE_PLAN, Bound, Status
from solvers.core.objective import limit_box
from solvers.core.run import Run
from solvers.core.tasks import Task
from solvers.engines.exact.problem import MilpProblem, SolveResult, explain_once, solve_once
from solvers.engines.exact.scheduler import SolveKind, SolveRequest, SolveScheduler
from solvers.engines.exact.state import ParetoState
from solvers.engines.solving import SolveLimits, SolveStatus, relative_gap

SLICES_PER_RUN = 60
"""The workers' time in a run is cut into so many slices."""
MIN_SLICE_SECONDS = 0.3
UNTIMED_SLICE_SECONDS = 2.0
SLICE_NODES = 100
"""The branch-and-bound nodes in one slice of a repeatable run."""
HUNG_AFTER_SECONDS = 120.0
"""How long past its own time limit a solve may stay silent before its worker counts as hung."""
TURNS_PER_LOST_SLICE = 12


@dataclass(frozen=True)
class InterleavedHeuristic:
    """A model's own search, which takes turns with the exact solves and shares their plans.

    It gets a turn after each solve that finds a new plan, and many after one that runs out of time.
    So an easy MILP is still solved and proven, and a hard one leaves most of the run to this.
    """

    task: Callable[[ParetoState, SolveLimits], Task]
    """Asked only once there is a plan. The task emits or returns decisions, or returns None."""
    starts: Iterable[Any] = ()
    """Decisions to offer before anything else."""
    head_start: float = 0.0
    """Turns before the first solve."""
    openings: Sequence[Task] = ()
    """The first tasks. They emit decisions and `Bound`s, and no solve starts before they have
    found a plan or ended."""
    one_at_a_time: bool = False
    """Each opening runs alone, where two tasks would take too much memory."""


def run_epsilon_constraint(
    run: Run,
    problem: MilpProblem,
    accepted_gap: float = 0.0,
    heuristic: InterleavedHeuristic | None = None,
) -> None:
    """Fill the run with the MILP's front, in turns with the model's `heuristic` if it has one.

    With an `accepted_gap`, a solve may end that far from its optimum, and nothing is proven.
    """
    state = ParetoState(run, problem.focus)
    scheduler = SolveScheduler(state, accepted_gap, problem.picked_by)
    turns = heuristic.head_start if heuristic else 0.0
    openings = list(heuristic.openings) if heuristic else []
    ideal = np.full(len(state.keys), -np.inf)

    def tasks() -> Iterator[Task | None]:
        """Yield the heuristic's task when it has a turn, or else the next solve, or None."""
        nonlocal turns
        if openings:
            run.workers.collect(0.0)  # so that workers which are ready need not wait for the starts
        alone = bool(heuristic and heuristic.one_at_a_time)
        yield from openings[:1] if alone else tuple(openings)
        for decisions in heuristic.starts if heuristic else ():
            state.add(run.offer(decisions))
        handed_out = openings[:1]
        while openings and (alone or not len(state.values)):
            is_due = alone and openings[0] not in handed_out
            handed_out = openings[:1]
            yield openings[0] if is_due else None
        while True:
            if heuristic and turns >= 1 and len(state.values):
                turns -= 1
                yield heuristic.task(state, _budget(run, 1.0, 0.0))
                continue
            request = scheduler.next_request()
            yield None if request is None else _solve_task(run, problem, state, request)

    results = run.outcomes(tasks())
    for task_result in results:
        request, result = task_result.task.tag, task_result.value
        if not isinstance(request, SolveRequest):
            if isinstance(result, Bound):
                _prove(run, state, result, ideal)
            elif result is not None:
                state.add(run.offer(result))
            if task_result.final:
                openings = [task for task in openings if task is not task_result.task]
                run.step()
            if _reaches(run, state, ideal):
                run.end(Status.PROVEN)
            continue
        _offer_result(run, state, request, result)
        if not task_result.final:
            continue
        if result.status is SolveStatus.INFEASIBLE and not len(state.points()):
            # Not counted as a step: after the last one, no cause could be sought.
            results.close()
            end_infeasible(run, problem)
            return
        run.step()
        lost = request.slices * (result.status is SolveStatus.OUT_OF_TIME)
        turns += request.found_new + TURNS_PER_LOST_SLICE * lost
        scheduler.record(request, result.status)
        if scheduler.proven:
            run.end(Status.PROVEN)


def _prove(run: Run, state: ParetoState, bound: Bound, ideal: np.ndarray) -> None:
    """Give the run a bound. If it holds for all inside the limits, raise the signed `ideal`."""
    run.prove(bound.key, bound.value, bound.condition)
    low, high = limit_box(run.objectives, bound.condition)
    if (low <= run.low).all() and (high >= run.high).all():
        axis = state.keys.index(bound.key)
        ideal[axis] = max(ideal[axis], state.signs[axis] * bound.value)


def _reaches(run: Run, state: ParetoState, ideal: np.ndarray) -> bool:
    """Whether one plan meets the bound on every deciding axis, and so is the whole front."""
    if state.tie_break is not None or len(run.archive.plans) != 1:
        return False
    values = run.archive.values[0] * state.signs
    return bool((values - BOUND_TOLERANCE * np.abs(values) <= ideal)[state.deciding].all())


def _solve_task(run: Run, problem: MilpProblem, state: ParetoState, request: SolveRequest) -> Task:
    """The worker task that carries out a request, from the best known plan as a start."""
    budget = _budget(run, request.slices, request.accepted_gap)
    timeout = None if run.repeatable else budget.seconds + HUNG_AFTER_SECONDS
    goal = state.goal(request.weights, request.caps)
    start = state.warm_start(request.weights, request.caps)
    return Task(solve_once, (problem, goal, budget, start), request, timeout)


def _budget(run: Run, slices: float, gap: float) -> SolveLimits:
    """The limits of a solve that gets so many slices: nodes in a repeatable run, else seconds."""
    if run.repeatable:
        return SolveLimits(math.inf, int(min(slices * SLICE_NODES, 1e9)), gap, run.new_seed())
    seconds = UNTIMED_SLICE_SECONDS
    if (limit := run.options.time_limit) is not None:
        seconds = max(MIN_SLICE_SECONDS, limit * run.workers.size / SLICES_PER_RUN)
    return SolveLimits(min(slices * seconds, run.seconds_left), None, gap, run.new_seed())


def _offer_result(run: Run, state: ParetoState, request: SolveRequest, result: SolveResult) -> None:
    """Give a solve's plan and bound to the run, and note its values and gap on the request."""
    state.resolution = np.array([result.resolution[key] for key in state.keys])
    is_alone = request.kind is SolveKind.BOX and len(state.deciding) == 1
    if (request.kind is SolveKind.ANCHOR or is_alone) and not np.isfinite(request.caps).any():
        run.prove(state.keys[request.axis], state.signs[request.axis] * result.bound)
    if request.kind in (SolveKind.ANCHOR, SolveKind.BOX):
        request.gap = relative_gap(result.objective, result.bound)
    request.values = None
    if result.decisions is not None:
        plan = run.offer(result.decisions, request.gap)
        request.found_new |= state.add(plan)
        request.values = None if plan.evaluation.broken_rules else state.signs * plan.values


def end_infeasible(run: Run, problem: MilpProblem) -> None:
    """End a run that is proven to have no plan, with the model's reason if one can be found."""
    cause = ""
    if problem.explain is not None:
        inside = " inside the limits" if run.options.limits else ""
        cause = (
            f"No plan exists{inside}, but the search ended before it found out why. Allow it "
            "longer to see which rule cannot hold."
        )
        for task_result in run.outcomes([Task(explain_once, (problem,))]):
            cause = task_result.value
    if not cause and run.options.limits:
        cause = "No plan exists inside the limits. Ease a limit."
    run.end(Status.INFEASIBLE, cause or NO_FEASIBLE_PLAN)
