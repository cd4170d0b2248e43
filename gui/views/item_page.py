"""One item of the model, such as a material, under the plan that was on screen."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut

from gui import formats
from gui.background import BackgroundTask
from gui.menus import Menus
from gui.session import LazyPage, Session
from gui.state.row_links import own_text
from gui.views.chart_pane import ChartPane
from gui.views.report_view import table_content
from gui.widgets import ui
from gui.widgets.grid import DataGrid
from gui.widgets.grid_model import GridData
from gui.widgets.item_search import ItemSearch
from gui.widgets.table_pane import TablePane
from gui.widgets.tiles import FigureTiles
from solvers.core.insight import ItemDetails
from solvers.core.schema import Column

if TYPE_CHECKING:
    from solvers.core.items import Items


class ItemPage(LazyPage):
    def __init__(self, session: Session, menus: Menus) -> None:
        super().__init__(session, session.links.plan_changed, session.item_changed)
        self.details: ItemDetails | None = None
        self.task = BackgroundTask(self)
        self.back = ui.button("Back", session.leave_item, icon="arrow-left")
        self.back.setToolTip("To the list that you came from (Esc)")
        self.title, self.status = ui.ElidedLabel(role="title"), ui.ElidedLabel(role="muted")
        self.search = ItemSearch(session.links)
        top = ui.row(self.back, 4, self.title, 6, self.status, None, self.search)
        self.facts, self.own_facts = ui.ElidedLabel(), ui.ElidedLabel(role="muted")
        self.tiles, self.table, self.chart = FigureTiles(), TablePane(), ChartPane()
        self.table.picker_allowed = False
        self.second, self._second_title = DataGrid(""), ui.ElidedLabel(role="heading")
        self._second_help = ui.ElidedLabel(role="muted")
        heading = ui.row(self._second_title, self._second_help, None, margins=(13, 6, 8, 0))
        below = ui.card(ui.column(heading, self.second, margins=(1, 1, 1, 5), spacing=2))
        right = ui.Splitter("item chart", True, (ui.card(ui.column(self.chart)), 66), (below, 34))
        body = ui.Splitter("item", False, (ui.card(ui.column(self.table)), 57), (right, 43))
        facts = ui.row(self.facts, 8, self.own_facts, None, margins=(4, 0, 4, 0))
        self.setLayout(ui.column(top, facts, self.tiles, body, spacing=ui.GAP))
        self.setFocusProxy(self.table.grid)
        for keys in (QKeySequence(Qt.Key.Key_Escape), QKeySequence.StandardKey.Back):
            QShortcut(keys, self).activated.connect(session.leave_item)
        menus.find_item.triggered.connect(self._start_typing)

    def refresh(self) -> None:
        """Work out the item's details in the background. Those of the last one stay until then."""
        shown, items, code = self.session.links.shown, self.session.links.items, self.session.item
        if shown is None or items is None or (book := shown.opened.book) is None:
            return
        model, decisions = shown.opened.model, shown.plan and shown.plan.decisions
        if model is None or (make := model.item_page) is None or code not in items.codes:
            return
        if shown.plan is not None:
            status = f"Under {shown.title}"
        elif shown.title:
            status = "With no planned order, since the edited plan is empty or has errors"
        else:
            status = "With no planned order, since there is no plan yet"
        self.task.run(
            lambda: make(book, shown.opened.data, decisions, code),
            lambda details: self._show(details, items, code, status),
        )

    def _show(self, details: ItemDetails, items: Items, code: str, status: str) -> None:
        (position,) = items.positions([code])
        (title,) = items.titles([position])
        if title != self.title.text():  # Another item's search, order and widths would not fit.
            self.table.show_table("", "", GridData(), "")
            self.second.set_content(GridData())
        self.details = details
        self.title.setText(title)
        self.status.setText(status)
        self.facts.setText(_listed((c.name, _fact_text(c, v)) for c, v in items.facts(position)))
        self.own_facts.setText(_listed((n, own_text(c[position])) for n, c in items.own.items()))
        self.tiles.show_figures(details.figures)
        first, second = details.tables
        self.table.show_table(first.name, first.help, table_content(first), first.when_empty)
        self._second_title.setText(second.name)
        self._second_help.setText(second.help)
        self.second.setAccessibleName(second.name)
        self.second.when_empty = second.when_empty
        self.second.set_content(table_content(second))
        self.chart.show_chart(details.chart, details.chart_help)

    def _start_typing(self) -> None:
        self.search.setFocus(Qt.FocusReason.ShortcutFocusReason)


def _fact_text(column: Column, value: Any) -> str:
    """Format a cell with its unit, unless the column's name has that."""
    unit = "" if column.unit.casefold() in column.name.casefold() else column.unit
    return f"{formats.exact_text(value, column.kind)} {unit}"


def _listed(facts: Iterable[tuple[str, Any]]) -> str:
    return "  ·  ".join(f"{name}: {text.strip()}" for name, text in facts if text.strip())
