"""What follows from a plan's rows, period by period: stock, deliveries, backorders and costs."""

from __future__ import annotations

import numpy as np

from solvers.models.common.frames import scatter_sum
from solvers.models.common.network_columns import CUSTOMER, SUPPLIER
from solvers.models.common.siting.data import SitePlan
from solvers.models.network_design.data import Network


class Simulation:
    """The quantities that follow from a plan, as [site, item, period] unless they say otherwise."""

    def __init__(self, network: Network, plan: SitePlan) -> None:
        """Work out the plan's flows, lane loads, stock, deliveries, backorders and fixed cost."""
        self.network, self.plan = network, plan
        output, sent, shape = plan.output, plan.shipments, network.demand.shape
        self.lots = output.to_array(network.production.routes)
        self.flows = sent.to_array(network.transport.routes)
        """Both [route, period]."""
        lanes, room = network.transport.lanes, network.transport.capacity
        lane = lanes.between(sent.origin.astype(np.int64), sent.destination.astype(np.int64))
        known = lane >= 0
        self.loads = scatter_sum(room.shape, sent.quantity[known], lane[known], sent.step[known])
        """[lane, period]"""
        self.made = output.total_at(output.origin, shape)
        self.received = sent.total_at(sent.destination, shape)
        self.shipped = sent.total_at(sent.origin, shape)
        self.used = network.recipes.T @ self.made
        change = (self.received + self.made - self.shipped - self.used) * network.stores[..., None]
        self.closing = network.opening_stock[..., None] + change.cumsum(axis=2)
        self.opening = self.closing - change
        self.fullest = (self.opening + self.received + self.made) * network.stores[..., None]
        self.delivered = self.received * network.sites.are(CUSTOMER)[:, None, None]
        self.due, self.unmet = self._roll_backorders()
        self.lost = network.lost_share * self.unmet
        self.backorder = self.unmet - self.lost
        self.fixed_cost = float(network.candidates.fixed_cost[plan.open].sum())
        self.closing_cost = float(network.candidates.closing_cost[~plan.open].sum())
        self.handled = network.weight @ self.shipped
        """[site, period]: the weight that it ships, which Throughput limits."""

    def running_costs(self) -> dict[str, np.ndarray]:
        """Each component of the cost but opening and closing sites, by name, as [period]."""
        network = self.network
        production, transport = network.production, network.transport
        bought = network.sites.are(SUPPLIER)[transport.routes.origin]
        moving = transport.unit_cost * self.flows
        held = np.where(self.closing > network.tolerance, self.closing, 0.0)
        return {
            "Materials": bought @ moving,
            "Setups": (production.setup_cost * (self.lots > network.tolerance)).sum(axis=0),
            "Production": (production.unit_cost * self.lots).sum(axis=0),
            "Transport": ~bought @ moving,
            "Holding": (network.holding_cost * held).sum(axis=(0, 1)),
        }

    @property
    def transfer_time(self) -> float:
        """Σ time × quantity, over all that is made or moved."""
        making, moving = self.network.production.time, self.network.transport.time
        return float((making * self.lots).sum() + (moving * self.flows).sum())

    def _roll_backorders(self) -> tuple[np.ndarray, np.ndarray]:
        """What is due and what is unmet: due[t] = demand[t] + (1 − lost share) unmet[t − 1]."""
        network = self.network
        due, unmet = network.demand.copy(), np.zeros(network.demand.shape)
        for period in range(network.periods):
            if period:
                due[..., period] += (1 - network.lost_share) * unmet[..., period - 1]
            short = due[..., period] - self.delivered[..., period]
            unmet[..., period] = np.where(short > network.tolerance, short, 0.0)
        return due, unmet
