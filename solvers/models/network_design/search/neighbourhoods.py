"""Parts of a plan that are small enough for the MILP to decide again, while the rest stands."""

from __future__ import annotations

import numpy as np
from numpy.random import Generator

from solvers.models.common.network_columns import CUSTOMER, PLANT
from solvers.models.common.siting.data import SitePlan
from solvers.models.network_design.data import Network
from solvers.models.network_design.formulation import FREE, Scope, needs_setup

FREE_LOTS = (20, 70)  # the range of the setups that one sub-MILP decides
FREE_SITES = 8  # half of them open and half closed
SITES_CHANCE = 0.4  # that a sub-MILP also decides sites
OTHER_FLOWS = 5000  # unused flows that may start: so many at the freed sites, and so many anywhere


def flows_only(network: Network, plan: SitePlan) -> Scope:
    """The scope that fixes a plan's sites, setups and sources, so that an LP is left."""
    made = plan.output.to_array(network.production.routes) > network.tolerance
    flows = network.transport.routes.row >= 0
    if network.single_sourcing:
        flows &= _from_sources(network, plan)[:, None]
    return Scope(plan.open * 1, made * 1, flows)


def _from_sources(network: Network, plan: SitePlan) -> np.ndarray:
    """Marks the routes that end at no customer, or come from the site that serves theirs."""
    routes, source = network.transport.routes, np.full(len(network.sites), -1)
    source[plan.shipments.destination] = plan.shipments.origin
    is_last = network.sites.are(CUSTOMER)[routes.destination]
    return ~is_last | (source[routes.destination] == routes.origin)


def random_scope(network: Network, plan: SitePlan, random: Generator) -> Scope:
    """A scope that frees the lots of some plants, periods or products, and at times some sites."""
    kept, makes = flows_only(network, plan), network.production.routes
    sites, lots = kept.sites.copy(), kept.lots.copy()
    freed, budget = np.zeros(len(sites), dtype=bool), random.integers(*FREE_LOTS)
    choices = needs_setup(network) & plan.open[makes.origin, None]
    if network.candidates.free.any() and (random.random() < SITES_CHANCE or not choices.any()):
        freed = _random_sites(network, plan, random)
        sites[freed] = FREE
        lots[freed[makes.origin]] = FREE
        budget -= int((needs_setup(network) & (lots == FREE)).sum())
    plant = makes.origin[:, None]
    by = (plant, plant, makes.item[:, None], np.arange(lots.shape[1]))
    group = np.broadcast_to(by[random.integers(len(by))], lots.shape)
    turn = random.permutation(group.max(initial=0) + 1)[group]
    # A group that is too large is cut down by plant.
    turn = turn + random.random(len(sites))[makes.origin, None]
    order = np.argsort(turn[choices], kind="stable")[: max(budget, 0)]
    lots[tuple(np.argwhere(choices)[order].T)] = FREE
    freed[makes.origin[(lots == FREE).any(axis=1)]] = True
    return Scope(sites, lots, _random_flows(network, plan, sites != 0, freed, random))


def _random_sites(network: Network, plan: SitePlan, random: Generator) -> np.ndarray:
    """Marks a few open and a few closed candidates, all of one kind drawn at random."""
    free = network.candidates.free
    kind = network.sites.kind[random.choice(np.flatnonzero(free))]
    each = 1 if kind == PLANT and needs_setup(network).any() else FREE_SITES // 2
    freed = np.zeros(len(free), dtype=bool)
    for side in (plan.open, ~plan.open):
        own = np.flatnonzero(free & side & network.sites.are(kind))
        freed[random.permutation(own)[:each]] = True
    return freed


def _random_flows(
    network: Network, plan: SitePlan, working: np.ndarray, freed: np.ndarray, random: Generator
) -> np.ndarray:
    """Marks the plan's flows and a random sample of others, more of them at `freed` sites."""
    routes, working = network.transport.routes, network.candidates.working(working)
    usable = (routes.row >= 0) & routes.within(working)
    near = usable & (freed[routes.origin] | freed[routes.destination])[:, None]
    draw = random.random(usable.shape)
    sampled = (draw * usable.sum() < OTHER_FLOWS) | near & (draw * near.sum() < OTHER_FLOWS)
    return usable & (sampled | (plan.shipments.to_array(routes) > 0))
