"""Makes a plant workbook from ERP exports, and changes one, without Excel."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from gui.controllers.exporter import Exporter
from gui.controllers.opener import Opener
from gui.dialogs import messages
from gui.preferences import Preferences
from io_excel.jobs.new_workbook import models
from solvers.core.lazy import Lazy

if TYPE_CHECKING:
    from io_excel.jobs.plant_draft import PlantDraft

# These load pandas, which the window starts without. The background thread is the first to ask.
new_draft = Lazy("io_excel.jobs.plant_draft:new_draft")
open_draft = Lazy("io_excel.jobs.plant_draft:open_draft")
holds_exports = Lazy("io_excel.jobs.exports:holds_exports")
PlantDialog = Lazy("gui.dialogs.plant:PlantDialog")


class PlantSetupController(QObject):
    def __init__(
        self, window: QWidget, preferences: Preferences, opener: Opener, exporter: Exporter
    ) -> None:
        super().__init__(window)
        self._window, self._preferences = window, preferences
        self._opener, self._exporter = opener, exporter

    def start_new(self, paths: Sequence[Path] = ()) -> None:
        """Open the dialog for a new workbook, with those files and folders as its exports."""
        model = next(model for model in models() if model.plant_setup)
        self._open_dialog("the exports", partial(new_draft, model, paths), "")

    def take_dropped(self, paths: Sequence[Path]) -> None:
        """Open a dropped workbook or saved run. Anything else is exports for a new workbook."""
        if len(paths) > 1:
            self.start_new(paths)
            return
        self._opener.name_being_read = paths[0].name
        self._opener.reading.run(
            partial(holds_exports, paths[0]),
            lambda is_new: self.start_new(paths) if is_new else self._opener.open(paths[0]),
        )

    def edit(self, table: str = "") -> None:
        """Open the dialog for the open workbook, at that table."""
        if (file := self._opener.file) is not None:
            self._open_dialog(file.name, partial(open_draft, file), table)

    def _open_dialog(self, name: str, read: Callable[[], PlantDraft], table: str) -> None:
        """Read a draft in the background and show it. Its workbook is opened once it is saved."""

        def show(draft: PlantDraft) -> None:
            dialog = PlantDialog(self._window, draft, self._preferences.folder())
            dialog.saved.connect(self._opener.open_saved)
            dialog.open()
            dialog.show_table(table)

        if self._exporter.may_drop_plans("Go on"):
            self._opener.name_being_read = name
            failed = partial(messages.show_error, self._window, f"Could not read {name}.")
            self._opener.reading.run(read, show, failed)
