"""What a run has found so far, as the starts and the aims of its next steps."""

from __future__ import annotations

import numpy as np

from solvers.core.plan import Plan
from solvers.core.run import Run
from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.margin import AS_GOOD
from solvers.models.replenishment.objectives import COSTS, SHORTAGE, TOTAL
from solvers.models.replenishment.schedule import Schedule
from solvers.models.replenishment.search.improver import Aim

CHANGE_SHARE = 0.25
"""Of the total cost for one order: the most that a change to an order has to save."""
SHORTAGE_FIRST = 1e4
"""The weight that puts shortage before every other cost."""


class Findings:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.plant: Plant = run.data
        self.nearest: Plan | None = None
        """The best try so far, which may break a rule or miss a limit."""
        self.least_is_known = False
        """The whole MILP has proven that no plan inside the limits is cheaper."""
        self._nearest_standing = (np.inf, np.inf, np.inf)

    def offer(self, schedule: Schedule) -> Plan:
        plan = self.run.offer(schedule)
        standing = (len(plan.evaluation.broken_rules), self.miss(plan), plan.values[TOTAL])
        if standing < self._nearest_standing:
            self.nearest, self._nearest_standing = plan, standing
        return plan

    def miss(self, plan: Plan) -> float:
        """By how much it is outside the planner's limits."""
        values = np.array(plan.values)
        return float(np.maximum(np.maximum(self.run.low - values, values - self.run.high), 0).sum())

    @property
    def least_total(self) -> float:
        """It may belong to a plan that has given way to a steadier one."""
        archive = self.run.archive
        least = archive.values[:, TOTAL].min(initial=np.inf)
        # With no avoidable shortage, a far cheaper plan may have been ruled out.
        ideal = archive.ideal[TOTAL]
        return float(ideal if least <= ideal * (1 + AS_GOOD.share) else least)

    def aim(self, weights: np.ndarray | None = None, high: np.ndarray | None = None) -> Aim:
        """Inside the planner's limits, and under `high` [axis] as well."""
        weights = np.ones(COSTS) if weights is None else weights.copy()
        high = self.run.high.copy() if high is None else np.minimum(high, self.run.high)
        if not self.plant.avoidable_shortage:
            weights[SHORTAGE] = SHORTAGE_FIRST
            least = self.run.archive.values[:, SHORTAGE].min(initial=np.inf)
            high[SHORTAGE] = min(high[SHORTAGE], least * (1 + 1e-10))
        return Aim(weights, self.run.low, np.maximum(high, self.run.low), self._change_cost())

    def _change_cost(self) -> float:
        """What a change to an order of the first week has to save."""
        if self.plant.current is None or self.nearest is None:
            return 0.0
        orders = max(len(self.nearest.decisions.orders), 1)
        return self.nearest.values[TOTAL] * min(AS_GOOD.share, CHANGE_SHARE / orders)

    def start_for(self, aim: Aim) -> Schedule | None:
        """The plan that suits the aim best."""
        archive = self.run.archive
        if not archive.plans:
            return self.nearest.decisions if self.nearest else None
        over = np.maximum(archive.values - aim.high, 0).sum(axis=1)
        cost = archive.values[:, :COSTS] @ aim.weights
        cost += aim.change_cost * np.array([plan.evaluation.nervousness for plan in archive.plans])
        return archive.plans[int(np.lexsort([cost, over])[0])].decisions
