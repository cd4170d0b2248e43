"""The safety stock and lot sizes with which plain MRP runs.

With certain data they are the workbook's safety stock, and lot for lot. Nobody runs MRP that way
where deliveries slip, so under rolling planning it gets what a planner would work out for it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from solvers.models.replenishment.problem.expectation import least_holding_rate
from solvers.models.replenishment.problem.order_cycles import (
    cheapest_offers,
    economic_and_least_cycles,
    order_cycles,
)
from solvers.models.replenishment.problem.plan import needs_ahead
from solvers.models.replenishment.problem.plant import Plant

MOST_SUPPLY_DAYS = 60
LEAST_RISK = 1e-4
"""Where stock is free to hold, the formula would ask for a buffer without end."""


class MrpSettings(NamedTuple):
    buffer: np.ndarray
    """[material, day]: the stock that it plans to have at the day's close."""
    least_buffer: np.ndarray
    """[material, day]: the part of it for which it also turns to a dearer offer."""
    supply_days: np.ndarray
    """[material]: an order also covers so many following days."""


def mrp_settings(plant: Plant) -> MrpSettings:
    """Each material's settings. The workbook's own safety stock is always kept."""
    safety, rolling = plant.tables.safety_stock, plant.rolling
    if rolling is None:
        return MrpSettings(safety, safety, np.zeros(plant.shape[0], np.int64))
    # The newsvendor's quantile: a unit of buffer is held for a whole cycle, and saves a shortage
    # only near its end.
    holding = least_holding_rate(plant) * np.clip(order_cycles(plant) / 2, 1, MOST_SUPPLY_DAYS)
    risk = holding / np.maximum(holding + rolling.risk_penalty, 1e-30)
    z = -ndtri(np.clip(risk, LEAST_RISK, 0.5))[:, None]

    late = np.append(plant.offers.lead_time_deviation, 0.0)[cheapest_offers(plant), None]
    for_delays = needs_ahead(plant.requirement, np.rint(z * late))
    buffer = rolling.extra_use + np.hypot(for_delays, z * np.sqrt(rolling.use_variance))

    economic, least = economic_and_least_cycles(plant)
    # Rounding up to whole batches adds half a batch on average.
    days = np.minimum(economic - least / 2, plant.materials.shelf_life / 2)
    return MrpSettings(
        np.maximum(safety, buffer),
        np.maximum(safety, buffer / 2),
        np.clip(days, 0, MOST_SUPPLY_DAYS).astype(np.int64),
    )
