"""Drives an evolutionary method: it breeds here, and the workers decode. A step is a generation."""

from __future__ import annotations

import warnings
from collections.abc import Iterator

import numpy as np

from solvers.core.front import Status
from solvers.core.objective import deciding, signs
from solvers.core.plan import Plan
from solvers.core.run import Run
from solvers.core.tasks import Task
from solvers.engines.evolution.algorithms import algorithm_for
from solvers.engines.evolution.decoding import decode
from solvers.engines.evolution.genome import GenomeOf
from solvers.engines.nsga2 import outside_limits

TASK_SECONDS = 0.1
NO_PLAN = 1e9
"""The violation of genes that yield no plan."""


def evolve(run: Run, genome_of: GenomeOf) -> None:
    starts, method = genome_of(run.data).starts, run.method.name
    objectives = int(deciding(run.objectives).sum())
    algorithm = algorithm_for(method, run.parameter, starts, objectives, run.new_seed())
    judge = _Judge(run, genome_of)
    # The plans of a run that this one continues are the planner's, and take up none of the room.
    room = len(run.archive.plans) + run.parameter("archive") if method == "movdo" else None
    while not run.over:
        children = algorithm.ask()
        values, violation = judge.scores(children.get("X"))
        if room is not None:
            _thin(run, int(room))
        if run.over:
            return
        children.set("F", values, "G", violation[:, None])
        # NSGA-III would switch warnings off for the whole process.
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            algorithm.tell(infills=children)
        run.step()
        run.show()


class _Judge:
    """Has a generation decoded, and offers its plans to the run."""

    def __init__(self, run: Run, genome_of: GenomeOf) -> None:
        self._run, self._genome_of = run, genome_of
        self._signs, self._deciding = signs(run.objectives), deciding(run.objectives)
        self._at_once = 1

    def scores(self, genes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What to minimise [individual, objective], and each one's distance from the rules."""
        run = self._run
        values, violation = np.zeros((len(genes), len(self._signs))), np.full(len(genes), NO_PLAN)
        for outcome in run.outcomes(self._tasks(genes)):
            decoded = outcome.value
            if decoded.why_no_plan is not None:
                run.end(Status.INFEASIBLE, decoded.why_no_plan)
                break
            self._at_once = int(TASK_SECONDS * len(decoded.plans) / (decoded.seconds + 1e-6)) or 1
            for index, plan in enumerate(decoded.plans, outcome.task.tag):
                if plan is not None:
                    values[index], violation[index] = plan.values, len(plan.evaluation.broken_rules)
                    if not run.over and not self._is_beaten(plan):
                        run.offer(plan.decisions)
        violation += outside_limits(values, run.low, run.high)
        return (values * self._signs)[:, self._deciding], violation

    def _tasks(self, genes: np.ndarray) -> Iterator[Task]:
        """How a generation is cut up depends on the clock, but the order of its plans does not."""
        first, fair_share = 0, -(-len(genes) // self._run.workers.size)
        while first < len(genes):
            part = genes[first : first + min(self._at_once, fair_share)]
            yield Task(decode, (self._run.model, self._genome_of, part), tag=first)
            first += len(part)

    def _is_beaten(self, plan: Plan) -> bool:
        """Spares the driver a second evaluation of most plans."""
        ahead = ((self._run.archive.values - plan.values) * self._signs)[:, self._deciding]
        return bool((ahead <= 0).all(axis=1).any())


def _thin(run: Run, size: int) -> None:
    # One pass drops at most every other plan, and in a small archive it may drop none.
    count = np.inf
    while size < len(run.archive.plans) < count:
        count = len(run.archive.plans)
        run.archive.thin(size, run.model.default_pick(run.data, run.archive.plans))
