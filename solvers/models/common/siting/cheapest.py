"""The best sites for a goal, and the cheapest of the networks that serve best, with bounds."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.core.front import Bound
from solvers.core.objective import Limit, Sense, position
from solvers.engines.exact.problem import SolveResult
from solvers.engines.solving import Goal, SolveLimits, SolveStatus
from solvers.models.common.siting.data import SitePlan, SitingData
from solvers.models.common.siting.site_search import (
    FREE_SOURCES,
    RETRY_GROWTH,
    SERVICE_SLACK,
    Counts,
    Deadline,
    Emit,
    SiteSearch,
    SitingModel,
    eased,
    solve_flows,
)

COST = "total_cost"
SERVICE_SHARE = 0.4  # of the effort, for finding out how well the customers can be served


class Siting(SitingModel):
    """The searches that a model offers to its methods and its studies."""

    def best_flows(self, data: SitingData, opened: np.ndarray, effort: SolveLimits) -> SolveResult:
        """The cheapest of the plans that serve best with just the `opened` [site] candidates."""
        deadline = Deadline(effort)

        def solve(data: SitingData, goal: Goal, share: float) -> SolveResult:
            limits = deadline.share(share)
            found, plan = solve_flows(
                self.with_sites(data, opened), goal, limits, FREE_SOURCES * RETRY_GROWTH
            )
            plan = plan and replace(plan, open=opened & data.candidates.are)
            return SolveResult(found.status, plan, found.objective, found.bound)

        share = 1.0 if data.coverage >= 1 else SERVICE_SHARE
        full = solve(replace(data, coverage=1.0), Goal({COST: 1.0}), share)
        if full.decisions is not None or data.coverage >= 1:
            return full
        if (best := solve(data, self.serving(data), 0.5)).decisions is None:
            return best
        cheapest = solve(data, Goal({COST: 1.0}, (self.as_well_as(data, best.decisions),)), 1.0)
        if cheapest.decisions is None:
            return SolveResult(SolveStatus.OUT_OF_TIME, best.decisions)
        return cheapest

    def cheapest_network(
        self,
        data: SitingData,
        effort: SolveLimits,
        counts: Counts = (),
        start: SitePlan | None = None,
        emit: Emit = lambda _: None,
        limits: tuple[Limit, ...] = (),
    ) -> SolveResult:
        """The cheapest of the plans that serve best. Its bound holds for all that serve as well."""
        deadline, goal = Deadline(effort), Goal({COST: 1.0}, limits)
        if data.coverage >= 1:
            return self.best_sites(data, goal, effort, counts, start, emit)
        held: list[Limit] = []

        def emit_in_full(found: SitePlan | Bound) -> None:
            """Pass on a plan, or a bound once a plan has shown what full service is."""
            if isinstance(found, SitePlan):
                held[:] = [self.as_well_as(data, found)]
                emit(found)
            elif held:
                emit(replace(found, condition=tuple(map(eased, (*limits, *held)))))

        # Full service needs no row that sums up service, and mostly it can be had.
        if self.counts_all_demand is None or self.counts_all_demand(data):
            full = replace(data, coverage=1.0)
            result = self.best_sites(full, goal, effort, counts, start, emit_in_full, SERVICE_SHARE)
            if result.decisions is not None:
                emit_in_full(Bound(COST, result.bound))
                return result
        serving = replace(self.serving(data), limits=limits)
        best = self.best_sites(data, serving, deadline.share(SERVICE_SHARE), counts, start, emit)
        if best.decisions is None:
            return best
        goal = replace(goal, limits=(*limits, self.as_well_as(data, best.decisions)))
        return self.best_sites(data, goal, deadline.share(1.0), counts, best.decisions, emit)

    def best_sites(
        self,
        data: SitingData,
        goal: Goal,
        effort: SolveLimits,
        counts: Counts = (),
        start: SitePlan | None = None,
        emit: Emit = lambda _: None,
        first_plan_share: float = 1.0,
    ) -> SolveResult:
        """The best plan for `goal`. It emits each better one, and bounds on a single objective.

        It gives up if it has no plan after `first_plan_share` of the effort.
        """
        return SiteSearch(self, data, goal, effort, counts, emit).run(start, first_plan_share)

    def serving(self, data: SitingData) -> Goal:
        """The goal of the best service."""
        objective = data.objectives[position(data.objectives, self.service)]
        return Goal({self.service: 1.0 if objective.sense is Sense.MIN else -1.0})

    def as_well_as(self, data: SitingData, plan: SitePlan) -> Limit:
        """The limit that the plans keep which serve at least as well as this one."""
        level = self.evaluate(data, plan).values[position(data.objectives, self.service)]
        if self.serving(data).weights[self.service] > 0:
            return Limit(self.service, high=level * (1 + SERVICE_SLACK))
        return Limit(self.service, low=level * (1 - SERVICE_SLACK))
