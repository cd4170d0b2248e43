"""Fills the front by diving: its three corners first, and then its largest gaps."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from solvers.core.run import Run
from solvers.core.tasks import Task, TaskResult
from solvers.engines.exact.boxes import UnexploredBoxes
from solvers.engines.exact.problem import SolveResult
from solvers.engines.exact.scheduler import AUGMENTATION
from solvers.engines.exact.state import ParetoState
from solvers.engines.solving import SolveLimits, SolveStatus, relative_gap
from solvers.models.supply_plan.objectives import COST, FILL, KEYS
from solvers.models.supply_plan.search.steps import (
    CLOSE_ENOUGH,
    Polish,
    fairest,
    first_plan,
    rounded,
    within_reach,
)

SHARE_OF_RUN = 0.8
MOST_STEPS = 400
"""More plans than this add nothing that a planner could see."""
SMALL_CHAIN = 8000
"""Lanes times items times periods, up to which the first plan does not wait for a worker."""
FAIREST_SHARE, CHEAPEST_SHARE = 0.45, 0.06
"""Of the run's time, for the best fill rate, and for each turn at the least cost."""
TURNS_AT_CHEAPEST = (0.1, 0.3, 0.5, 0.7, 0.85)
"""When each is due, as shares of the sketch."""
DIVES_A_TURN, DIVES_A_CORNER = 40, 2
PLANS_A_DIVE = 40
"""Gaps are first filled roughly. With every so many plans, each gets one more dive."""
FAIREST_NODES, FAIREST_GAP = 200, 2e-3


class Aim(Enum):
    CHEAPEST = auto()
    FAIREST = auto()  # on the pooled chain
    CORNER = auto()
    GAP = auto()


@dataclass(eq=False)
class Attempt:
    aim: Aim
    caps: np.ndarray
    """[axis], signed as in `ParetoState`."""
    found_new: bool = False


