"""Turns choices, or the genes of an evolutionary method, into a plan that keeps every rule."""

from __future__ import annotations

from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.study import NoPlan
from solvers.engines.polishing import solve_and_polish
from solvers.engines.solving import Goal, SolveLimits
from solvers.models.common.network_columns import CUSTOMER, DEPOT, PLANT, SUPPLIER
from solvers.models.common.siting.data import SitePlan
from solvers.models.network_design.data import Network, without_idle_sites
from solvers.models.network_design.formulation import Formulation
from solvers.models.network_design.prepare import prepare
from solvers.models.network_design.schema import SCHEMA
from solvers.models.network_design.search.choices import BARRED, Choices, greedy_choices, open_sites
from solvers.models.network_design.search.infeasibility import explain_infeasibility, presolve_cause
from solvers.models.network_design.search.kernel import Graph, Prices, State, serve

PRIORITY_RANGE = 16.0  # the factor on the price of a lot with priority 0, against priority 1
MOST_PURCHASES = 20_000  # for one lot: the length of the kernel's undo log
LEAST_WEIGHT = 1e-3  # of cost and of time, so that each breaks the ties of the other
LEAST_LOT_PRICE = 0.01  # of the mean price of moving, so that priorities also order free lots


class Decoder:
    """Builds plans from `Choices`, by serving demand greedily along the cheapest paths."""

    def __init__(self, network: Network) -> None:
        """Build the kernel's graph of routes, and the scales for shortage and for time."""
        self.network = network
        routes, makes, items = network.transport.routes, network.production.routes, network.items
        places = len(network.sites) * len(items)
        self._target = routes.destination * len(items) + routes.item
        make = np.full(places, -1)
        make[makes.origin * len(items) + makes.item] = np.arange(len(makes))
        self._graph = Graph(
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

    def decode(self, choices: Choices) -> SitePlan | None:
        """A plan that keeps every rule, or None if there is none. The same choices give the same.

        Choices that cannot keep the rules on service get full service, then more sites, and at last
        any plan that the MILP finds.
        """
        eager = replace(choices, service=1.0)
        wide = replace(eager, sites=0.5 + choices.sites / 2)
        for each in (choices, eager, wide) if self.network.must_clear else (choices, wide):
            if (plan := self.build(each)) is not None:
                return plan
        return self._any_plan

    def build(self, choices: Choices) -> SitePlan | None:
        """The greedy plan, or None where it misses a rule. It takes milliseconds."""
        network, opened = self.network, open_sites(self.network, choices.sites)
        stores = [np.flatnonzero(opened & network.sites.are(kind)) for kind in (PLANT, DEPOT)]
        graph = self._graph._replace(stores=np.concatenate(stores))
        prices, state = self._prices(choices, opened), self._empty_state()
        demand = network.demand.reshape(-1, network.periods)
        to_avoid = (choices.service - network.coverage) * self.worst_shortage
        for period in range(network.periods if network.coverage else 0):
            wanted = network.coverage * demand[:, period]
            serve(graph, prices, state, period, wanted, wanted.sum() + 1.0)
            if wanted.max(initial=0.0) > graph.noise:
                return None
        prices.new_lot[choices.lots < BARRED] = np.inf
        wanted = np.zeros(len(demand))
        for period, saving in enumerate(self._saving):
            wanted = (1 - network.lost_share) * wanted + (1 - network.coverage) * demand[:, period]
            clearing = network.must_clear and period == network.periods - 1
            most = wanted.sum() + 1.0 if clearing or choices.service >= 1 else to_avoid / saving
            to_avoid -= saving * serve(graph, prices, state, period, wanted, float(most))
        uncleared = network.must_clear and wanted.max(initial=0.0) > graph.noise
        if uncleared or state.room.min(initial=0.0) < -graph.noise or self._opens_too_many(opened):
            return None
        return without_idle_sites(network, network.plan(opened, state.lots, state.flows))

    def _opens_too_many(self, opened: np.ndarray) -> bool:
        """Whether `opened` [site] passes the limit on the number of any kind of site."""
        sites, limits = self.network.sites, self.network.most_open
        return any((opened & sites.are(kind)).sum() > most for kind, most in limits.items())

    @cached_property
    def _any_plan(self) -> SitePlan | None:
        """The first feasible plan that the MILP finds, or None where there is none."""
        whole = Formulation(self.network)
        found = solve_and_polish(whole.model, Goal({"total_cost": 1.0}), SolveLimits(gap=1.0))
        return None if found.values is None else whole.decisions(found.values)

    def _prices(self, choices: Choices, opened: np.ndarray) -> Prices:
        """The kernel's unit prices: cost and time blended, with lots scaled by their priority."""
        network, production = self.network, self.network.production
        routes, makes = network.transport.routes, production.routes
        time_weight = float(np.clip(choices.time_weight, LEAST_WEIGHT, 1 - LEAST_WEIGHT))
        cost_weight, time_weight = 1 - time_weight, time_weight * self._time_price
        usable = (routes.row >= 0) & routes.within(network.candidates.working(opened))
        moving = cost_weight * network.transport.unit_cost + time_weight * network.transport.time
        moving = np.where(usable, moving, np.inf)
        materials = np.full((len(self._graph.make), network.periods), np.inf)
        fed, first = np.unique(self._target, return_index=True)
        if len(fed):
            materials[fed] = np.minimum.reduceat(moving, first)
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
        arrays = (moving, holding, new, np.minimum(new, making))
        return Prices(*map(np.ascontiguousarray, arrays))

    def _empty_state(self) -> State:
        """The kernel's state before anything is made or moved."""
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


@cache
def warm_up() -> None:
    """Load the compiled kernel, or compile it the first time, by building a trivial plan."""
    tables = {
        "Sites": [{"Site": "Any", "Kind": "plant"}],
        "Items": [{"Item": "Any", "Kind": "product"}],
    }
    network = prepare(Book.from_rows(SCHEMA, {"Periods": 2}, tables), Problems())
    assert network is not None
    Decoder(network).build(greedy_choices(network, 1.0, 1.0))


class PriorityGenome:
    """Encodes a plan as `Choices`: service, a weight on time, and priorities of sites and lots."""

    def __init__(self, network: Network) -> None:
        """Make the starting genes: greedy choices that open all, half and the fewest sites."""
        self._network = network
        plain = [greedy_choices(network, share, share) for share in (1.0, 0.5, 0.0)]
        self.starts = np.clip([each.genes() for each in plain], 0, 1)

    def decode(self, genes: np.ndarray) -> SitePlan:
        """The decoder's plan for `genes`. Raises `NoPlan` if the workbook has none."""
        plan = self._decoder.decode(Choices.from_genes(self._network, genes))
        if plan is None:
            raise NoPlan(explain_infeasibility(self._network))
        return plan

    @cached_property
    def _decoder(self) -> Decoder:
        """The decoder, built on first use. Raises `NoPlan` for a cause that needs no solve."""
        if cause := presolve_cause(self._network):
            raise NoPlan(cause)
        return Decoder(self._network)
