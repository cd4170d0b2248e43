"""Fills the planner's limits with plans, by short walks from those that are already inside.

Buying everything anew, as `ParetoStrategy` does, seldom lands inside a narrow brush.
"""

from __future__ import annotations

import numpy as np

from solvers.core.tasks import Task, TaskResult
from solvers.engines.portfolio import SearchStrategy
from solvers.models.replenishment.heuristic.effort import rebuilds_in
from solvers.models.replenishment.strategies.state import AnnealingJob, SearchState

SECONDS, HEAT, SPREAD = 0.01, 0.3, 8.0
"""One walk's nominal length and heat. Its weights run from 1 ÷ spread to spread."""
REBUILDS_A_MATERIAL = (2, 100)
"""The fewest and the most, which keep a walk useful on a large plant and short on a small one."""
IDLE_TRIES = 200
"""The strategy rests after so many walks with no new plan."""


class BrushFillStrategy(SearchStrategy):
    share = 8.0  # the planner has asked for just this

    def __init__(self, state: SearchState) -> None:
        self._state = state
        self._random = np.random.default_rng(state.run.new_seed())
        self._idle_tries = 0

    def next_task(self) -> Task | None:
        """A short annealing of a random plan of the front under random weights, or None at rest."""
        state, plant, run = self._state, self._state.plant, self._state.run
        if self._idle_tries >= IDLE_TRIES or not run.archive.plans:
            return None
        emphasis = SPREAD ** self._random.uniform(-1, 1, len(plant.axes.traded))
        goal = state.scalarisation(emphasis, state.within_tolerance())
        start = run.archive.plans[self._random.integers(len(run.archive.plans))]
        least, most = np.multiply(REBUILDS_A_MATERIAL, plant.shape[0])
        rebuilds = int(np.clip(rebuilds_in(plant, SECONDS), least, most))
        job = AnnealingJob(start.decisions, goal, run.new_seed(), rebuilds, HEAT, shifts=False)
        self.spent += job.seconds(plant)
        return job.task(plant)

    def take(self, result: TaskResult) -> None:
        """Offer the plan, and count the tries since one was new."""
        is_new = self._state.offer(result.value).number
        self._idle_tries = 0 if is_new else self._idle_tries + 1
