"""A plan's quantities and costs over the whole horizon, and where in the network they arise."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solvers.models.common.frames import scatter_sum
from solvers.models.common.network_columns import CUSTOMER, SUPPLIER
from solvers.models.common.siting.data import SitePlan, SitingData

CLOSING, MATERIALS = "Closing", "Materials"
INBOUND, OUTBOUND = "Inbound transport", "Outbound transport"
SAME_SERVICE = 1e-6  # shares of demand that differ by less count as equal


@dataclass(frozen=True, eq=False, kw_only=True)
class Accounts:
    """What the figures and studies need of a plan, in the same form for every siting model."""

    data: SitingData
    plan: SitePlan
    counts_for: np.ndarray
    """[step]: what a step's quantities count for in a total, such as its expected weeks."""
    flows: np.ndarray
    time: np.ndarray
    """Both [transport route, step]."""
    shortfall: float
    """The model's own measure of service, as a share of demand. At 0, all is served on time."""
    fixed_name: str
    """The name of the component that holds the sites' fixed costs."""
    site_costs: Mapping[str, np.ndarray]
    """[site, item]: the costs of making, handling and holding, by component."""
    recipes: np.ndarray | None = None
    """[product, material], in a model that has materials."""

    @cached_property
    def moved(self) -> np.ndarray:
        """[transport route]: the units over all steps."""
        return self.flows @ self.counts_for

    @cached_property
    def is_delivery(self) -> np.ndarray:
        """Marks the transport routes that end at a customer."""
        return self.data.sites.are(CUSTOMER)[self.data.transport.routes.destination]

    @cached_property
    def demand(self) -> np.ndarray:
        """[site]: the units wanted over all steps."""
        return self.data.demand.sum(axis=1) @ self.counts_for

    @cached_property
    def delivered(self) -> np.ndarray:
        """[site]: the units that each customer gets over all steps."""
        return self.by_customer(self.moved)

    @cached_property
    def shipped(self) -> np.ndarray:
        """[site]: the units that leave it over all steps."""
        return scatter_sum(self.demand.shape, self.moved, self.data.transport.routes.origin)

    @property
    def share_delivered(self) -> float:
        """The share of all demand that is delivered in the end."""
        total = self.demand.sum()
        return round(float(self.delivered.sum() / total), 9) if total else 1.0

    @cached_property
    def share_on_time(self) -> float:
        """The share of all demand that is delivered in its own step."""
        demand, total = self.data.demand, self.demand.sum()
        sent = self.plan.shipments
        met = np.minimum(sent.total_at(sent.destination, demand.shape), demand)
        return round(float(met.sum(axis=(0, 1)) @ self.counts_for / total), 9) if total else 1.0

    @cached_property
    def route_costs(self) -> dict[str, np.ndarray]:
        """[transport route]: what suppliers charge, and the cost of inbound and outbound lanes."""
        transport = self.data.transport
        cost = (transport.unit_cost * self.flows) @ self.counts_for
        bought = self.data.sites.are(SUPPLIER)[transport.routes.origin]
        return {
            **({} if self.recipes is None else {MATERIALS: cost * bought}),
            INBOUND: cost * ~(bought | self.is_delivery),
            OUTBOUND: cost * (self.is_delivery & ~bought),
        }

    @property
    def fixed_costs(self) -> np.ndarray:
        """[site]: the fixed costs that the plan pays."""
        return self.data.candidates.fixed_cost * self.plan.open

    @property
    def closing_costs(self) -> np.ndarray:
        """[site]: the closing costs that the plan pays."""
        candidates = self.data.candidates
        return candidates.closing_cost * (candidates.current & ~self.plan.open)

    @cached_property
    def costs(self) -> dict[str, float]:
        """The total cost by component. Closing is there only where a site has such a cost."""
        may_close = self.data.candidates.closing_cost.any()
        parts = {
            self.fixed_name: self.fixed_costs,
            **({CLOSING: self.closing_costs} if may_close else {}),
            **self.site_costs,
            **self.route_costs,
        }
        return {name: float(part.sum()) for name, part in parts.items()}

    @property
    def total_cost(self) -> float:
        return sum(self.costs.values())

    @cached_property
    def serving_site(self) -> np.ndarray:
        """[site]: the site that delivers the most to each customer, or -1."""
        routes, count = self.data.transport.routes, len(self.data.sites)
        used = np.flatnonzero(self.is_delivery & (self.moved > 0))
        pairs, pair = np.unique(
            routes.destination[used] * count + routes.origin[used], return_inverse=True
        )
        customer, origin = np.divmod(pairs[np.bincount(pair, self.moved[used]).argsort()], count)
        serving = np.full(count, -1)
        serving[customer] = origin  # of a customer's pairs, the largest is written last
        return serving

    def by_customer(self, amounts: np.ndarray) -> np.ndarray:
        """[site]: `amounts` [transport route] added up over the routes that end at a customer."""
        ends, shape = self.data.transport.routes.destination, (len(self.data.sites),)
        return scatter_sum(shape, amounts[self.is_delivery], ends[self.is_delivery])


def service_lead(accounts: Accounts, other: Accounts) -> int:
    """1 where a plan serves better than `other`, -1 where worse, and 0 where they serve alike."""
    lead = other.shortfall - accounts.shortfall
    return 0 if abs(lead) <= SAME_SERVICE else 1 if lead > 0 else -1
