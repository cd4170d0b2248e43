"""The discrete choices and the preferences from which a plan is built."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.models.common.siting.data import SitePlan
from solvers.models.network_design.data import Network

BARRED = 0.1  # a lot with a lower priority is made only for Minimum coverage
KEPT_SITES, KEPT_LOTS = (0.75, 0.25), (0.8, 0.3)
"""The priorities of what a given plan uses and of what it does not, to build one like it."""
FIRST_TIME_WEIGHT = 0.3  # of the first plans, which lean towards cost


@dataclass(frozen=True, eq=False)
class Choices:
    """What the decoder builds a plan from. Each number is from 0 to 1, and any make a plan."""

    sites: np.ndarray
    """[site]: open from 0.5 up. Where that is too many or none, the highest are."""
    lots: np.ndarray
    """[production route, period]: the priority of each. At 0.5 its price alone decides."""
    service: float
    """The share of the shortage that is avoided, counted from a plan that delivers nothing."""
    time_weight: float
    """The weight of time against cost."""

    def genes(self) -> np.ndarray:
        """The choices as one vector, which `from_genes` reads."""
        return np.r_[self.service, self.time_weight, self.sites, self.lots.ravel()]

    @classmethod
    def from_genes(cls, network: Network, genes: np.ndarray) -> Choices:
        """The choices in a vector that `genes` made."""
        sites, lots = np.split(genes[2:], [len(network.sites)])
        return cls(sites, lots.reshape(network.production.routes.row.shape), genes[0], genes[1])

    @classmethod
    def from_plan(
        cls, network: Network, plan: SitePlan, service: float, time_weight: float
    ) -> Choices:
        """Choices that keep a plan's sites, and prefer its lots."""
        made = plan.output.to_array(network.production.routes) > 0
        sites, lots = np.where(plan.open, *KEPT_SITES), np.where(made, *KEPT_LOTS)
        return cls(sites, lots, service, time_weight)


def open_sites(network: Network, priority: np.ndarray) -> np.ndarray:
    """Marks the sites to open: by `priority` [site], as Status and the limits on numbers allow."""
    candidates = network.candidates
    opened = candidates.forced_open.copy()
    for kind, most in network.most_open.items():
        own = network.sites.are(kind)
        free, forced = np.flatnonzero(own & candidates.free), (own & opened).sum()
        count = min(
            max((priority[free] >= 0.5).sum(), network.least_open(kind) - forced),
            max(most - forced, 0),
        )
        opened[free[np.argsort(-priority[free], kind="stable")[: int(count)]]] = True
    return opened


def greedy_choices(network: Network, service: float, share: float) -> Choices:
    """Choices that open a `share` of each kind of site: widest lanes first, or else cheapest."""
    transport, candidates = network.transport, network.candidates
    width = np.minimum(transport.capacity, network.demand.sum(axis=(0, 1)).max()).sum(axis=1)
    worth = sum(
        np.bincount(end, width, len(network.sites))
        for end in (transport.lanes.origin, transport.lanes.destination)
    )
    # What a site ships also comes in, so its lanes count twice.
    worth = np.minimum(
        worth, 2 * network.periods * network.throughput / (network.weight.mean() or 1)
    )
    price = np.maximum(candidates.net_cost, 0.0) + 1e-9
    merit = -price if share == 0 else worth / price ** (1 - share)
    priority = np.zeros(len(network.sites))
    for kind, most in network.most_open.items():
        own = np.flatnonzero(network.sites.are(kind) & ~candidates.forced_closed)
        rank = np.argsort(np.argsort(-merit[own], kind="stable"))
        priority[own] = 0.5 + (share * min(most, len(own)) - rank - 0.01) / (2 * len(own) + 1)
    lots = np.full(network.production.routes.row.shape, 0.5)
    return Choices(priority, lots, service, FIRST_TIME_WEIGHT)
