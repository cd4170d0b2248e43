"""NSGA-II and NSGA-III from pymoo, for a genome whose whole population is scored at once.

It runs in one worker, so that Stop and the deadline need not wait for a generation to end.
"""

from __future__ import annotations

import itertools
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from solvers.core.objective import deciding, signs
from solvers.core.run import Run
from solvers.core.tasks import Task, WorkerContext

MOST_GENES = 8_000_000
"""Over the whole population. pymoo holds about fifteen copies of them."""
LEAST_POPULATION = 4


class RawGenome(Protocol):
    """Genes are [individual, gene], each from 0 to `upper`."""

    upper: np.ndarray

    def first(self, count: int, random: np.random.Generator) -> np.ndarray:
        """The first generation."""

    def score(self, genes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The values [individual, axis] of the run's objectives, and each one's violation."""

    def decisions(self, genes: np.ndarray) -> list[Any]:
        """The plans of these individuals, for the evaluator."""


@dataclass(frozen=True, eq=False)
class _Settings:
    population: int
    crossover: float
    seed: int
    generations: int | None
    seconds: float
    signs: np.ndarray
    deciding: np.ndarray
    low: np.ndarray
    high: np.ndarray
    divisions: int | None
    """Of the reference directions of NSGA-III. None for NSGA-II."""


def search_by_nsga2(
    run: Run, genome_of: Callable[[Any], RawGenome], population: int, crossover: float
) -> None:
    """`genome_of` takes the model's data, in a worker. A step is one generation."""
    _search(run, genome_of, population, crossover, None)


def search_by_nsga3(
    run: Run,
    genome_of: Callable[[Any], RawGenome],
    population: int,
    crossover: float,
    divisions: int,
) -> None:
    """The same, with fewer `divisions` where the directions would outnumber the population."""
    _search(run, genome_of, population, crossover, divisions)


def outside_limits(values: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """By what share each row of `values` [individual, axis] misses the planner's limits."""
    outside = np.maximum(np.maximum(low - values, values - high), 0)
    return np.asarray((outside / np.maximum(np.abs(values), 1.0)).sum(axis=1))


def _search(
    run: Run,
    genome_of: Callable[[Any], RawGenome],
    population: int,
    crossover: float,
    divisions: int | None,
) -> None:
    settings = _Settings(
        *(int(population), crossover, run.new_seed(), run.options.steps, run.seconds_left),
        *(signs(run.objectives), deciding(run.objectives), run.low, run.high, divisions),
    )
    for outcome in run.outcomes([Task(_evolve, (genome_of, settings))]):
        if not outcome.final:
            for decisions in itertools.takewhile(lambda _: not run.over, outcome.value):
                run.offer(decisions)
            run.step()


def _evolve(
    context: WorkerContext, genome_of: Callable[[Any], RawGenome], settings: _Settings
) -> None:
    """Emits each generation's new plans that keep the rules and that no other dominates."""
    deadline = time.monotonic() + settings.seconds
    genome = genome_of(context.data)
    if not len(genome.upper):
        context.emit(genome.decisions(np.empty((1, 0))))
        return
    algorithm = _algorithm(genome, settings)
    for _ in itertools.islice(itertools.count(), settings.generations):
        if time.monotonic() > deadline:
            return
        children = algorithm.ask()
        genes = children.get("X")
        values, violation = genome.score(genes)
        violation = violation + outside_limits(values, settings.low, settings.high)
        children.set("F", (values * settings.signs)[:, settings.deciding], "G", violation[:, None])
        # NSGA-III would switch warnings off for the whole process.
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            algorithm.tell(infills=children)
        best = np.array([child.get("rank") == 0 for child in children]) & (violation == 0)
        context.emit(genome.decisions(genes[best]))


def _algorithm(genome: RawGenome, settings: _Settings) -> Any:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.core.termination import NoTermination
    from pymoo.operators.crossover.sbx import SBX

    genes = len(genome.upper)
    size = min(settings.population, max(MOST_GENES // genes, LEAST_POPULATION))
    objectives = int(settings.deciding.sum())
    alike = {
        "pop_size": size,
        "sampling": genome.first(size, np.random.default_rng([settings.seed, 1])),
        # Comparing all pairs of long genomes would take most of the time.
        "eliminate_duplicates": False,
    }
    if settings.divisions is None:
        algorithm = NSGA2(crossover=SBX(prob=settings.crossover), **alike)
    else:
        from solvers.engines.nsga3 import whole_generations

        algorithm = whole_generations(objectives, settings.divisions, settings.crossover, alike)
    problem = Problem(n_var=genes, n_obj=objectives, n_ieq_constr=1, xl=0.0, xu=genome.upper)
    return algorithm.setup(problem, termination=NoTermination(), seed=settings.seed)
