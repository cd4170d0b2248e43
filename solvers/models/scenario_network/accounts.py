"""A plan in the form that the siting models' figures and studies share."""

from __future__ import annotations

import numpy as np

from solvers.models.common.frames import scatter_sum
from solvers.models.common.siting.accounts import Accounts
from solvers.models.common.siting.data import SitePlan
from solvers.models.scenario_network.data import ScenarioData
from solvers.models.scenario_network.evaluate import SATISFACTION
from solvers.models.scenario_network.simulation import Simulation


def accounts(data: ScenarioData, plan: SitePlan) -> Accounts:
    """The plan's flows, and its expected costs of making, handling and holding at each site."""
    sim, weeks, makes = Simulation(data, plan), data.tree.weight, data.production.routes
    making = (data.production.unit_cost * sim.made) @ weeks
    return Accounts(
        data=data,
        plan=plan,
        counts_for=weeks,
        flows=sim.flows,
        time=np.broadcast_to(data.time[:, None], sim.flows.shape),
        shortfall=1 - sim.objectives(weeks)[SATISFACTION],
        fixed_name="Warehouses",
        site_costs={
            "Production": scatter_sum(data.demand.shape[:2], making, makes.origin, makes.item),
            "Handling": (data.handling_cost * sim.inflow) @ weeks,
            "Holding": (data.holding_cost * (sim.opening + sim.closing) / 2) @ weeks,
        },
    )
