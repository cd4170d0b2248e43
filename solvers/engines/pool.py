"""Three kinds of `Workers`: processes that can be ended one at a time, a thread, and inline."""

from __future__ import annotations

import logging
import multiprocessing
import os
import pickle
import queue
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from solvers.core.tasks import Task, TaskResult, WorkerContext, WorkersLost
from solvers.engines.worker import MessageKind, children_ignore_interrupts, serve

log = logging.getLogger(__name__)

MAX_TRIES = 3
TIMEOUT_GROWTH = 4
"""A slow machine looks like a hang, so each new try of a task gets this many times longer."""
LOSS_REMEDY = (
    "Memory may have run out, or a virus scanner may have ended them. Close other programs, or "
    "use fewer workers, and run it again."
)


class WorkerFault(RuntimeError):
    """A task raised."""


def all_cores() -> int:
    """The number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class _Worker:
    """One process. Threads do its reading and writing, so a frozen one cannot block the driver."""

    def __init__(self, inbox: queue.SimpleQueue, warm_up: Callable[[], None] | None) -> None:
        """Spawn the process, and start the threads that read from it and write to it."""
        context = multiprocessing.get_context("spawn")
        self._pipe, their_end = context.Pipe()
        self.process = context.Process(target=serve, args=(their_end, warm_up), daemon=True)
        with children_ignore_interrupts():
            self.process.start()
        their_end.close()
        self.ready = False
        self.has_data = False
        self.task: Task | None = None
        self.last_active = time.monotonic()
        self.outbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        threading.Thread(target=self._read, args=(inbox,), daemon=True).start()
        threading.Thread(target=self._write, daemon=True).start()

    def kill(self) -> None:
        """Kill the process at once, end its writing thread, and wait until it has gone."""
        self.process.kill()
        self.outbox.put(None)
        self.process.join()

    def _read(self, inbox: queue.SimpleQueue) -> None:
        """Thread: put the process's messages in `inbox`, and then None once its pipe has closed."""
        with suppress(EOFError, OSError):
            while True:
                inbox.put((self, self._pipe.recv_bytes()))
        inbox.put((self, None))

    def _write(self) -> None:
        """Thread: send the messages of `outbox` to the process, until a None."""
        with suppress(OSError):
            while (message := self.outbox.get()) is not None:
                self._pipe.send_bytes(message)


class ProcessPool:
    """Worker processes that serve one run after another. Start it early: they take a second."""

    def __init__(self, size: int, warm_up: Callable[[], None] | None = None) -> None:
        """Spawn `size` workers at once, each of which calls `warm_up` first."""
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
        """Pickle the run's data, to go to each worker with its first task, and refill the pool."""
        self._data = pickle.dumps((None, data), pickle.HIGHEST_PROTOCOL)
        self._failed_starts = 0
        for worker in self._workers:
            worker.has_data = False
        self._start_missing_workers()

    def submit(self, task: Task) -> None:
        """Queue a task, start any missing workers, and send waiting tasks to the idle ones."""
        self._start_missing_workers()
        self._waiting.append(task)
        self._dispatch()

    def collect(self, wait: float) -> list[TaskResult]:
        """The results that arrive within `wait` seconds.

        It also replaces workers that have died or hung, and hands out waiting tasks.
        """
        results: list[TaskResult] = []
        for worker, message in _drain(self._inbox, wait):
            if worker in self._workers:
                results += self._handle_message(worker, message)
        for worker in list(self._workers):
            task = worker.task
            if task is not None and task.timeout is not None:
                timeout = task.timeout * TIMEOUT_GROWTH ** self._tries[task]
                if time.monotonic() - worker.last_active > timeout:
                    self._replace(worker, "hung")
        self._dispatch()
        return results

    def cancel(self) -> None:
        """Drop the waiting tasks and kill the busy workers, which are replaced when next needed."""
        self._waiting.clear()
        self._tries.clear()
        self._kill([worker for worker in self._workers if worker.task is not None])

    def close(self) -> None:
        """Drop the waiting tasks, and kill every worker."""
        self._waiting.clear()
        self._kill(list(self._workers))

    def _kill(self, workers: list[_Worker]) -> None:
        """Kill those workers, and take them out of the pool without replacing them."""
        for worker in workers:
            self._workers.remove(worker)
            worker.kill()
            worker.task = None  # Its last message waits for the next run, and would hold the data.

    def _start_missing_workers(self) -> None:
        """Spawn workers until the pool has its full size again."""
        while len(self._workers) < self.size:
            self._workers.append(_Worker(self._inbox, self._warm_up))

    def _handle_message(self, worker: _Worker, message: bytes | None) -> list[TaskResult]:
        """Act on a worker's message, or on None for its death, and return any result in it."""
        if message is None:
            self._replace(worker, "died")
            return []
        kind, value = pickle.loads(message)
        worker.last_active = time.monotonic()
        if kind is MessageKind.READY:
            worker.ready, self._failed_starts = True, 0
            return []
        task = worker.task
        assert task is not None
        if kind is not MessageKind.PARTIAL:
            worker.task = None
            self._tries.pop(task, None)
        if kind is MessageKind.FAILED:
            raise WorkerFault(f"A step of the search failed:\n{value}")
        return [TaskResult(task, value, final=kind is MessageKind.DONE)]

    def _replace(self, worker: _Worker, fate: str) -> None:
        """Replace a worker that died or hung, and retry its task. Raises after too many tries."""
        log.warning(
            "Worker %s %s. It was replaced, and its task is tried again.", worker.process.pid, fate
        )
        task = worker.task
        self._kill([worker])
        self._failed_starts += not worker.ready
        if self._failed_starts >= MAX_TRIES * self.size:
            raise WorkersLost(f"The worker processes do not start. {LOSS_REMEDY}")
        if task is not None:
            self._tries[task] += 1
            if self._tries[task] >= MAX_TRIES:
                cause = f"A worker process {fate} on the same step {MAX_TRIES} times."
                raise WorkersLost(f"{cause} {LOSS_REMEDY}")
            self._waiting.appendleft(task)
        self._start_missing_workers()

    def _dispatch(self) -> None:
        """Send waiting tasks to idle workers, with the run's data if they lack it."""
        for worker in self._workers:
            if self._waiting and worker.ready and worker.task is None:
                if not worker.has_data:
                    worker.outbox.put(self._data)
                    worker.has_data = True
                worker.task = task = self._waiting.popleft()
                worker.last_active = time.monotonic()
                worker.outbox.put(pickle.dumps((task.function, task.arguments)))


