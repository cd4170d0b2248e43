"""One search for the best sites for a goal: Benders decomposition, with the true model's plans."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solvers.core.front import Bound
from solvers.core.objective import Limit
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

FREE_SOURCES, PLAN_NODES, PLAN_GAP, PLAN_SHARE = 150, 30, 2e-4, 0.1
"""The other sources, the nodes, the gap and the share of time of a first try at given sites."""
RETRY_GROWTH = 4
SMALL = 1500  # with no more flows than this, the whole MILP finishes what the search leaves open
HUGE, SKETCH_SHARE = 300_000, 0.6
"""With more flows than this, that share of the effort first goes to a smaller, inexact model."""
SERVICE_SLACK = 1e-9  # the share by which a level of service is eased, for an LP's rounding

Counts = Sequence[tuple[np.ndarray, float, float]]
"""Each marks some sites, and gives the fewest and the most of them that may be open."""
Emit = Callable[[SitePlan | Bound], None]


def _never_pooled(data: SitingData, goal: Goal) -> None:
    return None


@dataclass(frozen=True)
class SitingModel:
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
    pooled: Callable[[Any, Goal], SitingFormulation | None] = _never_pooled
    """A relaxation with one demand for each customer, where that is nearly as tight."""
    proves: bool = True
    """Without this, a search among many sites seeks better plans and not a better bound."""


class SiteSearch:
    """It emits each better plan, and bounds if the goal is a single objective."""

    def __init__(
        self,
        model: SitingModel,
        data: SitingData,
        goal: Goal,
        effort: SolveLimits,
        counts: Counts,
        emit: Emit,
    ) -> None:
        self._model, self._data, self._goal = model, data, goal
        self._effort, self._counts, self._emit = effort, counts, emit
        self._deadline, self._free = Deadline(effort), np.flatnonzero(data.candidates.free)
        self._best = SolveResult(SolveStatus.OUT_OF_TIME)

    def run(self, start: SitePlan | None, first_plan_share: float) -> SolveResult:
        """The best plan. It gives up if it has none after `first_plan_share` of the effort."""
        data, centre, flows = self._data, None, self._data.transport.routes.row.size
        if start is not None:
            self._offer(start, start.open)
        chosen = None if start is None else start.open[self._free]
        has_many_demands = data.demand[0].size > 1 and not data.single_sourcing
        if flows > HUGE and has_many_demands and data.coverage >= 1:
            if (pooled := self._model.pooled(data, self._goal)) is not None:
                return self._search_pooled(self._split(pooled), chosen, first_plan_share)
            chosen, centre = None, self._sketch(chosen, first_plan_share)
        split = self._split(self._model.relaxation(data, self._goal))
        effort = self._deadline.share(1.0)
        state = BendersState(split, effort, self._realise, self._prove, first_plan_share)
        state.objective = self._best.objective
        status = BendersSearch(state, effort.seed, centre).run(chosen, self._model.proves)
        self._best = replace(self._best, status=status, bound=state.bound)
        if status is SolveStatus.OUT_OF_TIME and flows <= SMALL and self._deadline.left > 0:
            self._solve_whole(replace(self._deadline.share(first_plan_share), cutoff=state.cutoff))
        return self._best

    def _split(self, relaxed: SitingFormulation) -> SplitProblem:
        return SplitProblem(_counted(relaxed, self._counts).location_problem(), self._goal)

    def _sketch(self, start: np.ndarray | None, first_plan_share: float) -> np.ndarray | None:
        """Search with each customer's demands all split alike, and give the relaxation's optimum.

        That takes one variable for each lane. It cuts off some plans, so it proves nothing.
        """
        alike = replace(self._data, single_sourcing=True)
        split = self._split(self._model.relaxation(alike, self._goal))
        state = self._stand_in(split, SKETCH_SHARE, lambda _: None, first_plan_share)
        search = BendersSearch(state, self._effort.seed)
        search.run(start, proves=False)
        return search.centre if state.best is not None else None

    def _search_pooled(
        self, split: SplitProblem, start: np.ndarray | None, first_plan_share: float
    ) -> SolveResult:
        """Search for the optimum of a pooled relaxation, which is a bound."""
        state = self._stand_in(split, 1.0, self._prove, first_plan_share)
        status = BendersSearch(state, self._effort.seed).run(start, self._model.proves)
        if status is SolveStatus.OPTIMAL and state.objective < self._best.objective:
            status = SolveStatus.OUT_OF_TIME
        return replace(self._best, status=status, bound=state.bound)

    def _stand_in(
        self,
        split: SplitProblem,
        share: float,
        on_bound: Callable[[float], None],
        first_plan_share: float,
    ) -> BendersState:
        """The state of a search in a smaller model, whose best sites become true plans."""

        def realise(chosen: np.ndarray, cutoff: float, tries: int) -> Solution:
            found, value = self._realise(chosen, math.inf, tries), state.estimate(chosen)
            if found.objective < math.inf:
                return Solution(SolveStatus.OPTIMAL, objective=value, bound=value)
            return found

        state = BendersState(
            split, self._deadline.share(share), realise, on_bound, first_plan_share
        )
        return state

    def _solve_whole(self, limits: SolveLimits) -> None:
        """Give the whole MILP what the decomposition has left open."""
        whole = _counted(self._model.with_sites(self._data, None), self._counts)
        found = solve_and_polish(whole.model, self._goal, limits)
        if found.values is not None:
            opened = (whole.open.value(found.values) > 0.5) & self._data.candidates.are
            self._offer(whole.decisions(found.values), opened)
        best, status = self._best, self._best.status
        if math.isfinite(bound := min(max(best.bound, found.bound), best.objective)):
            self._prove(bound)
        if found.status in (SolveStatus.OPTIMAL, SolveStatus.INFEASIBLE):
            status = found.status if best.decisions is None else SolveStatus.OPTIMAL
        self._best = replace(best, status=status, bound=bound)

    def _realise(self, chosen: np.ndarray, cutoff: float, tries: int) -> Solution:
        """Solve the true model with the `chosen` free sites. Each later try has more effort."""
        effort, opened, more = (
            self._effort,
            self._data.candidates.forced_open.copy(),
            RETRY_GROWTH**tries,
        )
        opened[self._free] = chosen
        gap = max(effort.gap, PLAN_GAP * (tries == 0))
        limits = SolveLimits(self._deadline.left, PLAN_NODES * more**2, gap, effort.seed, cutoff)
        fixed, milp_seconds = (
            self._model.with_sites(self._data, opened),
            effort.seconds * PLAN_SHARE * more,
        )
        found, plan = solve_flows(fixed, self._goal, limits, FREE_SOURCES * more, milp_seconds)
        return found if plan is None else replace(found, objective=self._offer(plan, opened))

    def _offer(self, plan: SitePlan, opened: np.ndarray) -> float:
        """Keep and emit the plan if it is the best so far, and return its objective.

        Its idle sites among `opened` stay open where a count needs them.
        """
        plan = plan if _keeps(self._counts, plan) else replace(plan, open=opened)
        if (value := self._value(plan)) < self._best.objective:
            self._best = replace(self._best, decisions=plan, objective=value)
            self._emit(plan)
        return value

    def _prove(self, bound: float) -> None:
        if len(self._goal.weights) == 1:
            [(key, weight)] = self._goal.weights.items()
            self._emit(Bound(key, bound / weight, tuple(map(eased, self._goal.limits))))

    def _value(self, plan: SitePlan) -> float:
        """The plan's weighted sum for the goal, and infinite if it breaks a rule or a limit."""
        data, goal, counts = self._data, self._goal, self._counts
        evaluation = self._model.evaluate(data, plan)
        values = dict(zip((each.key for each in data.objectives), evaluation.values, strict=True))
        is_outside = any(not x.low <= values[x.key] <= x.high for x in map(eased, goal.limits))
        if evaluation.broken_rules or is_outside or not _keeps(counts, plan):
            return math.inf
        return sum(weight * values[key] for key, weight in goal.weights.items())


def solve_flows(
    fixed: SitingFormulation,
    goal: Goal,
    limits: SolveLimits,
    free_sources: int,
    milp_seconds: float = math.inf,
) -> tuple[Solution, SitePlan | None]:
    """Solve a true formulation whose sites are fixed, and give its plan, if any."""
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


class Deadline:
    """Shares out what is left of an effort."""

    def __init__(self, effort: SolveLimits) -> None:
        self._effort, self._end = effort, time.monotonic() + effort.seconds

    @property
    def left(self) -> float:
        return self._end - time.monotonic()

    def share(self, share: float) -> SolveLimits:
        nodes = self._effort.nodes and math.ceil(self._effort.nodes * share)
        return replace(self._effort, seconds=self.left * share, nodes=nodes)


def eased(limit: Limit) -> Limit:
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
