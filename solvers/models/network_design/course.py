"""What follows from a plan's rows, period by period: stock, deliveries, backorders and costs."""

from __future__ import annotations

import numpy as np

from solvers.models.common.network_columns import CUSTOMER, SUPPLIER
from solvers.models.common.siting.plan import Layout, totals
from solvers.models.network_design.data import Network


class Course:
    """Its arrays are [site, item, period], unless they say otherwise."""

    def __init__(self, network: Network, layout: Layout) -> None:
        self.network, self.layout = network, layout
        output, sent, shape = layout.output, layout.shipments, network.demand.shape
        self.lots = output.on(network.production.routes)
        self.flows = sent.on(network.transport.routes)
        """Both [route, period]."""
        lane = network.transport.lanes.between(
            sent.origin.astype(np.int64), sent.destination.astype(np.int64)
        )
        known = lane >= 0
        self.loads = totals(
            network.transport.capacity.shape, sent.quantity[known], lane[known], sent.step[known]
        )
        """[lane, period]"""
        self.made = totals(shape, output.quantity, output.origin, output.item, output.step)
        self.received = totals(shape, sent.quantity, sent.destination, sent.item, sent.step)
        self.shipped = totals(shape, sent.quantity, sent.origin, sent.item, sent.step)
        self.used = network.recipes.T @ self.made
        change = (self.received + self.made - self.shipped - self.used) * network.stores[..., None]
        self.closing = network.opening_stock[..., None] + change.cumsum(axis=2)
        self.opening = self.closing - change
        self.fullest = (self.opening + self.received + self.made) * network.stores[..., None]
        self.delivered = self.received * network.sites.are(CUSTOMER)[:, None, None]
        self.due, self.unmet = self._serve()
        self.lost = network.lost_share * self.unmet
        self.backorder = self.unmet - self.lost

    @property
    def fixed_cost(self) -> float:
        return float(self.network.candidates.fixed_cost[self.layout.open].sum())

    def running_costs(self) -> dict[str, np.ndarray]:
        """[period] for each part of the cost but that of the sites."""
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
        making, moving = self.network.production.time, self.network.transport.time
        return float((making * self.lots).sum() + (moving * self.flows).sum())

    def _serve(self) -> tuple[np.ndarray, np.ndarray]:
        network = self.network
        due, unmet = network.demand.copy(), np.zeros(network.demand.shape)
        for period in range(network.periods):
            if period:
                due[..., period] += (1 - network.lost_share) * unmet[..., period - 1]
            short = due[..., period] - self.delivered[..., period]
            unmet[..., period] = np.where(short > network.tolerance, short, 0.0)
        return due, unmet
