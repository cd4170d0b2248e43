"""NSGA-II from pymoo, for a genome whose whole population is scored at once.

It runs in one worker, so that Stop and the deadline need not wait for a generation to end.
"""

from __future__ import annotations

import itertools
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from solvers.core.objective import deciding, signs
from solvers.core.run import Run
from solvers.core.tasks import Task, Workbench

MOST_GENES = 8_000_000
"""Over the whole population. pymoo holds about fifteen copies of them."""
LEAST_POPULATION = 4


class Genome(Protocol):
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


def search_by_nsga2(
    run: Run, genome_of: Callable[[Any], Genome], population: int, crossover: float
) -> None:
    """`genome_of` takes the model's data, in a worker. A step is one generation."""
    settings = _Settings(
        *(int(population), crossover, run.new_seed(), run.options.steps, run.seconds_left),
        *(signs(run.objectives), deciding(run.objectives), run.low, run.high),
    )
    for outcome in run.outcomes([Task(_evolve, (genome_of, settings))]):
        if not outcome.final:
            for decisions in itertools.takewhile(lambda _: not run.over, outcome.value):
                run.offer(decisions)
            run.step()


def _evolve(workbench: Workbench, genome_of: Callable[[Any], Genome], settings: _Settings) -> None:
    """Emits each generation's new plans that keep the rules and that no other dominates."""
    deadline = time.monotonic() + settings.seconds
    genome = genome_of(workbench.data)
    if not len(genome.upper):
        workbench.emit(genome.decisions(np.empty((1, 0))))
        return
    algorithm = _algorithm(genome, settings)
    for _ in itertools.islice(itertools.count(), settings.generations):
        if time.monotonic() > deadline:
            return
        children = algorithm.ask()
        genes = children.get("X")
        values, violation = genome.score(genes)
        outside = np.maximum(np.maximum(settings.low - values, values - settings.high), 0)
        violation = violation + (outside / np.maximum(np.abs(values), 1.0)).sum(axis=1)
        children.set("F", (values * settings.signs)[:, settings.deciding], "G", violation[:, None])
        algorithm.tell(infills=children)
        best = np.array([child.get("rank") == 0 for child in children]) & (violation == 0)
        workbench.emit(genome.decisions(genes[best]))


def _algorithm(genome: Genome, settings: _Settings) -> Any:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.core.termination import NoTermination
    from pymoo.operators.crossover.sbx import SBX

    genes = len(genome.upper)
    size = min(settings.population, max(MOST_GENES // genes, LEAST_POPULATION))
    algorithm = NSGA2(
        size,
        sampling=genome.first(size, np.random.default_rng([settings.seed, 1])),
        crossover=SBX(prob=settings.crossover),
        # Comparing all pairs of long genomes would take most of the time.
        eliminate_duplicates=False,
    )
    objectives = int(settings.deciding.sum())
    problem = Problem(n_var=genes, n_obj=objectives, n_ieq_constr=1, xl=0.0, xu=genome.upper)
    return algorithm.setup(problem, termination=NoTermination(), seed=settings.seed)
