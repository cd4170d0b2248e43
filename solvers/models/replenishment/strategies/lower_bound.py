"""Has a worker prove how little any plan can cost."""

from __future__ import annotations

from copy import copy
from dataclasses import replace

from solvers.core.objective import Limit
from solvers.core.run import Run
from solvers.core.tasks import Task, TaskResult, WorkerContext
from solvers.engines.portfolio import SearchStrategy
from solvers.models.replenishment.bound.column_generation import lower_bounds
from solvers.models.replenishment.heuristic.effort import seconds_for
from solvers.models.replenishment.milp.rolling_axes import is_certain
from solvers.models.replenishment.problem.axes import SHORTAGE
from solvers.models.replenishment.strategies.state import LEAST_TIMEOUT, TIMEOUT_FACTOR

SHORTAGE_MULTIPLIERS = (10.0, 300.0)
"""Too small a multiplier lets the bound run short, and too large a one magnifies its slack."""
NOMINAL_REBUILDS_A_MATERIAL = 50
"""A bound counts as taking as long as so many rebuilds."""


class LowerBoundStrategy(SearchStrategy):
    """Where no shortage may be avoidable, it also proves bounds with shortage k times as dear.

    A plan with a shortage cost of at most S costs at least such a bound less (k − 1) × S. Under
    rolling planning that would not hold, since S leaves out the days past the horizon.
    """

    def __init__(self, run: Run) -> None:
        self._run = run
        free = run.data.avoidable_shortage or run.options.limits or run.data.rolling
        multipliers = [1.0] if free else [1.0, *SHORTAGE_MULTIPLIERS]
        self._multipliers = multipliers if is_certain(run.data) else []

    def next_task(self) -> Task | None:
        """The column generation for the next multiplier, or None once all have begun."""
        if not self._multipliers:
            return None
        plant, multiplier = self._run.data, self._multipliers.pop(0)
        seconds = seconds_for(plant, NOMINAL_REBUILDS_A_MATERIAL * plant.shape[0])
        self.spent += seconds
        timeout = LEAST_TIMEOUT + TIMEOUT_FACTOR * seconds
        return Task(emit_bounds, (multiplier,), multiplier, timeout)

    def take(self, result: TaskResult) -> None:
        """Record a round's bound on the cost, with its condition if shortage was made dearer."""
        run, keys, surcharge = self._run, self._run.data.axes.keys, result.task.tag - 1
        cost = keys[run.data.axes.headline]
        if not result.final and not surcharge:
            run.prove(cost, result.value)
        elif not result.final and run.archive.plans:
            shortage = float(run.archive.values[:, SHORTAGE].max())
            condition = (Limit(keys[SHORTAGE], high=shortage),)
            run.prove(cost, result.value - surcharge * shortage, condition)


def emit_bounds(context: WorkerContext, multiplier: float) -> None:
    """Emit each round's bound on the plant with its shortage cost multiplied, and no other cost."""
    tables = copy(context.data.tables)
    tables.shortage_penalty = tables.shortage_penalty * multiplier
    tables.ship_ahead_factor = tables.ship_ahead_factor / multiplier
    tables.safety_factor /= multiplier
    for bound in lower_bounds(replace(context.data, tables=tables)):
        context.emit(bound)
