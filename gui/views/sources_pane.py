"""The tables that come from other files."""

from __future__ import annotations

import datetime
from pathlib import Path

from PySide6.QtWidgets import QWidget

from gui import formats
from gui.controllers.file_watcher import source_path
from gui.dialogs.mapping import SourceDialog
from gui.session import Session
from gui.widgets import ui
from gui.widgets.grid import DataGrid
from gui.widgets.grid_model import GridData, list_columns
from io_excel.jobs.sources import forget_source, recorded_sources
from solvers.core.sources import SOURCES, Source, columns_text


class SourcesPane(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._sources: tuple[Source, ...] = ()
        self.add = ui.button("Add a source…", lambda: self.edit(Source("", "")), icon="plus")
        self.change = ui.button("Change…", self._edit_selected)
        self.remove = ui.button("Remove", self._remove_selected)
        heading = ui.PaneHeader(self.add, self.change, self.remove)
        heading.set_text(SOURCES.name, SOURCES.help)
        self.grid = DataGrid(SOURCES.name)
        self.grid.setSelectionBehavior(DataGrid.SelectionBehavior.SelectRows)
        self.grid.setSelectionMode(DataGrid.SelectionMode.SingleSelection)
        self.grid.selectionModel().selectionChanged.connect(self._update_buttons)
        self.grid.activated.connect(self._edit_selected)
        self.setLayout(ui.column(heading, self.grid, margins=(1, 1, 1, 5), spacing=0))

    def show_sources(self, sources: tuple[Source, ...]) -> None:
        """List the sources, each with when its file was last saved, and update the buttons."""
        self._sources, file = sources, self._session.opener.file
        columns = {
            "Table": [source.table for source in sources],
            "File": [source.file for source in sources],
            "Saved": [_modified_time_text(source_path(file, source)) for source in sources if file],
            "Sheet": [source.sheet for source in sources],
            "Columns": [columns_text(source.columns) for source in sources],
            "Only where": [source.only_where for source in sources],
        }
        self.grid.when_empty = (
            "Every table comes from this workbook."
            if file
            else "To try sources, choose File › Examples and save this one as separate ERP files."
        )
        self.grid.set_content(GridData(list_columns(columns)))
        self.grid.fit_columns()
        self._update_buttons()

    def edit(self, source: Source) -> None:
        """Open the dialog for a new or existing source, and reload the workbook once accepted."""
        session = self._session
        file, opened = session.opener.file, session.choice.opened
        if file and opened and opened.model and session.exporter.may_drop_plans("Go on"):
            dialog = SourceDialog(self, file, opened.model.schema, source)
            dialog.accepted.connect(lambda: session.opener.reload(asks=True))
            dialog.open()

    @property
    def _selected_source(self) -> Source | None:
        rows = self.grid.selectionModel().selectedRows()
        return self._sources[self.grid.data_row_at(rows[0])] if rows else None

    def _update_buttons(self) -> None:
        """Enable Add if the workbook is a file, and Change and Remove if a source is selected."""
        self.add.setEnabled(self._session.opener.file is not None)
        for button in (self.change, self.remove):
            button.setEnabled(self._selected_source is not None)

    def _edit_selected(self) -> None:
        """Open the selected source, if there is one, where it is kept."""
        if (source := self._selected_source) is not None and not self._edit_if_listed(source):
            self.edit(source)

    def _remove_selected(self) -> None:
        """Forget the selected source and reload, after asking whether unsaved work may be lost."""
        file, source = self._session.opener.file, self._selected_source
        if file is None or source is None or self._edit_if_listed(source):
            return
        if self._session.exporter.may_drop_plans("Remove anyway"):
            forget_source(file, source.table)
            self._session.opener.reload()

    def _edit_if_listed(self, source: Source) -> bool:
        """Open the workbook for editing if its own Sources sheet lists the source, and say so."""
        file = self._session.opener.file
        if file is None or source.table in {each.table for each in recorded_sources(file)}:
            return False
        self._session.plant_setup.edit(source.table)
        return True


def _modified_time_text(path: Path) -> str:
    """Format when a file was last saved, so that yesterday's export is not taken for today's."""
    try:
        moment = datetime.datetime.fromtimestamp(path.stat().st_mtime)
    except (OSError, ValueError):
        return "not found"
    return f"{formats.cell_text(moment)} {moment:%H:%M}"
