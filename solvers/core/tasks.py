"""Heavy steps of a search, and what runs them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Protocol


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
