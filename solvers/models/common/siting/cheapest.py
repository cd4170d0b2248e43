"""The best sites for a goal, and the cheapest of the networks that serve best, with bounds."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solvers.core.front import Bound
from solvers.core.objective import Limit, Sense, position
from solvers.core.plan import Evaluation
from solvers.engines.benders.problem import SplitProblem
from solvers.engines.benders.search import BendersSearch
from solvers.engines.benders.state import BendersState
from solvers.engines.exact.problem import SolveResult
from solvers.engines.fixing import solve_by_fixing
from solvers.engines.highs import Solver
from solvers.engines.polishing import solve_and_polish
from solvers.engines.solving import Goal, Solution, SolveLimits, SolveStatus
from solvers.models.common.siting.data import SitePlan, SitingData
from solvers.models.common.siting.formulation import SitingFormulation

COST = "total_cost"
FREE_SOURCES, PLAN_NODES, PLAN_GAP, PLAN_SHARE = 150, 30, 2e-4, 0.1
"""The other sources, the nodes, the gap and the share of time of a first try at given sites."""
RETRY_GROWTH = 4
SMALL = 1500  # with no more flows than this, the whole MILP finishes what the search leaves open
SERVICE_SHARE = 0.4  # of the effort, for finding out how well the customers can be served
SERVICE_SLACK = 1e-9  # the share by which a level of service is eased, for an LP's rounding

Counts = Sequence[tuple[np.ndarray, float, float]]
"""Each marks some sites, and gives the fewest and the most of them that may be open."""
Emit = Callable[[SitePlan | Bound], None]


@dataclass(frozen=True)
class Siting:
    """What a model gives the search for sites. It goes to workers, so it must be picklable."""

    relaxation: Callable[[Any, Goal], SitingFormulation]
    """The formulation for Benders decomposition, which may drop rules but never cuts off a plan."""
    with_sites: Callable[[Any, np.ndarray | None], SitingFormulation]
    """The true formulation with just the marked candidates open, or with all left to choose."""
    evaluate: Callable[[Any, SitePlan], Evaluation]
    service: str
    """The key of the objective that measures service."""
    counts_all_demand: Callable[[Any], bool] | None = None
    """Takes the data, and says whether the best value of service means that all demand is met."""
    proves: bool = True
    """Without this, a search among many sites seeks better plans and not a better bound."""

    def best_flows(self, data: SitingData, opened: np.ndarray, effort: SolveLimits) -> SolveResult:
        """The cheapest of the plans that serve best with just the `opened` [site] candidates."""
        deadline = _Deadline(effort)

        def solve(data: SitingData, goal: Goal, share: float) -> SolveResult:
            limits = deadline.share(share)
            found, plan = self._solve_flows(data, opened, goal, limits, FREE_SOURCES * RETRY_GROWTH)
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
        deadline, goal = _Deadline(effort), Goal({COST: 1.0}, limits)
        if data.coverage >= 1:
            return self.best_sites(data, goal, effort, counts, start, emit)
        held: list[Limit] = []

        def emit_in_full(found: SitePlan | Bound) -> None:
            """Pass on a plan, or a bound once a plan has shown what full service is."""
            if isinstance(found, SitePlan):
                held[:] = [self.as_well_as(data, found)]
                emit(found)
            elif held:
                emit(replace(found, condition=tuple(map(_eased, (*limits, *held)))))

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
        deadline, relaxed = _Deadline(effort), _counted(self.relaxation(data, goal), counts)
        split, free = SplitProblem(relaxed.location_problem(), goal), relaxed.open.cell
        del relaxed
        best = SolveResult(SolveStatus.OUT_OF_TIME)

        def offer(plan: SitePlan, opened: np.ndarray) -> float:
            """Keep and emit the plan if it is the best so far, and return its objective.

            Its idle sites among `opened` stay open where a count needs them.
            """
            nonlocal best
            plan = plan if _keeps(counts, plan) else replace(plan, open=opened)
            if (value := self._value(data, goal, counts, plan)) < best.objective:
                best = replace(best, decisions=plan, objective=value)
                emit(plan)
            return value

        def realise(chosen: np.ndarray, cutoff: float, tries: int) -> Solution:
            opened, more = data.candidates.forced_open.copy(), RETRY_GROWTH**tries
            opened[free] = chosen
            gap = max(effort.gap, PLAN_GAP * (tries == 0))
            limits = SolveLimits(deadline.left, PLAN_NODES * more**2, gap, effort.seed, cutoff)
            found, plan = self._solve_flows(
                data, opened, goal, limits, FREE_SOURCES * more, effort.seconds * PLAN_SHARE * more
            )
            return found if plan is None else replace(found, objective=offer(plan, opened))

        def on_bound(bound: float) -> None:
            if len(goal.weights) == 1:
                [(key, weight)] = goal.weights.items()
                emit(Bound(key, bound / weight, tuple(map(_eased, goal.limits))))

        state = BendersState(split, deadline.share(1.0), realise, on_bound, first_plan_share)
        if start is not None:
            state.objective = offer(start, start.open)
        status = BendersSearch(state, effort.seed).run(start and start.open[free], self.proves)
        bound, flows = state.bound, data.transport.routes.row.size
        if status is SolveStatus.OUT_OF_TIME and flows <= SMALL and deadline.left > 0:
            whole = _counted(self.with_sites(data, None), counts)
            rest = replace(deadline.share(first_plan_share), cutoff=state.cutoff)
            found = solve_and_polish(whole.model, goal, rest)
            if found.values is not None:
                opened = (whole.open.value(found.values) > 0.5) & data.candidates.are
                offer(whole.decisions(found.values), opened)
            if math.isfinite(bound := min(max(bound, found.bound), best.objective)):
                on_bound(bound)
            if found.status in (SolveStatus.OPTIMAL, SolveStatus.INFEASIBLE):
                status = found.status if best.decisions is None else SolveStatus.OPTIMAL
        return replace(best, status=status, bound=bound)

    def _solve_flows(
        self,
        data: SitingData,
        opened: np.ndarray,
        goal: Goal,
        limits: SolveLimits,
        free_sources: int,
        milp_seconds: float = math.inf,
    ) -> tuple[Solution, SitePlan | None]:
        """Solve the true model with the `opened` [site] candidates, and give its plan, if any."""
        fixed = self.with_sites(data, opened)
        if not fixed.model.integer.any():
            solver = Solver(fixed.model)
            solver.tighten_tolerances()
            found = solver.solve(goal, limits)
        else:
            limits = replace(limits, seconds=min(limits.seconds, milp_seconds))
            if fixed.source is None:
                found = solve_and_polish(fixed.model, goal, limits)
            else:
                choices = fixed.source.column
                found = solve_by_fixing(fixed.model, goal, limits, choices, free_sources)
        return found, None if found.values is None else fixed.decisions(found.values)

    def _value(self, data: SitingData, goal: Goal, counts: Counts, plan: SitePlan) -> float:
        """The plan's weighted sum for `goal`, and infinite if it breaks a rule or a limit."""
        evaluation = self.evaluate(data, plan)
        values = dict(zip((each.key for each in data.objectives), evaluation.values, strict=True))
        is_outside = any(not x.low <= values[x.key] <= x.high for x in map(_eased, goal.limits))
        if evaluation.broken_rules or is_outside or not _keeps(counts, plan):
            return math.inf
        return sum(weight * values[key] for key, weight in goal.weights.items())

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


