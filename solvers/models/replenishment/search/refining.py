"""The task that most of the search is made of: improve one plan towards one aim."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from solvers.core.tasks import Task, WorkerContext
from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.schedule import Schedule
from solvers.models.replenishment.search.effort import seconds_for
from solvers.models.replenishment.search.improver import Aim, Improver

REPORT_SECONDS = 0.3
LEAST_PATIENCE = 10.0


@dataclass(frozen=True, eq=False)
class Refinement:
    start: Schedule | None
    aim: Aim
    seed: int
    rebuilds: int
    heat: float
    buy_anew: bool = False
    """Go through every material first, which pays when the aim is far from the start's."""

    def seconds(self, plant: Plant) -> float:
        return seconds_for(plant, self.rebuilds + 6 * plant.shape[0] * self.buy_anew)

    def task(self, plant: Plant, tag: Any = None) -> Task:
        return Task(refine, (self,), tag, LEAST_PATIENCE + 10 * self.seconds(plant))


def refine(context: WorkerContext, job: Refinement) -> Schedule:
    """A long one sends its best so far now and then, so that little is lost at the deadline."""
    if "improver" not in context.cache:
        context.cache["improver"] = Improver(context.data)
    improver: Improver = context.cache["improver"]
    improver.start(job.start, job.aim, job.seed)
    told, told_after = improver.best_measures, 0

    def report() -> bool:
        nonlocal told, told_after
        due = seconds_for(context.data, improver.rebuilds - told_after) >= REPORT_SECONDS
        if due and (told != improver.best_measures).any():
            told, told_after = improver.best_measures, improver.rebuilds
            context.emit(improver.best)
        return True

    if job.buy_anew:
        improver.build()
    improver.improve(job.rebuilds, job.heat, report)
    return improver.best
