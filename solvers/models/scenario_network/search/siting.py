"""Scenario network, as the search for sites sees it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.engines.solving import Goal
from solvers.models.common.network_columns import DEPOT
from solvers.models.common.siting.axes import OPEN_SITES_AXIS
from solvers.models.common.siting.cheapest import Siting
from solvers.models.common.siting.routes import Routes
from solvers.models.scenario_network.data import ScenarioData
from solvers.models.scenario_network.evaluate import COST, KEYS, SATISFACTION, evaluate
from solvers.models.scenario_network.formulation import Formulation

KEPT_BY_SHORTCUTS = {KEYS[COST], KEYS[SATISFACTION], OPEN_SITES_AXIS.key}
MOST_SHORTCUTS = 4_000_000  # (origins × sites) × products × nodes: a limit on memory


def _relaxation(data: ScenarioData, goal: Goal) -> Formulation:
    keys = {*goal.weights, *(limit.key for limit in goal.limits)}
    size = len(np.unique(data.transport.routes.origin)) * data.demand.size
    if keys <= KEPT_BY_SHORTCUTS and size <= MOST_SHORTCUTS and _depots_only_pass_on(data):
        data = with_shortcuts(data)
    return Formulation(data, for_benders=True)


def _with_sites(data: ScenarioData, opened: np.ndarray | None) -> Formulation:
    return Formulation(data, opened=opened)


def _counts_all_demand(data: ScenarioData) -> bool:
    return bool((data.tree.weight > 0).all())


def _depots_only_pass_on(data: ScenarioData) -> bool:
    """Whether there are depots, and no rule limits what passes through them."""
    terms, depots = data.transport, data.sites.are(DEPOT)
    touching = depots[terms.routes.origin] | depots[terms.routes.destination]
    is_bound = (terms.minimum_rate > 0) | (terms.routes.row >= 0) & np.isfinite(terms.maximum_rate)
    limited = is_bound[touching].any() or np.isfinite(data.throughput[depots]).any()
    return bool(touching.any()) and not limited and data.locks is None


def with_shortcuts(data: ScenarioData) -> ScenarioData:
    """A relaxation in which goods go past the depots, at the cost of the cheapest way through them.

    A depot's intake may be any share of all demand, so tying it to a warehouse proves little. A
    shortcut is tied by one customer's demand. Only goods for a depot's stock still go there.
    """
    terms, routes, depots = data.transport, data.transport.routes, data.sites.are(DEPOT)
    starts, place = np.unique(routes.origin, return_inverse=True)
    cost = np.full((len(data.sites), len(data.items), len(starts), len(data.tree)), np.inf)
    cost[routes.destination, routes.item, place] = np.where(
        routes.row >= 0, terms.unit_cost, np.inf
    )
    for via in np.flatnonzero(depots[starts]).tolist():  # Floyd-Warshall
        there = cost[starts[via]] + data.handling_cost[starts[via], :, None]
        fed = np.flatnonzero(np.isfinite(there).any(axis=(0, 2)))
        cost[:, :, fed] = np.minimum(cost[:, :, fed], cost[:, :, via, None] + there[:, fed])
    cost[starts, :, np.arange(len(starts))] = np.inf
    end, item, start = np.nonzero(np.isfinite(cost).any(axis=3))
    cost, origin = cost[end, item, start], starts[start]
    allowed, known = np.isfinite(cost), routes.find(origin, end, item)
    # Between a warehouse and a customer, the lane's own rates do not bind what went by a depot.
    bypassed = np.isin(end, routes.destination[depots[routes.origin]])
    is_own = ((known >= 0) & ~bypassed & ~depots[end])[:, None]
    stock = np.where(depots[:, None], data.capacity[:, None] / data.tree.weeks, np.inf)
    most = np.where(is_own, terms.maximum_rate[known], stock[end])
    shortcuts = replace(
        terms,
        routes=Routes(origin, end, item, np.where(allowed, 0, -1)),
        unit_cost=np.where(allowed, cost, 0.0),
        minimum_rate=np.where(is_own, terms.minimum_rate[known], 0.0),
        maximum_rate=np.where(allowed, most, 0.0),
    )
    return replace(data, transport=shortcuts, time=np.zeros(len(end)), single_sourcing=False)


SITING = Siting(_relaxation, _with_sites, evaluate, KEYS[SATISFACTION], _counts_all_demand)
