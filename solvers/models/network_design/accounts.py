"""A plan in the form that the siting models' figures and studies share."""

from __future__ import annotations

import numpy as np

from solvers.models.common.frames import scatter_sum
from solvers.models.common.siting.accounts import Accounts
from solvers.models.common.siting.data import SitePlan
from solvers.models.network_design.data import Network
from solvers.models.network_design.simulation import Simulation


def accounts(network: Network, plan: SitePlan) -> Accounts:
    """The plan's flows, and its costs of making and holding at each site."""
    sim, production = Simulation(network, plan), network.production

    def at_plants(costs: np.ndarray) -> np.ndarray:
        """[site, item], from `costs` [production route, period]."""
        makes = production.routes
        return scatter_sum(network.stores.shape, costs.sum(axis=1), makes.origin, makes.item)

    held = np.where(sim.closing > network.tolerance, sim.closing, 0.0)
    return Accounts(
        data=network,
        plan=plan,
        counts_for=np.ones(network.periods),
        flows=sim.flows,
        time=network.transport.time,
        shortfall=sim.unmet.sum() / (network.demand.sum() or 1.0),
        fixed_name="Sites",
        site_costs={
            "Setups": at_plants(production.setup_cost * (sim.lots > network.tolerance)),
            "Production": at_plants(production.unit_cost * sim.lots),
            "Holding": (network.holding_cost * held).sum(axis=2),
        },
        recipes=network.recipes,
    )
