"""What needs the buyer's attention: doubts about the data, and then one list ranked by money."""

from __future__ import annotations

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from gui.session import Session
from gui.views.problem_list import ProblemList
from gui.views.report_view import WORKING, table_content
from gui.widgets import ui
from gui.widgets.grid_model import GridData
from gui.widgets.table_pane import TablePane
from solvers.core.plan import Plan
from solvers.core.problem_groups import STALE_SOURCE
from solvers.core.problems import Place, Problem, Severity
from solvers.core.report import ATTENTION, ReportTable

MOST_WARNING_SHARE = 0.25
"""Of the pane's height. More warnings scroll."""
DETAILS = "Details"


class AttentionPane(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._problems: list[Problem] = []
        self.warnings, self.table = ProblemList(), TablePane()
        self._warnings_card = ui.card(ui.column(self.warnings, margins=5))
        self._warnings_card.hide()
        self.details = ui.label(wraps=True)
        self.details.setContentsMargins(14, 0, 14, 8)
        self.details.hide()
        card = ui.card(ui.column((self.table, 1), self.details, spacing=0))
        self.setLayout(ui.column(self._warnings_card, (card, 1), spacing=ui.GAP))
        self.table.grid.selectionModel().currentChanged.connect(self._show_details)
        self.table.grid.cells.modelReset.connect(self.details.hide)
        self.warnings.setToolTip("A double click shows the cell on the Data page")
        self.warnings.place_activated.connect(self._show_place)
        self.warnings.expanded.connect(self._fit_warnings)
        self.warnings.collapsed.connect(self._fit_warnings)

    def show_table(self, table: ReportTable | None) -> None:
        """Show the report's ranked list, or with None that it is being worked out."""
        if table is None:
            self.table.show_table(ATTENTION, "", GridData(), WORKING)
        else:
            self.table.show_table(table.name, table.help, table_content(table), table.when_empty)

    def show_warnings(self, plan: Plan) -> None:
        """List the broken rules and then the warnings, of which those on whole files lead."""
        opened = self._session.choice.opened
        found = [x for x in (opened.problems if opened else ()) if x.severity is Severity.WARNING]
        if self._session.keeper.plant is not None:  # The strip of Plan today tells of these.
            found = [each for each in found if each.group != STALE_SOURCE]
        problems = [
            Problem(Severity.ERROR, each.message, Place(), f"Broken rule {each.rule}")
            for each in plan.evaluation.broken_rules
        ]
        problems += sorted(found, key=lambda each: each.place.row is not None)
        if problems != self._problems:
            self._problems = problems
            self.warnings.show_problems(problems)
            self._warnings_card.setVisible(bool(problems))
            self._fit_warnings()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_warnings()

    def _fit_warnings(self) -> None:
        """Give the warnings the height that they need, up to their share."""
        self.warnings.resize(self.width() - 12, self.warnings.height())
        most = round(MOST_WARNING_SHARE * self.height())
        self.warnings.setFixedHeight(min(self.warnings.needed_height(), most))

    def _show_details(self) -> None:
        """Repeat the current row's details in full, since their column may be cut off."""
        grid = self.table.grid
        column = next((x for x in grid.cells.content.columns if x.header == DETAILS), None)
        if column is not None and (index := grid.currentIndex()).isValid():
            self.details.setText(column.text(grid.data_row_at(index)))
            self.details.show()

    def _show_place(self, place: Place) -> None:
        if place.table:
            self._session.place_requested.emit(place)
