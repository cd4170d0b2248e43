"""Worker processes that can be ended one at a time, and an inline twin for tests."""

from __future__ import annotations

import logging
import multiprocessing
import os
import pickle
import queue
import signal
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from solvers.core.tasks import Task, TaskResult, WorkerContext
from solvers.engines.worker import MessageKind, serve

log = logging.getLogger(__name__)

MOST_TRIES = 3


class WorkerFault(RuntimeError):
    """A task raised, or its workers kept dying."""


def all_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class _Worker:
    """One process. Threads do its reading and writing, so a frozen one cannot block the driver."""

    def __init__(self, inbox: queue.SimpleQueue, warm_up: Callable[[], None] | None) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, their_end = context.Pipe()
        self.process = context.Process(target=serve, args=(their_end, warm_up), daemon=True)
        with _interrupts_ignored():
            self.process.start()
        their_end.close()
        self.ready = False
        self.has_data = False
        self.task: Task | None = None
        self.heard_at = time.monotonic()
        self.outbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        threading.Thread(target=self._read, args=(inbox,), daemon=True).start()
        threading.Thread(target=self._write, daemon=True).start()

    def end(self) -> None:
        self.process.kill()
        self.outbox.put(None)
        self.process.join()

    def _read(self, inbox: queue.SimpleQueue) -> None:
        with suppress(EOFError, OSError):
            while True:
                inbox.put((self, self._pipe.recv_bytes()))
        inbox.put((self, None))

    def _write(self) -> None:
        with suppress(OSError):
            while (message := self.outbox.get()) is not None:
                self._pipe.send_bytes(message)


class ProcessPool:
    """Start it early: a worker takes a second to load. It serves one run after another."""

    def __init__(self, size: int, warm_up: Callable[[], None] | None = None) -> None:
        self.size = size
        self._warm_up = warm_up
        self._inbox: queue.SimpleQueue = queue.SimpleQueue()
        self._waiting: deque[Task] = deque()
        self._tries: Counter[Task] = Counter()
        self._failed_starts = 0
        self._data = b""
        self._workers = [_Worker(self._inbox, warm_up) for _ in range(size)]

    @property
    def process_ids(self) -> list[int | None]:
        return [worker.process.pid for worker in self._workers]

    def begin(self, data: Any) -> None:
        self._data = pickle.dumps((None, data), pickle.HIGHEST_PROTOCOL)
        self._failed_starts = 0
        for worker in self._workers:
            worker.has_data = False
        self._fill()

    def submit(self, task: Task) -> None:
        self._fill()
        self._waiting.append(task)
        self._dispatch()

    def collect(self, wait: float) -> list[TaskResult]:
        outcomes: list[TaskResult] = []
        with suppress(queue.Empty):
            worker, message = self._inbox.get(timeout=wait)
            while True:
                if worker in self._workers:
                    outcomes += self._hear(worker, message)
                worker, message = self._inbox.get_nowait()
        for worker in list(self._workers):
            task = worker.task
            if task is not None and task.timeout is not None:
                # A slow machine looks like a hang, so each new try gets longer.
                timeout = task.timeout * 4 ** self._tries[task]
                if time.monotonic() - worker.heard_at > timeout:
                    self._replace(worker, "hung")
        self._dispatch()
        return outcomes

    def cancel(self) -> None:
        self._waiting.clear()
        self._tries.clear()
        self._end([worker for worker in self._workers if worker.task is not None])

    def close(self) -> None:
        self._waiting.clear()
        self._end(list(self._workers))

    def _end(self, workers: list[_Worker]) -> None:
        for worker in workers:
            self._workers.remove(worker)
            worker.end()

    def _fill(self) -> None:
        while len(self._workers) < self.size:
            self._workers.append(_Worker(self._inbox, self._warm_up))

    def _hear(self, worker: _Worker, message: bytes | None) -> list[TaskResult]:
        if message is None:
            self._replace(worker, "died")
            return []
        reply, value = pickle.loads(message)
        worker.heard_at = time.monotonic()
        if reply is MessageKind.READY:
            worker.ready, self._failed_starts = True, 0
            return []
        task = worker.task
        assert task is not None
        if reply is not MessageKind.PARTIAL:
            worker.task = None
            self._tries.pop(task, None)
        if reply is MessageKind.FAILED:
            raise WorkerFault(f"A step of the search failed:\n{value}")
        return [TaskResult(task, value, final=reply is MessageKind.DONE)]

    def _replace(self, worker: _Worker, fate: str) -> None:
        log.warning(
            "Worker %s %s. It was replaced, and its task is tried again.", worker.process.pid, fate
        )
        self._end([worker])
        self._failed_starts += not worker.ready
        if self._failed_starts >= MOST_TRIES * self.size:
            raise WorkerFault("The worker processes do not start.")
        if worker.task is not None:
            self._tries[worker.task] += 1
            if self._tries[worker.task] >= MOST_TRIES:
                raise WorkerFault(f"A worker {fate} on the same step {MOST_TRIES} times.")
            self._waiting.appendleft(worker.task)
        self._fill()

    def _dispatch(self) -> None:
        for worker in self._workers:
            if self._waiting and worker.ready and worker.task is None:
                if not worker.has_data:
                    worker.outbox.put(self._data)
                    worker.has_data = True
                worker.task = task = self._waiting.popleft()
                worker.heard_at = time.monotonic()
                worker.outbox.put(pickle.dumps((task.function, task.arguments)))


class InlinePool:
    """Runs each task in the calling thread, where nothing can end it early."""

    size = 1

    def __init__(self) -> None:
        self._waiting: deque[Task] = deque()
        self._data: Any = None
        self._cache: dict[str, Any] = {}

    def begin(self, data: Any) -> None:
        self._data, self._cache = data, {}

    def submit(self, task: Task) -> None:
        self._waiting.append(task)

    def collect(self, wait: float) -> list[TaskResult]:
        if not self._waiting:
            return []
        task = self._waiting.popleft()
        partial: list[Any] = []
        value = task.function(
            WorkerContext(self._data, partial.append, self._cache), *task.arguments
        )
        return [*(TaskResult(task, each, final=False) for each in partial), TaskResult(task, value)]

    def cancel(self) -> None:
        self._waiting.clear()

    def close(self) -> None:
        self.cancel()


@contextmanager
def _interrupts_ignored() -> Iterator[None]:
    """A child inherits this, so Ctrl+C cannot print a traceback while it is still loading."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
