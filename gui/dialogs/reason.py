"""Why the plan has one of its rows, as its model explains it."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from gui.widgets import parts
from gui.widgets.grid import Grid
from gui.widgets.grid_model import Sheet, fields_of
from solvers.core.insight import Explanation
from solvers.core.report import ReportTable

MAX_VISIBLE_ROWS = 6
"""In view in each table. The rest scroll."""


class ReasonDialog(QDialog):
    def __init__(self, parent: QWidget, question: str, reason: Explanation) -> None:
        super().__init__(parent)
        self.setWindowTitle(question)
        self.setMinimumWidth(min(1000, parent.window().width() - 60))
        self.summary = parts.label(reason.summary, wraps=True)
        self.summary.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.grids = [self._make_grid(table) for table in reason.tables]
        layout = parts.column(parts.label(reason.subject, "title", True), self.summary, margins=18)
        for table, grid in zip(reason.tables, self.grids, strict=True):
            title = parts.label(table.name, "heading"), parts.Line(table.help, "muted"), None
            layout.addLayout(parts.row(*title, margins=(0, 8, 0, 0)))
            layout.addWidget(parts.card(parts.column(grid, margins=4)))
        layout.addStretch(1)
        layout.addLayout(parts.row(None, parts.button("Close", self.accept)))
        self.setLayout(layout)
        self.resize(self.minimumWidth(), layout.heightForWidth(self.minimumWidth()))
        self.finished.connect(self.deleteLater)

    def _make_grid(self, table: ReportTable) -> Grid:
        grid = Grid(table.name)
        grid.resize(self.minimumWidth() - 48, grid.height())
        grid.when_empty, grid.fills_width = table.when_empty, True
        grid.show_sheet(Sheet(fields_of(table.frame, kinds=table.kinds)))
        rows = min(max(len(table.frame), 1), MAX_VISIBLE_ROWS)
        grid.setFixedHeight((rows + 1) * grid.verticalHeader().defaultSectionSize() + 12)
        return grid
