"""Has the workers price a large plant's bound, one part each."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from solvers.core.run import Run
from solvers.core.tasks import Task, TaskResult, WorkerContext
from solvers.engines.portfolio import SearchStrategy
from solvers.models.replenishment.bound import by_parts
from solvers.models.replenishment.bound.column_generation import lagrangian_bound
from solvers.models.replenishment.heuristic.effort import seconds_for
from solvers.models.replenishment.milp.rolling_axes import is_certain
from solvers.models.replenishment.parts.partition import parts_of
from solvers.models.replenishment.strategies.state import LEAST_TIMEOUT, TIMEOUT_FACTOR

REBUILDS_A_MATERIAL = 6
"""Pricing a material on the coarsest lattice counts as taking as long as so many rebuilds."""
ROUND_POINTS = (256, 256, 512, 1024, 2048, 4096)
"""The lattice of each round. The prices settle at once, and a finer lattice then gains the most."""


class PartedBoundStrategy(SearchStrategy):
    """Each round prices every part, proves a bound, and has the master set the next prices."""

    def __init__(self, run: Run) -> None:
        self._run, self._parts = run, len(parts_of(run.data))
        self._prices = by_parts.first_prices(run.data)
        self._base: float | None = None
        """The master's side at these prices. At the first ones it is the parts' constants."""
        self._rounds: list[list[by_parts.PricedPart]] = []
        self._priced: dict[int, by_parts.PricedPart] = {}
        self._waiting: list[int | None] = list(range(self._parts)) if is_certain(run.data) else []
        """The parts that are still to be priced in this round, or None for the master."""

    def next_task(self) -> Task | None:
        if not self._waiting:
            return None
        plant, index = self._run.data, self._waiting.pop()
        materials, points = plant.shape[0] // self._parts, ROUND_POINTS[len(self._rounds)]
        rebuilds = REBUILDS_A_MATERIAL * materials * points / ROUND_POINTS[0]
        seconds = seconds_for(plant, rebuilds, materials)
        # Until there is a bound, it comes first.
        self.spent += seconds if self._rounds else 0.0
        if index is None:
            return Task(call, (by_parts.solve_master, self._rounds))
        arguments = by_parts.price_part, index, self._prices, points
        return Task(call, arguments, index, LEAST_TIMEOUT + TIMEOUT_FACTOR * seconds)

    def take(self, result: TaskResult) -> None:
        """Begin the next round with the master's prices, or note a part and perhaps end one."""
        if result.task.tag is not None:
            self._priced[result.task.tag] = result.value
            if len(self._priced) == self._parts:
                self._end_round([self._priced.pop(index) for index in range(self._parts)])
        else:
            if result.value is not None:
                _, self._base, self._prices = result.value
            self._waiting = list(range(self._parts))

    def _end_round(self, parts: list[by_parts.PricedPart]) -> None:
        base = sum(part.constant for part in parts) if self._base is None else self._base
        bound = lagrangian_bound(base, np.concatenate([part.costs for part in parts]), 0.0)
        axes = self._run.data.axes
        self._run.prove(axes.keys[axes.headline], bound)
        self._rounds = [*self._rounds, parts]
        self._waiting = [None] if len(self._rounds) < len(ROUND_POINTS) else []


def call(context: WorkerContext, function: Callable[..., Any], *arguments: Any) -> Any:
    return function(context.data, *arguments)
