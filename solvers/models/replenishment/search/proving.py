"""Has a worker prove how little any plan can cost."""

from __future__ import annotations

from dataclasses import replace

from solvers.core.objective import Limit
from solvers.core.run import Run
from solvers.core.tasks import Task, TaskResult, WorkerContext
from solvers.engines.portfolio import SearchStrategy
from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.objectives import SHORTAGE, TOTAL
from solvers.models.replenishment.search.bound.columns import lower_bounds
from solvers.models.replenishment.search.effort import seconds_for
from solvers.models.replenishment.search.refining import LEAST_PATIENCE

DEARER = (10.0, 300.0)


class Proving(SearchStrategy):
    """Where no shortage may be avoidable, it also tries with shortage made dearer.

    A plan with no more shortage than the least found costs at least that bound, less the surcharge
    on that shortage.
    """

    def __init__(self, run: Run) -> None:
        self._run, self._key = run, run.objectives[TOTAL].key
        free = run.data.avoidable_shortage or run.options.limits
        self._factors = [1.0] if free else [1.0, *DEARER]

    def next_task(self) -> Task | None:
        if not self._factors:
            return None
        plant, factor = self._run.data, self._factors.pop(0)
        seconds = seconds_for(plant, 50 * plant.shape[0])
        self.spent += seconds
        return Task(prove, (factor,), factor, LEAST_PATIENCE + 10 * seconds)

    def take(self, outcome: TaskResult) -> None:
        if not outcome.final:
            surcharge, values = outcome.task.tag - 1, self._run.archive.values
            if not surcharge:
                self._run.prove(self._key, outcome.value)
            elif len(values):
                shortage = float(values[:, SHORTAGE].max())
                condition = (Limit("shortage_cost", high=shortage),)
                self._run.prove(self._key, outcome.value - surcharge * shortage, condition)


def prove(context: WorkerContext, shortage_factor: float) -> None:
    for bound in lower_bounds(_with_dearer_shortage(context.data, shortage_factor)):
        context.emit(bound)


def _with_dearer_shortage(plant: Plant, factor: float) -> Plant:
    """The buffer's cost comes from the same penalty, and stays as it is."""
    materials, warehouses = plant.materials, plant.warehouses
    return replace(
        plant,
        materials=replace(materials, shortage_penalty=materials.shortage_penalty * factor),
        warehouses=replace(warehouses, shortage_factor=warehouses.shortage_factor / factor),
        safety_factor=plant.safety_factor / factor,
    )
