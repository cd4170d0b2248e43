"""Finds the cheapest network for each case of a study, in the workers and within one budget."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solvers.core.front import Bound
from solvers.core.options import DEFAULT_METHOD
from solvers.core.run import Run
from solvers.core.study import NoPlan, StudyContext
from solvers.core.tasks import Task, WorkerContext
from solvers.engines.exact.problem import SolveResult
from solvers.engines.solving import SolveLimits, SolveStatus, relative_gap
from solvers.models.common.siting.accounts import Accounts, service_lead
from solvers.models.common.siting.data import SitePlan, SitingData
from solvers.models.common.siting.model import SitingModel
from solvers.models.common.siting.today import best_flows

TARGET_GAP = 1e-4
NODES_A_STEP = 50  # the effort for a case, where steps replace the clock
RESERVE = 0.9
"""The share of the time that is handed out, since a solve can run a little over."""
LEAST_TURN = 0.08
"""A case may take this share of the time limit, since shorter turns may all find no plan."""
GAP = "Proven gap"
IMPOSSIBLE = "No plan can keep all the rules."
NOT_FOUND = "No plan was found in time, though one may exist. Allow the study longer."
STOPPED = "The study was stopped before it found a plan."


@dataclass(eq=False)
class Case:
    """The best service at the least cost on some data, with the best plan and bound so far."""

    name: str
    data: SitingData
    count: tuple[np.ndarray, int] | None = None
    """Marks some sites, and says how many of them are open."""
    opened: np.ndarray | None = None
    """Marks the open sites, where only the flows are sought. Then rules may give way."""
    best: Accounts | None = None
    bound: float = -math.inf
    why: str = NOT_FOUND
    """The reason, for as long as it has no plan."""

    @property
    def plan(self) -> SitePlan | None:
        return self.best.plan if self.best else None

    @property
    def gap(self) -> float:
        """The share by which its cost may be above the least, rounded up. NaN if unproven."""
        gap = None if self.best is None else relative_gap(self.best.total_cost, self.bound)
        return math.nan if gap is None else math.ceil(gap * 1e5 - 1e-3) / 1e5

    @property
    def is_settled(self) -> bool:
        """Whether more time would change nothing."""
        return self.gap <= 2 * TARGET_GAP or (self.best is None and self.why == IMPOSSIBLE)

    def consider(self, model: SitingModel, plan: SitePlan | None) -> None:
        """Take a plan, from this case or another, if it holds here and is the best so far."""
        if plan is None or (self.count and plan.open[self.count[0]].sum() != self.count[1]):
            return
        found = model.accounts(self.data, plan)
        if (self.best is None or is_better(found, self.best)) and (
            self.opened is not None or not model.evaluate(self.data, plan).broken_rules
        ):
            self.best = found


def is_better(one: Accounts, other: Accounts) -> bool:
    """Whether a plan serves better than another, or as well and at a lower cost."""
    lead = service_lead(one, other)
    return lead > 0 or (lead == 0 and one.total_cost < other.total_cost * (1 - 1e-9))


def best_of(cases: Sequence[Case]) -> Accounts:
    """The best plan of any of the cases. Raises `NoPlan`, with the reason, if none has one."""
    best = None
    for case in cases:
        if case.best is not None and (best is None or is_better(case.best, best)):
            best = case.best
    if best is None:
        raise NoPlan(cases[0].why)
    return best


class CaseSolver:
    def __init__(self, study: StudyContext) -> None:
        """Start the study's clock."""
        assert isinstance(study.model, SitingModel)
        self.model, self._study, self._done = study.model, study, 0.0
        options = replace(study.options, method=DEFAULT_METHOD, limits=())
        self.run = Run(study.model, study.data, options, study.workers, study.stop)
        study.workers.begin(None)

    def solve(self, cases: Sequence[Case], until: float) -> None:
        """Solve the cases by the time that the share `until` of the budget is spent.

        Those that are left unsettled share any time that the others did not need.
        """
        self._solve_once(cases, until)
        unsettled = [case for case in cases if not case.is_settled]
        if unsettled and not self.run.repeatable:
            spent, workers = max(self._seconds[case] for case in unsettled), self.run.workers.size
            # A solve starts afresh, so it gets further only in more time than it had.
            turns = int(min(self._seconds_to(until) / (1.5 * spent + 0.1), len(unsettled)))
            unsettled.sort(key=lambda case: -np.nan_to_num(case.gap, nan=1.0))
            self._solve_once(unsettled[: turns * workers], until)
        for case in cases:
            if self._study.stop.is_set() and case.why == NOT_FOUND:
                case.why = STOPPED

    def _solve_once(self, cases: Sequence[Case], until: float) -> None:
        """Give each case one turn, with an equal share of the time that is left when it starts."""
        run, waiting, began = self.run, list(cases), self._done
        busy: set[Case] = set()
        self._seconds = dict.fromkeys(cases, 0.0)

        def tasks() -> Iterator[Task | None]:
            while waiting:
                if len(busy) >= run.workers.size and not run.repeatable:
                    yield None
                    continue
                if not (left := self._seconds_to(until)):
                    return
                least = min(left, LEAST_TURN * (run.options.time_limit or 0.0))
                seconds = max(left / math.ceil(len(waiting) / run.workers.size), least)
                busy.add(case := waiting.pop(0))
                self._seconds[case] = seconds
                self._study.progress(self._done, case.name)
                yield self._task(case, seconds)

        for outcome in run.outcomes(tasks()):
            case, found = outcome.task.tag, outcome.value
            case.consider(self.model, found.decisions)
            case.bound = max(case.bound, found.bound)
            if found.status is SolveStatus.INFEASIBLE:
                case.why = IMPOSSIBLE
            if outcome.final:
                busy.remove(case)
                self._done += (until - began) / len(cases)

    def _seconds_to(self, until: float) -> float:
        """The seconds until the share `until` of the time limit is spent. Infinite under steps."""
        limit = self.run.options.time_limit
        if limit is None or self.run.repeatable:
            return math.inf
        return max(limit * until * RESERVE - self.run.seconds, 0.0)

    def _task(self, case: Case, seconds: float) -> Task:
        """The task that solves a case in these seconds, or in the study's steps."""
        steps = self.run.options.steps
        nodes = None if steps is None else steps * NODES_A_STEP
        effort = SolveLimits(seconds, nodes, TARGET_GAP, self.run.new_seed())
        return Task(_solve, (self.model, replace(case, best=None), case.plan, effort), case)


def _solve(
    context: WorkerContext,
    model: SitingModel,
    case: Case,
    start: SitePlan | None,
    effort: SolveLimits,
) -> SolveResult:
    """Task: solve one case, emitting each better plan."""
    if case.opened is not None:
        return best_flows(model, case.data, case.opened, effort)
    counts = [(case.count[0], case.count[1], case.count[1])] if case.count else []

    def emit(found: SitePlan | Bound) -> None:
        # A bound on the way may be for a level of service that is later beaten.
        if isinstance(found, SitePlan):
            context.emit(SolveResult(SolveStatus.OUT_OF_TIME, found))

    return model.cheapest_network(case.data, effort, counts, start, emit)
