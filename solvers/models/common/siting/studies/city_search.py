"""Narrows the world's cities down to a few that are worth solving the whole model for."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from solvers.core.problems import Refusal
from solvers.core.wording import join_words
from solvers.models.common.frames import scatter_sum
from solvers.models.common.network_columns import CUSTOMER
from solvers.models.common.places.cities import country_code, world_cities
from solvers.models.common.places.distances import great_circle_km, nearest_km
from solvers.models.common.siting.accounts import Accounts
from solvers.models.common.siting.data import SitingData
from solvers.models.common.siting.routes import RouteCosts
from solvers.models.common.siting.studies.city_tariffs import Freight
from solvers.models.common.siting.studies.p_median import extend_greedily, p_median

REACH_KM = 500.0  # a city further than this from every site is left out
MOST_CITIES = 3000  # the largest are kept
SPARES = 3
"""How many more cities than are wanted go to the model, and how many new ones in each round."""
UNSERVED = 100.0  # what an unreachable customer counts for, as a multiple of the dearest way
FREE = 1e-12  # the length of a lane that costs nothing, since a sparse graph has no zeros


def named_cities(text: str) -> np.ndarray:
    """Marks the cities in `world_cities` that a list of cities and countries names."""
    cities = world_cities()
    named = np.zeros(len(cities.name), dtype=bool)
    for name in filter(None, map(str.strip, re.split("[,;]", text))):
        if code := country_code(name):
            named |= cities.country == code
        elif found := cities.find(name):
            named[found] = True
        else:
            near = join_words(map(cities.label, cities.near_names(name)), "or")
            advice = f"Did you mean {near}?" if near else "Check its spelling."
            raise Refusal(f'Leave out: "{name}" is no city or country that is known. {advice}')
    return named


def cities_near(data: SitingData, least_population: float, left_out: np.ndarray) -> np.ndarray:
    """The cities near any site, as indices in `world_cities`, the largest first."""
    cities, sites = world_cities(), data.sites
    placed = ~np.isnan(sites.latitude)
    large = np.flatnonzero((cities.population >= least_population) & ~left_out)
    north, east = sites.latitude[placed], sites.longitude[placed]
    km = nearest_km(cities.latitude[large], cities.longitude[large], north, east)
    near = large[km <= REACH_KM]
    return near[np.argsort(-cities.population[near], kind="stable")][:MOST_CITIES]


@dataclass(frozen=True, eq=False)
class CitySearch:
    """The cities to choose from, with what a Weight of 1 costs [city, partner] in and out."""

    data: SitingData
    cities: np.ndarray
    senders: np.ndarray
    inbound: np.ndarray
    receivers: np.ndarray
    outbound: np.ndarray

    @classmethod
    def among(cls, data: SitingData, cities: np.ndarray, into: Freight, out: Freight) -> CitySearch:
        """The search among these `cities`, with the tariffs `into` and `out` of a new site."""
        world, sites = world_cities(), data.sites

        def costs(tariff: Freight) -> np.ndarray:
            here = world.latitude[cities, None], world.longitude[cities, None]
            there = sites.latitude[tariff.partners], sites.longitude[tariff.partners]
            return tariff.costs(great_circle_km(*here, *there))

        return cls(data, cities, into.partners, costs(into), out.partners, costs(out))

    def shortlist(
        self,
        working: np.ndarray,
        demand: np.ndarray,
        count: int,
        seed: int,
        is_over: Callable[[], bool],
    ) -> list[int]:
        """The best `count` cities beside the `working` sites if nothing had a limit, and spares.

        `demand` is [site, item]. This is a p-median problem on each customer's cheapest path.
        """
        cost, floor = self._path_costs(working, demand)
        chosen = p_median(cost, floor, count, seed, is_over)
        return self.cities[extend_greedily(cost, floor, chosen, count + SPARES)].tolist()

    def relocations(self, accounts: Accounts, site: int) -> list[int]:
        """The cities from which a site's flows would cost least, as in Cooper's method."""
        data, routes, total = accounts.data, accounts.data.transport.routes, 0.0
        weight = accounts.moved * data.weight[routes.item]
        for own, other, partners, costs in (
            (routes.destination, routes.origin, self.senders, self.inbound),
            (routes.origin, routes.destination, self.receivers, self.outbound),
        ):
            load = scatter_sum((len(data.sites),), weight[own == site], other[own == site])[
                partners
            ]
            total = total + costs[:, load > 0] @ load[load > 0]
        return self.cities[np.argsort(total, kind="stable")[:SPARES]].tolist()

    def _path_costs(self, working: np.ndarray, demand: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The cost of each customer's demand through each city, and through `working` sites."""
        data, makes = self.data, self.data.production.routes
        customers = np.flatnonzero(demand.any(axis=1))
        mix, graph = demand.sum(axis=0) / demand.sum(), self._lane_graph(working)
        weight = float(mix @ data.weight)
        plants, plant = np.unique(makes.origin, return_inverse=True)
        from_plants = (
            dijkstra(graph, indices=plants) + np.where(working[plants], 0, np.inf)[:, None]
        )
        landed, floor = np.zeros(len(self.cities)), np.zeros(len(customers))
        for item in np.intersect1d(np.flatnonzero(mix), makes.item):
            own = makes.item == item
            there = (_mean_costs(data.production)[own, None] + from_plants[plant[own]]).min(axis=0)
            landed += mix[item] * (there[self.senders] + _scaled(self.inbound, weight)).min(axis=1)
            floor += mix[item] * there[customers]
        onward = np.full((len(self.cities), len(data.sites)), np.inf)
        onward[:, self.receivers] = _scaled(self.outbound, weight)
        cost = onward[:, customers]
        hubs = self.receivers[(working & ~data.sites.are(CUSTOMER))[self.receivers]]
        for hub, further in zip(hubs, dijkstra(graph, indices=hubs), strict=True):
            np.minimum(cost, onward[:, hub, None] + further[customers], out=cost)
        cost += landed[:, None]
        unserved = UNSERVED * (cost[np.isfinite(cost)].max(initial=0.0) + 1)
        units = demand[customers].sum(axis=1)
        return np.minimum(cost, unserved) * units, np.minimum(floor, unserved) * units

    def _lane_graph(self, working: np.ndarray) -> sparse.csr_matrix:
        """[origin, destination]: the mean cost of a unit on each lane between `working` sites."""
        routes, count = self.data.transport.routes, len(working)
        used = routes.within(working)[:, 0]
        pairs = routes.origin[used] * count + routes.destination[used]
        pairs, lane, items = np.unique(pairs, return_inverse=True, return_counts=True)
        cost = np.bincount(lane, _mean_costs(self.data.transport)[used]) / items
        return sparse.csr_matrix((cost + FREE, np.divmod(pairs, count)), shape=(count, count))


def _mean_costs(terms: RouteCosts) -> np.ndarray:
    """[route]: the mean unit cost over the steps in which the route may be used."""
    return terms.unit_cost.sum(axis=1) / (terms.routes.row >= 0).sum(axis=1)


def _scaled(costs: np.ndarray, weight: float) -> np.ndarray:
    """Costs for another Weight. A lane that is too long stays so for a Weight of 0."""
    return costs * max(weight, FREE)
