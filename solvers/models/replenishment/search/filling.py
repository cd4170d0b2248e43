"""Fills the planner's limits with plans, by short walks from those that are already inside.

Buying everything anew, as `Exploring` does, seldom lands inside a narrow brush.
"""

from __future__ import annotations

import numpy as np

from solvers.core.tasks import Task, TaskResult
from solvers.engines.portfolio import SearchStrategy
from solvers.models.replenishment.objectives import COSTS, TOTAL
from solvers.models.replenishment.search.effort import rebuilds_in
from solvers.models.replenishment.search.findings import Findings
from solvers.models.replenishment.search.refining import Refinement

SECONDS, HEAT, SPREAD = 0.01, 0.3, 8.0
"""Weights run from 1 ÷ spread to spread."""
REBUILDS_A_MATERIAL = (2, 100)
IDLE_TRIES = 200


class Filling(SearchStrategy):
    share = 8.0

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._random = np.random.default_rng(findings.run.new_seed())
        self._idle_tries = 0

    def next_task(self) -> Task | None:
        findings, plant, run = self._findings, self._findings.plant, self._findings.run
        if self._idle_tries >= IDLE_TRIES or not run.archive.plans:
            return None
        high = np.full(COSTS + 1, np.inf)
        if np.isinf(run.high[TOTAL]):
            high[TOTAL] = findings.least_total * (1 + plant.cost_tolerance)
        aim = findings.aim(SPREAD ** self._random.uniform(-1, 1, COSTS), high)
        start = run.archive.plans[self._random.integers(len(run.archive.plans))]
        least, most = np.multiply(REBUILDS_A_MATERIAL, plant.shape[0])
        rebuilds = int(np.clip(rebuilds_in(plant, SECONDS), least, most))
        job = Refinement(start.decisions, aim, run.new_seed(), rebuilds, HEAT)
        self.spent += job.seconds(plant)
        return job.task(plant)

    def take(self, outcome: TaskResult) -> None:
        is_new = self._findings.offer(outcome.value).number
        self._idle_tries = 0 if is_new else self._idle_tries + 1
