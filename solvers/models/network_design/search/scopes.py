"""Parts of a plan that are small enough for the MILP to decide again, while the rest stands."""

from __future__ import annotations

import numpy as np

from solvers.models.common.network_columns import PLANT
from solvers.models.common.siting.plan import Layout
from solvers.models.network_design.data import Network
from solvers.models.network_design.formulation import FREE, Scope, switched

FREE_LOTS = (20, 70)
FREE_SITES = 8
OTHER_FLOWS = 5000
"""Those that may start, away from the freed sites."""


def flows_alone(network: Network, layout: Layout) -> Scope:
    """Sites and lots stand, so what is left is an LP."""
    made = layout.output.on(network.production.routes) > network.tolerance
    return Scope(layout.open * 1, made * 1, network.transport.routes.row >= 0)


def some_part(network: Network, layout: Layout, random: np.random.Generator) -> Scope:
    """The lots of some plants, periods or products, and at times some sites of one kind."""
    kept, makes = flows_alone(network, layout), network.production.routes
    sites, lots = kept.sites.copy(), kept.lots.copy()
    freed, budget = np.zeros(len(sites), dtype=bool), random.integers(*FREE_LOTS)
    choices = switched(network) & layout.open[makes.origin, None]
    if network.candidates.free.any() and (random.random() < 0.4 or not choices.any()):
        freed = _some_sites(network, layout, random)
        sites[freed] = FREE
        lots[freed[makes.origin]] = FREE
        budget -= int((switched(network) & (lots == FREE)).sum())
    by = (
        makes.origin[:, None],
        makes.origin[:, None],
        makes.item[:, None],
        np.arange(lots.shape[1]),
    )
    group = np.broadcast_to(by[random.integers(len(by))], lots.shape)
    turn = random.permutation(group.max(initial=0) + 1)[group]
    # A group that is too large is cut down by plant.
    turn = turn + random.random(len(sites))[makes.origin, None]
    order = np.argsort(turn[choices], kind="stable")[: max(budget, 0)]
    lots[tuple(np.argwhere(choices)[order].T)] = FREE
    freed[makes.origin[(lots == FREE).any(axis=1)]] = True
    return Scope(sites, lots, _some_flows(network, layout, sites != 0, freed, random))


def _some_sites(network: Network, layout: Layout, random: np.random.Generator) -> np.ndarray:
    free = network.candidates.free
    kind = network.sites.kind[random.choice(np.flatnonzero(free))]
    each = 1 if kind == PLANT and switched(network).any() else FREE_SITES // 2
    freed = np.zeros(len(free), dtype=bool)
    for side in (layout.open, ~layout.open):
        own = np.flatnonzero(free & side & network.sites.are(kind))
        freed[random.permutation(own)[:each]] = True
    return freed


def _some_flows(
    network: Network,
    layout: Layout,
    working: np.ndarray,
    freed: np.ndarray,
    random: np.random.Generator,
) -> np.ndarray:
    routes, working = network.transport.routes, working | ~network.candidates.are
    usable = (routes.row >= 0) & (working[routes.origin] & working[routes.destination])[:, None]
    near = usable & (freed[routes.origin] | freed[routes.destination])[:, None]
    draw = random.random(usable.shape)
    sampled = (draw * usable.sum() < OTHER_FLOWS) | near & (draw * near.sum() < OTHER_FLOWS)
    return usable & (sampled | (layout.shipments.on(routes) > 0))
