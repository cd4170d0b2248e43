"""What the window remembers between starts."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QByteArray, QSettings, QStandardPaths

from solvers.core.product import NAME

MAX_RECENT_FILES = 8
MAX_RECENT_PLANTS = 4
Value = TypeVar("Value")


class Preferences:
    def __init__(self) -> None:
        """Open the system's store of settings, or a file in STOCKFRONT_CONFIG_DIR if set."""
        if folder := os.environ.get("STOCKFRONT_CONFIG_DIR"):
            self._store = QSettings(str(Path(folder) / "window.ini"), QSettings.Format.IniFormat)
        else:
            self._store = QSettings(NAME, "window")

    def get(self, key: str, default: Value) -> Value:
        """Return a stored value, or `default` where it is missing or of another type."""
        try:  # Values are kept as JSON, because QSettings loses their types in some formats.
            value = json.loads(str(self._store.value(key)))
        except ValueError:
            return default
        return value if isinstance(value, type(default)) else default

    def set(self, key: str, value: Any) -> None:
        """Store a value as JSON, and write it to disk at once."""
        self._store.setValue(key, json.dumps(value))
        self._store.sync()

    def layout(self, key: str) -> QByteArray:
        """Return the saved geometry of the window or of a splitter. Empty if there is none."""
        return QByteArray.fromBase64(self.get(f"layout/{key}", "").encode())

    def set_layout(self, key: str, state: QByteArray) -> None:
        """Store the geometry of the window or of a splitter under that key."""
        self.set(f"layout/{key}", bytes(state.toBase64().data()).decode())

    def recent_files(self) -> list[Path]:
        """Return the files that were last opened or saved, the latest first. They may be gone."""
        return [Path(str(each)) for each in self.get("recent", list[str]())]

    def add_recent(self, path: Path) -> None:
        """Put the path first among the recent files, keeping at most `MAX_RECENT_FILES`."""
        paths = dict.fromkeys([path, *self.recent_files()])
        self.set("recent", [str(each) for each in paths][:MAX_RECENT_FILES])

    def recent_plants(self) -> list[Path]:
        """Return the workbooks that Plan today is offered for, the latest first."""
        return [Path(str(each)) for each in self.get("plants", list[str]())]

    def set_plant(self, path: Path, is_plant: bool) -> None:
        """Put the path first among the recent plants, or take it out of them."""
        paths = [path] * is_plant + [each for each in self.recent_plants() if each != path]
        self.set("plants", [str(each) for each in paths][:MAX_RECENT_PLANTS])

    def folder(self) -> Path:
        """Return the folder in which file dialogs start: the latest file's, or else Documents."""
        if recent := self.recent_files():
            return recent[0].parent
        documents = QStandardPaths.StandardLocation.DocumentsLocation
        folder = Path(QStandardPaths.writableLocation(documents))
        return folder if folder.is_dir() else Path.home()
