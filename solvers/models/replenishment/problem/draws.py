"""How deliveries and use turn out, for a plant under rolling planning.

Each `luck` holds independent uniform draws from 0 to 1, and a higher one is worse.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from solvers.models.replenishment.problem.lateness import KNOWN_DEVIATIONS
from solvers.models.replenishment.problem.plant import Plant

_EDGE = 1e-12
"""A draw of 0 or 1 would be infinitely far out."""


def days_late(plant: Plant, offer: Any, luck: np.ndarray) -> np.ndarray:
    """The whole days that a new order takes beyond its offer's lead time, or fewer if negative.

    They are working days where the lead time is. `offer` and `luck` broadcast together.
    """
    late = np.rint(plant.offers.lead_time_deviation[offer] * _normal_score(luck))
    return np.asarray(np.maximum(late, -plant.offers.lead_time[offer]), np.int64)


def open_order_days_late(plant: Plant, luck: np.ndarray) -> np.ndarray:
    """[..., open order], as `luck` is: the days by which each misses its stated Arrival date,
    given that it has not come before Start date."""
    assert plant.rolling is not None
    coming, luck = plant.lots.is_open_order, np.clip(luck, _EDGE, 1 - _EDGE)
    deviation = np.append(plant.offers.lead_time_deviation, 0.0)[plant.rolling.lot_offer[coming]]
    due = plant.lots.due[coming]
    overdue = np.maximum(-due, 0)
    so_far = ndtr((due + 0.5) / np.maximum(deviation, 1e-9))
    known = np.rint(-deviation * _normal_score((1 - luck) * so_far))
    lost = overdue + np.floor(np.log1p(-luck) / -np.log1p(1 / np.maximum(overdue, 1)))
    late = np.where(overdue > KNOWN_DEVIATIONS * deviation, lost, known)
    return np.asarray(np.maximum(late, -due), np.int64)


def use_factors(plant: Plant, luck: np.ndarray, materials: slice = slice(None)) -> np.ndarray:
    """[..., material, day], as `luck` is: what is used for each unit of the day's requirement.

    Give all the days at once and in order, since an error may last from one day to the next.
    `luck` may be for only some `materials`.
    """
    assert plant.rolling is not None
    deviation = plant.rolling.demand_deviation[materials, None]
    return np.asarray(np.maximum(0, 1 + deviation * _normal_score(luck)))


def _normal_score(luck: np.ndarray) -> np.ndarray:
    return np.asarray(ndtri(np.clip(luck, _EDGE, 1 - _EDGE)))
