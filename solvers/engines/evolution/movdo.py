"""Multi-objective vibration damping optimisation (Sarrafha and others, 2021).

Its bounded archive is the run's own, which the search thins.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.population import Population


class Movdo(NSGA2):
    """Survival is by rank and crowding, as in NSGA-II. The offspring come from neighbours."""

    def __init__(
        self, neighbours: int, amplitude: float, damping: float, deviation: float, **options: Any
    ) -> None:
        super().__init__(**options)
        self._neighbours, self._amplitude = neighbours, amplitude
        self._damping, self._deviation = damping, deviation

    def leniency(self, generation: int) -> float:
        """The chance that a neighbour which does not dominate a member still replaces it."""
        amplitude = self._amplitude * math.exp(-self._damping * generation)
        return -math.expm1(-(amplitude**2) / (2 * self._deviation**2))

    def _infill(self) -> Population:
        copies = Population.new(X=np.repeat(self.pop.get("X"), self._neighbours, axis=0))
        return self.mating.mutation.do(self.problem, copies, random_state=self.random_state)

    def _advance(self, infills: Any = None, **options: Any) -> None:
        # pymoo counts from 1, and the first generation has no neighbours.
        lucky = self.random_state.random(len(infills)) < self.leniency(self.n_gen - 2)
        moved = []
        for place, member in enumerate(self.pop):
            current = member
            for tried in range(place * self._neighbours, (place + 1) * self._neighbours):
                if lucky[tried] or _dominates(infills[tried], current):
                    current = infills[tried]
            if current is not member:
                moved.append(current)
        super()._advance(Population.create(*moved) if moved else None, **options)


def _dominates(one: Any, other: Any) -> bool:
    if one.CV[0] != other.CV[0]:
        return bool(one.CV[0] < other.CV[0])
    return bool((one.F <= other.F).all() and (one.F < other.F).any())