class Sketch:
    def __init__(self, run: Run) -> None:
        self._run, self._findings, self._gaps = (
            run,
            ParetoState(run, ()),
            UnexploredBoxes(len(KEYS) - 1),
        )
        self._under_way: list[Attempt] = []
        self._due: list[Task] = []
        self._turns = list(TURNS_AT_CHEAPEST)
        self.is_hopeless = False
        """It is proven that no plan exists inside the planner's limits."""

    def draw(self) -> None:
        """It ends early where it finds no plan, and leaves that question to the exact engine."""
        run = self._run
        self._first_plan()
        pooled = np.isinf(self._findings.caps()[:2]).all()
        if not (self._has_plan or self.is_hopeless) and pooled:
            # A high coverage can defeat rounding. The small model finds a plan if any is found.
            self._wait_for(self._fairest())
        elif self._has_plan:
            self._due.append(self._fairest() if pooled else self._corner(2))
        if self._has_plan:
            self._due.insert(0, self._corner(1))
            for outcome in run.outcomes(self._tasks()):
                self._hear(outcome)

    @property
    def _has_plan(self) -> bool:
        return len(self._findings.points()) > 0

    @property
    def _progress(self) -> float:
        run, options = self._run, self._run.options
        by_time = run.seconds / (options.time_limit or math.inf)
        by_steps = run.steps_done / (options.steps or math.inf)
        return max(max(by_time, by_steps) / SHARE_OF_RUN, run.steps_done / MOST_STEPS)

    @property
    def _seconds_left(self) -> float:
        return math.inf if self._run.repeatable else self._run.seconds_left

    def _first_plan(self) -> None:
        run, chain = self._run, self._run.data
        task = self._cheapest(Polish(dives=0))
        if not run.repeatable and len(chain.lanes) * chain.demand[0].size <= SMALL_CHAIN:
            goal, effort, *_ = task.arguments
            self._offer(task.tag, first_plan(chain, goal, effort, lambda: run.over))
        if not (self._has_plan or self.is_hopeless):
            self._wait_for(task)

    def _wait_for(self, task: Task) -> None:
        self._under_way.append(task.tag)
        for outcome in self._run.outcomes([task]):
            self._hear(outcome)

    def _tasks(self) -> Iterator[Task | None]:
        # The fairest plan may come last, and is dear until it has been worked on.
        while self._progress < 1 or self._due or self._asking(Aim.FAIREST):
            task = self._due.pop(0) if self._due else self._turn() or self._gap()
            if task is not None:
                self._under_way.append(task.tag)
            yield task

    def _asking(self, aim: Aim) -> list[Attempt]:
        return [attempt for attempt in self._under_way if attempt.aim is aim]

    def _dive(self, attempt: Attempt, weights: np.ndarray, polish: Polish) -> Task:
        findings, caps = self._findings, attempt.caps
        effort = SolveLimits(self._seconds_left, gap=CLOSE_ENOUGH, seed=self._run.new_seed())
        goal, start = findings.goal(weights, caps), findings.warm_start(weights, caps)
        return Task(rounded, (goal, effort, start, polish), attempt)

    def _cheapest(self, polish: Polish) -> Task:
        return self._dive(Attempt(Aim.CHEAPEST, self._findings.caps()), np.eye(3)[0], polish)

    def _turn(self) -> Task | None:
        if not self._turns or self._progress < self._turns[0] or self._asking(Aim.CHEAPEST):
            return None
        del self._turns[0]
        limit = self._run.options.time_limit
        if self._run.repeatable or limit is None:
            return self._cheapest(Polish(DIVES_A_TURN))
        return self._cheapest(Polish(seconds=limit * CHEAPEST_SHARE))

    def _weights(self, axis: int) -> np.ndarray:
        """That objective, with ties broken on the others."""
        evenly = self._findings.range_weights()
        return np.where(np.arange(len(KEYS)) == axis, 1.0, AUGMENTATION * evenly / evenly[axis])

    def _corner(self, axis: int, caps: np.ndarray | None = None) -> Task:
        attempt = Attempt(Aim.CORNER, self._findings.caps() if caps is None else caps)
        return self._dive(attempt, self._weights(axis), Polish(DIVES_A_CORNER))

    def _fairest(self) -> Task:
        run, caps = self._run, self._findings.caps()
        effort = SolveLimits(nodes=FAIREST_NODES, gap=FAIREST_GAP, seed=run.new_seed())
        if not run.repeatable and run.options.time_limit is not None:
            effort = replace(effort, seconds=run.options.time_limit * FAIREST_SHARE, nodes=None)
        return Task(fairest, (effort,), Attempt(Aim.FAIREST, caps))

    def _gap(self) -> Task | None:
        findings = self._findings
        if self._asking(Aim.CORNER) and len(findings.points()) < len(KEYS):
            return None
        under_way = [self._limits(attempt) for attempt in self._asking(Aim.GAP)]
        limits = self._gaps.next_limits(findings.points(), under_way, halve=True)
        if limits is None:
            return None
        caps = np.minimum(findings.caps(), [np.inf, *limits])
        polish = Polish(len(findings.points()) // PLANS_A_DIVE)
        return self._dive(Attempt(Aim.GAP, caps), self._weights(0), polish)

    def _limits(self, attempt: Attempt) -> np.ndarray:
        """A limit at or past the planner's own stands for all such limits."""
        return np.where(attempt.caps >= self._findings.caps(), np.inf, attempt.caps)[1:]

    def _hear(self, outcome: TaskResult) -> None:
        attempt, finding = outcome.task.tag, outcome.value
        # What a gap finds on its way would only be beaten a moment later.
        if not outcome.final and attempt.aim is Aim.GAP:
            return
        values = self._offer(attempt, finding)
        if not outcome.final:
            return
        if not self.is_hopeless:  # After the last step, no cause could be sought.
            self._run.step()
        self._under_way.remove(attempt)
        if attempt.aim is Aim.GAP:
            low = np.full(2, -np.inf)
            if values is not None:
                reached = np.minimum(values, attempt.caps)[1:]
                low = reached - CLOSE_ENOUGH * np.abs(reached) - 1e-9
            missed = finding.status is not SolveStatus.INFEASIBLE and not attempt.found_new
            self._gaps.remove(low, self._limits(attempt), self._findings.points(), missed)
        elif attempt.aim is Aim.FAIREST and values is not None and self._has_plan:
            caps = np.array([np.inf, np.inf, -within_reach(-values[2])])
            self._due += [self._corner(0, caps), self._corner(1, caps)]

    def _offer(self, attempt: Attempt, finding: SolveResult) -> np.ndarray | None:
        """Returns the signed values of its plan."""
        run = self._run
        if finding.status is SolveStatus.INFEASIBLE and not self._has_plan:
            self.is_hopeless = True
        if attempt.aim is Aim.FAIREST:
            run.prove(FILL, -finding.bound)
        elif attempt.aim is Aim.CHEAPEST and np.isinf(attempt.caps).all():
            run.prove(COST, finding.bound)
        if finding.decisions is None:
            return None
        plan = run.offer(finding.decisions, relative_gap(finding.objective, finding.bound))
        attempt.found_new |= self._findings.add(plan)
        return None if plan.evaluation.broken_rules else self._findings.signs * plan.values
