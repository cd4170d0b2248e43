"""What turns the bound on the cost of all days into one on avoidable cost.

That cost refunds the lowest price of min(leftover, worth keeping). Either of the two is at least
that minimum, so refunding on one of them is valid. Each material takes the one that loses less.
"""

from __future__ import annotations

import numpy as np

from solvers.models.replenishment.problem.leftover import kept_anyway, worth_keeping
from solvers.models.replenishment.problem.plant import Plant


def refunds(plant: Plant, most_left: np.ndarray) -> tuple[np.ndarray, float]:
    """A refund [material] on each unit that is added and a lump sum, which together are never less
    than a plan's own. `most_left` [material] bounds the leftover where nothing is added."""
    if plant.rolling is None:
        return np.zeros(plant.shape[0]), 0.0
    offers, wanted = plant.offers, worth_keeping(plant)
    on_offer = np.asarray(plant.tables.can_order.any(axis=1))
    smallest = plant.least_by_material(plant.tables.min_batches * offers.batch_size, on_offer)
    # By the unit, what a last order leaves over is not seen as waste. As a lump sum, the refund
    # also covers what a plan never buys.
    by_unit = wanted - np.maximum(most_left, 0) > smallest / 2
    kept = np.where(by_unit, most_left, wanted) - kept_anyway(plant)
    return plant.lowest_price * by_unit, float(plant.lowest_price @ kept)
