"""Keeps the search steady from one morning to the next, at a bounded price.

Every goal pays for each change to the current plan. Otherwise orders would be resized daily to fit
the horizon's new last day. Here one task polishes a plan with no regard for the current one, to
see what that forgoes, and the next makes only the changes that keep the loss small.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.core.plan import Plan
from solvers.core.tasks import Task, TaskResult
from solvers.engines.portfolio import SearchStrategy
from solvers.models.replenishment.declarations import INDIFFERENCE
from solvers.models.replenishment.heuristic.effort import rebuilds_in
from solvers.models.replenishment.heuristic.goal import Scalarisation
from solvers.models.replenishment.problem.evaluate import evaluate
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.selection import recommended
from solvers.models.replenishment.strategies.state import AnnealingJob, SearchState

SECONDS, HEAT = 0.15, 0.05
MOST_REBUILDS_A_MATERIAL = 1000
"""Its rounds are short and cool, since they only polish."""
MARGIN = 0.85
"""The share of the indifference threshold that is used, in case a cheaper plan turns up later."""
MOST_FORGONE = 0.004
"""The share of the total cost that steadiness may give up against the freely found plan."""
IDLE_ROUNDS = 8
"""The strategy rests after so many rounds that leave the recommendation as it is."""


class StabilityStrategy(SearchStrategy):
    share = 0.5  # its rounds are short

    def __init__(self, state: SearchState) -> None:
        self._state = state
        self._under_way = False
        self._rounds = self._idle_rounds = 0
        self._unsteady: Plan | None = None
        """The cheapest plan found with no regard for the current one. It is not shown."""
        self._seen = (np.inf, np.inf)

    def next_task(self) -> Task | None:
        """An annealing that ignores the current plan or keeps to it, in turn, or None at rest."""
        state, run, plant = self._state, self._state.run, self._state.plant
        if self._under_way or not run.archive.plans:
            return None
        changes = run.archive.plans[recommended(plant, run.archive.plans)].evaluation.nervousness
        if (state.least_total, changes) != self._seen:
            self._seen, self._idle_rounds = (state.least_total, changes), 0
        if self._idle_rounds >= IDLE_ROUNDS:
            return None
        freely = self._rounds % 2 == 0
        goal, start = self._free_goal() if freely else self._steady_goal()
        rebuilds = min(rebuilds_in(plant, SECONDS), MOST_REBUILDS_A_MATERIAL * plant.shape[0])
        job = AnnealingJob(start, goal, run.new_seed(), rebuilds, HEAT, buy_anew=freely)
        self._under_way = True
        self._rounds += 1
        self._idle_rounds += 1
        self.spent += job.seconds(plant)
        return job.task(plant, freely)

    def take(self, result: TaskResult) -> None:
        """Offer a plan that keeps to the current one, and only remember a free one."""
        state = self._state
        self._under_way = not result.final
        if not result.task.tag:
            state.offer(result.value)
            return
        plan = Plan(result.value, evaluate(state.plant, result.value))
        if not plan.evaluation.broken_rules and not state.miss(plan):
            self._unsteady = plan

    def _free_goal(self) -> tuple[Scalarisation, Schedule | None]:
        """The least total cost with changes free, and the plan to start from."""
        state, unsteady = self._state, self._unsteady
        goal = replace(state.scalarisation(), change_cost=0.0)
        ahead = unsteady is not None and unsteady.values[state.cost] < state.least_total
        return goal, unsteady.decisions if unsteady and ahead else state.start_for(goal)

    def _steady_goal(self) -> tuple[Scalarisation, Schedule | None]:
        """Few changes with the total cost capped near the least, and the plan to start from."""
        state, unsteady = self._state, self._unsteady
        high = np.full(len(state.plant.axes), np.inf)
        high[state.cost] = state.least_total * (1 + MARGIN * INDIFFERENCE.share)
        if unsteady is not None:
            high[state.cost] = min(
                high[state.cost], unsteady.values[state.cost] * (1 + MOST_FORGONE)
            )
        goal = state.scalarisation(high=high)
        behind = state.least_total > high[state.cost]
        return goal, unsteady.decisions if unsteady and behind else state.start_for(goal)
