"""What the benchmarks of a search share: a run with its peak memory, and tables in Markdown."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass

import numpy as np
import psutil

from io_excel.jobs.opened import Opened
from io_excel.jobs.solve import solve, start_workers
from solvers.core.front import Front
from solvers.core.objective import minimised
from solvers.core.options import RunOptions
from solvers.decision.indicators import count_distinct, hypervolume

LOADING_SECONDS = 2.5
"""The workers load while a planner opens the workbook, so the clock starts after that."""
FIRST_PLAN = 0.1


@dataclass(frozen=True)
class Measured:
    front: Front
    megabytes: float
    """The peak, over the driver and its workers."""

    @property
    def distinct(self) -> int:
        return distinct(self.front)

    def first_plan(self, key: str) -> float:
        """When the best on this objective first came within 10% of the run's final best."""
        best = self.front.best(key)
        near = FIRST_PLAN * abs(best)
        return next(m.seconds for m in self.front.history if abs(m.best[key] - best) <= near)


def measured(opened: Opened, options: RunOptions, cores: int | None = None) -> Measured:
    own, peak = psutil.Process(), 0

    def watch(_: Front) -> None:
        nonlocal peak
        with suppress(psutil.NoSuchProcess):
            peak = max(peak, sum(each.memory_info().rss for each in (own, *own.children())))

    with closing(start_workers(cores)) as workers:
        time.sleep(LOADING_SECONDS)
        return Measured(solve(opened, options, workers, on_front=watch), peak / 1e6)


def points(front: Front) -> np.ndarray:
    return minimised(front.objectives, front.values)


def distinct(front: Front) -> int:
    return count_distinct(points(front))


def volume_among(*fronts: Front) -> Callable[[np.ndarray], float]:
    """The hypervolume of any points, on the one scale that these fronts span together."""
    both = np.vstack([points(front) for front in fronts])
    low, spread = both.min(axis=0), np.ptp(both, axis=0)
    return lambda some: hypervolume((some - low) / np.where(spread > 0, spread, 1))


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Each row is printed as soon as it is measured."""
    print(f"\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
