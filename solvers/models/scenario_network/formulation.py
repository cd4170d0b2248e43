"""The whole MILP. Its only whole variables open the warehouses."""

from __future__ import annotations

import numpy as np

from solvers.engines.expression import Expression
from solvers.engines.linear import LinearModel, power_of_two
from solvers.engines.solving import Goal
from solvers.models.common.network_columns import CUSTOMER, DEPOT, PLANT, WAREHOUSE
from solvers.models.common.siting.plan import Layout, Moves
from solvers.models.scenario_network.data import Outlook
from solvers.models.scenario_network.tree import ROOT

HARDER = 1000.0
"""An elastic model misses a Minimum rate only where missing Minimum coverage is not enough."""


class Formulation:
    def __init__(self, outlook: Outlook, goal: Goal | None = None, elastic: bool = False) -> None:
        """An `elastic` one may miss minimum rates and coverage, and names the sum `missed`."""
        self.outlook, self.model = outlook, LinearModel()
        self._unit, self._elastic = power_of_two(outlook.usual_demand), elastic
        candidates = outlook.candidates
        least, most = candidates.forced_open | ~candidates.are, ~candidates.forced_closed
        self.open = self.model.variables(len(least), least * 1.0, most * 1.0, integer=True)
        self._make()
        self._move()
        self._store()
        self._serve()
        self._measure()

    def decisions(self, values: np.ndarray) -> Layout:
        outlook = self.outlook
        return Layout(
            (self.open.value(values) > 0.5) & outlook.candidates.are,
            Moves.along(outlook.production.routes, self.made.value(values), outlook.tolerance),
            Moves.along(outlook.transport.routes, self.flows.value(values), outlook.tolerance),
        )

    def start_values(self, layout: Layout) -> list[tuple[Expression, np.ndarray]]:
        return [(self.open, (layout.open | ~self.outlook.candidates.are) * 1.0)]

    def _amounts(self, most: np.ndarray) -> Expression:
        return self.model.variables(most.shape, upper=most, unit=self._unit)

    def _at_least(
        self, rule: str, amounts: Expression, least: np.ndarray, when: Expression | float
    ) -> Expression:
        """Returns what is missed."""
        missed = self._amounts(least * self._elastic)
        self.model.require(rule, amounts + missed >= least * when, least > 0)
        return missed

    def _make(self) -> None:
        terms = self.outlook.production
        self.made = self._amounts(terms.maximum_rate)
        self.unmade = self._at_least("minimum production", self.made, terms.minimum_rate, 1.0)

    def _move(self) -> None:
        outlook, terms = self.outlook, self.outlook.transport
        routes, most = terms.routes, np.minimum(terms.maximum_rate, self._most_moved())
        self.flows = self._amounts(most)
        gate = np.where(outlook.candidates.are[routes.origin], routes.origin, routes.destination)
        working, gated = self.open[gate][:, None], outlook.candidates.are[gate, None]
        self.model.require("moved where open", self.flows <= most * working, gated & (most > 0))
        self.unmoved = self._at_least("minimum flow", self.flows, terms.minimum_rate, working)

    def _most_moved(self) -> np.ndarray:
        """[route, node]: what its origin can have made and kept, or its destination can take."""
        outlook, routes = self.outlook, self.outlook.transport.routes
        makes, stock = outlook.production.routes, outlook.capacity[:, None] / outlook.tree.weeks
        made = np.zeros(outlook.demand.shape)
        made[makes.origin, makes.item] = outlook.production.maximum_rate
        return np.select(
            [outlook.sites.are(kind)[routes.destination, None] for kind in (WAREHOUSE, DEPOT)],
            [
                made[routes.origin, routes.item] + stock[routes.origin],
                outlook.demand.sum(axis=0)[routes.item] + stock[routes.destination],
            ],
            outlook.demand[routes.destination, routes.item],
        )

    def _store(self) -> None:
        outlook, tree, shape = self.outlook, self.outlook.tree, self.outlook.demand.shape
        routes, makes, node = (
            outlook.transport.routes,
            outlook.production.routes,
            np.arange(len(tree)),
        )
        received, self.outflow = (
            self.flows.spread(shape, end[:, None], routes.item[:, None], node)
            for end in (routes.destination, routes.origin)
        )
        made = self.made.spread(shape, makes.origin[:, None], makes.item[:, None], node)
        self.inflow, room = received + made, outlook.capacity[:, None]
        self.closing = self._amounts(np.broadcast_to(room[..., None], shape))
        self.opening = self.closing[..., tree.parent] * (tree.parent != ROOT)
        stores = ~outlook.sites.are(CUSTOMER)[:, None]
        after = self.opening + tree.weeks * (self.inflow - self.outflow)
        self.model.require("stock balance", self.closing == after, stores[..., None])
        self.model.require("capacity", self.closing.sum(axis=1) <= room, stores)

    def _serve(self) -> None:
        outlook = self.outlook
        self.delivered = self.inflow * outlook.sites.are(CUSTOMER)[:, None, None]
        self.model.require("demand", self.delivered <= outlook.demand, outlook.demand > 0)
        least = outlook.coverage * outlook.demand
        self.uncovered = self._at_least("minimum coverage", self.delivered, least, 1.0)

    def _measure(self) -> None:
        outlook, model, weight = self.outlook, self.model, self.outlook.tree.weight
        production, site_weight = outlook.production, outlook.flexibility_weight
        keeping = outlook.handling_cost * self.inflow
        keeping += outlook.holding_cost * (self.opening + self.closing) / 2
        weekly = (production.unit_cost * self.made).sum(axis=0) + keeping.sum(axis=(0, 1))
        weekly += (outlook.transport.unit_cost * self.flows).sum(axis=0)
        fixed = (outlook.candidates.fixed_cost * self.open).sum()
        model.objective("total_cost", fixed + (weight * weekly).sum())
        model.objective("flow_time", weight * outlook.time[:, None] * self.flows)

        demand = outlook.demand.sum(axis=(0, 1))
        share = self.delivered.sum(axis=(0, 1)) / np.where(demand > 0, demand, 1.0) + (demand == 0)
        model.objective("demand_satisfaction", weight * share / outlook.tree.total_weeks)

        idle = site_weight[production.routes.origin, None] * (production.maximum_rate - self.made)
        spare = (outlook.capacity * self.open)[:, None] - self.outflow.sum(axis=1)
        spare *= (site_weight * ~outlook.sites.are(PLANT))[:, None]
        model.objective("volume_flexibility", weight * (idle.sum(axis=0) + spare.sum(axis=0)))
        if self._elastic:
            rates = self.unmade.sum() + self.unmoved.sum()
            model.objective("missed", self.uncovered.sum() + HARDER * rates)
