"""Fills the front by diving: its anchors first, and then its largest gaps."""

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
from solvers.models.supply_plan.evaluate import COST, FILL, KEYS
from solvers.models.supply_plan.search import tasks
from solvers.models.supply_plan.search.tasks import TARGET_GAP, DiveBudget, safe_fill_limit

SHARE_OF_RUN = 0.8  # the rest goes to the exact engine
MOST_STEPS = 400
"""The most steps that this search takes. More plans add nothing that a planner could see."""
SMALL_CHAIN = 8000
"""Lanes times items times periods, up to which the first plan does not wait for a worker."""
FAIREST_SHARE, CHEAPEST_SHARE = 0.45, 0.06
"""The shares of the run's time for the best fill rate, and for each turn at the least cost."""
TURNS_AT_CHEAPEST = (0.1, 0.3, 0.5, 0.7, 0.85)
"""When each turn at the least cost is due, as shares of this search's budget."""
DIVES_A_TURN, DIVES_AN_ANCHOR = 40, 2  # to improve the cheapest plan, and another anchor
PLANS_A_DIVE = 40
"""Gaps are first filled roughly. With every so many plans, each gets one more dive."""
FAIREST_NODES, FAIREST_GAP = 200, 2e-3  # the effort for the best fill rate


class Purpose(Enum):
    CHEAPEST = auto()
    FAIREST = auto()  # the best fill rate, on the aggregated chain
    ANCHOR = auto()
    GAP = auto()


@dataclass(eq=False)
class Attempt:
    purpose: Purpose
    caps: np.ndarray
    """[axis], signed as in `ParetoState`."""
    found_new: bool = False


