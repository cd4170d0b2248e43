"""Asks the model why the plan has the row that is selected, in the tables that it can explain."""

from __future__ import annotations

from PySide6.QtCore import QObject

from gui import formats
from gui.background import Background
from gui.dialogs.reason import ReasonDialog
from gui.session import Session
from gui.widgets import parts
from gui.widgets.table_pane import TablePane
from solvers.core.insight import Explainer


class WhyButton(QObject):
    def __init__(self, session: Session, table: TablePane) -> None:
        super().__init__(table)
        self._choice, self._table = session.choice, table
        self.button = parts.button("", self._ask, icon="help-circle-outline")
        self.button.setToolTip("Of the selected row. A double click on a row asks too")
        self._working = Background(self)
        self._working.busy_changed.connect(self.button.setDisabled)
        table.heading.add_tool(self.button)
        table.grid.activated.connect(self._ask)
        table.grid.cells.modelReset.connect(self._update)
        self._update()

    @property
    def _explainer(self) -> Explainer | None:
        opened, name = self._choice.opened, self._table.heading.title.text()
        explainers = opened.model.explainers if opened and opened.model else ()
        has_rows = len(self._table.grid.cells.rows) > 0
        return next((each for each in explainers if each.table == name and has_rows), None)

    def _update(self) -> None:
        explainer = self._explainer
        self.button.setVisible(explainer is not None)
        self.button.setText(formats.caption(f" {explainer.question}") if explainer else "")

    def _ask(self) -> None:
        grid, opened, plan = self._table.grid, self._choice.opened, self._choice.selected
        if (explainer := self._explainer) is None or opened is None or plan is None:
            return
        if not grid.currentIndex().isValid():
            grid.selectRow(0)
        row = grid.row_at(grid.currentIndex())
        self._working.run(
            lambda: explainer.explain(opened.data, plan.decisions, row),
            lambda reason: ReasonDialog(self._table, explainer.question, reason).open(),
        )
