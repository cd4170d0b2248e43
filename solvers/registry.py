"""The models that the product offers: one line each."""

from __future__ import annotations

from solvers.core.model import Model
from solvers.core.study import Study
from solvers.models.replenishment.model import Replenishment

MODELS: list[Model] = [
    Replenishment(),
]
STUDIES: list[Study] = []
"""Those that serve every model."""


def warm_up() -> None:
    for model in MODELS:
        model.warm_up()
