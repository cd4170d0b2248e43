"""Solves a study's cases in the workers, and shares its one budget out among them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from solvers.core.options import DEFAULT_METHOD
from solvers.core.plan import Evaluation
from solvers.core.run import Run
from solvers.core.study import StudyContext
from solvers.core.tasks import Task, WorkerContext
from solvers.engines.exact.problem import SolveResult
from solvers.engines.solving import Goal, SolveLimits, SolveStatus, relative_gap
from solvers.models.supply_plan.data import Chain
from solvers.models.supply_plan.evaluate import evaluate
from solvers.models.supply_plan.ledger import Ledger
from solvers.models.supply_plan.objectives import COST, FILL, KEYS
from solvers.models.supply_plan.operations import Operations
from solvers.models.supply_plan.search.hopeless import why_no_plan
from solvers.models.supply_plan.search.steps import CLOSE_ENOUGH, Polish, fairest, proven

LEAST_COST, BEST_FILL = Goal({COST: 1.0}), Goal({FILL: -1.0})
DIVING_SHARE = 0.6
"""Of a case's time. The rest goes to HiGHS, mostly for the bound."""
NODES_A_STEP, DIVES_A_STEP = 50, 5
RESERVE = 0.93
"""The share of the time that is handed out, since a solve can run a little over."""
ON_LIMIT = 1e-8


@dataclass(eq=False)
class Case:
    """One question, and the best answer so far."""

    name: str
    chain: Chain
    goal: Goal = field(default=LEAST_COST)
    plan: Operations | None = None
    evaluation: Evaluation | None = None
    bound: float = -math.inf
    why: str = ""
    """Where it is proven to have no plan."""
    is_stopped: bool = False
    least_gain: float = 0.0
    """By which a plan must beat the best so far to take its place."""

    @property
    def ledger(self) -> Ledger:
        assert self.plan is not None
        return Ledger(self.chain, self.plan)

    @property
    def gap(self) -> float | None:
        return relative_gap(self._weighed(self.evaluation), self.bound)

    def value(self, key: str) -> float:
        return math.nan if self.evaluation is None else self.evaluation.values[KEYS.index(key)]

    def consider(self, plan: Operations | None) -> None:
        """Take a plan, from this case or any other, if it holds here and is the best so far."""
        if plan is None or plan is self.plan:
            return
        verdict = evaluate(self.chain, plan)
        values = dict(zip(KEYS, verdict.values, strict=True))
        inside = all(
            max(limit.low - values[limit.key], values[limit.key] - limit.high)
            <= ON_LIMIT * abs(values[limit.key])
            for limit in self.goal.limits
        )
        is_better = self._weighed(verdict) + self.least_gain < self._weighed(self.evaluation)
        if inside and is_better and not verdict.broken_rules:
            self.plan, self.evaluation = plan, verdict

    def _weighed(self, verdict: Evaluation | None) -> float:
        if verdict is None:
            return math.inf
        return sum(w * verdict.values[KEYS.index(key)] for key, w in self.goal.weights.items())


class Bench:
    def __init__(self, inquiry: StudyContext) -> None:
        self._inquiry, self._steps = inquiry, inquiry.options.steps
        options = replace(inquiry.options, method=DEFAULT_METHOD, limits=())
        self._run = Run(inquiry.model, inquiry.data, options, inquiry.workers, inquiry.stop)
        self._done = 0.0
        inquiry.workers.begin(inquiry.data)
        # Otherwise the first cases would spend their time waiting for a worker to load.
        list(self._run.outcomes([Task(_wake)]))
        self._ready = self._run.seconds

    def solve(self, cases: Sequence[Case], until: float, others: Sequence[Case] = ()) -> None:
        """`until` is the share of the study's budget by which these must be done.

        With `others`, each case starts from the best of their plans that holds for it.
        """
        run, waiting, began = self._run, list(cases), self._done
        busy: set[Case] = set()

        def tasks() -> Iterator[Task | None]:
            while waiting:
                # Time is shared out as a worker falls free, so that a quick case leaves more.
                if len(busy) >= run.workers.size and not run.repeatable:
                    yield None
                    continue
                share = self._seconds_to(until) / math.ceil(len(waiting) / run.workers.size)
                busy.add(case := waiting.pop(0))
                self._inquiry.progress(self._done, case.name)
                for other in others:
                    case.consider(other.plan)
                yield self._task(case, share)

        for outcome in run.outcomes(tasks()):
            case, (finding, why) = outcome.task.tag, outcome.value
            case.consider(finding.decisions)
            case.bound, case.why = max(case.bound, finding.bound), why
            if outcome.final:
                busy.remove(case)
                self._done += (until - began) / len(cases)
        self._done = until
        for case in cases:
            case.is_stopped = self._inquiry.stop.is_set()

    def _seconds_to(self, until: float) -> float:
        limit = self._run.options.time_limit
        if limit is None or self._steps is not None:
            return math.inf
        due = self._ready + (limit - self._ready) * until * RESERVE
        return max(due - self._run.seconds, 0.0)

    def _task(self, case: Case, share: float) -> Task:
        effort = SolveLimits(self._run.seconds_left, gap=CLOSE_ENOUGH, seed=self._run.new_seed())
        polish, seconds = Polish(seconds=share * DIVING_SHARE), share if share < math.inf else None
        if self._steps is not None:
            effort = replace(effort, seconds=math.inf, nodes=self._steps * NODES_A_STEP)
            polish = Polish(dives=self._steps * DIVES_A_STEP)
        return Task(_solve, (case.chain, case.goal, effort, case.plan, polish, seconds), case)


def share_plans(cases: Sequence[Case], others: Sequence[Case] = ()) -> None:
    """So that a case with fewer rules never comes out dearer than one with more."""
    for plan in [case.plan for case in (*cases, *others)]:
        for case in cases:
            case.consider(plan)


def _wake(context: WorkerContext) -> None:
    pass


def _solve(
    context: WorkerContext,
    chain: Chain,
    goal: Goal,
    effort: SolveLimits,
    start: Operations | None,
    polish: Polish,
    share: float | None,
) -> tuple[SolveResult, str]:
    own = WorkerContext(chain, lambda finding: context.emit((finding, "")))
    found = SolveResult(SolveStatus.OUT_OF_TIME)
    if goal == BEST_FILL:
        seconds = effort.seconds if share is None else min(share, effort.seconds)
        found, polish = fairest(own, replace(effort, seconds=seconds)), Polish(dives=0)
    if found.decisions is None and found.status is not SolveStatus.INFEASIBLE:
        found = proven(own, goal, effort, start, polish, share)
    if found.status is not SolveStatus.INFEASIBLE:
        return found, ""
    if goal.limits:
        return found, "No plan keeps these limits together."
    return found, why_no_plan(chain) or "No plan can keep all the rules."
