"""The one bridge from a search in its QThread to signals in the GUI thread."""

from __future__ import annotations

import multiprocessing
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QDeadlineTimer, QObject, QThread, QTimer, Signal

from io_excel.jobs import solve
from io_excel.jobs.opened import Opened
from solvers.core.front import Front, Status
from solvers.core.options import RunOptions
from solvers.core.tasks import Workers

POLL_MS = 200
"""The view takes the latest front this often, so that fronts can never queue up behind it."""
STOP_TIMEOUT_MS = 600
"""How long Stop and closing wait for a search that is in a step which cannot be interrupted."""
WORKER_NICENESS = 5
"""The niceness of the worker processes. Any more, and other programs would starve a search."""


def lower_worker_priority() -> None:
    """Lower the priority of the worker processes, which fill every core, so brushing is smooth."""
    if hasattr(os, "setpriority"):  # Windows favours the foreground window by itself.
        for worker in multiprocessing.active_children():
            with suppress(OSError):  # It has just ended, or was already below that.
                os.setpriority(os.PRIO_PROCESS, worker.pid or 0, WORKER_NICENESS)


class _SearchThread(QThread):
    """Runs `search(stop, on_front)`, and keeps the latest front or the error for polling."""

    def __init__(self, search: Callable[..., Front], worker_lock: threading.Lock) -> None:
        super().__init__()
        self.stop = threading.Event()
        self.latest: Front | None = None
        self.error: Exception | None = None
        self._search, self._worker_lock = search, worker_lock

    def run(self) -> None:
        """Wait for the workers, search unless already stopped, and keep the front or the error."""
        # The workers serve one search at a time, and an abandoned one may still be ending.
        with self._worker_lock:
            try:
                if not self.stop.is_set():
                    self.latest = self._search(self.stop, partial(setattr, self, "latest"))
            except Exception as error:
                self.error = error
            finally:
                del self._search  # The thread is kept until the next search, and its data is not.


class SearchRunner(QObject):
    """Runs one search at a time, and owns the window's pool of workers."""

    started = Signal()
    """Fires when a search starts, after `ended` for any search that it replaces."""
    front_updated = Signal(object)
    """Fires with the latest `Front` at each poll that finds a new one, and at the end.

    The one at the end never has the status `RUNNING`. After `cancel`, none comes.
    """
    ended = Signal()
    """Fires once for each search, however it ends. Its thread may still be running."""
    failed = Signal(object)
    """Fires after `ended` with the exception that the search raised, unless it was cancelled."""

    def __init__(
        self, parent: QObject, start_workers: Callable[[], Workers] = solve.start_workers
    ) -> None:
        super().__init__(parent)
        self._start_workers = start_workers
        self._workers: Workers | None = None
        self._current: _SearchThread | None = None
        self._last_emitted: Front | None = None
        # Qt aborts the process when a running thread loses its last reference.
        self._threads: list[_SearchThread] = []
        self.worker_lock = threading.Lock()
        """Held by whatever uses the workers."""
        self._poll_timer = QTimer(self, interval=POLL_MS)
        self._poll_timer.timeout.connect(self._poll_search)
        self._stop_timer = QTimer(self, interval=STOP_TIMEOUT_MS, singleShot=True)
        self._stop_timer.timeout.connect(self.finish)

    @property
    def is_running(self) -> bool:
        """Whether a search has started that has neither finished nor been cancelled."""
        return self._current is not None

    @property
    def has_live_thread(self) -> bool:
        """Whether any search's thread still runs, even that of a cancelled search."""
        return any(thread.isRunning() for thread in self._threads)

    def workers(self) -> Workers:
        """Return the window's pool, started at the first call. Call early, to load before Run."""
        if self._workers is None:
            self._workers = self._start_workers()
        return self._workers

    def start(self, opened: Opened, options: RunOptions, earlier: Front | None) -> None:
        """Start a search that goes on from the `earlier` front, and cancel any that is running."""
        self.cancel()
        run = partial(solve.solve, opened, options, self.workers(), earlier=earlier)
        search = _SearchThread(run, self.worker_lock)
        search.finished.connect(self._poll_search)
        self._threads = [*(each for each in self._threads if each.isRunning()), search]
        self._current = search
        search.start()
        self._poll_timer.start()
        self.started.emit()

    def stop(self) -> None:
        """Ask the search to end, and keep what it found. It has `STOP_TIMEOUT_MS` to do so."""
        if self._current is not None and not self._current.stop.is_set():
            self._current.stop.set()
            self._stop_timer.start()

    def cancel(self) -> None:
        """End the search. Nothing more of it is ever shown."""
        if self._current is not None:
            self._current.stop.set()
            self._current.latest = self._last_emitted = None
            self._current = None
            self._poll_timer.stop()
            self._stop_timer.stop()
            self.ended.emit()

    def close(self) -> None:
        """Cancel the search, wait briefly for its thread, and end the workers."""
        self.cancel()
        deadline = QDeadlineTimer(STOP_TIMEOUT_MS)
        for thread in self._threads:
            thread.wait(deadline)
        if self._workers is not None:
            self._workers.close()
            self._workers = None

    def _poll_search(self) -> None:
        """Emit any new front, or finish if the thread has ended. Also lower worker priority."""
        if self._current is None:
            return
        lower_worker_priority()
        if self._current.isFinished():
            self.finish()
        elif (front := self._current.latest) is not self._last_emitted:
            self._last_emitted = front
            self.front_updated.emit(front)

    def finish(self) -> None:
        """End the search at once, with the plans that it has sent."""
        if (search := self._current) is None:
            return
        if (front := search.latest) is not None:
            if front.status is Status.RUNNING:
                front = replace(front, status=Status.STOPPED, progress=1.0)
            self.front_updated.emit(front)
        self.cancel()
        if search.error is not None:
            self.failed.emit(search.error)
        elif self._workers is not None and self.worker_lock.acquire(blocking=False):
            # A search ends its busy workers. Others load now, and not out of the next one's time.
            try:
                self._workers.begin(None)
            finally:
                self.worker_lock.release()
            lower_worker_priority()
