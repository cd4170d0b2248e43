"""Ideal stock for the evolutionary methods: how full each location is, and who gets the room."""

from __future__ import annotations

import numpy as np

from solvers.core.study import NoPlan
from solvers.models.ideal_stock.data import StorageSite
from solvers.models.ideal_stock.evaluate import explain_infeasibility
from solvers.models.ideal_stock.search.hull import hull_steps
from solvers.models.ideal_stock.search.levels import target_levels
from solvers.models.ideal_stock.search.surplus import topped_up

PRIORITY_RANGE = 4.0
"""The factor on the gains of a material with priority 1, against one with priority 0."""
WEIGHT_RANGE = 100.0  # the largest ratio between the weights of two risks


class FillGenome:
    """Encodes a plan as fill levels and priorities.

    The genes: how full the site is; a weight for each risk; for each location, how much fuller or
    emptier it is, and whether it is topped up to save energy; a priority for each material.
    """

    def __init__(self, site: StorageSite) -> None:
        self._site, self._levels = site, target_levels(site)
        places = len(site.locations.name)
        self._cuts = np.cumsum([1, self._levels.risks.shape[1], places, places])
        self.starts = np.full((3, self._cuts[-1] + len(site.materials.code)), 0.5)
        self.starts[:, 0] = 0.5, 0.0, 1.0

    def decode(self, genes: np.ndarray) -> np.ndarray:
        """The targets [material] from filling each location greedily, by gain times priority."""
        site, levels = self._site, self._levels
        if cause := explain_infeasibility(site):
            raise NoPlan(cause)
        fill, weights, fill_offset, topping, priority = np.split(genes, self._cuts)
        steps = hull_steps(levels, levels.risks @ WEIGHT_RANGE**weights)
        gain = steps.gain * PRIORITY_RANGE ** priority[steps.material]
        steps = steps.only(np.argsort(-gain, kind="stable"))
        targets, spare = site.materials.minimum.copy(), site.spare_capacity()
        for at, share in enumerate(np.clip(fill + fill_offset - 0.5, 0, 1) ** 2):
            members = levels.members[at]
            own = steps.only(site.materials.location[steps.material] == at)
            tops_up = levels.saves_energy[at] and topping[at] > 0.5
            room = share * (spare[at] if tops_up else min(spare[at], own.size.sum() * (1 + 1e-9)))
            stock = np.array([targets[members].sum() + room])
            taken = own.only(own.greedy_fit(room))
            np.maximum.at(targets, taken.material, levels.quantity[taken.level])
            if tops_up:
                targets[members] = topped_up(levels, at, targets[None, members], stock)[0]
        return targets
