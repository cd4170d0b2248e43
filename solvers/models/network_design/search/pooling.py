"""A relaxation for huge networks, in which all of a customer's items and periods are one demand.

It has one variable for each lane to a customer. Plants, stock and Throughput keep their items and
periods, but a source may ship any mix of them that adds up to its customers' shares.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solvers.engines.benders.problem import LocationProblem
from solvers.engines.solving import Goal
from solvers.models.common.network_columns import CUSTOMER
from solvers.models.common.siting.routes import Routes
from solvers.models.network_design.data import Network
from solvers.models.network_design.evaluate import COST, KEYS, TIME
from solvers.models.network_design.formulation import Formulation

FITS = 4  # rounds of alternating least squares
LEAST_SIZE = 1e-6  # of a unit, as a share of the largest
MOST_LOSS = 0.01
"""The share of the differences in freight that pooling may lose."""


@dataclass(frozen=True, eq=False)
class Pools:
    """Freight to customers, as no less than `base` + Σ `cost` × the share that a lane carries."""

    size: np.ndarray
    """[item, period]: what a unit counts for in a pool."""
    lanes: np.ndarray
    most: np.ndarray
    cost: np.ndarray
    """All three [lane to a customer]."""
    base: float


def pooled(network: Network, goal: Goal) -> Formulation | None:
    """The relaxation of a network that meets all demand, or None where it would be a poor one."""
    transport, keys = network.transport, {*goal.weights, *(limit.key for limit in goal.limits)}
    is_last = network.sites.are(CUSTOMER)[transport.routes.destination]
    is_limited = np.isfinite(transport.capacity[transport.lane[is_last]]).any()
    if KEYS[TIME] in keys or is_limited or network.locks is not None:
        return None
    pools = _fit_pools(network, is_last)
    return None if pools is None else _Pooled(network, is_last, pools)


def _fit_pools(network: Network, is_last: np.ndarray) -> Pools | None:
    """Fit what a route costs above its demand's cheapest as its lane's rate × its unit's size."""
    transport, routes = network.transport, network.transport.routes
    place = routes.destination[is_last], routes.item[is_last]
    demand = network.demand[place] * (routes.row[is_last] >= 0)
    price, least = transport.unit_cost[is_last], np.full(network.demand.shape, np.inf)
    np.minimum.at(least, place, np.where(demand > 0, price, np.inf))
    extra, item = np.where(demand > 0, price - least[place], 0.0), place[1]
    if not extra.any():
        return None
    lanes, lane = np.unique(transport.lane[is_last], return_inverse=True)
    size = np.ones(network.demand.shape[1:])

    def by_lane(amounts: np.ndarray) -> np.ndarray:
        return np.bincount(lane, (amounts * demand).sum(axis=1))

    def by_unit(amounts: np.ndarray) -> np.ndarray:
        return np.array([np.bincount(item, x, len(size)) for x in (amounts * demand).T]).T

    for _ in range(FITS):
        rate = _ratio(by_lane(extra * size[item]), by_lane(size[item] ** 2))[lane, None]
        size = _ratio(by_unit(extra * rate), by_unit(rate**2))
        size = np.maximum(size / size.max(), LEAST_SIZE)
    rate = np.full(len(lanes), np.inf)
    np.minimum.at(rate, lane, np.where(demand > 0, extra / size[item], np.inf).min(axis=1))
    carried = by_lane(size[item])
    rate[carried == 0] = 0.0
    if rate @ carried < (1 - MOST_LOSS) * (extra * demand).sum():
        return None
    whole = (network.demand * size).sum(axis=(1, 2))[transport.lanes.destination[lanes]]
    base = float((np.where(np.isfinite(least), least, 0.0) * network.demand).sum())
    return Pools(size, lanes, _ratio(carried, whole), rate * whole, base)


def _ratio(above: np.ndarray, below: np.ndarray) -> np.ndarray:
    return above / np.where(below > 0, below, np.inf)


def _with_one_customer(network: Network, is_last: np.ndarray) -> Network:
    """The network in which one customer has all demand, and every source reaches it for nothing."""
    transport, routes = network.transport, network.transport.routes
    last, one = np.flatnonzero(is_last), routes.destination[is_last][0]
    offers = routes.origin[last] * len(network.items) + routes.item[last]
    kept = np.r_[np.flatnonzero(~is_last), last[np.unique(offers, return_index=True)[1]]]
    ends = is_last[kept]
    rows = np.where(ends[:, None], 0, routes.row[kept])
    destination = np.where(ends, one, routes.destination[kept])
    transport = replace(
        transport,
        routes=Routes(routes.origin[kept], destination, routes.item[kept], rows),
        unit_cost=transport.unit_cost[kept] * ~ends[:, None],
        time=transport.time[kept],
        lane=transport.lane[kept],
    )
    demand = np.zeros(network.demand.shape)
    demand[one] = network.demand.sum(axis=0)
    return replace(network, transport=transport, demand=demand)


class _Pooled(Formulation):
    """Σ share = 1 for each customer, and Σ size × flow = Σ pool × share for each source."""

    def __init__(self, network: Network, is_last: np.ndarray, pools: Pools) -> None:
        super().__init__(_with_one_customer(network, is_last), for_benders=True)
        model, lanes, sites = self.model, network.transport.lanes, (len(network.sites),)
        self._origin, self._customer = lanes.origin[pools.lanes], lanes.destination[pools.lanes]
        self._shares = shares = model.variables(
            len(pools.lanes), upper=pools.most * self._may_work[self._origin]
        )
        pool = (network.demand * pools.size).sum(axis=(1, 2))
        model.require("whole pool", shares.spread(sites, self._customer) == 1, pool > 0)
        routes = self.data.transport.routes
        sent = (self.flows * (pools.size[routes.item] * self.last_mile[:, None])).sum(axis=1)
        owed = (pool[self._customer] * shares).spread(sites, self._origin)
        is_source = np.bincount(self._origin, minlength=sites[0]) > 0
        model.require("pools shipped", sent.spread(sites, routes.origin) == owed, is_source)
        freight = pools.base + (pools.cost * shares).sum()
        model.objective(KEYS[COST], model.objectives[KEYS[COST]] + freight)

    def location_problem(self) -> LocationProblem:
        """The shares take the place of the flows to the one customer."""
        problem, shares = super().location_problem(), self._shares
        problem.sink[problem.is_delivery], problem.is_delivery[:] = -1, False
        problem.gate[shares.column] = self._site_numbers[self._origin[shares.cell]]
        problem.sink[shares.column] = problem.sink.max() + 1 + self._customer[shares.cell]
        problem.is_delivery[shares.column] = True
        return problem
