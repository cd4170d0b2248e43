"""Each method as a pymoo algorithm that is asked for a generation and told its scores."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.mutation.pm import PM

from solvers.engines.evolution.movdo import Movdo
from solvers.engines.evolution.nrga import RankRoulette
from solvers.engines.nsga2 import LEAST_POPULATION, MOST_GENES
from solvers.engines.nsga3 import whole_generations

STRIDE = 10
"""The index of the polynomial mutation. Half its steps are under 6% of a gene's range."""


def algorithm_for(
    method: str, parameter: Callable[[str], Any], starts: np.ndarray, objectives: int, seed: int
) -> Any:
    """Every objective is minimised, and one constraint holds how far a plan is from the rules."""
    genes = starts.shape[1]
    brood = int(parameter("neighbours")) if method == "movdo" else 1
    size = min(int(parameter("population")), MOST_GENES // (genes * brood))
    # NSGA-III needs a member for each direction, and has a direction for each objective.
    size = max(size, LEAST_POPULATION, objectives)
    first = np.random.default_rng([seed, 1]).random((size, genes))
    first[: len(starts)] = starts[:size]
    mutation = PM(
        prob=1.0,
        prob_var=parameter("mutation"),
        eta=STRIDE,
        at_least_once=parameter("mutation") > 0,
    )
    alike = {
        "pop_size": size,
        "sampling": first,
        "mutation": mutation,
        # Comparing all pairs of long genomes would take most of the time.
        "eliminate_duplicates": False,
    }
    if method == "movdo":
        vibration = (parameter(name) for name in ("amplitude", "damping", "deviation"))
        algorithm = Movdo(brood, *vibration, **alike)
    elif method == "nsga3":
        algorithm = whole_generations(objectives, size, parameter("crossover"), alike)
    else:
        selection = {"selection": RankRoulette()} if method == "nrga" else {}
        crossover = UniformCrossover(prob=parameter("crossover"))
        algorithm = NSGA2(crossover=crossover, **selection, **alike)
    problem = Problem(n_var=genes, n_obj=objectives, n_ieq_constr=1, xl=0.0, xu=1.0)
    return algorithm.setup(problem, termination=NoTermination(), seed=seed)
