"""Looks for a plan as good as the cheapest that changes the planner's current one least."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.core.plan import Plan
from solvers.core.tasks import Outcome, Task
from solvers.engines.agenda import Pursuit
from solvers.models.replenishment.choosing import recommended
from solvers.models.replenishment.margin import AS_GOOD
from solvers.models.replenishment.objectives import COSTS, TOTAL
from solvers.models.replenishment.search.effort import rebuilds_in
from solvers.models.replenishment.search.findings import Findings
from solvers.models.replenishment.search.refining import Refinement

SECONDS, HEAT = 0.25, 0.3
MOST_REBUILDS_A_MATERIAL = 1000
MARGIN = 0.85
"""Of the allowance, so that a slightly cheaper plan found later does not put this one outside."""
IDLE_ROUNDS = 12


class Steadying(Pursuit):
    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._under_way = False
        self._rounds = self._idle_rounds = 0
        self._latest = findings.plant.current
        self._seen: Plan | None = None

    def next_task(self) -> Task | None:
        findings, plant, plans = (
            self._findings,
            self._findings.plant,
            self._findings.run.archive.plans,
        )
        if self._under_way or not plans:
            return None
        steadiest = plans[recommended(plans)]
        if steadiest is not self._seen:
            self._seen, self._idle_rounds = steadiest, 0
        if not steadiest.evaluation.changes or self._idle_rounds >= IDLE_ROUNDS:
            return None
        allowance = findings.least_total * AS_GOOD.share
        high = np.full(COSTS + 1, np.inf)
        high[TOTAL] = findings.least_total + MARGIN * allowance
        aim = replace(findings.aim(high=high), change_cost=allowance / 2)
        # One chain works away from the current plan, and one back towards it from the cheapest.
        from_current = self._rounds % 3 != 2
        start = self._latest if from_current else steadiest.decisions
        rebuilds = min(rebuilds_in(plant, SECONDS), MOST_REBUILDS_A_MATERIAL * plant.shape[0])
        job = Refinement(start, aim, findings.run.new_seed(), rebuilds, HEAT)
        self._under_way = True
        self._rounds += 1
        self._idle_rounds += 1
        self.spent += job.seconds(plant)
        return job.task(plant, from_current)

    def take(self, outcome: Outcome) -> None:
        self._findings.offer(outcome.value)
        if outcome.final:
            self._under_way = False
            if outcome.task.tag:
                self._latest = outcome.value
