"""Notices when a workbook or one of its sources changes on disk."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from gui.background import BackgroundTask
from io_excel.jobs.opened import Opened
from solvers.core.sources import Source

POLL_MS = 500
Stamps = dict[Path, object]


def source_path(workbook: Path, source: Source) -> Path:
    """Return the path of a source's file, taking a relative one from the workbook's folder."""
    return (workbook if workbook.is_dir() else workbook.parent) / source.file


def files_of(opened: Opened) -> list[Path]:
    """Return the paths to watch for a workbook, with missing sources, which may yet arrive."""
    sources = (source_path(opened.path, source) for source in opened.sources)
    return [opened.path, *opened.files, *sources]


def stamps_of(paths: Iterable[Path]) -> Stamps:
    """Return for each path a value that changes whenever its content does."""
    return {path: _stamp(path) for path in paths}


def _stamp(path: Path) -> object:
    """Return a file's time and size, or a folder's CSV names. None if it cannot be read."""
    try:
        if path.is_dir():
            return sorted(each.name for each in path.iterdir() if each.suffix.lower() == ".csv")
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size


class FileWatcher(QObject):
    """Polls files, because change events miss network drives and Excel's save by renaming."""

    changed = Signal(object)
    """Fires with one changed file's path once two polls agree. Not for a file that is gone."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._known: Stamps = {}
        self._last: Stamps = {}
        self._task = BackgroundTask(self)
        self._timer = QTimer(self, interval=POLL_MS)
        self._timer.timeout.connect(self._poll_files)

    def watch(self, stamps: Stamps) -> None:
        """Watch those files for a change from those stamps. An empty mapping stops watching."""
        self._known = self._last = stamps
        self._task.cancel()
        if stamps:
            self._timer.start()
        else:
            self._timer.stop()

    def _poll_files(self) -> None:
        """Read the watched files' stamps in the background, unless the last poll still runs."""
        if not self._task.is_busy:
            paths = list(self._known)
            self._task.run(lambda: stamps_of(paths), self._emit_if_changed)

    def _emit_if_changed(self, stamps: Stamps) -> None:
        """Emit `changed` with the first changed file, once two polls in a row agree."""
        is_settled, self._last = stamps == self._last, stamps
        changed = [path for path, stamp in stamps.items() if stamp not in (None, self._known[path])]
        if is_settled and changed:
            self._known = stamps
            self.changed.emit(changed[0])
