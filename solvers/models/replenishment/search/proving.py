"""Has a worker prove how little any plan can cost."""

from __future__ import annotations

from solvers.core.run import Run
from solvers.core.tasks import Outcome, Task, Workbench
from solvers.engines.agenda import Pursuit
from solvers.models.replenishment.objectives import TOTAL
from solvers.models.replenishment.search.bound.columns import lower_bounds
from solvers.models.replenishment.search.effort import seconds_for
from solvers.models.replenishment.search.refining import LEAST_PATIENCE


class Proving(Pursuit):
    def __init__(self, run: Run) -> None:
        self._run, self._key = run, run.objectives[TOTAL].key

    def next_task(self) -> Task | None:
        if self.spent:
            return None
        plant = self._run.data
        self.spent = seconds_for(plant, 50 * plant.shape[0])
        return Task(prove, patience=LEAST_PATIENCE + 10 * self.spent)

    def take(self, outcome: Outcome) -> None:
        if not outcome.final:
            self._run.prove(self._key, outcome.value)


def prove(bench: Workbench) -> None:
    for bound in lower_bounds(bench.data):
        bench.emit(bound)
