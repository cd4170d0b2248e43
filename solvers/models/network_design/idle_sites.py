"""No search hands in a plan that pays for a site which it does not use."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.models.common.siting.plan import Layout
from solvers.models.network_design.data import Network


def without_idle_sites(network: Network, layout: Layout) -> Layout:
    """Where all of a kind are idle, the cheapest of them stays open, as one must."""
    needed = network.candidates.forced_open.copy()
    for sites in (layout.output.origin, layout.shipments.origin, layout.shipments.destination):
        needed[sites] = True
    for kind in network.most_open:
        own = np.flatnonzero(layout.open & network.sites.are(kind))
        if len(own) and not needed[own].any():
            needed[own[network.candidates.fixed_cost[own].argmin()]] = True
    return replace(layout, open=layout.open & needed)
