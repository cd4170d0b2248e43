"""What follows from a plan's rows in each node of the tree: stock, and the four measures."""

from __future__ import annotations

import numpy as np

from solvers.models.common.network_columns import CUSTOMER, PLANT
from solvers.models.common.siting.plan import Layout, totals
from solvers.models.scenario_network.data import Outlook
from solvers.models.scenario_network.tree import ROOT


class Course:
    """Its arrays are [site, product, node], unless they say otherwise. Flows are per week."""

    def __init__(self, outlook: Outlook, layout: Layout) -> None:
        self.outlook, self.layout = outlook, layout
        output, sent, tree = layout.output, layout.shipments, outlook.tree
        shape, served = outlook.demand.shape, outlook.sites.are(CUSTOMER)[:, None, None]
        self.working = layout.open | ~outlook.candidates.are
        """[site]"""
        self.made = output.on(outlook.production.routes)
        self.flows = sent.on(outlook.transport.routes)
        """Both [route, node]."""
        self.inflow = totals(shape, output.quantity, output.origin, output.item, output.step)
        self.inflow += totals(shape, sent.quantity, sent.destination, sent.item, sent.step)
        self.outflow = totals(shape, sent.quantity, sent.origin, sent.item, sent.step)
        self.delivered = self.inflow * served
        short = outlook.demand - self.delivered
        self.unmet = np.where(short > outlook.tolerance, short, 0.0)
        change = tree.weeks * (self.inflow - self.outflow) * ~served
        self.opening = np.zeros(shape)
        for node, parent in enumerate(tree.parent.tolist()):
            if parent != ROOT:
                self.opening[..., node] = self.opening[..., parent] + change[..., parent]
        self.closing = self.opening + change

    @property
    def fixed_cost(self) -> float:
        return float(self.outlook.candidates.fixed_cost[self.layout.open].sum())

    def weekly_costs(self) -> dict[str, np.ndarray]:
        """[node] for each part of the cost but that of the warehouses."""
        outlook = self.outlook
        return {
            "Production": (outlook.production.unit_cost * self.made).sum(axis=0),
            "Transport": (outlook.transport.unit_cost * self.flows).sum(axis=0),
            "Handling": (outlook.handling_cost * self.inflow).sum(axis=(0, 1)),
            "Holding": (outlook.holding_cost * (self.opening + self.closing)).sum(axis=(0, 1)) / 2,
        }

    def spare(self) -> np.ndarray:
        """[site, node]: production capacity at a plant, and Capacity less outflow elsewhere."""
        outlook, makes = self.outlook, self.outlook.production
        spare = (outlook.capacity * self.working)[:, None] - self.outflow.sum(axis=1)
        spare[outlook.sites.are(PLANT)] = 0.0
        np.add.at(spare, makes.routes.origin, makes.maximum_rate - self.made)
        return spare

    def objectives(self, weight: np.ndarray) -> np.ndarray:
        """[objective], where each node counts for `weight` [node] weeks."""
        outlook, demand = self.outlook, self.outlook.demand.sum(axis=(0, 1))
        missed = self.unmet.sum(axis=(0, 1)) / np.where(demand > 0, demand, 1.0)
        return np.array(
            [
                self.fixed_cost + sum(self.weekly_costs().values()) @ weight,
                outlook.time @ self.flows @ weight,
                (1 - missed) @ weight / outlook.tree.total_weeks,
                outlook.flexibility_weight @ self.spare() @ weight,
            ]
        )