class _Deadline:
    """Shares out what is left of an effort."""

    def __init__(self, effort: SolveLimits) -> None:
        self._effort, self._end = effort, time.monotonic() + effort.seconds

    @property
    def left(self) -> float:
        return self._end - time.monotonic()

    def share(self, share: float) -> SolveLimits:
        nodes = self._effort.nodes and math.ceil(self._effort.nodes * share)
        return replace(self._effort, seconds=self.left * share, nodes=nodes)


def _eased(limit: Limit) -> Limit:
    """The limit, so much wider that a plan which keeps it but for rounding is inside."""
    low, high = (
        end * (1 + side * 2 * SERVICE_SLACK * np.sign(end))
        for side, end in ((-1, limit.low), (1, limit.high))
    )
    return Limit(limit.key, float(low), float(high))


def _counted(formulation: SitingFormulation, counts: Counts) -> SitingFormulation:
    """The formulation, with rows added for the `counts`."""
    for sites, fewest, most in counts:
        formulation.model.require("fewest sites", formulation.open[sites].sum() >= fewest)
        formulation.model.require("most sites", formulation.open[sites].sum() <= most)
    return formulation


def _keeps(counts: Counts, plan: SitePlan) -> bool:
    return all(fewest <= plan.open[sites].sum() <= most for sites, fewest, most in counts)
