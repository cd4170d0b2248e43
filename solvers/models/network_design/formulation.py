"""The whole MILP, or the part of it that a scope leaves open."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.engines.expression import Expression
from solvers.engines.solving import Goal
from solvers.models.common.frames import scatter_sum
from solvers.models.common.network_columns import CUSTOMER, MATERIAL_KIND
from solvers.models.common.siting.data import SitePlan
from solvers.models.common.siting.formulation import SitingFormulation
from solvers.models.network_design.data import Network, without_idle_sites

FREE = -1  # in a scope: the solver decides


@dataclass(frozen=True, eq=False)
class Scope:
    """What a solve may change. Sites and lots are 0, 1 or `FREE`."""

    sites: np.ndarray
    lots: np.ndarray
    """[production route, period]"""
    flows: np.ndarray
    """[transport route, period]: True where something may move."""

    @classmethod
    def whole(cls, network: Network) -> Scope:
        """The scope that leaves every site, lot and allowed flow to the solver."""
        lots, flows = network.production.routes.row, network.transport.routes.row
        return cls(np.full(len(network.sites), FREE), np.full(lots.shape, FREE), flows >= 0)


def needs_setup(network: Network) -> np.ndarray:
    """Marks the [production route, period] that need a binary: a setup cost or a minimum lot."""
    return (network.production.minimum_lot > 0) | (network.production.setup_cost > 0)


class Formulation(SitingFormulation):
    def __init__(
        self,
        network: Network,
        goal: Goal | None = None,
        scope: Scope | None = None,
        elastic: bool = False,
        for_benders: bool = False,
    ) -> None:
        """Build the MILP. An `elastic` one may miss rules on service, summed as `missed`."""
        super().__init__(network, elastic, for_benders)
        self.network = network
        scope = scope or Scope.whole(network)
        self._add_sites(scope)
        self._add_lots(scope)
        self._add_flows(scope)
        self._keep_locks(self.lots)
        self._add_stock()
        self._add_service(elastic)
        if for_benders and network.coverage:
            self._add_enough_sites(network.capacity)
            self._add_enough_plants()
        production, transport = network.production, network.transport
        costs = (
            self._site_costs(),
            production.setup_cost * self.set_up + production.unit_cost * self.lots,
            transport.unit_cost * self.flows,
            network.holding_cost * self.closing,
        )
        self.model.objective("total_cost", sum((part.sum() for part in costs), Expression(0.0)))
        times = (production.time * self.lots).sum() + (transport.time * self.flows).sum()
        self.model.objective("transfer_time", times)
        self.model.objective("shortage", self.unmet)

    def decisions(self, values: np.ndarray) -> SitePlan:
        """The plan of a solution's column `values`, with its idle sites closed."""
        made, flows = self.lots.value(values), self.flows.value(values)
        plan = self.network.plan(self.open.value(values) > 0.5, made, flows)
        return without_idle_sites(self.network, plan)

    def start_values(self, plan: SitePlan) -> list[tuple[Expression, np.ndarray]]:
        """The blocks of open sites, sources and setups, each with its values in a plan."""
        made = plan.output.to_array(self.network.production.routes) > self.network.tolerance
        return [
            *super().start_values(plan),
            (self.set_up, (made & needs_setup(self.network)) * 1.0),
        ]

    def _add_sites(self, scope: Scope) -> None:
        """Binaries for the sites, and their number: least ≤ Σ open ≤ most, for each kind."""
        network = self.network
        self._add_open(scope.sites == 1, scope.sites != 0)
        for kind, most in network.most_open.items():
            count = self.open[network.sites.are(kind)].sum()
            self.model.require("one site at least", count >= network.least_open(kind))
            self.model.require("most sites", count <= most)

    def _add_lots(self, scope: Scope) -> None:
        """Lots and their setups: minimum × setup ≤ lot ≤ maximum × setup, and setup ≤ open.

        Where no setup is needed, lot ≤ maximum × open.
        """
        network, model, production = self.network, self.model, self.network.production
        plant, product = production.routes.origin, production.routes.item
        most = np.minimum(production.maximum_lot, network.capacity[plant, product])
        most = np.minimum(most, np.maximum(production.minimum_lot, self._most_useful()))
        possible = self._may_work[plant, None] & (most >= production.minimum_lot) & (most > 0)
        choice = needs_setup(network)
        possible &= ~choice | (scope.lots != 0)
        self._most_made = most = np.where(possible, most, 0.0)
        choice = choice & possible
        self.set_up = model.variables(
            most.shape, (choice & (scope.lots == 1)) * 1.0, choice * 1.0, integer=True
        )
        self.lots = model.variables(most.shape, upper=most, unit=self._unit)
        working = self.open[plant][:, None]
        model.require("minimum lot", self.lots >= production.minimum_lot * self.set_up, choice)
        model.require("maximum lot", self.lots <= most * self.set_up, choice)
        model.require("set up where open", self.set_up <= working, choice)
        model.require("made where open", self.lots <= most * working, possible & ~choice)

    def _add_enough_plants(self) -> None:
        """Rows on the plants alone: by each period, they can make and ship what is needed."""
        network, makes = self.network, self.network.production.routes
        due = network.coverage * network.demand.sum(axis=0).cumsum(axis=1)
        needed = np.maximum(due - network.opening_stock.sum(axis=0)[:, None], 0.0)
        most = np.zeros(network.demand.shape)
        most[makes.origin, makes.item] = self._most_made.cumsum(axis=1)
        shipping = network.throughput[:, None] * np.arange(1, network.periods + 1)
        self._require_enough(most, shipping, needed)

    def _most_useful(self) -> np.ndarray:
        """[production route, 1]: a bound on lots: all that is wanted or locked, or what uses up a
        material."""
        network, routes = self.network, self.network.production.routes
        moved = network.transport.routes.item, self._locked_flows.sum(axis=1)
        locked = np.bincount(*moved, len(network.items))
        recipe, stock = network.recipes[routes.item], network.opening_stock[routes.origin] + locked
        clearing = (stock / np.where(recipe > 0, recipe, np.inf)).max(axis=1, initial=0.0)
        most = np.maximum((network.demand.sum(axis=(0, 2)) + locked)[routes.item], clearing)
        if network.locks is not None:
            most = np.maximum(most, np.nan_to_num(network.locks.made).max(axis=1))
        return most[:, None]

    def _most_moved(self) -> np.ndarray:
        """[transport route, period]: an upper bound on each flow, to tighten the relaxation."""
        network, routes = self.network, self.network.transport.routes
        makes = network.production.routes
        made = np.zeros(network.demand.shape)
        made[makes.origin, makes.item] = self._most_made
        to_use = (network.recipes.T @ made)[..., ::-1].cumsum(axis=2)[..., ::-1]
        to_send = network.opening_stock[..., None] + made.cumsum(axis=2)
        there, here = (routes.destination, routes.item), (routes.origin, routes.item)
        # A site that also receives an item may pass on all that there is of it.
        receives = np.zeros(network.opening_stock.shape, dtype=bool)
        receives[there] = True
        to_send = np.where(receives[..., None], to_send.sum(axis=0), to_send)
        most = np.select(
            [self.last_mile[:, None], network.items.are(MATERIAL_KIND)[routes.item, None]],
            [self._most_due()[there], np.maximum(to_use[there], self._locked_flows)],
            np.minimum(to_send[here], self._most_passed_on()[there]),
        )
        lanes = network.transport.capacity[network.transport.lane]
        return np.minimum(np.minimum(most, network.capacity[there]), lanes)

    def _most_passed_on(self) -> np.ndarray:
        """[site, item, period]: what Throughput lets a site ship from then on.

        It never pays to receive more, unless there are goods that nobody wants to be put somewhere.
        """
        network = self.network
        if network.opening_stock.any() or network.production.minimum_lot.any() or network.locks:
            return np.full(network.demand.shape, np.inf)
        with np.errstate(divide="ignore", invalid="ignore"):
            each = np.nan_to_num(
                network.throughput[:, None] / network.weight, nan=np.inf, posinf=np.inf
            )
        return each[..., None] * np.arange(network.periods, 0, -1)

    def _most_due(self) -> np.ndarray:
        """[site, item, period]: what is due if no more than Minimum coverage was ever delivered."""
        network, due = self.network, self.network.demand.copy()
        least = network.demand * (0.0 if self._elastic else network.coverage)
        for period in range(1, network.periods):
            due[..., period] += (1 - network.lost_share) * (due - least)[..., period - 1]
        return due

    def _add_flows(self, scope: Scope) -> None:
        """Flows, and lane capacities: Σ flow over items ≤ capacity × open, for either end."""
        network, transport = self.network, self.network.transport
        lanes, shape = transport.lanes, transport.capacity.shape
        self._add_flow_variables(np.where(scope.flows, self._most_moved(), 0.0))
        index = np.broadcast_arrays(transport.lane[:, None], np.arange(network.periods))
        load = self.flows.spread(shape, *index)
        most = scatter_sum(shape, *map(np.ravel, (self.most_moved, *index)))
        room = np.minimum(most, transport.capacity)
        limited, tied = room < most, np.zeros(shape, dtype=bool)
        tied[transport.lane] = self._has_variables & (not self._for_benders)
        tied = (tied | limited) & (room > 0)
        for end in (lanes.origin, lanes.destination):
            where = self._undecided[end, None] & tied
            self.model.require("moved where open", load <= room * self.open[end][:, None], where)
            limited &= ~where
        self.model.require("lane capacity", load <= room, limited)

    def _add_stock(self) -> None:
        """Stock balance and storage capacity, with peak = opening + received + made.

        closing = peak − shipped − used,    peak ≤ capacity × open
        """
        network, model, shape = self.network, self.model, self.network.demand.shape
        routes, makes = network.transport.routes, network.production.routes
        period = np.arange(network.periods)
        self.received = self.flows.spread(shape, *routes.cells(routes.destination))
        made = self.lots.spread(shape, *makes.cells(makes.origin))
        make, material = np.nonzero(network.recipes[makes.item])
        used = network.recipes[makes.item[make], material, None] * self.lots[make]
        used = used.spread(shape, makes.origin[make, None], material[:, None], period)
        kept = (network.stores & self._may_work[:, None])[..., None]
        self.closing = model.variables(shape, upper=np.where(kept, np.inf, 0), unit=self._unit)
        opening = self.closing.previous() + network.opening_stock[..., None] * (period == 0)
        fullest = opening + self.received + made
        model.require("stock balance", self.closing == fullest - self.shipped - used, kept)
        limited = np.isfinite(network.capacity)
        room = np.where(limited, network.capacity, 0.0) * self.open[:, None, None]
        model.require("storage capacity", fullest <= room, kept & limited)

    def _add_service(self, elastic: bool) -> None:
        """Backorders and minimum coverage. With Clear backorders, the last unmet is 0.

        unmet[t] = demand[t] + (1 − lost share) unmet[t − 1] − received[t]
        received ≥ coverage × demand
        """
        network, model, demand = self.network, self.model, self.network.demand
        wanted = network.sites.are(CUSTOMER)[:, None, None] & (demand.cumsum(axis=2) > 0)
        last = network.must_clear & (np.arange(network.periods) == network.periods - 1)
        most = np.where(wanted & ~(last & (not elastic)) & (not self._in_full), np.inf, 0.0)
        self.unmet = model.variables(demand.shape, upper=most, unit=self._unit)
        due = demand + (1 - network.lost_share) * self.unmet.previous()
        model.require(
            "backorders", self.unmet == due - self.received, wanted & (not self._is_assigned)
        )
        least = network.coverage * demand
        self.uncovered = model.variables(demand.shape, upper=least * elastic, unit=self._unit)
        at_risk = (least > 0) & (not self._in_full)
        model.require("minimum coverage", self.received + self.uncovered >= least, at_risk)
        if elastic:
            model.objective("missed", self.uncovered + self.unmet * last)
