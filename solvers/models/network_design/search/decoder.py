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
from solvers.models.network_design.search.kernel import place_locked, serve
from solvers.models.network_design.search.kernel_data import BOUGHT, MADE, Graph, Prices, State
from solvers.models.network_design.search.pricing import Pricing

MOST_PURCHASES = 20_000  # for one lot: the length of the kernel's undo log


class Decoder:
    """Builds plans from `Choices`, by serving demand greedily along the cheapest paths."""

    def __init__(self, network: Network) -> None:
        """Build the kernel's graph of routes, and the scale of shortage."""
        self.network = network
        routes, makes, items = network.transport.routes, network.production.routes, network.items
        places = len(network.sites) * len(items)
        self._target = routes.destination * len(items) + routes.item
        self._pricing, lanes = Pricing(network), network.transport.lanes
        make = np.full(places, -1)
        make[makes.origin * len(items) + makes.item] = np.arange(len(makes))
        self._graph = Graph(
            len(items),
            network.tolerance / 100,
            np.searchsorted(self._target, np.arange(places + 1)),
            routes.origin * len(items) + routes.item,
            network.transport.lane,
            routes.origin.astype(np.int64),
            network.weight[routes.item].astype(float),
            make,
            network.recipes,
            np.ascontiguousarray(network.production.minimum_lot),
            np.ascontiguousarray(network.production.maximum_lot),
            np.empty(0, np.int64),
            np.flatnonzero(network.sites.are(CUSTOMER)),
            len(network.sites) if self._pricing.is_relay.any() else 1,
        )
        waits = np.cumsum((1 - network.lost_share) ** np.arange(network.periods))
        self._saving = waits[::-1]
        """[period]: the shortage that one unit delivered then avoids."""
        self.worst_shortage = float(network.demand.sum(axis=(0, 1)) @ self._saving)
        self._may_waste_throughput = np.isfinite(network.throughput).any()
        self._serves_customers = np.zeros(len(network.sites), dtype=bool)
        self._serves_customers[lanes.origin[network.sites.are(CUSTOMER)[lanes.destination]]] = True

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
        opened = open_sites(self.network, choices.sites)
        plan = self._build(choices, opened, sparing=False)
        if plan is None and self._may_waste_throughput and self._has_enough_throughput(opened):
            return self._build(choices, opened, sparing=True)
        return plan

    def _has_enough_throughput(self, opened: np.ndarray) -> bool:
        """Whether the `opened` [site] that serve customers can ship Minimum coverage together."""
        network = self.network
        needed = network.coverage * (network.weight @ network.demand.sum(axis=0)).max()
        return bool(network.throughput[opened & self._serves_customers].sum() >= needed)

    def _build(self, choices: Choices, opened: np.ndarray, sparing: bool) -> SitePlan | None:
        """The greedy plan with these sites, or None. `sparing` is as in `Pricing.prices`."""
        network = self.network
        stores = [np.flatnonzero(opened & network.sites.are(kind)) for kind in (PLANT, DEPOT)]
        graph = self._graph._replace(stores=np.concatenate(stores))
        prices, state = self._pricing.prices(choices, opened, sparing), self._empty_state()
        demand = network.demand.reshape(-1, network.periods)
        to_avoid = (choices.service - network.coverage) * self.worst_shortage
        if (locked := self._place_locks(graph, prices, state)) is None:
            return None
        least = np.maximum(network.coverage * demand, locked)
        for period in range(network.periods if network.coverage else 0):
            wanted = least[:, period] - locked[:, period]
            serve(graph, prices, state, period, wanted, wanted.sum() + 1.0)
            if wanted.max(initial=0.0) > graph.noise:
                return None
        prices.new_lot[choices.lots < BARRED] = np.inf
        wanted = np.zeros(len(demand))
        for period, saving in enumerate(self._saving):
            wanted = (1 - network.lost_share) * wanted + demand[:, period] - least[:, period]
            if wanted.min(initial=0.0) < -network.tolerance / 2:
                return None
            clearing = network.must_clear and period == network.periods - 1
            most = wanted.sum() + 1.0 if clearing or choices.service >= 1 else to_avoid / saving
            to_avoid -= saving * serve(graph, prices, state, period, wanted, float(most))
        uncleared = network.must_clear and wanted.max(initial=0.0) > graph.noise
        if uncleared or state.room.min(initial=0.0) < -graph.noise or self._opens_too_many(opened):
            return None
        return without_idle_sites(network, network.plan(opened, state.lots, state.flows))

    def _place_locks(self, graph: Graph, prices: Prices, state: State) -> np.ndarray | None:
        """Carry out the locked rows. Returns what they deliver [place, period], or None."""
        network, locks, items = self.network, self.network.locks, graph.items
        delivered = np.zeros(state.closing.shape)
        if locks is None:
            return delivered
        production, makes, sites = network.production, network.production.routes, network.sites
        wrong_size = (locks.made < production.minimum_lot) | (locks.made > production.maximum_lot)
        if (wrong_size & (locks.made > 0)).any():
            return None
        # Materials, lots, and then shipments downstream, so that each can use the one before.
        stage = np.select([sites.are(SUPPLIER), sites.are(PLANT)], [0, 2], 4)[graph.origin]
        to_customer = sites.are(CUSTOMER)[self._target // items]
        rows = [
            (
                period,
                1,
                MADE,
                makes.origin[make] * items + makes.item[make],
                locks.made[make, period],
            )
            for make, period in np.argwhere(locks.made > 0).tolist()
        ]
        for route, period in np.argwhere(locks.flows > 0).tolist():
            place, amount = self._target[route], locks.flows[route, period]
            rows.append((period, stage[route] + to_customer[route], route, place, amount))
            delivered[place, period] += amount * to_customer[route]
        for period, _, route, place, amount in sorted(rows):
            if not place_locked(graph, prices, state, route, place, period, amount):
                return None
        return delivered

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

    def _empty_state(self) -> State:
        """The kernel's state before anything is made or moved."""
        network, periods = self.network, self.network.periods
        closing = np.repeat(network.opening_stock.reshape(-1, 1), periods, axis=1)
        for_free = np.repeat(network.sites.are(SUPPLIER), len(network.items))
        quotes = len(network.items), len(self._graph.customers)
        return State(
            np.zeros(network.transport.routes.row.shape),
            np.zeros(network.production.routes.row.shape),
            network.transport.capacity.copy(),
            np.repeat(network.throughput[:, None], periods, axis=1).astype(float),
            network.capacity.reshape(-1, periods) - closing,
            closing,
            np.repeat(np.where(for_free, 0.0, np.inf)[:, None], periods, axis=1),
            np.full(closing.shape, BOUGHT * for_free[:, None], np.int64),
            np.zeros(len(network.sites)),
            np.zeros(len(network.items)),
            np.zeros(len(network.items), dtype=bool),
            np.zeros(quotes),
            np.zeros(quotes, np.int64),
            np.empty((MOST_PURCHASES, 3), np.int64),
            np.empty(MOST_PURCHASES),
        )


@cache
def warm_up() -> None:
    """Load the compiled kernel, or compile it the first time, by building a trivial plan."""
    tables = {
        "Sites": [{"Site": "Any", "Kind": "plant"}],
        "Items": [{"Item": "Any", "Kind": "product"}],
        "Production": [{"Plant": "Any", "Product": "Any", "Unit cost": 1}],
        "Output": [{"Period": 1, "Plant": "Any", "Product": "Any", "Quantity": 1, "Locked": True}],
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
