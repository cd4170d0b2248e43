"""Explains the wait while a search is compiled."""

from __future__ import annotations

from PySide6.QtCore import QTimer

from gui.widgets.notice import Notice
from solvers.core import compiling

LOOK_MS = 400


class CompileNotice(Notice):
    def __init__(self) -> None:
        super().__init__()
        self._looking = QTimer(self, interval=LOOK_MS)
        self._looking.timeout.connect(self._look)
        self._looking.start()

    def _look(self) -> None:
        if compiling.is_in_progress() == self.isHidden():
            self.say(compiling.NOTICE if self.isHidden() else "")
