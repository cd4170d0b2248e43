"""The dialogs that choose a file, and the way to the program that opens one."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QMimeData, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFileDialog, QWidget

from gui.dialogs import messages
from gui.preferences import Preferences

_SPREADSHEETS = "*.xlsx *.xlsm *.xls *.xlsb *.ods"
WORKBOOK_FILTER = f"Workbooks and saved runs ({_SPREADSHEETS} *.stockfront);;All files (*)"
FILE_TYPES = {".xlsx": "Excel workbook", ".stockfront": "Saved run", ".pdf": "PDF document"}
SOURCE_FILTER = f"Workbooks and text files ({_SPREADSHEETS} *.csv *.txt);;All files (*)"


def ask_to_open(
    parent: QWidget, title: str, folder: Path, kinds: str = WORKBOOK_FILTER
) -> Path | None:
    """Ask for an existing file that matches the filter `kinds`. None if cancelled."""
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder), kinds)
    return Path(name) if name else None


def ask_for_exports(parent: QWidget, folder: Path) -> list[Path]:
    """Ask for any number of files that hold tables, starting in `folder`."""
    names, _ = QFileDialog.getOpenFileNames(parent, "Choose exports", str(folder), SOURCE_FILTER)
    return [Path(name) for name in names]


def dropped_paths(content: QMimeData) -> list[Path]:
    """Return the local files and folders that are dragged."""
    return [Path(url.toLocalFile()) for url in content.urls() if url.isLocalFile()]


def ask_for_folder(parent: QWidget, folder: Path, title: str) -> Path | None:
    """Ask for a folder, starting in `folder`. None if cancelled."""
    name = QFileDialog.getExistingDirectory(parent, title, str(folder))
    return Path(name) if name else None


def ask_save_path(parent: QWidget, title: str, folder: Path, name: str, suffix: str) -> Path | None:
    """Ask where to save a file with that suffix, suggesting `name`. None if cancelled."""
    kinds = {f"{FILE_TYPES[suffix]} (*{suffix})": suffix}
    return _ask_path_with_suffix(parent, title, folder, name, kinds)


def ask_chart_path(parent: QWidget, name: str) -> Path | None:
    """Ask where to save a chart as PNG or SVG, suggesting `name`. None if cancelled."""
    kinds = {"PNG picture (*.png)": ".png", "SVG drawing (*.svg)": ".svg"}
    return _ask_path_with_suffix(parent, "Save the chart", Preferences().folder(), name, kinds)


def open_externally(parent: QWidget, path: Path) -> None:
    """Open a file or a folder in the system's program for it, or say that there is none."""
    with _system_library_path():
        is_opened = QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))
    if not is_opened:
        messages.inform(parent, "No program on this computer opens it.", f"It is at {path}")


@contextmanager
def _system_library_path() -> Iterator[None]:
    """Restore the system's LD_LIBRARY_PATH meanwhile: a program may not start with our own."""
    if not getattr(sys, "frozen", False) or (ours := os.environ.get("LD_LIBRARY_PATH")) is None:
        yield
        return
    os.environ["LD_LIBRARY_PATH"] = os.environ.get("LD_LIBRARY_PATH_ORIG", "")
    try:
        yield
    finally:
        os.environ["LD_LIBRARY_PATH"] = ours


def _ask_path_with_suffix(
    parent: QWidget, title: str, folder: Path, name: str, kinds: dict[str, str]
) -> Path | None:
    """Ask for a path that ends in one of the suffixes in `kinds`, which are keyed by filter."""
    suffixes = list(kinds.values())
    start = folder / (re.sub(r'[<>:"/\\|?*]', "", name) + suffixes[0])
    chosen, kind = QFileDialog.getSaveFileName(parent, title, str(start), ";;".join(kinds))
    if not chosen:
        return None
    path = Path(chosen)
    if path.suffix.lower() in suffixes:
        return path
    # The dialog asked about replacing the name as typed, not the one with its ending.
    path = path.with_name(path.name + kinds.get(kind, suffixes[0]))
    if path.exists() and not messages.ask(parent, "Replace the file?", str(path), "Replace"):
        return None
    return path
