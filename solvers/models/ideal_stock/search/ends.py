"""The best plan on each objective alone. Locations are independent, so each is settled apart."""

from __future__ import annotations

import numpy as np

from solvers.models.ideal_stock.energy import energy
from solvers.models.ideal_stock.search.hull import hull_steps
from solvers.models.ideal_stock.search.knapsack import pack
from solvers.models.ideal_stock.search.levels import Levels
from solvers.models.ideal_stock.search.topping_up import resting_points, topped_up

PACKING_WIDTH = 2000


def least_energy(levels: Levels) -> np.ndarray:
    targets = levels.site.materials.minimum.copy()
    for at in np.flatnonzero(levels.saves_energy).tolist():
        members = levels.members[at]
        stocks = np.append(targets[members].sum(), resting_points(levels, at, 1))
        best = stocks[[energy(levels.site.locations, stocks, at).argmin()]]
        targets[members] = topped_up(levels, at, targets[None, members], best)[0]
    return targets


def least_risk(levels: Levels, axis: int) -> tuple[np.ndarray, bool]:
    """On one of the risk objectives, and whether it is proven to be the least."""
    site, score = levels.site, levels.risks[:, axis]
    steps = hull_steps(levels, score)
    where = site.materials.location[steps.material]
    targets, is_best = site.materials.minimum.copy(), True
    for at in np.unique(where).tolist():
        own, space = steps.only(where == at), site.locations.capacity[at]
        packing = pack(levels, score, own, at, space, PACKING_WIDTH)
        targets[levels.members[at]] = packing.targets
        is_best &= packing.is_best
    return targets, is_best
