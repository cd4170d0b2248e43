"""Offers the work that was on screen when the program last ended without warning."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QDateTime, QLocale

from gui.dialogs import messages
from gui.session import Session
from gui.widgets import parts
from gui.widgets.notice import Notice
from solvers.core.product import NAME


class Recovery(Notice):
    """Closing it only puts the question off until the next start."""

    def __init__(self, session: Session) -> None:
        super().__init__(closable=True)
        self._session = session
        self._files = session.autosaving.left_behind()
        self.discard = parts.button("Discard", self._discard, "link")
        self.row.insertWidget(2, self.discard)
        session.opening.recovered.connect(self._recovered)
        self._offer()

    def _offer(self) -> None:
        self.say("")
        for file in self._files[:1]:
            with suppress(OSError):
                saved = QDateTime.fromSecsSinceEpoch(int(file.stat().st_mtime))
                when = QLocale().toString(saved, QLocale.FormatType.ShortFormat)
                text = f"{NAME} did not close properly. Your unsaved work from {when} was kept."
                self.say(text, "Recover it", self._recover)

    def _recover(self) -> None:
        self._session.opening.recover(self._files[0])

    def _recovered(self, file: Path) -> None:
        self._session.autosaving.adopt(file)
        self._files.remove(file)
        self._offer()

    def _discard(self) -> None:
        if messages.ask(self, "Discard the unsaved work?", "It cannot be brought back.", "Discard"):
            self._session.autosaving.discard(self._files.pop(0))
            self._offer()
