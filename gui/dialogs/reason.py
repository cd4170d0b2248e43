"""Why the plan has one of its rows, as its model explains it."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from gui.screen_fit import FittedDialog
from gui.widgets import ui
from gui.widgets.grid import DataGrid
from gui.widgets.grid_model import GridData, frame_columns
from solvers.core.insight import Explanation
from solvers.core.report import ReportTable

MAX_VISIBLE_ROWS = 6
"""The most rows in view in each of the dialog's tables. The rest scroll."""


class ReasonDialog(FittedDialog):
    def __init__(self, parent: QWidget, question: str, reason: Explanation) -> None:
        super().__init__(parent)
        self.setWindowTitle(question)
        self.setMinimumWidth(min(1200, parent.window().width() - 60))
        self.summary = ui.label(reason.summary, wraps=True)
        self.summary.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.grids = [self._make_grid(table) for table in reason.tables]
        self.subject = ui.label(reason.subject, "title", True)
        layout = ui.column(self.subject, self.summary, margins=18)
        for table, grid in zip(reason.tables, self.grids, strict=True):
            title = ui.label(table.name, "heading"), ui.ElidedLabel(table.help, "muted"), None
            layout.addLayout(ui.row(*title, margins=(0, 8, 0, 0)))
            layout.addWidget(ui.card(ui.column(grid, margins=4)))
        layout.addStretch(1)
        layout.addLayout(ui.row(None, ui.button("Close", self.accept)))
        self.setLayout(layout)
        self.resize(self.minimumWidth(), layout.heightForWidth(self.minimumWidth()))
        self.finished.connect(self.deleteLater)

    def _make_grid(self, table: ReportTable) -> DataGrid:
        """Make a grid of the table, just high enough for up to `MAX_VISIBLE_ROWS` rows."""
        grid = DataGrid(table.name)
        grid.resize(self.minimumWidth() - 48, grid.height())
        grid.when_empty, grid.fills_width = table.when_empty, True
        grid.set_content(GridData(frame_columns(table.frame, kinds=table.kinds)))
        rows = min(max(len(table.frame), 1), MAX_VISIBLE_ROWS)
        grid.setFixedHeight((rows + 1) * grid.verticalHeader().defaultSectionSize() + 12)
        return grid
