"""The models that the product offers: one line each."""

from __future__ import annotations

from solvers.core.model import Model
from solvers.core.study import Study
from solvers.models.ideal_stock.model import IdealStock
from solvers.models.network_design.model import NetworkDesign
from solvers.models.replenishment.model import Replenishment
from solvers.models.scenario_network.model import ScenarioNetwork

MODELS: list[Model] = [
    Replenishment(),
    IdealStock(),
    NetworkDesign(),
    ScenarioNetwork(),
]
STUDIES: list[Study] = []
"""Those that serve every model."""


def warm_up() -> None:
    for model in MODELS:
        model.warm_up()
