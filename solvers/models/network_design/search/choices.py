"""The discrete choices and the preferences from which a plan is built."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.models.common.siting.plan import Layout
from solvers.models.network_design.data import Network

BARRED = 0.1
"""A lot that is liked less is made only for Minimum coverage."""


@dataclass(frozen=True, eq=False)
class Choices:
    """Every number is from 0 to 1, and any such numbers make a plan."""

    sites: np.ndarray
    """[site]: open from 0.5 up. Where that is too many or none, the best liked are."""
    lots: np.ndarray
    """[production route, period]: how well each is liked. At 0.5 its price alone decides."""
    service: float
    """The share of the shortage that is avoided, counted from a plan that delivers nothing."""
    haste: float
    """The weight of time against cost."""

    @staticmethod
    def gene_count(network: Network) -> int:
        return 2 + len(network.sites) + network.production.routes.row.size

    @classmethod
    def from_genes(cls, network: Network, genes: np.ndarray) -> Choices:
        sites, lots = np.split(genes[2:], [len(network.sites)])
        return cls(sites, lots.reshape(network.production.routes.row.shape), genes[0], genes[1])

    @classmethod
    def like(cls, network: Network, layout: Layout, service: float, haste: float) -> Choices:
        """Choices that keep a plan's sites, and prefer its lots."""
        made = layout.output.on(network.production.routes) > 0
        return cls(np.where(layout.open, 0.75, 0.25), np.where(made, 0.8, 0.3), service, haste)


def open_sites(network: Network, liking: np.ndarray) -> np.ndarray:
    """[site], as the rules on Status and on the number of sites allow."""
    candidates = network.candidates
    opened = candidates.forced_open.copy()
    for kind, most in network.most_open.items():
        own = network.sites.are(kind)
        free, forced = np.flatnonzero(own & candidates.free), (own & opened).sum()
        count = min(max((liking[free] >= 0.5).sum(), 1 - forced), max(most - forced, 0))
        opened[free[np.argsort(-liking[free], kind="stable")[: int(count)]]] = True
    return opened


def plain_choices(network: Network, service: float, haste: float, share: float) -> Choices:
    """That `share` of each kind of site, widest lanes first, or cheapest first for a few."""
    transport, candidates = network.transport, network.candidates
    width = np.minimum(transport.capacity, network.demand.sum(axis=(0, 1)).max()).sum(axis=1)
    worth = sum(
        np.bincount(end, width, len(network.sites))
        for end in (transport.lanes.origin, transport.lanes.destination)
    )
    price = candidates.fixed_cost + 1e-9
    merit = -price if share == 0 else worth / price ** (1 - share)
    liking = np.zeros(len(network.sites))
    for kind, most in network.most_open.items():
        own = np.flatnonzero(network.sites.are(kind) & ~candidates.forced_closed)
        rank = np.argsort(np.argsort(-merit[own], kind="stable"))
        liking[own] = 0.5 + (share * min(most, len(own)) - rank - 0.01) / (2 * len(own) + 1)
    return Choices(liking, np.full(network.production.routes.row.shape, 0.5), service, haste)
