"""Replenishment for the evolutionary methods: a weight for each cost, and a plan built for them."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from solvers.core.study import NoPlan
from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.objectives import COSTS
from solvers.models.replenishment.schedule import Schedule
from solvers.models.replenishment.search.hopeless import hopeless_rows
from solvers.models.replenishment.search.improver import Aim, Improver
from solvers.models.replenishment.search.whole_milp import why_no_plan

SPREAD = 30.0
"""Weights run from 1 ÷ spread to spread, and most lie near 1."""
REBUILDS_A_MATERIAL, LEAST_REBUILDS, HEAT = 5, 200, 0.3


class Weights:
    """The last gene seeds the builder's own draws."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self.starts = np.full((1, COSTS + 1), 0.5)

    def decode(self, genes: np.ndarray) -> Schedule:
        improver, leaning = self._improver, 2 * genes[:COSTS] - 1
        improver.start(None, Aim(SPREAD ** (leaning * np.abs(leaning))), int(genes[COSTS] * 2**31))
        improver.build()
        improver.improve(max(REBUILDS_A_MATERIAL * self._plant.shape[0], LEAST_REBUILDS), HEAT)
        return improver.best

    @cached_property
    def _improver(self) -> Improver:
        if hopeless := hopeless_rows(self._plant):
            raise NoPlan(why_no_plan(hopeless))
        return Improver(self._plant)
