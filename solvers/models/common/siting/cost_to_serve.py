"""Shares a plan's cost out among its customers, by proportional flow tracing.

Each item at each site is a node. A node passes all that it has cost on to the nodes that it feeds,
in proportion to the units. Lanes may form cycles, so this is one sparse linear system.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.sparse.linalg import splu

from solvers.models.common.frames import scatter_sum
from solvers.models.common.network_columns import CUSTOMER
from solvers.models.common.siting.accounts import Accounts

HOW = (
    "Every cost follows the goods. A site's costs, with what its goods cost to get there, are "
    "shared among all that it ships: its fixed cost by Weight, and the rest by units of each item."
)


def cost_to_serve(accounts: Accounts) -> dict[str, np.ndarray]:
    """By component, each customer's cost [site]. What no delivery draws on is left out."""
    data, shape = accounts.data, accounts.data.demand.shape[:2]
    passed_on, arising = _shares_passed_on(accounts), _arising_costs(accounts)
    is_customer = np.repeat(data.sites.are(CUSTOMER), shape[1])
    borne = np.zeros((len(is_customer), len(arising)))
    if is_customer.any():
        # A cycle that no goods leave would make the system singular.
        ends = np.flatnonzero(is_customer)
        steps = dijkstra(passed_on, indices=ends, unweighted=True, min_only=True)
        live = np.flatnonzero(np.isfinite(steps))
        system = sparse.identity(len(live)) - passed_on[live][:, live]
        own = np.column_stack([part.ravel()[live] for part in arising.values()])
        borne[live] = splu(system.tocsc()).solve(own)
    by_site = (borne * is_customer[:, None]).reshape(*shape, len(arising)).sum(axis=1)
    return dict(zip(arising, by_site.T, strict=True))


def _arising_costs(accounts: Accounts) -> dict[str, np.ndarray]:
    """By component, the cost that arises at each [site, item]. A lane's arises at its end."""
    data, routes = accounts.data, accounts.data.transport.routes
    shape = data.demand.shape[:2]
    units = scatter_sum(shape, accounts.moved, routes.origin, routes.item)
    weighed = units * data.weight
    load = np.where(weighed.any(axis=1, keepdims=True), weighed, units)
    total = load.sum(axis=1, keepdims=True)
    fixed = accounts.fixed_costs[:, None] * load / np.where(total > 0, total, 1.0)
    on_lanes = {
        name: scatter_sum(shape, cost, routes.destination, routes.item)
        for name, cost in accounts.route_costs.items()
    }
    return {accounts.fixed_name: fixed, **accounts.site_costs, **on_lanes}


def _shares_passed_on(accounts: Accounts) -> sparse.csr_matrix:
    """[to node, from node]: the share of a node's units that is shipped to or made into another."""
    data, routes = accounts.data, accounts.data.transport.routes
    items, nodes = len(data.items), len(data.sites) * len(data.items)
    used = np.flatnonzero(accounts.moved > 0)
    source, target = (
        end[used] * items + routes.item[used] for end in (routes.origin, routes.destination)
    )
    units = accounts.moved[used]
    if accounts.recipes is not None:
        makes = data.production.routes
        made = accounts.plan.output.to_array(makes) @ accounts.counts_for
        needs = accounts.recipes[makes.item] * made[:, None]
        make, material = np.nonzero(needs > 0)
        source = np.append(source, makes.origin[make] * items + material)
        target = np.append(target, makes.origin[make] * items + makes.item[make])
        units = np.append(units, needs[make, material])
    share = units / scatter_sum((nodes,), units, source)[source]
    return sparse.csr_matrix((share, (target, source)), shape=(nodes, nodes))
