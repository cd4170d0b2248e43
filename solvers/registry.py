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


def warm_up(*models: Model) -> None:
    """Load the search code of these models, or of all, compiling kernels that are not cached."""
    wanted = [model.warm_up for model in models or MODELS]
    Lazy("solvers.engines.kernels.warming:warm_up")(wanted, [model.warm_up for model in MODELS])


def warm_up_worker() -> None:
    """Load every model's search code, but compile nothing: no search waits for another's."""
    Lazy("solvers.engines.kernels.warming:warm_up_worker")([model.warm_up for model in MODELS])