class InlinePool:
    """Runs each task in the calling thread, where nothing can end it early."""

    size = 1

    def __init__(self) -> None:
        self._waiting: deque[Task] = deque()
        self._data: Any = None
        self._cache: dict[str, Any] = {}

    def begin(self, data: Any) -> None:
        """Keep the run's data for its tasks, and empty their cache."""
        self._data, self._cache = data, {}

    def submit(self, task: Task) -> None:
        """Queue a task. It runs only in `collect`."""
        self._waiting.append(task)

    def collect(self, wait: float) -> list[TaskResult]:
        """Run the next task to its end, ignoring `wait`, and return all of its results."""
        if not self._waiting:
            return []
        task = self._waiting.popleft()
        partial: list[Any] = []
        context = WorkerContext(self._data, partial.append, self._cache)
        value = task.function(context, *task.arguments)
        return [*(TaskResult(task, each, final=False) for each in partial), TaskResult(task, value)]

    def cancel(self) -> None:
        """Drop the waiting tasks."""
        self._waiting.clear()

    def close(self) -> None:
        """Cancel, and no more: there is no worker to end."""
        self.cancel()


class ThreadPool(InlinePool):
    """One worker in a thread, for a run inside a process that may have no children.

    What a task emits is passed on at once, so a deadline loses nothing. A cancelled task runs on,
    unheard, until it ends or next emits.
    """

    def __init__(self) -> None:
        super().__init__()
        self._thread = ThreadPoolExecutor(1)
        self._inbox: queue.SimpleQueue[TaskResult | Exception] = queue.SimpleQueue()

    def submit(self, task: Task) -> None:
        """Queue a task for the thread, which runs it as soon as it is free."""
        inbox = self._inbox

        def send(value: Any, final: bool = False) -> None:
            """Pass on a result, or end the task with `CancelledError` if it was cancelled."""
            if inbox is not self._inbox:
                raise CancelledError
            inbox.put(TaskResult(task, value, final))

        def work(context: WorkerContext) -> None:
            """Run the task unless it was cancelled, and pass on its result or its exception."""
            try:
                if inbox is self._inbox:
                    send(task.function(context, *task.arguments), final=True)
            except Exception as error:
                inbox.put(error)

        self._thread.submit(work, WorkerContext(self._data, send, self._cache))

    def collect(self, wait: float) -> list[TaskResult]:
        """The results so far, waiting up to `wait` seconds for one. Raises what a task raised."""
        results = []
        for result in _drain(self._inbox, wait):
            if isinstance(result, Exception):
                raise result
            results.append(result)
        return results

    def cancel(self) -> None:
        """Abandon all tasks: those waiting never start, and a running one ends at its next emit."""
        self._inbox = queue.SimpleQueue()

    def close(self) -> None:
        """Abandon all tasks, and wait for the thread to end."""
        self.cancel()
        self._thread.shutdown()


def _drain(inbox: queue.SimpleQueue, wait: float) -> Iterator[Any]:
    """Take everything out of the queue, waiting at most `wait` seconds for the first item."""
    with suppress(queue.Empty):
        yield inbox.get(timeout=wait)
        while True:
            yield inbox.get_nowait()
