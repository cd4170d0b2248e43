"""Turns warehouses and a goal, or the genes that encode them, into their best plan by an LP."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from solvers.core.objective import Limit, signs
from solvers.core.study import NoPlan
from solvers.engines.highs import Solver
from solvers.engines.polishing import solve_and_polish
from solvers.engines.solving import Goal, SolveLimits, SolveStatus
from solvers.models.common.siting.assignment import landed_prices, single_source_routes
from solvers.models.common.siting.data import SitePlan
from solvers.models.common.siting.routes import Routes
from solvers.models.common.siting.violations import split_customers
from solvers.models.scenario_network.data import RouteRates, ScenarioData
from solvers.models.scenario_network.evaluate import (
    KEYS,
    OBJECTIVES,
    OPEN_SITES,
    SATISFACTION,
    evaluate,
)
from solvers.models.scenario_network.formulation import Formulation
from solvers.models.scenario_network.search.infeasibility import (
    explain_infeasibility,
    presolve_cause,
)

WEIGHED = KEYS[:OPEN_SITES]  # the genes of the warehouses already fix the number of open sites
SIGNS = signs(OBJECTIVES)[:OPEN_SITES]
FLOOR, SITES = len(WEIGHED), len(WEIGHED) + 1  # the positions of these genes
COST_SHARE = 0.1  # what cost counts in the choice of a source, beside the LP's flow from it
WEIGHT_RANGE = 1000.0  # the largest ratio between two weights


class Decoder:
    """Solves for the flows. Each LP starts from the last, so the order of calls settles ties."""

    def __init__(self, data: ScenarioData) -> None:
        """Formulate the model, and load its LP relaxation into a solver with tight tolerances."""
        self._data, self._whole = data, Formulation(replace(data, single_sourcing=False))
        self._solver = Solver(self._whole.model, relaxed=True)
        self._solver.tighten_tolerances()

    def build(self, wanted: np.ndarray, goal: Goal) -> SitePlan | None:
        """The best plan for `goal` with the `wanted` [site] warehouses, or None if there is none.

        `wanted` counts only for the warehouses that have no Status. Under Single sourcing
        the LP's split customers are rounded to one source each, so a better plan may exist.
        """
        binaries = self._whole.open
        self._solver.fix(binaries.column, wanted[binaries.cell] * 1.0)
        plan, data = self._solve(goal), self._data
        if plan is None or not (data.single_sourcing and split_customers(data, plan.shipments)):
            return plan
        flows, model = self._whole.flows, self._whole.model
        kept = np.repeat(_rounded_sources(data, plan), len(data.tree))
        barred = flows.column[~kept[flows.cell]]
        self._solver.set_bounds(barred, 0.0, 0.0)
        plan = self._solve(goal)
        self._solver.set_bounds(barred, model.lower[barred], model.upper[barred])
        return None if plan is None or split_customers(data, plan.shipments) else plan

    def decode(self, wanted: np.ndarray, goal: Goal) -> SitePlan | None:
        """A plan, if need be without the goal's limits and then with other warehouses, or None."""
        unlimited = Goal(goal.weights)
        plan = self.build(wanted, goal) or self.build(wanted, unlimited)
        if plan is not None:
            return plan
        whole = Formulation(self._data)
        found = solve_and_polish(whole.model, unlimited, SolveLimits(gap=1.0))
        return None if found.values is None else whole.decisions(found.values)

    def _solve(self, goal: Goal) -> SitePlan | None:
        """The LP's best plan for `goal` inside the solver's present bounds, or None."""
        found = self._solver.solve(goal)
        if found.status is not SolveStatus.OPTIMAL or found.values is None:
            return None
        return self._whole.decisions(found.values)


def _rounded_sources(data: ScenarioData, split: SitePlan) -> np.ndarray:
    """Marks the routes left once each customer has one source: that which `split` uses most."""
    routes, cost = data.transport.routes, _delivered_costs(data, split.open)
    wanted = np.maximum(data.demand[routes.destination, routes.item], data.tolerance)
    unused = 1 - split.shipments.to_array(routes) / wanted
    price = unused + COST_SHARE * cost / (cost[np.isfinite(cost)].max(initial=0.0) or 1.0)
    received = split.shipments.total_at(split.shipments.destination, data.demand.shape)
    return _sources_within_throughput(data, price, received)