class DivingSearch:
    def __init__(self, run: Run) -> None:
        self._run, self._state = run, ParetoState(run, ())
        self._first, *self._limited = self._state.deciding.tolist()
        """A gap is filled by seeking the first deciding objective, under limits on the others."""
        self._gaps = UnexploredBoxes(len(self._limited))
        self._under_way: list[Attempt] = []
        self._due: list[Task] = []
        self._turns = list(TURNS_AT_CHEAPEST) if 0 in self._state.deciding else []
        self.is_infeasible = False
        """It is proven that no plan exists inside the planner's limits."""

    def fill_front(self) -> None:
        """Dive until this search's share of the run is spent, or it finds no first plan."""
        run = self._run
        self._first_plan()
        fill_only = np.isinf(self._state.caps()[:2]).all()
        if not (self._has_plan or self.is_infeasible) and fill_only:
            # A high coverage can defeat rounding. The small model finds a plan if any is found.
            self._wait_for(self._fairest())
        elif self._has_plan and 2 in self._state.deciding:
            self._due.append(self._fairest() if fill_only else self._anchor(2))
        if self._has_plan:
            if 1 in self._state.deciding:
                self._due.insert(0, self._anchor(1))
            for outcome in run.outcomes(self._tasks()):
                self._take(outcome)

    @property
    def _has_plan(self) -> bool:
        """Whether any plan inside the planner's limits is known."""
        return len(self._state.points()) > 0

    @property
    def _progress(self) -> float:
        """The share of this search's time or steps that is spent. It ends at 1."""
        run, options = self._run, self._run.options
        by_time = run.seconds / (options.time_limit or math.inf)
        by_steps = run.steps_done / (options.steps or math.inf)
        return max(max(by_time, by_steps) / SHARE_OF_RUN, run.steps_done / MOST_STEPS)

    @property
    def _seconds_left(self) -> float:
        """The run's seconds left. Infinite in a repeatable run, which must ignore the clock."""
        return math.inf if self._run.repeatable else self._run.seconds_left

    def _first_plan(self) -> None:
        """Dive once for the least cost: in this thread for a small chain, or else in a worker."""
        run, chain = self._run, self._run.data
        task = self._cheapest(DiveBudget(dives=0))
        if not run.repeatable and len(chain.lanes) * chain.demand[0].size <= SMALL_CHAIN:
            goal, effort, *_ = task.arguments
            self._offer(task.tag, tasks.first_plan(chain, goal, effort, lambda: run.over))
        if not (self._has_plan or self.is_infeasible):
            self._wait_for(task)

    def _wait_for(self, task: Task) -> None:
        """Run one task in a worker, and take in all that it finds."""
        self._under_way.append(task.tag)
        for outcome in self._run.outcomes([task]):
            self._take(outcome)

    def _tasks(self) -> Iterator[Task | None]:
        """The tasks in order of urgency: anchors, turns at the least cost, and then gaps."""
        # The fairest plan may come last, and is dear until it has been worked on.
        while self._progress < 1 or self._due or self._running(Purpose.FAIREST):
            task = self._due.pop(0) if self._due else self._due_cheapest() or self._gap()
            if task is not None:
                self._under_way.append(task.tag)
            yield task

    def _running(self, purpose: Purpose) -> list[Attempt]:
        """The attempts with this purpose that are still under way."""
        return [attempt for attempt in self._under_way if attempt.purpose is purpose]

    def _dive(self, attempt: Attempt, weights: np.ndarray, budget: DiveBudget) -> Task:
        """A task that dives for `weights` [axis] inside the attempt's caps, from a near plan."""
        state, caps = self._state, attempt.caps
        effort = SolveLimits(self._seconds_left, gap=TARGET_GAP, seed=self._run.new_seed())
        goal, start = state.goal(weights, caps), state.warm_start(weights, caps)
        return Task(tasks.solve_by_diving, (goal, effort, start, budget), attempt)

    def _cheapest(self, budget: DiveBudget) -> Task:
        """A task that dives for the least cost inside the planner's limits."""
        return self._dive(Attempt(Purpose.CHEAPEST, self._state.caps()), np.eye(3)[0], budget)

    def _due_cheapest(self) -> Task | None:
        """The next turn at the least cost, or None if none is due or one is under way."""
        if not self._turns or self._running(Purpose.CHEAPEST):
            return None
        if self._limited and self._progress < self._turns[0]:  # Cost alone has no gaps to wait for.
            return None
        del self._turns[0]
        limit = self._run.options.time_limit
        if self._run.repeatable or limit is None:
            return self._cheapest(DiveBudget(DIVES_A_TURN))
        return self._cheapest(DiveBudget(seconds=limit * CHEAPEST_SHARE))

    def _weights(self, axis: int) -> np.ndarray:
        """Weights [axis] for the objective `axis`, with small ones on the others to break ties."""
        evenly = self._state.range_weights()
        ties = AUGMENTATION * evenly / (evenly[axis] or np.inf)
        return np.where(np.arange(len(KEYS)) == axis, 1.0, ties)

    def _anchor(self, axis: int, caps: np.ndarray | None = None) -> Task:
        """A task that dives for the best of objective `axis`, inside `caps` or the planner's."""
        attempt = Attempt(Purpose.ANCHOR, self._state.caps() if caps is None else caps)
        return self._dive(attempt, self._weights(axis), DiveBudget(DIVES_AN_ANCHOR))

    def _fairest(self) -> Task:
        """A task that solves the aggregated chain for the best fill rate."""
        run, caps = self._run, self._state.caps()
        effort = SolveLimits(nodes=FAIREST_NODES, gap=FAIREST_GAP, seed=run.new_seed())
        if not run.repeatable and run.options.time_limit is not None:
            effort = replace(effort, seconds=run.options.time_limit * FAIREST_SHARE, nodes=None)
        return Task(tasks.best_fill_rate, (effort,), Attempt(Purpose.FAIREST, caps))

    def _gap(self) -> Task | None:
        """A task that dives into the front's largest gap, or None for now."""
        state = self._state
        if self._running(Purpose.ANCHOR) and len(state.points()) < len(state.deciding):
            return None
        under_way = [self._limits(attempt) for attempt in self._running(Purpose.GAP)]
        limits = self._gaps.next_limits(state.points(), under_way, halve=True)
        if limits is None:
            return None
        caps = state.caps()
        caps[self._limited] = np.minimum(caps[self._limited], limits)
        budget = DiveBudget(len(state.points()) // PLANS_A_DIVE)
        return self._dive(Attempt(Purpose.GAP, caps), self._weights(self._first), budget)

    def _limits(self, attempt: Attempt) -> np.ndarray:
        """The attempt's caps on the limited objectives, infinite where they are the planner's."""
        return np.where(attempt.caps >= self._state.caps(), np.inf, attempt.caps)[self._limited]

    def _take(self, outcome: TaskResult) -> None:
        """Offer a task's plan. Once the task ends, close its gap or queue its follow-ups."""
        attempt, result = outcome.task.tag, outcome.value
        # What a gap finds on its way would only be beaten a moment later.
        if not outcome.final and attempt.purpose is Purpose.GAP:
            return
        values = self._offer(attempt, result)
        if not outcome.final:
            return
        if not self.is_infeasible:  # After the last step, no cause could be sought.
            self._run.step()
        self._under_way.remove(attempt)
        if attempt.purpose is Purpose.GAP:
            low = np.full(len(self._limited), -np.inf)
            if values is not None:
                reached = np.minimum(values, attempt.caps)[self._limited]
                low = reached - TARGET_GAP * np.abs(reached) - 1e-9
            missed = result.status is not SolveStatus.INFEASIBLE and not attempt.found_new
            self._gaps.remove(low, self._limits(attempt), self._state.points(), missed)
        elif attempt.purpose is Purpose.FAIREST and values is not None and self._has_plan:
            caps = np.array([np.inf, np.inf, -safe_fill_limit(-values[2])])
            self._due += [self._anchor(0, caps), self._anchor(1, caps)]

    def _offer(self, attempt: Attempt, result: SolveResult) -> np.ndarray | None:
        """Pass a result's bound and plan to the run. Returns a sound plan's signed values."""
        run = self._run
        if result.status is SolveStatus.INFEASIBLE and not self._has_plan:
            self.is_infeasible = True
        if attempt.purpose is Purpose.FAIREST:
            run.prove(FILL, -result.bound)
        elif attempt.purpose is Purpose.CHEAPEST and np.isinf(attempt.caps).all():
            run.prove(COST, result.bound)
        if result.decisions is None:
            return None
        plan = run.offer(result.decisions, relative_gap(result.objective, result.bound))
        attempt.found_new |= self._state.add(plan)
        return None if plan.evaluation.broken_rules else self._state.signs * plan.values
