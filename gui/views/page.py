"""A page that is brought up to date only while it can be seen."""

from __future__ import annotations

from PySide6.QtCore import SignalInstance
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from gui.session import Session


class LazyPage(QWidget):
    def __init__(self, session: Session, *changes: SignalInstance) -> None:
        super().__init__()
        self.session = session
        self._is_stale = True
        for change in changes:
            change.connect(self._changed)

    def refresh(self) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_stale:
            self._changed()

    def _changed(self) -> None:
        self._is_stale = not self.isVisible()
        if not self._is_stale:
            self.refresh()
