"""Where lots limit service: size them for the plants alone, and only then route the goods."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.engines.highs import Solver
from solvers.engines.solving import Goal, SolveLimits
from solvers.models.common.frames import scatter_sum
from solvers.models.common.network import Lanes
from solvers.models.common.network_columns import CUSTOMER, PLANT, SUPPLIER
from solvers.models.common.siting.routes import Routes
from solvers.models.network_design.data import Network
from solvers.models.network_design.evaluate import KEYS, SHORTAGE
from solvers.models.network_design.formulation import FREE, Formulation, Scope

PERIOD_NODES, PERIOD_GAP = 1, 2e-3  # the effort for one period's lots


def may_size_lots_first(network: Network) -> bool:
    """Whether a Minimum lot may limit service, and an LP can route the goods for given lots."""
    is_plain = network.locks is None and not network.single_sourcing
    return is_plain and network.coverage < 1 and bool(network.production.minimum_lot.any())


def best_serving_lots(network: Network, opened: np.ndarray, effort: SolveLimits) -> Scope:
    """The scope that fixes the `opened` [site] candidates, and lots with which they serve well.

    A small MILP without the lanes chooses each period's lots in turn.
    """
    alone = _plants_alone(network, network.candidates.working(opened))
    lots = np.zeros(network.production.routes.row.shape, int)
    scope = replace(Scope.whole(alone), sites=opened * 1, lots=lots)
    each = SolveLimits(effort.seconds / network.periods, PERIOD_NODES, PERIOD_GAP, effort.seed)
    for period in range(network.periods):
        lots[:, period] = FREE
        part = Formulation(alone, scope=scope)
        values = Solver(part.model).solve(Goal({KEYS[SHORTAGE]: 1.0}), each).values
        lots[:, period] = 0 if values is None else part.set_up.value(values)[:, period] > 0.5
    return replace(Scope.whole(network), sites=scope.sites, lots=lots)


def _plants_alone(network: Network, working: np.ndarray) -> Network:
    """The network with one supplier and one customer, and each plant's lanes merged into two."""
    transport, sites, count = network.transport, network.sites, len(network.sites)
    routes, lanes = transport.routes, transport.lanes
    supplier, customer = (sites.are(SUPPLIER) & working).argmax(), sites.are(CUSTOMER).argmax()
    buys, sells = (sites.are(kind)[lanes.origin] for kind in (SUPPLIER, PLANT))
    sells &= ~sites.are(PLANT)[lanes.destination]
    kept = (buys | sells) & working[lanes.origin] & working[lanes.destination]
    pair = np.where(buys, supplier * count + lanes.destination, lanes.origin * count + customer)
    pairs, merged = np.unique(pair[kept], return_inverse=True)
    index = np.broadcast_arrays(merged[:, None], np.arange(network.periods))
    shape = len(pairs), network.periods
    capacity = scatter_sum(shape, *map(np.ravel, (transport.capacity[kept], *index)))
    used = kept[transport.lane]
    lane = np.searchsorted(pairs, pair[transport.lane[used]])
    lane, item = np.unique([lane, routes.item[used]], axis=1)
    start, end = np.divmod(pairs, count)
    nothing = np.zeros((len(lane), network.periods))
    transport = replace(
        transport,
        routes=Routes(start[lane], end[lane], item, nothing.astype(int)),
        unit_cost=nothing,
        time=nothing,
        lanes=Lanes(start, end, np.zeros(len(pairs), int)),
        lane=lane,
        capacity=capacity,
    )
    demand = np.zeros(network.demand.shape)
    demand[customer] = network.demand.sum(axis=0)
    return replace(
        network,
        transport=transport,
        demand=demand,
        throughput=np.where(sites.are(SUPPLIER), np.inf, network.throughput),
        coverage=0.0,
        clear_backorders=False,
        single_sourcing=False,
        locks=None,
    )
