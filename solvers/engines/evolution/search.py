"""Runs an evolutionary method on either kind of genome. A step is one generation."""

from __future__ import annotations

import itertools
import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from solvers.core.front import NO_FEASIBLE_PLAN, Status
from solvers.core.lazy import Lazy
from solvers.core.model import Model
from solvers.core.objective import Limit, Objective, deciding, limit_box, minimised
from solvers.core.plan import Plan
from solvers.core.run import Run
from solvers.core.study import NoPlan
from solvers.core.tasks import Task, WorkerContext
from solvers.engines.evolution.genome import DirectGenome, Genome

TASK_SECONDS = 0.1
"""The time that one decoding task should take, so that plans arrive steadily."""
UNDECODABLE = 1e9
"""The constraint violation of genes that yield no plan."""

# Only the process that breeds loads pymoo.
_indirect_optimiser = Lazy("solvers.engines.evolution.algorithms:indirect_optimiser")
_direct_optimiser = Lazy("solvers.engines.evolution.algorithms:direct_optimiser")


def evolve(run: Run, genome_of: Callable[[Any], Genome]) -> None:
    """Run the run's evolutionary method: breed in the driver, and decode in the workers."""
    starts, method = genome_of(run.data).starts, run.method.name
    objectives = int(deciding(run.objectives).sum())
    optimiser = _indirect_optimiser(method, run.parameter, starts, objectives, run.new_seed())
    scorer = _ParallelScorer(run, genome_of)
    # The plans of a run that this one continues are the planner's, and take up none of the room.
    room = len(run.archive.plans) + run.parameter("archive") if method == "movdo" else None
    while not run.over:
        genes = optimiser.ask()
        values, violation = scorer.score(genes)
        if room is not None:
            _thin_archive(run, int(room))
        if run.over:
            return
        optimiser.tell(genes, *_fitness(run.objectives, run.options.limits, values, violation))
        run.step()
        run.show()


def evolve_in_worker(
    run: Run,
    genome_of: Callable[[Any], DirectGenome],
    population: int,
    crossover: float,
    divisions: int | None = None,
) -> None:
    """Run NSGA-II on a direct encoding, or NSGA-III where its directions' `divisions` are given.

    One worker does all of it, so that Stop and the deadline need not wait for a generation to end.
    """
    seed, objectives = run.new_seed(), int(deciding(run.objectives).sum())
    settings = (int(population), crossover, divisions, objectives, seed)
    fitness = partial(_fitness, run.objectives, run.options.limits)
    arguments = (genome_of, settings, fitness, run.options.steps, run.seconds_left)
    for result in run.outcomes([Task(_breed_and_score, arguments)]):
        if not result.final:
            for decisions in itertools.takewhile(lambda _: not run.over, result.value):
                run.offer(decisions)
            run.step()


def _breed_and_score(
    context: WorkerContext,
    genome_of: Callable[[Any], DirectGenome],
    settings: tuple[Any, ...],
    fitness: Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]],
    generations: int | None,
    seconds: float,
) -> None:
    """Task: evolve a population, and emit each generation's new feasible, non-dominated plans."""
    deadline, genome = time.monotonic() + seconds, genome_of(context.data)
    if not len(genome.upper):
        context.emit(genome.decisions(np.empty((1, 0))))
        return
    optimiser = _direct_optimiser(genome, *settings)
    for _ in itertools.islice(itertools.count(), generations):
        if time.monotonic() > deadline:
            return
        genes = optimiser.ask()
        best = optimiser.tell(genes, *fitness(*genome.score(genes)))
        context.emit(genome.decisions(genes[best]))


def _fitness(
    objectives: tuple[Objective, ...],
    limits: tuple[Limit, ...],
    values: np.ndarray,
    violation: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The costs to minimise, and `violation` plus the share by which `values` miss the limits."""
    low, high = limit_box(objectives, limits)
    outside = np.maximum(np.maximum(low - values, values - high), 0)
    missed = (outside / np.maximum(np.abs(values), 1.0)).sum(axis=1)
    return minimised(objectives, values), violation + missed


@dataclass(frozen=True, eq=False)
class _DecodedBatch:
    plans: list[Plan | None]
    seconds: float
    why_no_plan: str | None = None
    """Set where the workbook has no plan at all."""


def _decode_batch(
    context: WorkerContext, model: Model, genome_of: Callable[[Any], Genome], genes: np.ndarray
) -> _DecodedBatch:
    """Task: decode each row of `genes` into a plan, and evaluate it."""
    if "genome" not in context.cache:
        context.cache["genome"] = genome_of(context.data)
    started = time.monotonic()
    try:
        made = [context.cache["genome"].decode(individual) for individual in genes]
    except NoPlan as cause:
        return _DecodedBatch([], 0.0, str(cause) or NO_FEASIBLE_PLAN)
    plans = [
        None if each is None else Plan(each, model.evaluate(context.data, each)) for each in made
    ]
    return _DecodedBatch(plans, time.monotonic() - started)


class _ParallelScorer:
    """Has the workers decode a generation, and offers its plans to the run."""

    def __init__(self, run: Run, genome_of: Callable[[Any], Genome]) -> None:
        self._run, self._genome_of = run, genome_of
        self._batch = 1

    def score(self, genes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The values [individual, axis] of the decoded plans, and how many rules each breaks."""
        run = self._run
        values = np.zeros((len(genes), len(run.objectives)))
        violation = np.full(len(genes), UNDECODABLE)
        for result in run.outcomes(self._decoding_tasks(genes)):
            decoded = result.value
            if decoded.why_no_plan is not None:
                run.end(Status.INFEASIBLE, decoded.why_no_plan)
                break
            self._batch = int(TASK_SECONDS * len(decoded.plans) / (decoded.seconds + 1e-6)) or 1
            for index, plan in enumerate(decoded.plans, result.task.tag):
                if plan is not None:
                    values[index], violation[index] = plan.values, len(plan.evaluation.broken_rules)
                    # Most plans are dominated, and the driver need not evaluate those again.
                    if not run.over and not run.archive.weakly_dominates(plan):
                        run.offer(plan.decisions)
        return values, violation

    def _decoding_tasks(self, genes: np.ndarray) -> Iterator[Task]:
        """Cut a generation into batches. Their size depends on the clock, but not their order."""
        first, fair_share = 0, math.ceil(len(genes) / self._run.workers.size)
        while first < len(genes):
            part = genes[first : first + min(self._batch, fair_share)]
            yield Task(_decode_batch, (self._run.model, self._genome_of, part), tag=first)
            first += len(part)


def _thin_archive(run: Run, size: int) -> None:
    """Drop the run's most crowded plans until at most `size` are left, or no more can go."""
    # One pass drops at most every other plan, and in a small archive it may drop none.
    count = np.inf
    while size < len(run.archive.plans) < count:
        count = len(run.archive.plans)
        run.archive.thin(size, run.model.default_pick(run.data, run.archive.plans))
