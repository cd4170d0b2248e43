"""Slow work off the GUI thread, where only the latest request gets an answer."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from gui.memory import release_freed_memory

HEAVY_SECONDS = 0.5
"""Work that takes longer has probably used much memory."""


@dataclass(eq=False)
class _BackgroundCall:
    work: Callable[[], Any]
    done: Callable[[Any], object] | None
    failed: Callable[[Exception], object] | None
    value: Any = None
    error: Exception | None = None
    is_heavy: bool = False


class BackgroundTask(QObject):
    """Runs functions in a thread, one at a time, and delivers only the latest one's result.

    The threads are daemons: reading a file cannot be interrupted, and must not hold up closing.
    """

    busy_changed = Signal(bool)
    """Fires with True at each `run`, and False at each `cancel` or just before a delivery."""
    _thread_ended = Signal()
    """Fires in the thread when its function has ended, even if it was cancelled."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._running: _BackgroundCall | None = None
        self._latest: _BackgroundCall | None = None
        self._thread_ended.connect(self._deliver_result, Qt.ConnectionType.QueuedConnection)

    @property
    def is_busy(self) -> bool:
        """Whether a request still awaits its result. A cancelled one does not count."""
        return self._latest is not None

    def run(
        self,
        work: Callable[[], Any],
        done: Callable[[Any], object] | None = None,
        failed: Callable[[Exception], object] | None = None,
    ) -> None:
        """Run `work` in a thread, in place of any earlier request, and pass its result to `done`.

        `done` and `failed` run in the GUI thread. With no `failed`, an error is raised there.
        """
        self._latest = _BackgroundCall(work, done, failed)
        self.busy_changed.emit(True)
        if self._running is None:
            self._start_thread(self._latest)

    def cancel(self) -> None:
        """Discard the latest request's result. A function that is running still runs to its end."""
        self._latest = None
        self.busy_changed.emit(False)

    def _start_thread(self, request: _BackgroundCall) -> None:
        """Start a daemon thread for the request, and note it as the one that is running."""
        self._running = request
        threading.Thread(target=self._run_in_thread, args=(request,), daemon=True).start()

    def _run_in_thread(self, request: _BackgroundCall) -> None:
        """Do the work, keep its value or exception on the request, and signal the GUI thread."""
        started = time.monotonic()
        try:
            request.value = request.work()
        except Exception as error:
            request.error = error
        request.is_heavy = time.monotonic() - started > HEAVY_SECONDS
        if request.is_heavy:
            release_freed_memory()
        with suppress(RuntimeError):  # The window has gone.
            self._thread_ended.emit()

    def _deliver_result(self) -> None:
        """Pass on the finished request's result or, if it was replaced, start its replacement."""
        request, self._running = self._running, None
        if request is None or request is not self._latest:
            if self._latest is not None:
                self._start_thread(self._latest)
            return
        self.cancel()
        if request.is_heavy:  # Its result takes the place of one as large.
            QTimer.singleShot(0, self, release_freed_memory)
        if request.error is None:
            if request.done is not None:
                request.done(request.value)
        elif request.failed is not None:
            request.failed(request.error)
        else:
            raise request.error
