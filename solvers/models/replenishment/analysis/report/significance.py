"""What is too small to trouble a buyer with."""

from __future__ import annotations

import numpy as np

from solvers.models.replenishment.problem.plant import Plant

LEAST_MONEY, SHARE_OF_AN_ORDER = 25.0, 0.01
"""The share takes over where the unit of money is small, or the orders are large."""
AT_STAKE = "At stake"
"""The column of money by which a list that calls for action is ranked."""
SMALL_SHARE, WITHIN_WEIGHING = 0.05, 0.005
"""Of a day's need. The first is trivial if it is also cheap, and the second at any price."""


def worth_a_call(plant: Plant) -> float:
    """The least money for which a buyer picks up the telephone."""
    lots = plant.lots
    values = (lots.quantity * plant.tables.unit_cost[lots.material])[lots.is_open_order]
    usual = float(np.median(values)) if len(values) else 0.0
    return max(LEAST_MONEY, SHARE_OF_AN_ORDER * usual)


class Trivia:
    def __init__(self, plant: Plant) -> None:
        self.money = worth_a_call(plant)
        days = np.count_nonzero(plant.requirement > plant.tolerance[:, None], axis=1)
        self._usual_need = plant.requirement.sum(axis=1) / np.maximum(days, 1)

    def includes(self, material: int, quantity: float, cost: float) -> bool:
        """Whether so much of a material, short or lost at that cost, is not worth a line."""
        share = SMALL_SHARE if cost < self.money else WITHIN_WEIGHING
        return bool(quantity < share * self._usual_need[material])
