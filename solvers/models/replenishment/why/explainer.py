"""The question "Why this order?", as the model declares it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from solvers.core.insight import Explainer, Explanation

if TYPE_CHECKING:
    from solvers.models.replenishment.data import Plant
    from solvers.models.replenishment.schedule import Schedule


def _explain(plant: Plant, schedule: Schedule, row: int) -> Explanation:
    from solvers.models.replenishment.why.reason import reason

    return reason(plant, schedule, row)


WHY_THIS_ORDER = Explainer("Orders", "Why this order?", _explain)
