"""What the strategies share: the plans found so far, and the task that anneals one of them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.core.plan import Evaluation, Plan
from solvers.core.run import Run
from solvers.core.tasks import Task, WorkerContext
from solvers.models.replenishment.declarations import INDIFFERENCE
from solvers.models.replenishment.heuristic.annealer import Annealer
from solvers.models.replenishment.heuristic.effort import seconds_for
from solvers.models.replenishment.heuristic.goal import SHORTAGE_FIRST, Scalarisation
from solvers.models.replenishment.heuristic.params import RISKY_SIZING_REBUILDS
from solvers.models.replenishment.problem.axes import SHORTAGE
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.selection import change_cost, needless_weights

REPORT_SECONDS = 0.3
"""The nominal time between two plans that a long task emits."""
LEAST_TIMEOUT, TIMEOUT_FACTOR = 10.0, 10
"""A worker counts as hung after these seconds, plus so many times its task's nominal time."""
REHEAT = 3.0
"""The factor between the heats of restarts."""
BUILD_REBUILDS_A_MATERIAL = 6
"""Buying a material anew takes about as long as so many random rebuilds."""


class SearchState:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.plant: Plant = run.data
        self.cost = self.plant.axes.headline
        """The axis of the cost that sums up a plan."""
        self.holds_orders = bool(needless_weights(self.plant).any())
        """Some of the current plan's orders are to stay, so the cheapest plan may not do."""
        self.nearest: Plan | None = None
        """The best try so far, which may break a rule or miss a limit."""
        self.least_is_known = False
        """The whole MILP has proven that no plan inside the limits is cheaper."""
        self.limit_prices = np.zeros(len(self.plant.axes))
        """[axis]: what every goal adds to its weight, so that it keeps the limit there."""
        self._least_with_targets = self._its_cost = np.inf
        self._nearest_rank = (np.inf, np.inf, np.inf)

    def offer(self, schedule: Schedule, evaluation: Evaluation | None = None) -> Plan:
        """Offer a plan to the run, and remember it if it is the best try so far."""
        plan = Plan(schedule, evaluation or self.run.model.evaluate(self.plant, schedule))
        if not (plan.evaluation.broken_rules or self.miss(plan)):
            self._hold_to_targets(plan)
        if self._undercuts(plan):
            return plan
        plan = self.run.offer(schedule, evaluation=plan.evaluation)
        rank = (len(plan.evaluation.broken_rules), self.miss(plan), plan.values[self.cost])
        if rank < self._nearest_rank:
            self.nearest, self._nearest_rank = plan, rank
        return plan

    def _hold_to_targets(self, plan: Plan) -> None:
        """If it is the cheapest with its targets counted, drop the plans that undercut it."""
        cost, archive = plan.values[self.cost], self.run.archive
        if (with_targets := cost + plan.evaluation.target_cost) < self._least_with_targets:
            self._least_with_targets, self._its_cost = with_targets, cost
            archive.withdraw(np.array(list(map(self._undercuts, archive.plans)), bool))

    def _undercuts(self, plan: Plan) -> bool:
        """Whether it would be recommended only because it falls below a Service level, or
        changes orders that no news calls for."""
        cost, most = plan.values[self.cost], self._least_with_targets * (1 + INDIFFERENCE.share)
        return cost < self._its_cost and cost + plan.evaluation.target_cost > most

    def miss(self, plan: Plan) -> float:
        """By how much a plan is outside the planner's limits, summed over the axes."""
        values = np.array(plan.values)
        return float(np.maximum(np.maximum(self.run.low - values, values - self.run.high), 0).sum())

    @property
    def least_total(self) -> float:
        """The least total cost found, even if its plan has given way to a steadier one."""
        archive = self.run.archive
        least = archive.values[:, self.cost].min(initial=np.inf)
        # With no avoidable shortage, a far cheaper plan may have been ruled out.
        ideal = archive.ideal[self.cost]
        return float(ideal if least <= ideal * (1 + INDIFFERENCE.share) else least)

    def within_tolerance(self) -> np.ndarray:
        """[axis]: upper limits that keep the total within Cost tolerance, unless it has a limit."""
        high = np.full(len(self.plant.axes), np.inf)
        if np.isinf(self.run.high[self.cost]) and len(self.plant.axes.traded) > 1:
            high[self.cost] = self.least_total * (1 + self.plant.cost_tolerance)
        return high

    def scalarisation(
        self, emphasis: np.ndarray | None = None, high: np.ndarray | float = np.inf
    ) -> Scalarisation:
        """The goal of least total cost, or of this `emphasis` on each traded axis, inside the
        planner's limits and under `high` [axis] as well."""
        axes, high = self.plant.axes, np.minimum(high, self.run.high)
        weights = axes.first_weights if emphasis is None else axes.weights(emphasis)
        weights = weights + axes.signs * self.limit_prices
        if not self.plant.avoidable_shortage:
            weights[SHORTAGE] = SHORTAGE_FIRST
            least = self.run.archive.values[:, SHORTAGE].min(initial=np.inf)
            high[SHORTAGE] = min(high[SHORTAGE], least * (1 + 1e-10))
        low = self.run.low
        return Scalarisation(weights, low, np.maximum(high, low), self._change_cost())

    def _change_cost(self) -> float:
        """What a change to an order of the first week has to save."""
        if self.plant.current is None or self.nearest is None:
            return 0.0
        return change_cost(self.nearest.values[self.cost], len(self.nearest.decisions.orders))

    def start_for(self, goal: Scalarisation) -> Schedule | None:
        """The plan found so far that meets the goal best."""
        archive = self.run.archive
        if not archive.plans:
            return self.nearest.decisions if self.nearest else None
        over = np.maximum(archive.values - goal.high, 0).sum(axis=1)
        cost = archive.values @ goal.weights + [
            goal.change_cost * plan.evaluation.nervousness + plan.evaluation.target_cost
            for plan in archive.plans
        ]
        return archive.plans[int(np.lexsort([cost, over])[0])].decisions


