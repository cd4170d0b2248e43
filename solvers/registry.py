"""The models that the product offers: one line each."""

from __future__ import annotations

from solvers.core.model import Model, Study
from solvers.models.ideal_stock.model import IdealStock
from solvers.models.network_design.model import NetworkDesign
from solvers.models.replenishment.model import Replenishment
from solvers.models.scenario_network.model import ScenarioNetwork
from solvers.models.supply_plan.model import SupplyPlan
from solvers.studies.declarations import COMPARE, TUNE

MODELS: list[Model] = [
    Replenishment(),
    IdealStock(),
    NetworkDesign(),
    ScenarioNetwork(),
    SupplyPlan(),
]
STUDIES: list[Study] = [COMPARE, TUNE]
"""Those that serve every model."""


def warm_up() -> None:
    for model in MODELS:
        model.warm_up()


def warm_up_worker() -> None:
    """Compiling is left to the driver, so that no model's search waits for another model's."""
    from solvers.engines.kernels.store import without_compiling

    for model in MODELS:
        with without_compiling():
            model.warm_up()
