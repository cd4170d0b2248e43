"""Keeps a copy of unsaved work, and finds the copies that a crash has left behind."""

from __future__ import annotations

import logging
import secrets
import threading
import time
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from gui.background import BackgroundTask
from gui.controllers.document import Document
from gui.state.choice import ChoiceState
from io_excel.jobs.run_state import SavedRun
from io_excel.jobs.saved_run import SUFFIX, autosave_folder, save_run

INTERVAL_MS = 5000
MAX_TIME_SHARE = 0.05
"""A large run is saved less often, so that saving takes no more than this share of the time."""

log = logging.getLogger(__name__)


class Autosaver(QObject):
    """Each window has a file and a lock. A file whose lock is free belongs to no live window."""

    failed = Signal(object)
    """Fires with the exception when an autosave fails, and not again until one has succeeded."""

    def __init__(self, choice: ChoiceState, document: Document) -> None:
        """Choose a new autosave file, and save on a timer and whenever the document changes."""
        super().__init__(choice)
        self._choice, self._document = choice, document
        self.file = autosave_folder() / f"{secrets.token_hex(6)}{SUFFIX}"
        self._locks: dict[Path, QLockFile] = {}
        self._written: SavedRun | None = None
        self._has_failed = False
        self._closed = threading.Event()
        self.writing = BackgroundTask(self)
        self.timer = QTimer(self, interval=INTERVAL_MS)
        self.timer.timeout.connect(self.save)
        self.timer.start()
        document.changed.connect(self.save)

    def find_orphans(self) -> list[Path]:
        """Find and lock the autosaves of windows that crashed, the latest first."""
        found = {}
        with suppress(OSError):
            for file in self.file.parent.glob(f"*{SUFFIX}"):
                if file != self.file and self._try_lock(file):
                    found[file] = file.stat().st_mtime
        return sorted(found, key=found.__getitem__, reverse=True)

    def adopt(self, file: Path) -> None:
        """Make a recovered autosave this window's own, and delete the one that it had."""
        own, self.file, self._written = self.file, file, self._document.snapshot()
        self.discard(own)

    def discard(self, file: Path) -> None:
        """Delete an autosave and release its lock."""
        _delete_file(file)
        if lock := self._locks.pop(file, None):
            lock.unlock()

    def save(self) -> None:
        """Start an autosave if the work has changed, or delete it if nothing is left to lose."""
        if self.writing.is_busy or self._choice.is_brushing or self._closed.is_set():
            return
        run = self._document.snapshot() if self._document.needs_autosave else None
        if run != self._written:
            self._written, file = run, self.file
            if run is not None:
                self._try_lock(file)
            self.writing.run(
                lambda: self._write(run, file), self._adapt_interval, self._report_first_failure
            )

    def close(self) -> None:
        """Stop saving, delete this window's autosave and release every lock."""
        self.timer.stop()
        self._closed.set()
        self.discard(self.file)
        for lock in self._locks.values():
            lock.unlock()

    def _try_lock(self, file: Path) -> bool:
        """Take the file's lock without waiting, and return whether this window now holds it."""
        if file not in self._locks:
            with suppress(OSError):
                file.parent.mkdir(parents=True, exist_ok=True)
            lock = QLockFile(str(file.with_suffix(".lock")))
            lock.setStaleLockTime(0)  # Age says nothing: only whether its process lives.
            if lock.tryLock(0):
                self._locks[file] = lock
        return file in self._locks

    def _write(self, run: SavedRun | None, file: Path) -> float:
        """Write the run, or delete the file where it is not wanted. Return the seconds taken."""
        started = time.monotonic()
        if run is not None:
            save_run(run, file)
        if run is None or self._closed.is_set() or file != self.file:
            _delete_file(file)
        return time.monotonic() - started

    def _adapt_interval(self, seconds: float) -> None:
        """Set the time to the next autosave from the `seconds` that the last one took."""
        self._has_failed = False
        self.timer.setInterval(max(INTERVAL_MS, round(1000 * seconds / MAX_TIME_SHARE)))

    def _report_first_failure(self, error: Exception) -> None:
        """Have the next autosave try again, and log and emit `failed` only the first time."""
        self._written = None
        if not self._has_failed:
            self._has_failed = True
            log.warning("Autosave failed", exc_info=error)
            self.failed.emit(error)


def _delete_file(file: Path) -> None:
    """Delete a file and any half-written copy of it, ignoring errors."""
    with suppress(OSError):
        for each in (file, *file.parent.glob(f".{file.name}.*")):
            each.unlink(missing_ok=True)
