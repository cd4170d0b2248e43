"""Notices when a workbook or one of its sources changes on disk."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from gui.background import Background
from io_excel.jobs.opened import Opened
from solvers.core.sources import Source

LOOK_MS = 500
Stamps = dict[Path, object]


def source_path(workbook: Path, source: Source) -> Path:
    return (workbook if workbook.is_dir() else workbook.parent) / source.file


def files_of(opened: Opened) -> list[Path]:
    """A source that is missing counts too: it may be about to arrive."""
    sources = (source_path(opened.path, source) for source in opened.sources)
    return [opened.path, *opened.files, *sources]


def stamps_of(paths: Iterable[Path]) -> Stamps:
    return {path: _stamp(path) for path in paths}


def _stamp(path: Path) -> object:
    try:
        if path.is_dir():
            return sorted(each.name for each in path.iterdir() if each.suffix.lower() == ".csv")
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size


class Watcher(QObject):
    """It polls, because change events miss network drives and Excel's save by renaming."""

    changed = Signal(object)
    """The path of a file that has changed, once it has stopped changing."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._known: Stamps = {}
        self._last: Stamps = {}
        self._looking = Background(self)
        self._timer = QTimer(self, interval=LOOK_MS)
        self._timer.timeout.connect(self._look)

    def watch(self, stamps: Stamps) -> None:
        self._known = self._last = stamps
        self._looking.cancel()
        if stamps:
            self._timer.start()
        else:
            self._timer.stop()

    def _look(self) -> None:
        if not self._looking.is_busy:
            paths = list(self._known)
            self._looking.run(lambda: stamps_of(paths), self._compare)

    def _compare(self, stamps: Stamps) -> None:
        is_settled, self._last = stamps == self._last, stamps
        news = [path for path, stamp in stamps.items() if stamp not in (None, self._known[path])]
        if is_settled and news:
            self._known = stamps
            self.changed.emit(news[0])
