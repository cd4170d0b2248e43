"""NSGA-III from pymoo, asked and told one genome at a time, so that no worker has to wait."""

from __future__ import annotations

import math
import warnings
from collections import deque
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.selection.tournament import TournamentSelection
from pymoo.util.reference_direction import das_dennis


class Nsga3:
    """Genes run from 0 to 1, and every objective is minimised."""

    def __init__(self, genes: int, objectives: int, divisions: int, brood: int, seed: int) -> None:
        directions = das_dennis(divisions, objectives)
        self._brood = brood
        self._algorithm = NSGA3(
            directions,
            n_offsprings=brood,
            selection=TournamentSelection(func_comp=_less_violation),
            mutation=PM(eta=8),
            eliminate_duplicates=False,
        )
        problem = Problem(n_var=genes, n_obj=objectives, n_ieq_constr=1, xl=0.0, xu=1.0)
        self._algorithm.setup(problem, termination=NoTermination(), seed=seed)
        self._unborn: deque[np.ndarray] = deque(self._algorithm.ask().get("X"))
        self._judged: list[tuple[np.ndarray, np.ndarray, float]] = []

    def ask(self) -> np.ndarray:
        if not self._unborn:
            self._unborn.extend(self._algorithm.ask().get("X"))
        return self._unborn.popleft()

    def tell(self, genome: np.ndarray, values: np.ndarray, violation: float = 0.0) -> None:
        self._judged.append((genome, values, violation))
        if len(self._judged) < self._brood:
            return
        genomes, scores, violations = map(np.array, zip(*self._judged, strict=True))
        self._judged.clear()
        # Its survival step would switch warnings off for the whole process.
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            self._algorithm.tell(Population.new(X=genomes, F=scores, G=violations[:, None]))


def whole_generations(
    objectives: int, divisions: int, crossover: float, options: dict[str, Any]
) -> NSGA3:
    """With pymoo's own operators, for a caller that scores a generation at once."""
    while divisions > 1 and math.comb(divisions + objectives - 1, divisions) > options["pop_size"]:
        divisions -= 1
    return NSGA3(
        das_dennis(divisions, objectives),
        selection=TournamentSelection(func_comp=_less_violation),
        crossover=SBX(eta=30, prob=crossover),
        **options,
    )


def _less_violation(
    population: Population, pairs: np.ndarray, random_state: np.random.Generator, **_: Any
) -> np.ndarray:
    """pymoo's own breaks ties with an unseeded draw. The pairs are in random order already."""
    violation = population.get("CV")[pairs, 0]
    return np.take_along_axis(pairs, violation.argmin(axis=1)[:, None], axis=1)
