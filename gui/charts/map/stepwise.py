"""Work on the GUI thread that gives way to the mouse and to painting between its steps."""

from __future__ import annotations

import time
from collections.abc import Iterator

from PySide6.QtCore import QObject, QTimer

SLICE_SECONDS = 0.008
_ENDED = object()


class StepwiseTask(QObject):
    """Runs a generator in short slices. A thread would only compete for Python's lock."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._steps: Iterator[object] | None = None
        self._timer = QTimer(self, interval=1, singleShot=True)
        self._timer.timeout.connect(self._run_slice)

    @property
    def is_busy(self) -> bool:
        return self._steps is not None

    def start(self, steps: Iterator[object], after_ms: int = 1) -> None:
        """Run these steps in place of any others, beginning after so long."""
        self._steps = steps
        self._timer.start(after_ms)

    def finish(self) -> None:
        """Run all the steps that are left, now."""
        steps, self._steps = self._steps, None
        for _ in steps or ():
            pass

    def _run_slice(self) -> None:
        until = time.perf_counter() + SLICE_SECONDS
        while self._steps is not None and time.perf_counter() < until:
            if next(self._steps, _ENDED) is _ENDED:
                self._steps = None
        if self._steps is not None:
            self._timer.start(1)
