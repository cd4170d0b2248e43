"""Heavy steps of a search, and what runs them."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Protocol

from solvers.core.problems import Refusal


class WorkersLost(Refusal):
    """The workers keep dying or hanging, so the work cannot go on."""


@dataclass(frozen=True)
class WorkerContext:
    """What a task has at hand in its worker."""

    data: Any
    emit: Callable[[Any], None]
    """Sends a partial result to the driver at once."""
    cache: dict[str, Any] = field(default_factory=dict)
    """Kept between the tasks of one run in one worker. A result must never depend on it."""


@dataclass(frozen=True, eq=False)
class Task:
    """A function call to be made in a worker."""

    function: Callable[..., Any]
    """Defined at the top of a module, and called as `function(context, *arguments)`."""
    arguments: tuple[Any, ...] = ()
    tag: Any = None
    """The driver's own note. It stays in the driver."""
    timeout: float | None = None
    """Seconds with no result after which the worker counts as hung."""


@dataclass(frozen=True)
class TaskResult:
    task: Task
    value: Any
    final: bool = True
    """False for what the task emitted on its way."""


class Workers(Protocol):
    """Runs tasks for one run at a time."""

    @property
    def size(self) -> int:
        """How many tasks can run at once."""

    def begin(self, data: Any) -> None:
        """Start a run whose tasks share `data`."""

    def submit(self, task: Task) -> None:
        """Queue a task for the next free worker."""

    def collect(self, wait: float) -> list[TaskResult]:
        """The results that have come in, after waiting at most `wait` seconds for the first."""

    def cancel(self) -> None:
        """Drop every waiting task, and end those that run. Nothing of theirs arrives later."""

    def close(self) -> None:
        """End the workers for good, and drop any tasks."""


class StopOnLoss:
    """`Workers` that set `stop` where those inside are lost, so that what is done is kept."""

    def __init__(self, workers: Workers, stop: threading.Event) -> None:
        self.size, self.begin, self.submit = workers.size, workers.begin, workers.submit
        self.cancel, self.close = workers.cancel, workers.close
        self.loss: WorkersLost | None = None
        self._workers, self._stop = workers, stop

    def collect(self, wait: float) -> list[TaskResult]:
        try:
            return self._workers.collect(wait)
        except WorkersLost as loss:
            self.loss = loss
            self._stop.set()
            return []
