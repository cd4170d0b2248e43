"""Keeps the search steady from one morning to the next, at a bounded price.

Every aim pays for each change to the current plan. Otherwise orders would be resized daily to fit
the horizon's new last day. Here one task polishes a plan with no regard for the current one, to
see what that forgoes, and the next makes only the changes that keep the loss small.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.core.plan import Plan
from solvers.core.tasks import Task, TaskResult
from solvers.engines.portfolio import SearchStrategy
from solvers.models.replenishment.choosing import recommended
from solvers.models.replenishment.evaluate import evaluate
from solvers.models.replenishment.margin import AS_GOOD
from solvers.models.replenishment.objectives import COSTS, TOTAL
from solvers.models.replenishment.schedule import Schedule
from solvers.models.replenishment.search.effort import rebuilds_in
from solvers.models.replenishment.search.findings import Findings
from solvers.models.replenishment.search.improver import Aim
from solvers.models.replenishment.search.refining import Refinement

SECONDS, HEAT = 0.15, 0.05
MOST_REBUILDS_A_MATERIAL = 1000
MARGIN = 0.85
"""Of the allowance, so that a slightly cheaper plan found later does not put this one outside."""
MOST_FORGONE = 0.004
IDLE_ROUNDS = 8


class Steadying(SearchStrategy):
    share = 0.5

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._under_way = False
        self._rounds = self._idle_rounds = 0
        self._unsteady: Plan | None = None
        """The cheapest plan found with no regard for the current one. It is not shown."""
        self._seen = (np.inf, np.inf)

    def next_task(self) -> Task | None:
        findings, run, plant = self._findings, self._findings.run, self._findings.plant
        if self._under_way or not run.archive.plans:
            return None
        changes = run.archive.plans[recommended(run.archive.plans)].evaluation.nervousness
        if (findings.least_total, changes) != self._seen:
            self._seen, self._idle_rounds = (findings.least_total, changes), 0
        if self._idle_rounds >= IDLE_ROUNDS:
            return None
        freely = self._rounds % 2 == 0
        aim, start = self._free_aim() if freely else self._steady_aim()
        rebuilds = min(rebuilds_in(plant, SECONDS), MOST_REBUILDS_A_MATERIAL * plant.shape[0])
        job = Refinement(start, aim, run.new_seed(), rebuilds, HEAT, buy_anew=freely)
        self._under_way = True
        self._rounds += 1
        self._idle_rounds += 1
        self.spent += job.seconds(plant)
        return job.task(plant, freely)

    def take(self, outcome: TaskResult) -> None:
        findings = self._findings
        self._under_way = not outcome.final
        if not outcome.task.tag:
            findings.offer(outcome.value)
            return
        plan = Plan(outcome.value, evaluate(findings.plant, outcome.value))
        if not plan.evaluation.broken_rules and not findings.miss(plan):
            self._unsteady = plan

    def _free_aim(self) -> tuple[Aim, Schedule | None]:
        findings, unsteady = self._findings, self._unsteady
        aim = replace(findings.aim(), change_cost=0.0)
        ahead = unsteady is not None and unsteady.values[TOTAL] < findings.least_total
        return aim, unsteady.decisions if unsteady and ahead else findings.start_for(aim)

    def _steady_aim(self) -> tuple[Aim, Schedule | None]:
        findings, unsteady = self._findings, self._unsteady
        high = np.full(COSTS + 1, np.inf)
        high[TOTAL] = findings.least_total * (1 + MARGIN * AS_GOOD.share)
        if unsteady is not None:
            high[TOTAL] = min(high[TOTAL], unsteady.values[TOTAL] * (1 + MOST_FORGONE))
        aim = findings.aim(high=high)
        behind = findings.least_total > high[TOTAL]
        return aim, unsteady.decisions if unsteady and behind else findings.start_for(aim)
