"""Turns choices into a plan that keeps every rule."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from solvers.engines.polishing import solve_and_polish
from solvers.engines.solving import Goal, SolveLimits
from solvers.models.common.network_columns import CUSTOMER, DEPOT, PLANT, SUPPLIER
from solvers.models.common.siting.plan import Layout, Moves
from solvers.models.network_design.data import Network
from solvers.models.network_design.formulation import Formulation
from solvers.models.network_design.idle_sites import without_idle_sites
from solvers.models.network_design.search.choices import BARRED, Choices, open_sites
from solvers.models.network_design.search.kernel import Chain, Prices, State, serve

SWAY = 16.0
"""The least liked lot looks this many times as dear as the best liked."""
MOST_PURCHASES = 20_000
"""For one lot."""


class Decoder:
    def __init__(self, network: Network) -> None:
        self.network = network
        routes, makes, items = network.transport.routes, network.production.routes, network.items
        places = len(network.sites) * len(items)
        self._target = routes.destination * len(items) + routes.item
        make = np.full(places, -1)
        make[makes.origin * len(items) + makes.item] = np.arange(len(makes))
        self._chain = Chain(
            len(items),
            network.tolerance / 100,
            np.searchsorted(self._target, np.arange(places + 1)),
            routes.origin * len(items) + routes.item,
            network.transport.lane,
            make,
            network.recipes,
            np.ascontiguousarray(network.production.minimum_lot),
            np.ascontiguousarray(network.production.maximum_lot),
            np.empty(0, np.int64),
            np.flatnonzero(network.sites.are(CUSTOMER)),
        )
        waits = np.cumsum((1 - network.lost_share) ** np.arange(network.periods))
        self._saving = waits[::-1]
        """[period]: the shortage that one unit delivered then avoids."""
        self.worst_shortage = float(network.demand.sum(axis=(0, 1)) @ self._saving)
        transport = network.transport
        self._time_price = (transport.unit_cost.sum() or 1.0) / (transport.time.sum() or 1.0)

    def decode(self, choices: Choices) -> Layout | None:
        """None only where the workbook has no plan at all. The same choices give the same plan.

        Choices that cannot keep the rules on service get full service, then more sites, and at
        last any plan that the MILP finds.
        """
        eager = replace(choices, service=1.0)
        wide = replace(eager, sites=0.5 + choices.sites / 2)
        for each in (choices, eager, wide) if self.network.must_clear else (choices, wide):
            if (layout := self.build(each)) is not None:
                return layout
        return self._any_plan

    def build(self, choices: Choices) -> Layout | None:
        """The greedy plan, or None where it misses a rule. It takes milliseconds."""
        network, opened = self.network, open_sites(self.network, choices.sites)
        stores = [np.flatnonzero(opened & network.sites.are(kind)) for kind in (PLANT, DEPOT)]
        chain = self._chain._replace(stores=np.concatenate(stores))
        prices, state = self._prices(choices, opened), self._start()
        demand = network.demand.reshape(-1, network.periods)
        to_avoid = (choices.service - network.coverage) * self.worst_shortage
        for period in range(network.periods if network.coverage else 0):
            wanted = network.coverage * demand[:, period]
            serve(chain, prices, state, period, wanted, wanted.sum() + 1.0)
            if wanted.max(initial=0.0) > chain.noise:
                return None
        prices.new_lot[choices.lots < BARRED] = np.inf
        wanted = np.zeros(len(demand))
        for period, saving in enumerate(self._saving):
            wanted = (1 - network.lost_share) * wanted + (1 - network.coverage) * demand[:, period]
            clearing = network.must_clear and period == network.periods - 1
            most = wanted.sum() + 1.0 if clearing or choices.service >= 1 else to_avoid / saving
            to_avoid -= saving * serve(chain, prices, state, period, wanted, float(most))
        uncleared = network.must_clear and wanted.max(initial=0.0) > chain.noise
        if uncleared or state.room.min(initial=0.0) < -chain.noise or self._too_many(opened):
            return None
        layout = Layout(
            opened,
            Moves.along(network.production.routes, state.lots, network.tolerance),
            Moves.along(network.transport.routes, state.flows, network.tolerance),
        )
        return without_idle_sites(network, layout)

    def _too_many(self, opened: np.ndarray) -> bool:
        sites, limits = self.network.sites, self.network.most_open
        return any((opened & sites.are(kind)).sum() > most for kind, most in limits.items())

    @cached_property
    def _any_plan(self) -> Layout | None:
        whole = Formulation(self.network)
        found = solve_and_polish(whole.model, Goal({"total_cost": 1.0}), SolveLimits(gap=1.0))
        return None if found.values is None else whole.decisions(found.values)

    def _prices(self, choices: Choices, opened: np.ndarray) -> Prices:
        network, production = self.network, self.network.production
        routes, makes = network.transport.routes, production.routes
        # A little of each breaks the ties of the other.
        haste = float(np.clip(choices.haste, 1e-3, 1 - 1e-3))
        thrift, haste = 1 - haste, haste * self._time_price
        working = opened | ~network.candidates.are
        usable = (routes.row >= 0) & (working[routes.origin] & working[routes.destination])[:, None]
        moving = thrift * network.transport.unit_cost + haste * network.transport.time
        moving = np.where(usable, moving, np.inf)
        materials = np.full((len(self._chain.make), network.periods), np.inf)
        fed, first = np.unique(self._target, return_index=True)
        if len(fed):
            materials[fed] = np.minimum.reduceat(moving, first)
        # A material that cannot be bought in a period may be in stock.
        materials = np.nan_to_num(materials, posinf=0.0).reshape(network.demand.shape)
        making = thrift * production.unit_cost + haste * production.time
        making += (network.recipes @ materials)[makes.origin, makes.item]
        usual_lot = np.minimum(network.demand.sum(axis=0)[makes.item], production.maximum_lot)
        usual_lot = np.maximum(np.maximum(usual_lot, production.minimum_lot), network.tolerance)
        floor = 0.01 * moving[usable].mean() if usable.any() else 0.0
        new = (making + thrift * production.setup_cost / usual_lot + floor + 1e-9) * SWAY ** (
            0.5 - choices.lots
        )
        new = np.where(makes.row >= 0, new, np.inf)
        holding = thrift * network.holding_cost.reshape(-1, network.periods)
        arrays = (moving, holding, new, np.minimum(new, making))
        return Prices(*map(np.ascontiguousarray, arrays))

    def _start(self) -> State:
        network, periods = self.network, self.network.periods
        closing = np.repeat(network.opening_stock.reshape(-1, 1), periods, axis=1)
        for_free = np.repeat(network.sites.are(SUPPLIER), len(network.items))
        return State(
            np.zeros(network.transport.routes.row.shape),
            np.zeros(network.production.routes.row.shape),
            network.transport.capacity.copy(),
            network.capacity.reshape(-1, periods) - closing,
            closing,
            np.repeat(np.where(for_free, 0.0, np.inf)[:, None], periods, axis=1),
            np.zeros(closing.shape, np.int64),
            np.zeros(len(network.items)),
            np.empty((MOST_PURCHASES, 3), np.int64),
            np.empty(MOST_PURCHASES),
        )
