"""The models that the product offers: one line each."""

from __future__ import annotations

from solvers.core.model import Model
from solvers.models.replenishment.model import Replenishment

MODELS: list[Model] = [
    Replenishment(),
]


def warm_up() -> None:
    for model in MODELS:
        model.warm_up()