def with_one_source_each(data: ScenarioData) -> ScenarioData:
    """A far smaller problem whose plans hold for `data`: each customer keeps one cheap source."""
    terms, routes, locks = data.transport, data.transport.routes, data.locks
    cost = _delivered_costs(data, ~data.candidates.forced_closed)
    kept = _sources_within_throughput(data, cost, data.demand) | terms.minimum_rate.any(axis=1)
    if locks is not None:
        kept |= (locks.flows > 0).any(axis=1)
        locks = replace(locks, flows=locks.flows[kept])
    arrays = {name: each[kept] for name, each in vars(terms).items() if name != "routes"}
    few = Routes(routes.origin[kept], routes.destination[kept], routes.item[kept], routes.row[kept])
    transport = RouteRates(few, **arrays)
    return replace(
        data, transport=transport, lane=data.lane[kept], time=data.time[kept], locks=locks
    )


def _delivered_costs(data: ScenarioData, opened: np.ndarray) -> np.ndarray:
    """[route, node]: the least cost of a unit at its end, or infinity where none can come."""
    transport, makes = data.transport, data.production.routes
    routes, at_source = transport.routes, np.full(data.demand.shape, np.inf)
    at_source[makes.origin, makes.item] = data.production.unit_cost
    usable = (transport.maximum_rate > 0) & routes.within(data.candidates.working(opened))
    moving = np.where(usable, transport.unit_cost, np.inf)
    return moving + landed_prices(routes, moving, at_source)[routes.origin, routes.item]


def _sources_within_throughput(
    data: ScenarioData, price: np.ndarray, wanted: np.ndarray
) -> np.ndarray:
    """Marks the routes left once customers get `wanted` [site, product, node] from one site."""
    room = np.repeat(data.throughput[:, None], len(data.tree), axis=1)
    return single_source_routes(data, price, data.weight @ wanted, room)


def objective_ranges(values: np.ndarray) -> np.ndarray:
    """[objective]: the range of `values` [plan, objective], kept above 0 to divide by."""
    return np.maximum(np.ptp(values, axis=0), 1e-6 * np.abs(values).max(axis=0) + 1e-12)


class GoalGenome:
    """Encodes a plan as warehouses and a goal, for which an LP finds the flows.

    The genes: a weight for each objective, the least demand satisfaction, and one for each free
    warehouse, which opens from 0.5 up.
    """

    def __init__(self, data: ScenarioData) -> None:
        """Make the starting genes: one for each objective alone, with every warehouse open."""
        self._data, self._free = data, np.flatnonzero(data.candidates.free)
        self.starts = np.full((FLOOR, SITES + len(self._free)), 0.75)
        self.starts[:, :FLOOR] = np.eye(FLOOR)
        self.starts[:, FLOOR] = 0.0

    def decode(self, genes: np.ndarray) -> SitePlan:
        """The best plan for the goal and the warehouses in `genes`. May raise `NoPlan`."""
        ends = self._payoff_table
        weights = SIGNS * WEIGHT_RANGE ** genes[:FLOOR] / objective_ranges(ends)
        floor = ends[:, SATISFACTION].min() + genes[FLOOR] * np.ptp(ends[:, SATISFACTION])
        limit = Limit(KEYS[SATISFACTION], low=floor - 1e-9)
        wanted = np.zeros(len(self._data.sites), dtype=bool)
        wanted[self._free] = genes[SITES:] >= 0.5
        return self._plan(wanted, Goal(dict(zip(WEIGHED, weights, strict=True)), (limit,)))

    @cached_property
    def _payoff_table(self) -> np.ndarray:
        """[objective, axis]: the values of the best plan on each objective, with all warehouses."""
        data = self._data
        if cause := presolve_cause(data):
            raise NoPlan(cause)
        goals = [Goal({key: sign}) for key, sign in zip(WEIGHED, SIGNS, strict=True)]
        plans = [self._plan(data.candidates.are, goal) for goal in goals]
        return np.array([evaluate(data, plan).values[:FLOOR] for plan in plans])

    def _plan(self, wanted: np.ndarray, goal: Goal) -> SitePlan:
        """The decoder's plan for the `wanted` warehouses and `goal`. May raise `NoPlan`."""
        # A decoder that had solved before would settle ties by its history.
        plan = Decoder(self._data).decode(wanted, goal)
        if plan is None:
            raise NoPlan(explain_infeasibility(self._data))
        return plan