@dataclass(frozen=True, eq=False)
class AnnealingJob:
    """Improve one plan towards one goal. Most of the search is made of these."""

    start: Schedule | None
    goal: Scalarisation
    seed: int
    rebuilds: int
    heat: float
    buy_anew: bool = False
    """Go through every material first, which pays when the goal is far from the start's."""
    some_anew: int = 0
    """Or through only so many, where going through all would take too long."""
    shifts: bool = True
    """End by trying orders a day earlier and later, as a plan that may be recommended deserves."""
    restarts: int = 0
    """So many shares of the rebuilds go to other starts, which a small plant gains more from."""

    def seconds(self, plant: Plant) -> float:
        """Its nominal time."""
        building = build_rebuilds(plant) * (plant.shape[0] * self.buy_anew + self.some_anew)
        return seconds_for(plant, self.rebuilds + building)

    def task(self, plant: Plant, tag: Any = None) -> Task:
        """The job as a task for a worker."""
        return Task(run_job, (self,), tag, LEAST_TIMEOUT + TIMEOUT_FACTOR * self.seconds(plant))


def build_rebuilds(plant: Plant) -> int:
    """How many random rebuilds take as long as buying one material anew."""
    return RISKY_SIZING_REBUILDS if plant.rolling else BUILD_REBUILDS_A_MATERIAL


def run_job(context: WorkerContext, job: AnnealingJob) -> Schedule:
    """Anneal in a worker. It emits its best plan now and then, so that a deadline loses little."""
    if "annealer" not in context.cache:
        context.cache["annealer"] = Annealer(context.data)
    annealer: Annealer = context.cache["annealer"]
    annealer.start(job.start, job.goal, job.seed)
    sent, sent_after = annealer.best_measures, 0

    def emit_if_due() -> bool:
        nonlocal sent, sent_after
        due = seconds_for(context.data, annealer.rebuilds - sent_after) >= REPORT_SECONDS
        if due and (sent != annealer.best_measures).any():
            sent, sent_after = annealer.best_measures, annealer.rebuilds
            context.emit(annealer.best)
        return True

    if job.buy_anew:
        annealer.build()
    elif job.some_anew:
        annealer.buy_some_anew(job.some_anew)
    share = job.rebuilds // (job.restarts + 1)
    annealer.improve(share, job.heat, emit_if_due)
    if job.shifts:
        annealer.shift_by_days()
    best, best_rank = annealer.best, annealer.best_rank
    for restart in range(job.restarts):
        # In turn from nothing and from the best, and at three heats.
        annealer.start(best if restart % 2 else None, job.goal, job.seed + restart + 1)
        if restart % 2 == 0:
            annealer.build()
        annealer.improve(share, job.heat * REHEAT ** (restart % 3), explores=True)
        annealer.shift_by_days()
        if annealer.best_rank < best_rank:
            best, best_rank = annealer.best, annealer.best_rank
            context.emit(best)
    return best
