"""Slow work off the GUI thread, where only the latest request gets an answer."""

from __future__ import annotations

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal


@dataclass(eq=False)
class _Request:
    work: Callable[[], Any]
    done: Callable[[Any], object] | None
    failed: Callable[[Exception], object] | None
    value: Any = None
    error: Exception | None = None


class Background(QObject):
    """Runs one request at a time. A new one replaces any that waits, and silences any that runs.

    The threads are daemons: reading a file cannot be interrupted, and must not hold up closing.
    """

    busy_changed = Signal(bool)
    _ended = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._running: _Request | None = None
        self._wanted: _Request | None = None
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def is_busy(self) -> bool:
        return self._wanted is not None

    def run(
        self,
        work: Callable[[], Any],
        done: Callable[[Any], object] | None = None,
        failed: Callable[[Exception], object] | None = None,
    ) -> None:
        """`done` and `failed` run in the GUI thread. With no `failed`, an error is raised there."""
        self._wanted = _Request(work, done, failed)
        self.busy_changed.emit(True)
        if self._running is None:
            self._start(self._wanted)

    def cancel(self) -> None:
        self._wanted = None
        self.busy_changed.emit(False)

    def _start(self, request: _Request) -> None:
        self._running = request
        threading.Thread(target=self._work, args=(request,), daemon=True).start()

    def _work(self, request: _Request) -> None:
        try:
            request.value = request.work()
        except Exception as error:
            request.error = error
        with suppress(RuntimeError):  # The window has gone.
            self._ended.emit()

    def _deliver(self) -> None:
        request, self._running = self._running, None
        if request is None or request is not self._wanted:
            if self._wanted is not None:
                self._start(self._wanted)
            return
        self.cancel()
        if request.error is None:
            if request.done is not None:
                request.done(request.value)
        elif request.failed is not None:
            request.failed(request.error)
        else:
            raise request.error
