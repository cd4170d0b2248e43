"""Finds the front of any linear model by augmented ε-constraint.

    def search(run):
        search_exactly(run, Problem(MyFormulation, explain=why_no_plan))

Plans that the run holds already, such as constructive ones, serve as starts. A step is one solve.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.core.front import NO_FEASIBLE_PLAN, Status
from solvers.core.run import Run
from solvers.core.tasks import Task
from solvers.engines.exact.problem import MilpProblem, SolveResult, explain_once, solve_once
from solvers.engines.exact.scheduler import SolveKind, SolveRequest, SolveScheduler
from solvers.engines.exact.state import ParetoState
from solvers.engines.solving import SolveLimits, SolveStatus, relative_gap

SLICES_IN_A_RUN = 60
SLICE_SECONDS = (0.3, 2.0)
"""The least, and where there is no deadline."""
SLICE_NODES = 100
HUNG_AFTER_SECONDS = 120.0
"""Past a solve's own time limit."""
TURNS_FOR_A_LOST_SLICE = 12


@dataclass(frozen=True)
class InterleavedHeuristic:
    """It gets a turn after each solve that finds a new plan, and many after one out of time.

    So an easy MILP is still solved and proven, and a hard one leaves most of the run to this.
    """

    task: Callable[[ParetoState, SolveLimits], Task]
    """Asked only once there is a plan. The task emits or returns decisions, or returns None."""
    starts: Iterable[Any] = ()
    """Decisions to offer before anything else."""
    head_start: float = 0.0
    """Turns before the first solve."""


def run_epsilon_constraint(
    run: Run,
    problem: MilpProblem,
    accepted_gap: float = 0.0,
    heuristic: InterleavedHeuristic | None = None,
) -> None:
    """With an `accepted_gap`, a solve may end that far from its optimum, and nothing is proven."""
    agenda = SolveScheduler(ParetoState(run, problem.focus), accepted_gap, problem.picked_by)
    if not _follow(run, problem, agenda, heuristic):
        end_infeasible(run, problem)


def _follow(
    run: Run, problem: MilpProblem, agenda: SolveScheduler, heuristic: InterleavedHeuristic | None
) -> bool:
    """False where it turns out that no plan exists."""
    findings, turns = agenda.findings, heuristic.head_start if heuristic else 0.0
    for decisions in heuristic.starts if heuristic else ():
        findings.add(run.offer(decisions))

    def tasks() -> Iterator[Task | None]:
        nonlocal turns
        while True:
            if heuristic and turns >= 1 and len(findings.values):
                turns -= 1
                yield heuristic.task(findings, _effort(run, 1.0, 0.0))
                continue
            question = agenda.next()
            yield None if question is None else _task(run, problem, findings, question)

    for outcome in run.outcomes(tasks()):
        question, finding = outcome.task.tag, outcome.value
        if not isinstance(question, SolveRequest):
            if finding is not None:
                findings.add(run.offer(finding))
            if outcome.final:
                run.step()
            continue
        values, gap = _hear(run, findings, question, finding)
        if not outcome.final:
            continue
        if finding.status is SolveStatus.INFEASIBLE and not len(findings.points()):
            return False  # Not counted as a step: after the last one, no cause could be sought.
        run.step()
        lost = question.slices * (finding.status is SolveStatus.OUT_OF_TIME)
        turns += question.found_new + TURNS_FOR_A_LOST_SLICE * lost
        agenda.answered(question, finding.status, values, gap)
        if agenda.proven:
            run.end(Status.PROVEN)
    return True


def _task(run: Run, problem: MilpProblem, findings: ParetoState, question: SolveRequest) -> Task:
    effort = _effort(run, question.slices, question.accepted_gap)
    timeout = None if run.repeatable else effort.seconds + HUNG_AFTER_SECONDS
    goal = findings.goal(question.weights, question.caps)
    start = findings.warm_start(question.weights, question.caps)
    return Task(solve_once, (problem, goal, effort, start), question, timeout)


def _effort(run: Run, slices: float, gap: float) -> SolveLimits:
    if run.repeatable:
        return SolveLimits(math.inf, int(min(slices * SLICE_NODES, 1e9)), gap, run.new_seed())
    return SolveLimits(
        min(slices * _slice_seconds(run), run.seconds_left), None, gap, run.new_seed()
    )


def _slice_seconds(run: Run) -> float:
    least, usual = SLICE_SECONDS
    limit = run.options.time_limit
    return usual if limit is None else max(least, limit * run.workers.size / SLICES_IN_A_RUN)


def _hear(
    run: Run, findings: ParetoState, question: SolveRequest, finding: SolveResult
) -> tuple[np.ndarray | None, float | None]:
    """Pass on a plan and a bound. Returns the plan's signed values, if it is sound, and its gap."""
    findings.steps = np.array([finding.steps[key] for key in findings.keys])
    if question.purpose is SolveKind.ANCHOR and not np.isfinite(question.caps).any():
        run.prove(findings.keys[question.axis], findings.signs[question.axis] * finding.bound)
    if finding.decisions is None:
        return None, None
    gap = relative_gap(finding.objective, finding.bound)
    if question.purpose is SolveKind.TIE:
        gap = question.inherited_gap
    plan = run.offer(finding.decisions, gap)
    question.found_new |= findings.add(plan)
    return None if plan.evaluation.broken_rules else findings.signs * plan.values, gap


def end_infeasible(run: Run, problem: MilpProblem) -> None:
    """For a run that is proven to have none: finds out why, and ends it."""
    cause = ""
    if problem.explain is not None:
        inside = " inside the limits" if run.options.limits else ""
        cause = (
            f"No plan exists{inside}, but the search ended before it found out why. Allow it "
            "longer to see which rule cannot hold."
        )
        for outcome in run.outcomes([Task(explain_once, (problem,))]):
            cause = outcome.value
    if not cause and run.options.limits:
        cause = "No plan exists inside the limits. Ease a limit."
    run.end(Status.INFEASIBLE, cause or NO_FEASIBLE_PLAN)
