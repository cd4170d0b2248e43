"""The deterministic equivalent, as a MILP. Its only whole variables open the warehouses."""

from __future__ import annotations

import numpy as np

from solvers.engines.expression import Expression
from solvers.engines.linear import LinearModel, power_of_two
from solvers.engines.solving import Goal
from solvers.models.common.network_columns import CUSTOMER, DEPOT, PLANT, WAREHOUSE
from solvers.models.common.siting.data import SitePlan
from solvers.models.scenario_network.data import ScenarioData
from solvers.models.scenario_network.tree import ROOT

RATE_PENALTY = 1000.0
"""The elastic weight of a Minimum rate, so that Minimum coverage gives way first."""


class Formulation:
    def __init__(self, data: ScenarioData, goal: Goal | None = None, elastic: bool = False) -> None:
        """Build the MILP. An `elastic` one may miss minimums, summed as `missed`."""
        self.data, self.model = data, LinearModel()
        self._unit, self._elastic = power_of_two(data.usual_demand), elastic
        candidates = data.candidates
        least, most = candidates.forced_open | ~candidates.are, ~candidates.forced_closed
        self.open = self.model.variables(len(least), least * 1.0, most * 1.0, integer=True)
        self._add_production()
        self._add_flows()
        self._add_stock()
        self._add_service()
        self._add_objectives()

    def decisions(self, values: np.ndarray) -> SitePlan:
        """The plan of a solution's column `values`."""
        made, flows = self.made.value(values), self.flows.value(values)
        return self.data.plan(self.open.value(values) > 0.5, made, flows)

    def start_values(self, plan: SitePlan) -> list[tuple[Expression, np.ndarray]]:
        """The block of open sites, with its values in a plan."""
        return [(self.open, self.data.candidates.working(plan.open) * 1.0)]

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
        """Flows, which need their warehouse open: minimum × open ≤ flow ≤ maximum × open."""
        data, terms = self.data, self.data.transport
        routes, most = terms.routes, np.minimum(terms.maximum_rate, self._most_moved())
        self.flows = self._quantities(most)
        gate = np.where(data.candidates.are[routes.origin], routes.origin, routes.destination)
        working, gated = self.open[gate][:, None], data.candidates.are[gate, None]
        self.model.require("moved where open", self.flows <= most * working, gated & (most > 0))
        self.unmoved = self._add_minimum("minimum flow", self.flows, terms.minimum_rate, working)

    def _most_moved(self) -> np.ndarray:
        """[route, node]: a bound on each flow: what its origin has or its destination takes."""
        data, routes = self.data, self.data.transport.routes
        makes, stock = data.production.routes, data.capacity[:, None] / data.tree.weeks
        made = np.zeros(data.demand.shape)
        made[makes.origin, makes.item] = data.production.maximum_rate
        return np.select(
            [data.sites.are(kind)[routes.destination, None] for kind in (WAREHOUSE, DEPOT)],
            [
                made[routes.origin, routes.item] + stock[routes.origin],
                data.demand.sum(axis=0)[routes.item] + stock[routes.destination],
            ],
            data.demand[routes.destination, routes.item],
        )

    def _add_stock(self) -> None:
        """Stock balance along the tree, and storage capacity.

        closing = closing[parent] + weeks × (inflow − outflow),    Σ closing ≤ capacity
        """
        data, tree, shape = self.data, self.data.tree, self.data.demand.shape
        routes, makes = data.transport.routes, data.production.routes
        received = self.flows.spread(shape, *routes.cells(routes.destination))
        self.outflow = self.flows.spread(shape, *routes.cells(routes.origin))
        made = self.made.spread(shape, *makes.cells(makes.origin))
        self.inflow, room = received + made, data.capacity[:, None]
        self.closing = self._quantities(np.broadcast_to(room[..., None], shape))
        self.opening = self.closing[..., tree.parent] * (tree.parent != ROOT)
        stores = ~data.sites.are(CUSTOMER)[:, None]
        after = self.opening + tree.weeks * (self.inflow - self.outflow)
        self.model.require("stock balance", self.closing == after, stores[..., None])
        self.model.require("capacity", self.closing.sum(axis=1) <= room, stores)

    def _add_service(self) -> None:
        """Deliveries to customers: coverage × demand ≤ delivered ≤ demand."""
        data = self.data
        self.delivered = self.inflow * data.sites.are(CUSTOMER)[:, None, None]
        self.model.require("demand", self.delivered <= data.demand, data.demand > 0)
        least = data.coverage * data.demand
        self.uncovered = self._add_minimum("minimum coverage", self.delivered, least, 1.0)

    def _add_objectives(self) -> None:
        """The four objectives, in which each node counts for its probability × weeks."""
        data, model, weight = self.data, self.model, self.data.tree.weight
        production, site_weight = data.production, data.flexibility_weight
        keeping = data.handling_cost * self.inflow
        keeping += data.holding_cost * (self.opening + self.closing) / 2
        weekly = (production.unit_cost * self.made).sum(axis=0) + keeping.sum(axis=(0, 1))
        weekly += (data.transport.unit_cost * self.flows).sum(axis=0)
        fixed = (data.candidates.fixed_cost * self.open).sum()
        model.objective("total_cost", fixed + (weight * weekly).sum())
        model.objective("flow_time", weight * data.time[:, None] * self.flows)

        demand = data.demand.sum(axis=(0, 1))
        share = self.delivered.sum(axis=(0, 1)) / np.where(demand > 0, demand, 1.0) + (demand == 0)
        model.objective("demand_satisfaction", weight * share / data.tree.total_weeks)

        idle = site_weight[production.routes.origin, None] * (production.maximum_rate - self.made)
        spare = (data.capacity * self.open)[:, None] - self.outflow.sum(axis=1)
        spare *= (site_weight * ~data.sites.are(PLANT))[:, None]
        model.objective("volume_flexibility", weight * (idle.sum(axis=0) + spare.sum(axis=0)))
        model.objective("open_sites", self.open[data.candidates.are])
        if self._elastic:
            rates = self.unmade.sum() + self.unmoved.sum()
            model.objective("missed", self.uncovered.sum() + RATE_PENALTY * rates)
