"""What follows from a plan's rows in each node of the tree: stock, and the objectives."""

from __future__ import annotations

import numpy as np

from solvers.models.common.network_columns import CUSTOMER, PLANT
from solvers.models.common.siting.data import SitePlan
from solvers.models.scenario_network.data import ScenarioData
from solvers.models.scenario_network.tree import ROOT


class Simulation:
    """The quantities that follow from a plan: by default [site, product, node], and per week."""

    def __init__(self, data: ScenarioData, plan: SitePlan) -> None:
        """Work out the plan's flows, deliveries, unmet demand and stock down the tree."""
        self.data, self.plan = data, plan
        output, sent, tree = plan.output, plan.shipments, data.tree
        shape, served = data.demand.shape, data.sites.are(CUSTOMER)[:, None, None]
        self.working = data.candidates.working(plan.open)
        """[site]"""
        self.made = output.to_array(data.production.routes)
        self.flows = sent.to_array(data.transport.routes)
        """Both [route, node]."""
        self.inflow = output.total_at(output.origin, shape) + sent.total_at(sent.destination, shape)
        self.outflow = sent.total_at(sent.origin, shape)
        self.delivered = self.inflow * served
        short = data.demand - self.delivered
        self.unmet = np.where(short > data.tolerance, short, 0.0)
        change = tree.weeks * (self.inflow - self.outflow) * ~served
        self.opening = np.zeros(shape)
        for node, parent in enumerate(tree.parent.tolist()):
            if parent != ROOT:
                self.opening[..., node] = self.opening[..., parent] + change[..., parent]
        self.closing = self.opening + change
        self.fixed_cost = float(data.candidates.fixed_cost[plan.open].sum())
        self.closing_cost = float(data.candidates.closing_cost[~plan.open].sum())
        self.handled = data.weight @ self.outflow
        """[site, node]: the weight that it ships, which Throughput limits."""

    def weekly_costs(self) -> dict[str, np.ndarray]:
        """Each component of the cost but that of opening and closing sites, by name, as [node]."""
        data = self.data
        return {
            "Production": (data.production.unit_cost * self.made).sum(axis=0),
            "Transport": (data.transport.unit_cost * self.flows).sum(axis=0),
            "Handling": (data.handling_cost * self.inflow).sum(axis=(0, 1)),
            "Holding": (data.holding_cost * (self.opening + self.closing)).sum(axis=(0, 1)) / 2,
        }

    def spare(self) -> np.ndarray:
        """[site, node]: unused production rate at a plant, and Capacity less outflow elsewhere."""
        data, makes = self.data, self.data.production
        spare = (data.capacity * self.working)[:, None] - self.outflow.sum(axis=1)
        spare[data.sites.are(PLANT)] = 0.0
        np.add.at(spare, makes.routes.origin, makes.maximum_rate - self.made)
        return spare

    def objectives(self, weight: np.ndarray) -> np.ndarray:
        """The objectives' values, where each node counts for `weight` [node] weeks."""
        data, demand = self.data, self.data.demand.sum(axis=(0, 1))
        missed = self.unmet.sum(axis=(0, 1)) / np.where(demand > 0, demand, 1.0)
        return np.array(
            [
                self.fixed_cost + self.closing_cost + sum(self.weekly_costs().values()) @ weight,
                data.time @ self.flows @ weight,
                (1 - missed) @ weight / data.tree.total_weeks,
                data.flexibility_weight @ self.spare() @ weight,
                self.plan.open.sum(),
            ]
        )
