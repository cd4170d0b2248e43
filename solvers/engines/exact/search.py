"""Finds the front of any linear model by augmented ε-constraint.

    def search(run):
        search_exactly(run, Problem(MyFormulation, explain=why_no_plan))

Plans that the run holds already, such as constructive ones, serve as starts. A step is one solve.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from solvers.core.front import Status
from solvers.core.run import Run
from solvers.core.tasks import Task
from solvers.engines.exact.agenda import Agenda, Purpose, Question
from solvers.engines.exact.findings import Findings
from solvers.engines.exact.problem import Finding, Problem, explain_once, solve_once
from solvers.engines.solving import Effort, Verdict, relative_gap

SLICES_IN_A_RUN = 60
SLICE_SECONDS = (0.3, 2.0)
"""The least, and where there is no deadline."""
SLICE_NODES = 100
HUNG_AFTER_SECONDS = 120.0
"""Past a solve's own time limit."""


def search_exactly(run: Run, problem: Problem, accepted_gap: float = 0.0) -> None:
    """With an `accepted_gap`, a solve may end that far from its optimum, and nothing is proven."""
    if not _follow(run, problem, Agenda(Findings(run, problem.focus), accepted_gap)):
        _explain(run, problem)


def _follow(run: Run, problem: Problem, agenda: Agenda) -> bool:
    """False where it turns out that no plan exists."""
    findings = agenda.findings

    def tasks() -> Iterator[Task | None]:
        while True:
            question = agenda.next()
            yield None if question is None else _task(run, problem, findings, question)

    for outcome in run.outcomes(tasks()):
        question, finding = outcome.task.tag, outcome.value
        values, gap = _hear(run, findings, question, finding)
        if not outcome.final:
            continue
        run.step()
        if finding.verdict is Verdict.INFEASIBLE and not len(findings.points()):
            return False
        agenda.answered(question, finding.verdict, values, gap)
        if agenda.proven:
            run.end(Status.PROVEN)
    return True


def _task(run: Run, problem: Problem, findings: Findings, question: Question) -> Task:
    seconds, nodes, patience = math.inf, None, None
    if run.repeatable:
        nodes = int(min(question.slices * SLICE_NODES, 1e9))
    else:
        seconds = min(question.slices * _slice_seconds(run), run.seconds_left)
        patience = seconds + HUNG_AFTER_SECONDS
    effort = Effort(seconds, nodes, question.accepted_gap, run.new_seed())
    goal = findings.goal(question.weights, question.caps)
    start = findings.neighbour(question.weights, question.caps)
    return Task(solve_once, (problem, goal, effort, start), question, patience)


def _slice_seconds(run: Run) -> float:
    least, usual = SLICE_SECONDS
    limit = run.options.time_limit
    return usual if limit is None else max(least, limit * run.workers.size / SLICES_IN_A_RUN)


def _hear(
    run: Run, findings: Findings, question: Question, finding: Finding
) -> tuple[np.ndarray | None, float | None]:
    """Pass on a plan and a bound. Returns the plan's signed values, if it is sound, and its gap."""
    findings.steps = np.array([finding.steps[key] for key in findings.keys])
    if question.purpose is Purpose.ANCHOR and not np.isfinite(question.caps).any():
        run.prove(findings.keys[question.axis], findings.signs[question.axis] * finding.bound)
    if finding.decisions is None:
        return None, None
    gap = relative_gap(finding.objective, finding.bound)
    if question.purpose is Purpose.TIE:
        gap = question.inherited_gap
    plan = run.offer(finding.decisions, gap)
    question.found_new |= findings.add(plan)
    return None if plan.evaluation.broken_rules else findings.signs * plan.values, gap


def _explain(run: Run, problem: Problem) -> None:
    cause = ""
    if problem.explain is not None:
        for outcome in run.outcomes([Task(explain_once, (problem,))]):
            cause = outcome.value
    if not cause and run.options.limits:
        cause = "No plan exists inside the limits. Ease a limit."
    run.end(Status.INFEASIBLE, cause or "No plan can keep all the rules of this workbook.")
