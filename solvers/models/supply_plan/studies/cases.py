"""Solves a study's cases in the workers, and shares its one budget out among them."""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from solvers.core.front import BOUND_TOLERANCE
from solvers.core.options import DEFAULT_METHOD
from solvers.core.plan import Evaluation
from solvers.core.run import FALSE_BOUND, Run
from solvers.core.study import StudyContext
from solvers.core.tasks import Task, WorkerContext
from solvers.engines.exact.problem import SolveResult
from solvers.engines.solving import Goal, SolveLimits, SolveStatus, relative_gap
from solvers.models.supply_plan.data import SupplyChain
from solvers.models.supply_plan.evaluate import COST, FILL, KEYS, evaluate
from solvers.models.supply_plan.operations import Operations
from solvers.models.supply_plan.search.infeasibility import explain_infeasibility
from solvers.models.supply_plan.search.tasks import (
    TARGET_GAP,
    DiveBudget,
    best_fill_rate,
    solve_with_bound,
)
from solvers.models.supply_plan.simulation import Simulation

LEAST_COST, BEST_FILL = Goal({COST: 1.0}), Goal({FILL: -1.0})
DIVING_SHARE = 0.6
"""The share of a case's time for diving. The rest goes to HiGHS, mostly for the bound."""
NODES_A_STEP, DIVES_A_STEP = 50, 5  # the effort for a case, where steps replace the clock
RESERVE = 0.93
"""The share of the time that is handed out, since a solve can run a little over."""
ON_LIMIT = 1e-8  # the share by which rounding may take a plan past a limit


@dataclass(eq=False)
class Case:
    """One single-objective problem of a study, with its best plan and bound so far."""

    name: str
    chain: SupplyChain
    goal: Goal = field(default=LEAST_COST)
    plan: Operations | None = None
    evaluation: Evaluation | None = None
    bound: float = -math.inf
    why: str = ""
    """The cause, where it is proven to have no plan."""
    is_stopped: bool = False
    least_gain: float = 0.0
    """The margin by which a plan must beat the best so far to take its place."""

    @property
    def sim(self) -> Simulation:
        """The simulation of its plan, which must exist."""
        assert self.plan is not None
        return Simulation(self.chain, self.plan)

    @property
    def proven_bound(self) -> float:
        """Its bound, or -inf where its plan beats that, which is logged as a fault."""
        best = self._objective(self.evaluation)
        if self.bound > best + BOUND_TOLERANCE * abs(best) + 1e-9:
            logging.getLogger(__name__).error(FALSE_BOUND, f"{self.bound} for {self.name}")
            return -math.inf
        return self.bound

    @property
    def gap(self) -> float | None:
        """The relative gap between its plan and its bound, or None where either is missing."""
        return relative_gap(self._objective(self.evaluation), self.proven_bound)

    def value(self, key: str) -> float:
        """Its plan's value on the objective `key`, or NaN with no plan."""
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
        is_better = self._objective(verdict) + self.least_gain < self._objective(self.evaluation)
        if inside and is_better and not verdict.broken_rules:
            self.plan, self.evaluation = plan, verdict

    def _objective(self, verdict: Evaluation | None) -> float:
        """The goal's weighted sum of a plan's objectives, or infinity with no plan."""
        if verdict is None:
            return math.inf
        return sum(w * verdict.values[KEYS.index(key)] for key, w in self.goal.weights.items())


class CaseSolver:
    def __init__(self, study: StudyContext) -> None:
        """Start a run on the study's workers, and wait until one of them has loaded."""
        self._study, self._steps = study, study.options.steps
        options = replace(study.options, method=DEFAULT_METHOD, limits=())
        self._run = Run(study.model, study.data, options, study.workers, study.stop)
        self._done = 0.0
        study.workers.begin(study.data)
        # Otherwise the first cases would spend their time waiting for a worker to load.
        list(self._run.outcomes([Task(_do_nothing)]))
        self._ready = self._run.seconds

    def solve(self, cases: Sequence[Case], until: float, others: Sequence[Case] = ()) -> None:
        """Solve the `cases`, and be done by the time that the share `until` of the budget is spent.

        With `others`, each case starts from the best of their plans that holds for it.
        """
        run, waiting, began = self._run, list(cases), self._done
        busy: set[Case] = set()

        def tasks() -> Iterator[Task | None]:
            """Yield each case's task as a worker falls free, with its share of the time left."""
            while waiting:
                # Time is shared out as a worker falls free, so that a quick case leaves more.
                if len(busy) >= run.workers.size and not run.repeatable:
                    yield None
                    continue
                share = self._seconds_to(until) / math.ceil(len(waiting) / run.workers.size)
                busy.add(case := waiting.pop(0))
                self._study.progress(self._done, case.name)
                for other in others:
                    case.consider(other.plan)
                yield self._task(case, share)

        for outcome in run.outcomes(tasks()):
            case, (result, why) = outcome.task.tag, outcome.value
            case.consider(result.decisions)
            case.bound, case.why = max(case.bound, result.bound), why
            if outcome.final:
                busy.remove(case)
                self._done += (until - began) / len(cases)
        self._done = until
        for case in cases:
            case.is_stopped = self._study.stop.is_set()

    def _seconds_to(self, until: float) -> float:
        """The seconds until the share `until` of the time limit is spent. Infinite under steps."""
        limit = self._run.options.time_limit
        if limit is None or self._steps is not None:
            return math.inf
        due = self._ready + (limit - self._ready) * until * RESERVE
        return max(due - self._run.seconds, 0.0)

    def _task(self, case: Case, share: float) -> Task:
        """The task that solves a case in `share` seconds, or in the study's steps."""
        effort = SolveLimits(self._run.seconds_left, gap=TARGET_GAP, seed=self._run.new_seed())
        budget = DiveBudget(seconds=share * DIVING_SHARE)
        seconds = share if share < math.inf else None
        if self._steps is not None:
            effort = replace(effort, seconds=math.inf, nodes=self._steps * NODES_A_STEP)
            budget = DiveBudget(dives=self._steps * DIVES_A_STEP)
        return Task(_solve, (case.chain, case.goal, effort, case.plan, budget, seconds), case)


def share_plans(cases: Sequence[Case], others: Sequence[Case] = ()) -> None:
    """Offer every plan to each of `cases`, so that fewer rules never come out dearer."""
    for plan in [case.plan for case in (*cases, *others)]:
        for case in cases:
            case.consider(plan)


def _do_nothing(context: WorkerContext) -> None:
    """Task: return at once, which shows that a worker has loaded."""


def _solve(
    context: WorkerContext,
    chain: SupplyChain,
    goal: Goal,
    effort: SolveLimits,
    start: Operations | None,
    budget: DiveBudget,
    share: float | None,
) -> tuple[SolveResult, str]:
    """Solve one case in a worker. Returns the result, and the cause if no plan exists."""
    own = WorkerContext(chain, lambda result: context.emit((result, "")))
    found = SolveResult(SolveStatus.OUT_OF_TIME)
    if goal == BEST_FILL:
        seconds = effort.seconds if share is None else min(share, effort.seconds)
        found, budget = best_fill_rate(own, replace(effort, seconds=seconds)), DiveBudget(dives=0)
    if found.decisions is None and found.status is not SolveStatus.INFEASIBLE:
        found = solve_with_bound(own, goal, effort, start, budget, share)
    if found.status is not SolveStatus.INFEASIBLE:
        return found, ""
    if goal.limits:
        return found, "No plan keeps these limits together."
    return found, explain_infeasibility(chain) or "No plan can keep all the rules."
