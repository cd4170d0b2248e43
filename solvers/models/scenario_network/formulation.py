"""The deterministic equivalent, as a MILP. Its binaries are warehouses and customers' sources."""

from __future__ import annotations

import numpy as np

from solvers.engines.expression import Expression
from solvers.engines.solving import Goal
from solvers.models.common.network_columns import CUSTOMER, PLANT
from solvers.models.common.siting.data import SitePlan
from solvers.models.common.siting.formulation import SitingFormulation
from solvers.models.scenario_network.data import ScenarioData
from solvers.models.scenario_network.tree import ROOT

RATE_PENALTY = 1000.0
"""The elastic weight of a Minimum rate, so that Minimum coverage gives way first."""


class Formulation(SitingFormulation):
    data: ScenarioData

    def __init__(
        self,
        data: ScenarioData,
        goal: Goal | None = None,
        elastic: bool = False,
        opened: np.ndarray | None = None,
        for_benders: bool = False,
    ) -> None:
        """Build the MILP, with just the `opened` [site] warehouses if they are given.

        An `elastic` one may miss minimums, summed as `missed`.
        """
        super().__init__(data, elastic, for_benders)
        free = data.candidates.free
        self._add_open(*((~free, free) if opened is None else (opened, opened)))
        self._add_production()
        self._add_flows()
        self._keep_locks(self.made)
        self._add_stock()
        self._add_service()
        if for_benders and data.coverage:
            self._add_enough_sites()
        self._add_objectives()

    def decisions(self, values: np.ndarray) -> SitePlan:
        """The plan of a solution's column `values`."""
        made, flows = self.made.value(values), self.flows.value(values)
        return self.data.plan(self.open.value(values) > 0.5, made, flows)

    def _quantities(self, most: np.ndarray) -> Expression:
        """A block of continuous variables from 0 to `most`."""
        return self.model.variables(most.shape, upper=most, unit=self._unit)

    def _add_minimum(
        self, rule: str, amounts: Expression, least: np.ndarray, when: Expression | float
    ) -> Expression:
        """Add amounts + missed ≥ least × when, and return `missed`, which is 0 unless elastic."""
        missed = self._quantities(least * self._elastic)
        self.model.require(rule, amounts + missed >= least * when, least > 0)
        return missed

    def _add_production(self) -> None:
        """Production rates: minimum rate ≤ made ≤ maximum rate."""
        terms = self.data.production
        self.made = self._quantities(terms.maximum_rate)
        self.unmade = self._add_minimum("minimum production", self.made, terms.minimum_rate, 1.0)

    def _add_flows(self) -> None:
        """Flows, which need both ends open: minimum × open ≤ flow ≤ maximum × open."""
        terms, routes = self.data.transport, self.data.transport.routes
        self._add_flow_variables(np.minimum(terms.maximum_rate, self._most_moved()))
        most = self.most_moved
        tied = (most > 0) & self._has_variables & (not self._for_benders)
        ends = [self.open[end][:, None] for end in (routes.origin, routes.destination)]
        for end, working in zip((routes.origin, routes.destination), ends, strict=True):
            where = tied & self._undecided[end, None]
            if where.any():
                self.model.require("moved where open", self.flows <= most * working, where)
        both = ends[0] + ends[1] - 1
        self.unmoved = self._add_minimum("minimum flow", self.flows, terms.minimum_rate, both)

    def _most_moved(self) -> np.ndarray:
        """[route, node]: a bound on each flow: what its origin has or its destination takes."""
        data, routes = self.data, self.data.transport.routes
        makes, stock = data.production.routes, data.capacity[:, None] / data.tree.weeks
        made = np.zeros(data.demand.shape)
        made[makes.origin, makes.item] = data.production.maximum_rate
        has = made[routes.origin, routes.item] + stock[routes.origin]
        receives = np.isin(routes.origin, routes.destination)[:, None]
        # What passes a site ends at a customer, or in stock there or further on.
        passes_on = np.isin(routes.destination, routes.origin[~self.last_mile])[:, None]
        room = np.where(passes_on, stock.sum(axis=0), stock[routes.destination])
        takes = data.demand.sum(axis=0)[routes.item] + room
        # Minimum rates and locks can force goods round in a circle.
        circling = (data.transport.minimum_rate + self._locked_flows).sum(axis=0) * passes_on
        most = np.minimum(takes + circling, np.where(receives, np.inf, has))
        return np.where(self.last_mile[:, None], data.demand[routes.destination, routes.item], most)

    def _add_stock(self) -> None:
        """Stock balance along the tree, and storage capacity.

        closing = closing[parent] + weeks × (inflow − outflow),    Σ closing ≤ capacity
        """
        data, tree, shape = self.data, self.data.tree, self.data.demand.shape
        routes, makes = data.transport.routes, data.production.routes
        received = self.flows.spread(shape, *routes.cells(routes.destination))
        made = self.made.spread(shape, *makes.cells(makes.origin))
        self.inflow, room = received + made, data.capacity[:, None]
        self.closing = self._quantities(np.broadcast_to(room[..., None], shape))
        self.opening = self.closing[..., tree.parent] * (tree.parent != ROOT)
        stores = ~data.sites.are(CUSTOMER)[:, None]
        after = self.opening + tree.weeks * (self.inflow - self.shipped)
        self.model.require("stock balance", self.closing == after, stores[..., None])
        self.model.require("capacity", self.closing.sum(axis=1) <= room, stores)

    def _add_service(self) -> None:
        """Deliveries to customers: coverage × demand ≤ delivered ≤ demand."""
        data = self.data
        self.delivered = self.inflow * data.sites.are(CUSTOMER)[:, None, None]
        wanted, least = data.demand > 0, data.coverage * data.demand * (not self._in_full)
        if not self._in_full:
            self.model.require("demand", self.delivered <= data.demand, wanted)
        elif not self._is_assigned:
            self.model.require("demand", self.delivered == data.demand, wanted)
        self.uncovered = self._add_minimum("minimum coverage", self.delivered, least, 1.0)

    def _add_objectives(self) -> None:
        """The four objectives, in which each node counts for its probability × weeks."""
        data, model, weight = self.data, self.model, self.data.tree.weight
        production, site_weight = data.production, data.flexibility_weight
        keeping = data.handling_cost * self.inflow
        keeping += data.holding_cost * (self.opening + self.closing) / 2
        weekly = (production.unit_cost * self.made).sum(axis=0) + keeping.sum(axis=(0, 1))
        weekly += (data.transport.unit_cost * self.flows).sum(axis=0)
        model.objective("total_cost", self._site_costs() + (weight * weekly).sum())
        model.objective("flow_time", weight * data.time[:, None] * self.flows)

        demand = data.demand.sum(axis=(0, 1))
        share = self.delivered.sum(axis=(0, 1)) / np.where(demand > 0, demand, 1.0) + (demand == 0)
        model.objective("demand_satisfaction", weight * share / data.tree.total_weeks)

        idle = site_weight[production.routes.origin, None] * (production.maximum_rate - self.made)
        spare = (data.capacity * self.open)[:, None] - self.shipped.sum(axis=1)
        spare *= (site_weight * ~data.sites.are(PLANT))[:, None]
        model.objective("volume_flexibility", weight * (idle.sum(axis=0) + spare.sum(axis=0)))
        if self._elastic:
            rates = self.unmade.sum() + self.unmoved.sum()
            model.objective("missed", self.uncovered.sum() + RATE_PENALTY * rates)
