"""Ideal stock for the evolutionary methods: how full each location is, and who gets the room."""

from __future__ import annotations

import numpy as np

from solvers.core.study import NoPlan
from solvers.models.ideal_stock.data import Site
from solvers.models.ideal_stock.refusing import why_no_plan
from solvers.models.ideal_stock.search.hull import hull_steps
from solvers.models.ideal_stock.search.levels import levels_of
from solvers.models.ideal_stock.search.topping_up import topped_up

SWAY = 4.0
"""The best liked material's steps seem to gain this many times as much as the least liked."""
WEIGHT_SPREAD = 100.0


class Fills:
    """The genes: how full the site is; a weight for each risk; for each location, how much fuller
    or emptier it is, and whether it is topped up to save energy; a liking for each material."""

    def __init__(self, site: Site) -> None:
        self._site, self._levels = site, levels_of(site)
        places = len(site.locations.name)
        self._cuts = np.cumsum([1, self._levels.risks.shape[1], places, places])
        self.starts = np.full((3, self._cuts[-1] + len(site.materials.code)), 0.5)
        self.starts[:, 0] = 0.5, 0.0, 1.0

    def decode(self, genes: np.ndarray) -> np.ndarray:
        site, levels = self._site, self._levels
        if cause := why_no_plan(site):
            raise NoPlan(cause)
        fill, weights, leaning, topping, liking = np.split(genes, self._cuts)
        steps = hull_steps(levels, levels.risks @ WEIGHT_SPREAD**weights)
        gain = steps.gain * SWAY ** liking[steps.material]
        steps = steps.only(np.argsort(-gain, kind="stable"))
        targets = site.materials.minimum.copy()
        spare = np.maximum(site.locations.capacity - site.stock(targets), 0)
        for at, share in enumerate(np.clip(fill + leaning - 0.5, 0, 1) ** 2):
            members = levels.members[at]
            own = steps.only(site.materials.location[steps.material] == at)
            tops_up = levels.saves_energy[at] and topping[at] > 0.5
            room = share * (spare[at] if tops_up else min(spare[at], own.size.sum() * (1 + 1e-9)))
            stock = np.array([targets[members].sum() + room])
            taken = own.only(own.fitting(room))
            np.maximum.at(targets, taken.material, levels.quantity[taken.level])
            if tops_up:
                targets[members] = topped_up(levels, at, targets[None, members], stock)[0]
        return targets
