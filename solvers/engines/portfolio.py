"""Shares the workers of a run between several lines of search."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

from solvers.core.front import Status
from solvers.core.run import Run
from solvers.core.tasks import Task, TaskResult

TASKS_PER_STEP = 8


class SearchStrategy(ABC):
    """One line of search. Each call of `next_task` adds that task's nominal seconds to `spent`."""

    share: float = 1.0
    spent: float = 0.0

    @abstractmethod
    def next_task(self) -> Task | None:
        """The strategy's next task, or None while it has nothing to do."""

    @abstractmethod
    def take(self, result: TaskResult) -> None:
        """Handle a partial or final result of one of this strategy's tasks."""


def run_portfolio(run: Run, strategies: Sequence[SearchStrategy]) -> None:
    """Run the strategies' tasks until none has any: the one furthest behind its share goes next."""
    owners: dict[Task, SearchStrategy] = {}

    def tasks() -> Iterator[Task | None]:
        """Yield a task of the strategy furthest behind that has one, or None if none has."""
        while True:
            for strategy in sorted(strategies, key=lambda each: each.spent / each.share):
                if (task := strategy.next_task()) is not None:
                    owners[task] = strategy
                    break
            yield task

    ended = 0
    for result in run.outcomes(tasks()):
        owners[result.task].take(result)
        if result.final:
            del owners[result.task]
            ended += 1
            if ended % TASKS_PER_STEP == 0:
                run.step()
    if not run.over:
        run.end(Status.SETTLED)
