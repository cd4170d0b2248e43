"""The unit prices of the decoder's paths. They are infinite for what is barred."""

from __future__ import annotations

import numpy as np

from solvers.models.common.siting.assignment import landed_prices, single_source_routes
from solvers.models.network_design.data import Network
from solvers.models.network_design.search.choices import Choices
from solvers.models.network_design.search.kernel_data import Prices

PRIORITY_RANGE = 16.0  # the factor on the price of a lot with priority 0, against priority 1
LAST_RESORT = 10.0  # a surcharge, as a multiple of the dearest route and lot
LEAST_WEIGHT = 1e-3  # of cost and of time, so that each breaks the ties of the other
LEAST_LOT_PRICE = 0.01  # of the mean price of moving, so that priorities also order free lots


class Pricing:
    def __init__(self, network: Network) -> None:
        """Find where the routes into each place start, and the price of a unit of time."""
        self.network, transport = network, network.transport
        target = transport.routes.destination * len(network.items) + transport.routes.item
        self._fed, self._first_into = np.unique(target, return_index=True)
        self._time_price = (transport.unit_cost.sum() or 1.0) / (transport.time.sum() or 1.0)
        echelon, routes = np.unique(network.sites.kind, return_inverse=True)[1], transport.routes
        self.is_relay = echelon[routes.origin] == echelon[routes.destination]
        """Marks the routes that stay inside an echelon."""

    def prices(self, choices: Choices, opened: np.ndarray, sparing: bool) -> Prices:
        """The kernel's unit prices: cost and time blended, with lots scaled by their priority.

        `sparing` prices save Throughput: a relay is a last resort, and so is a second source.
        """
        network, production = self.network, self.network.production
        routes, makes = network.transport.routes, production.routes
        time_weight = float(np.clip(choices.time_weight, LEAST_WEIGHT, 1 - LEAST_WEIGHT))
        cost_weight, time_weight = 1 - time_weight, time_weight * self._time_price
        usable = (routes.row >= 0) & routes.within(network.candidates.working(opened))
        moving = cost_weight * network.transport.unit_cost + time_weight * network.transport.time
        moving = np.where(usable, moving, np.inf)
        materials = np.full((network.stores.size, network.periods), np.inf)
        if len(self._fed):
            materials[self._fed] = np.minimum.reduceat(moving, self._first_into)
        # A material that cannot be bought in a period may be in stock.
        materials = np.nan_to_num(materials, posinf=0.0).reshape(network.demand.shape)
        making = cost_weight * production.unit_cost + time_weight * production.time
        making += (network.recipes @ materials)[makes.origin, makes.item]
        usual_lot = np.minimum(network.demand.sum(axis=0)[makes.item], production.maximum_lot)
        usual_lot = np.maximum(np.maximum(usual_lot, production.minimum_lot), network.tolerance)
        floor = LEAST_LOT_PRICE * moving[usable].mean() if usable.any() else 0.0
        new = making + cost_weight * production.setup_cost / usual_lot + floor + 1e-9
        new = np.where(makes.row >= 0, new * PRIORITY_RANGE ** (0.5 - choices.lots), np.inf)
        holding = cost_weight * network.holding_cost.reshape(-1, network.periods)
        larger = np.minimum(new, making)
        if sparing or network.single_sourcing:
            toll = LAST_RESORT * sum(
                each[np.isfinite(each)].max(initial=1.0) for each in (moving, new)
            )
            moving[self.is_relay] += toll * sparing
            others = ~self._single_source_routes(moving, new, opened, choices.service)
            moving[others] += np.inf if network.single_sourcing else toll
        if (locks := network.locks) is not None:
            moving[~np.isnan(locks.flows)] = np.inf
            new[~np.isnan(locks.made)] = larger[~np.isnan(locks.made)] = np.inf
        return Prices(*map(np.ascontiguousarray, (moving, holding, new, larger)))

    def _single_source_routes(
        self, moving: np.ndarray, making: np.ndarray, opened: np.ndarray, service: float
    ) -> np.ndarray:
        """Marks the routes left once each customer has a source with Throughput and storage."""
        network, routes, makes = (
            self.network,
            self.network.transport.routes,
            self.network.production.routes,
        )
        at_source = np.full(network.demand.shape, np.inf)
        at_source[makes.origin, makes.item] = np.where(opened[makes.origin, None], making, np.inf)
        at_source = np.minimum.accumulate(at_source, axis=2)
        # Opening stock runs out, so it counts only where nothing else can come.
        landed = landed_prices(routes, moving, at_source)
        landed[np.isinf(landed) & (network.opening_stock > 0)[..., None]] = 0.0
        price = moving + landed[routes.origin, routes.item]
        demand = network.demand * max(service, network.coverage, float(network.must_clear))
        transport = network.transport
        least = network.coverage * network.demand.sum(axis=1)[transport.lanes.destination]
        price[(transport.capacity < least).any(axis=1)[transport.lane]] = np.inf
        load = np.hstack([network.weight @ demand, demand.reshape(len(demand), -1)])
        throughput = np.repeat(network.throughput[:, None], network.periods, axis=1)
        room = np.hstack([throughput, network.capacity.reshape(len(demand), -1)])
        return single_source_routes(network, price, load, room)
