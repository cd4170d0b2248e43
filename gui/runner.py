"""The one bridge from a search in its QThread to signals in the GUI thread."""

from __future__ import annotations

import multiprocessing
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import QDeadlineTimer, QObject, QThread, QTimer, Signal

from io_excel.jobs import solve
from io_excel.jobs.opened import Opened
from solvers.core.front import Front, Status
from solvers.core.options import RunOptions
from solvers.core.tasks import Workers

LOOK_MS = 200
"""The view takes the latest front this often, so that fronts can never queue up behind it."""
PATIENCE_MS = 600
"""How long Stop and closing wait for a search that is in a step which does not listen."""
WORKER_NICENESS = 5
"""Any more, and other programs would starve a search."""


def put_the_window_first() -> None:
    """The workers fill every core, and must give way to a brush. Windows sees to this itself."""
    if hasattr(os, "setpriority"):
        for worker in multiprocessing.active_children():
            with suppress(OSError):  # It has just ended, or was already below that.
                os.setpriority(os.PRIO_PROCESS, worker.pid or 0, WORKER_NICENESS)


class _Search(QThread):
    def __init__(
        self,
        opened: Opened,
        options: RunOptions,
        workers: Workers,
        earlier: Front | None,
        turn: threading.Lock,
    ) -> None:
        super().__init__()
        self.stop = threading.Event()
        self.latest: Front | None = None
        self.error: Exception | None = None
        self._task = (opened, options, workers, self.stop, self._keep, earlier)
        self._turn = turn

    def run(self) -> None:
        # The workers serve one search at a time, and an abandoned one may still be ending.
        with self._turn:
            try:
                if not self.stop.is_set():
                    self._keep(solve.solve(*self._task))
            except Exception as error:
                self.error = error

    def _keep(self, front: Front) -> None:
        self.latest = front


class Runner(QObject):
    started = Signal()
    found = Signal(object)
    """A `Front`. The last one of a run never has the status `RUNNING`."""
    ended = Signal()
    failed = Signal(object)

    def __init__(
        self, parent: QObject, start_workers: Callable[[], Workers] = solve.start_workers
    ) -> None:
        super().__init__(parent)
        self._start_workers = start_workers
        self._workers: Workers | None = None
        self._current: _Search | None = None
        self._shown: Front | None = None
        # Qt aborts the process when a running thread loses its last reference.
        self._threads: list[_Search] = []
        self.turn = threading.Lock()
        """Held by whatever uses the workers."""
        self._looking = QTimer(self, interval=LOOK_MS)
        self._looking.timeout.connect(self._look)
        self._patience = QTimer(self, interval=PATIENCE_MS, singleShot=True)
        self._patience.timeout.connect(self._finish)

    @property
    def is_running(self) -> bool:
        return self._current is not None

    @property
    def has_live_thread(self) -> bool:
        return any(thread.isRunning() for thread in self._threads)

    def workers(self) -> Workers:
        """One pool for the window's life. Call this early, so that it has loaded before Run."""
        if self._workers is None:
            self._workers = self._start_workers()
        return self._workers

    def start(self, opened: Opened, options: RunOptions, earlier: Front | None) -> None:
        self.cancel()
        search = _Search(opened, options, self.workers(), earlier, self.turn)
        search.finished.connect(self._look)
        self._threads = [*(each for each in self._threads if each.isRunning()), search]
        self._current, self._shown = search, None
        search.start()
        self._looking.start()
        self.started.emit()

    def stop(self) -> None:
        """End the search and keep what it found."""
        if self._current is not None and not self._current.stop.is_set():
            self._current.stop.set()
            self._patience.start()

    def finish(self) -> None:
        """End the search at once, with the plans that it has sent."""
        self._finish()

    def cancel(self) -> None:
        """End the search. Nothing more of it is ever shown."""
        if self._current is not None:
            self._current.stop.set()
            self._current = None
            self._looking.stop()
            self._patience.stop()
            self.ended.emit()

    def close(self) -> None:
        self.cancel()
        deadline = QDeadlineTimer(PATIENCE_MS)
        for thread in self._threads:
            thread.wait(deadline)
        if self._workers is not None:
            self._workers.close()
            self._workers = None

    def _look(self) -> None:
        if self._current is None:
            return
        put_the_window_first()
        if self._current.isFinished():
            self._finish()
        elif (front := self._current.latest) is not self._shown:
            self._shown = front
            self.found.emit(front)

    def _finish(self) -> None:
        if (search := self._current) is None:
            return
        if (front := search.latest) is not None:
            if front.status is Status.RUNNING:
                front = replace(front, status=Status.STOPPED, progress=1.0)
            self.found.emit(front)
        self.cancel()
        if search.error is not None:
            self.failed.emit(search.error)
        elif self._workers is not None and self.turn.acquire(blocking=False):
            # A search ends its busy workers. Others load now, and not out of the next one's time.
            try:
                self._workers.begin(None)
            finally:
                self.turn.release()
            put_the_window_first()
