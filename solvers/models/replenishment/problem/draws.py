"""How deliveries and use turn out, for a plant under rolling planning.

Each `luck` holds independent uniform draws from 0 to 1, and a higher one is worse.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.special import ndtri

from solvers.models.replenishment.problem.lateness import OpenOrders
from solvers.models.replenishment.problem.plant import Plant

_EDGE = 1e-12
"""A draw of 0 or 1 would be infinitely far out."""


def days_late(plant: Plant, offer: Any, luck: np.ndarray) -> np.ndarray:
    """The whole days that a new order takes beyond its offer's lead time, or fewer if negative.

    They are working days where the lead time is. `offer` and `luck` broadcast together.
    """
    late = np.rint(plant.lateness.at(offer, _normal_score(luck)))
    return np.asarray(np.maximum(late, -plant.offers.lead_time[offer]), np.int64)


def open_order_days_late(plant: Plant, luck: np.ndarray) -> np.ndarray:
    """[..., open order], as `luck` is: the days by which each misses its stated Arrival date,
    given that it has not come before Start date."""
    assert plant.rolling is not None
    lateness, due, is_lost, so_far = OpenOrders.of(plant, plant.rolling.lot_offer)
    luck, overdue = np.clip(luck, _EDGE, 1 - _EDGE), np.maximum(-due, 0)
    known = np.rint(lateness.at(np.arange(len(due)), -_normal_score((1 - luck) * so_far)))
    further = np.floor(np.log1p(-luck) / -np.log1p(1 / np.maximum(overdue, 1)))
    late = np.where(is_lost, (overdue + further) * (overdue > 0), known)
    return np.asarray(np.maximum(late, -due), np.int64)


def use_factors(plant: Plant, luck: np.ndarray, materials: slice = slice(None)) -> np.ndarray:
    """[..., material, day], as `luck` is: what is used for each unit of the day's requirement.

    Give all the days at once and in order, since an error may last from one day to the next.
    `luck` may be for only some `materials`.
    """
    assert plant.rolling is not None
    use, score = plant.rolling.use, _normal_score(luck)
    which = np.arange(len(use.mean))[materials]
    lasting, fresh = use.persistence[which], np.sqrt(1 - use.persistence[which] ** 2)
    for day in range(1, score.shape[-1] if lasting.any() else 0):
        score[..., day] = lasting * score[..., day - 1] + fresh * score[..., day]
    return np.asarray(np.maximum(0, use.factor.at(which[..., None], score)))


def _normal_score(luck: np.ndarray) -> np.ndarray:
    return np.asarray(ndtri(np.clip(luck, _EDGE, 1 - _EDGE)))
