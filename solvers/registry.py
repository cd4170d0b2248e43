"""The models that the product offers: one line each."""

from __future__ import annotations

from solvers.core.lazy import Lazy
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
"""The studies that serve every model."""


def warm_up() -> None:
    """Load every model's search code, compiling its kernels where they are not cached."""
    for model in MODELS:
        model.warm_up()


def warm_up_worker() -> None:
    """Load every model's search code, but compile nothing: no search waits for another's."""
    for model in MODELS:
        with Lazy("solvers.engines.kernels.store:without_compiling")():
            model.warm_up()
