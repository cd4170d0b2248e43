"""A Service level as a soft constraint on each material: what it costs to fall below it.

The penalty behind a level is right for a buffer that only needs holding. Where the last step takes
a rush order or a whole batch, this cost makes the search take it. It is no part of any axis.
"""

from __future__ import annotations

import numpy as np

from solvers.models.replenishment.problem.expectation import Expectation, need_days
from solvers.models.replenishment.problem.plant import Plant


def floor_days(plant: Plant) -> np.ndarray:
    """[material, day]: marks the days with a need on which its Service level holds."""
    assert plant.rolling is not None
    has_floor = plant.rolling.service_floor > 0
    return np.asarray(need_days(plant) & plant.rolling.in_reach & has_floor[:, None])


def allowed_misses(plant: Plant) -> np.ndarray:
    """[material]: how many of those days may be expected to end with a backlog."""
    assert plant.rolling is not None
    return np.asarray(np.nan_to_num(1 - plant.rolling.service_floor) * floor_days(plant).sum(1))


def miss_costs(plant: Plant) -> np.ndarray:
    """[material]: for each day past that. It is capped at one more order, and the default penalty
    on a day's need."""
    assert plant.rolling is not None
    days = floor_days(plant)
    usual_need = (plant.requirement * days).sum(axis=1) / np.maximum(days.sum(axis=1), 1)
    most = plant.rolling.rush_cost + plant.tables.shortage_penalty * usual_need
    return np.asarray(most * days.any(axis=1))


def floor_cost(plant: Plant, expected: Expectation) -> float:
    """What a plan's misses cost. A known shortage is left out, since it is priced in full."""
    misses = (expected.chance_of_backlog * floor_days(plant) * ~expected.is_known_short).sum(axis=1)
    return float(miss_costs(plant) @ np.maximum(misses - allowed_misses(plant), 0))
