"""Replenishment for the evolutionary methods: a weight for each cost, and a plan built for them."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from solvers.core.study import NoPlan
from solvers.models.replenishment.heuristic.annealer import Annealer
from solvers.models.replenishment.heuristic.goal import Scalarisation
from solvers.models.replenishment.milp.infeasibility import unrepairable_rows, why_no_plan
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import Plant

SPREAD = 30.0
"""Weights run from 1 ÷ spread to spread, and most lie near 1."""
REBUILDS_A_MATERIAL, LEAST_REBUILDS, HEAT = 5, 200, 0.3


class WeightGenome:
    """One gene for each traded axis, and a last one that seeds the annealer."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self.starts = np.full((1, len(plant.axes.traded) + 1), 0.5)

    def decode(self, genes: np.ndarray) -> Schedule:
        """A plan that is built, and briefly annealed, for the weights that the genes give."""
        annealer, leaning = self._annealer, 2 * genes[:-1] - 1
        weights = self._plant.axes.weights(SPREAD ** (leaning * np.abs(leaning)))
        annealer.start(None, Scalarisation(weights), int(genes[-1] * 2**31))
        annealer.build()
        annealer.improve(max(REBUILDS_A_MATERIAL * self._plant.shape[0], LEAST_REBUILDS), HEAT)
        return annealer.best

    @cached_property
    def _annealer(self) -> Annealer:
        """The annealer, made at first use. Raises `NoPlan` if fixed rows cannot be kept."""
        if unrepairable := unrepairable_rows(self._plant):
            raise NoPlan(why_no_plan(unrepairable))
        return Annealer(self._plant)
