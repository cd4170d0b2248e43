"""Tells of files: one that is being read or written, one that was written, one that changed."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QTime
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar, QWidget

from gui.dialogs import files
from gui.flows.exporting import Writing
from gui.session import Session
from gui.views.compile_notice import CompileNotice
from gui.views.recovery import Recovery
from gui.widgets import parts
from gui.widgets.notice import Notice


class News(QWidget):
    def __init__(self, session: Session, status: QStatusBar) -> None:
        super().__init__()
        self._session = session
        self.stale, self.written = Notice(closable=True), Notice(closable=True)
        self.recovery = Recovery(session)
        self.compiling = CompileNotice()
        self._notices = (self.compiling, self.recovery, self.stale, self.written)
        self.setLayout(parts.column(*self._notices))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.activity = parts.Line(role="muted")
        self._read_at = ""
        self._busy = QProgressBar(maximum=0, textVisible=False)
        self._busy.setFixedWidth(120)
        status.setSizeGripEnabled(False)
        status.setContentsMargins(8, 0, 8, 0)
        status.addWidget(self.activity, 1)
        status.addPermanentWidget(self._busy)
        for notice in self._notices:
            notice.changed.connect(self._fit)
        session.opening.went_stale.connect(self._went_stale)
        session.opening.opened.connect(self._opened)
        session.exporting.written.connect(self._written)
        session.opening.reading.busy_changed.connect(self._update)
        session.exporting.writing.busy_changed.connect(self._update)
        session.autosaving.failed.connect(self._autosave_failed)
        session.runner.started.connect(lambda: self.written.say(""))
        self._update()
        self._fit()

    def _fit(self) -> None:
        self.setVisible(not all(notice.isHidden() for notice in self._notices))

    def _update(self) -> None:
        opening, writing = self._session.opening, self._session.exporting.writing
        if opening.reading.is_busy:
            self.activity.setText(f"Reading {opening.name_being_read}…")
        else:
            self.activity.setText("Writing the file…" if writing.is_busy else self._read_at)
        self._busy.setVisible(opening.reading.is_busy or writing.is_busy)

    def _opened(self) -> None:
        file, now = (
            self._session.opening.file,
            self.locale().toString(QTime.currentTime(), "HH:mm:ss"),
        )
        self._read_at = f"{file}  ·  read at {now}" if file else "A built-in example"
        if self._session.opening.is_restored:
            self._read_at = (
                f"A saved run of {file}  ·  F5 reads it as it is now"
                if file
                else "A saved run of a built-in example"
            )
        self.stale.say("")
        self.written.say("")
        self._update()

    def _went_stale(self, path: Path) -> None:
        text = f"{path.name} has changed on disk. Reloading it drops any plans on screen."
        self.stale.say(text, "Reload", self._session.opening.reload)

    def _autosave_failed(self, error: Exception) -> None:
        text = f"Autosave is not working, so save your work yourself. {error}"
        self.written.say(text, "Save", self._session.exporting.save)

    def _written(self, job: Writing) -> None:
        text = f"Saved {job.path.name} in {job.path.parent}"
        if job.run is not None:
            self._read_at = text
            self._update()
        elif job.is_input:
            self.written.say(text, "Open it here", lambda: self._session.opening.open(job.path))
        else:
            self.written.say(text, "Open it", lambda: files.open_outside(self, job.path))
