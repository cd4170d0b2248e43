"""Why the plan has one of its rows, as its model explains it."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from gui.background import Background
from gui.dialogs import messages
from gui.widgets import parts
from gui.widgets.grid import Grid
from gui.widgets.grid_model import Sheet, fields_of
from solvers.core.insight import Reason

MOST_ROWS = 6
"""In view in each table. The rest scroll."""


class ReasonDialog(QDialog):
    def __init__(self, parent: QWidget, question: str, explain: Callable[[], Reason]) -> None:
        super().__init__(parent)
        self._window = parent.window()
        self.setWindowTitle(question)
        self.setMinimumWidth(min(980, self._window.width() - 60))
        self.grids: list[Grid] = []
        self.subject, self.summary = parts.label(question, "title", True), parts.label(wraps=True)
        self.summary.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.summary.setText("Working it out…")
        self._body = parts.column(spacing=6)
        close = parts.row(None, parts.button("Close", self.accept))
        self.setLayout(
            parts.column(self.subject, self.summary, self._body, None, close, margins=18)
        )
        self.finished.connect(self.deleteLater)
        Background(self).run(
            explain, self._show, lambda error: self.summary.setText(messages.explain(error))
        )

    def _show(self, reason: Reason) -> None:
        self.subject.setText(reason.subject)
        self.summary.setText(reason.summary)
        for table in reason.tables:
            grid = Grid(table.name)
            grid.resize(self.width() - 48, 100)
            grid.when_empty, grid.fills_width = table.when_empty, True
            grid.show_sheet(Sheet(fields_of(table.frame, table.kinds, {})))
            rows = min(max(len(table.frame), 1), MOST_ROWS)
            grid.setFixedHeight((rows + 1) * grid.verticalHeader().defaultSectionSize() + 12)
            title = parts.label(table.name, "heading"), parts.Line(table.help, "muted"), None
            self._body.addLayout(parts.row(*title, margins=(0, 8, 0, 0)))
            self._body.addWidget(parts.card(parts.column(grid, margins=4)))
            self.grids.append(grid)
        self.adjustSize()
        self.move(self.pos() + self._window.geometry().center() - self.geometry().center())
