"""One worker in a thread, for a whole run inside a process that may have no children."""

from __future__ import annotations

import queue
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from solvers.core.tasks import Task, TaskResult, WorkerContext


class ThreadPool:
    """Unlike the inline pool, it passes on what a task emits at once, so a deadline loses nothing.

    A cancelled task runs on, unheard, until it ends or next emits.
    """

    size = 1

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1)
        self._inbox: queue.SimpleQueue[TaskResult | Exception] = queue.SimpleQueue()
        self._data: Any = None
        self._cache: dict[str, Any] = {}

    def begin(self, data: Any) -> None:
        self._data, self._cache = data, {}

    def submit(self, task: Task) -> None:
        inbox, data, cache = self._inbox, self._data, self._cache

        def send(value: Any, final: bool = False) -> None:
            if inbox is not self._inbox:
                raise CancelledError
            inbox.put(TaskResult(task, value, final))

        def work() -> None:
            try:
                if inbox is self._inbox:
                    send(
                        task.function(WorkerContext(data, send, cache), *task.arguments), final=True
                    )
            except Exception as error:
                inbox.put(error)

        self._thread.submit(work)

    def collect(self, wait: float) -> list[TaskResult]:
        outcomes: list[TaskResult] = []
        with suppress(queue.Empty):
            news = self._inbox.get(timeout=wait)
            while not isinstance(news, Exception):
                outcomes.append(news)
                news = self._inbox.get_nowait()
            raise news
        return outcomes

    def cancel(self) -> None:
        self._inbox = queue.SimpleQueue()

    def close(self) -> None:
        self.cancel()
        self._thread.shutdown()
