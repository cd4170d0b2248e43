"""The buyer's list: what needs attention, today's purchase orders, and today's trucks."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabBar

from gui import formats
from gui.menus import Menus
from gui.session import LazyPage, Page, Session
from gui.views.buyers_list.attention import AttentionPane
from gui.views.buyers_list.orders import OrdersPane
from gui.views.report_view import WORKING, table_content
from gui.widgets import ui
from gui.widgets.grid_model import GridData
from gui.widgets.table_pane import TablePane
from solvers.core.report import ATTENTION, TRUCKS_TODAY, Report

TABS = ("Attention", "Purchase orders", "Trucks")
ATTENTION_TAB, ORDERS_TAB, TRUCKS_TAB = range(len(TABS))


class BuyersListPage(LazyPage):
    def __init__(self, session: Session, menus: Menus) -> None:
        choice = session.choice
        super().__init__(
            session,
            choice.selection_changed,
            session.availability_changed,
            session.reports.ready,
            session.buying.changed,
            session.links.changed,
        )
        self.report: Report | None = None
        self.status = ui.ElidedLabel(role="muted")
        self.tabs = QTabBar(expanding=False, usesScrollButtons=False)
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for name in TABS:
            self.tabs.addTab(name)
        self.attention, self.orders = AttentionPane(session), OrdersPane(session)
        self.trucks = TablePane()
        self._panes = ui.stack(self.attention, self.orders, ui.card(ui.column(self.trucks)))
        self.better = ui.button("", choice.follow_recommendation, "link")
        self.back_to_edits = ui.button("", session.plan_editor.select, "alert", "pencil-outline")
        self.back_to_edits.setToolTip("The plan on screen does not have your changes")
        self.whole_plan = ui.button("Whole plan", lambda: session.go_to(Page.PLAN), "link")
        self.export = ui.button_for(menus.export, "Export…", icon="tray-arrow-down")
        self.send = ui.button_for(menus.write_orders, "Write the orders…", "primary", "send")
        self.orders.commit_cell_before(self.export, self.send)
        title = ui.label(Page.BUYERS_LIST, "title")
        tools = (self.back_to_edits, self.better, self.whole_plan, self.export, self.send)
        top = ui.row(4, title, 10, self.tabs, 10, (self.status, 1), *tools)
        self.setLayout(ui.column(top, self._panes, spacing=ui.GAP))
        self.setFocusProxy(self.tabs)
        self.tabs.currentChanged.connect(self._panes.setCurrentIndex)
        choice.reset.connect(lambda: self._show_report(None))

    def refresh(self) -> None:
        """Show the selected plan's lists, each as soon as it has been worked out."""
        session, choice = self.session, self.session.choice
        if (plan := choice.selected) is None or not session.is_available(Page.BUYERS_LIST):
            return
        listed, is_busy = session.buying.order_list(), session.buying.is_busy
        self.orders.show_list(listed)
        due = listed.purchasing.due() if listed else ()
        kept = (session.links.keeps_any([line.material for line in each.lines]) for each in due)
        self._set_count(ORDERS_TAB, sum(kept) if listed else None, len(due))
        # The report waits its turn, so that the cost of an edit comes first.
        report = None if is_busy else session.reports.selected_report()
        if report is not self.report and (report or not listed):
            self._show_report(report)
        self._count_attention()
        self.attention.show_warnings(plan)
        day = formats.long_date(listed.purchasing.today) if listed else ""
        self.status.setText("  ·  ".join(filter(None, (day, choice.title_of(plan)))))
        best = choice.recommended
        is_outdone = best not in (None, plan) and plan.name is None
        edited = session.plan_editor.unselected_copy
        self.back_to_edits.setVisible(edited is not None)
        self.back_to_edits.setText(f" Back to {edited.title}" if edited else "")
        self.better.setVisible(is_outdone and edited is None)
        self.better.setText(f"Show the recommended {best.title}" if best else "")

    def forget(self) -> None:
        self.orders.show_list(None)

    def _show_report(self, report: Report | None) -> None:
        self.report = report
        tables = {each.name: each for each in report.tables} if report else {}
        attention, trucks = tables.get(ATTENTION), tables.get(TRUCKS_TODAY)
        self.attention.show_table(attention)
        self._count_attention()
        if trucks is None:
            self.trucks.show_table(TRUCKS_TODAY, "", GridData(), WORKING)
        else:
            content = table_content(trucks)
            self.trucks.show_table(trucks.name, trucks.help, content, trucks.when_empty)
        if report is not None:
            self.tabs.setTabVisible(TRUCKS_TAB, trucks is not None)

    def _count_attention(self) -> None:
        rows = self.attention.table.grid.cells.content
        self._set_count(ATTENTION_TAB, self.session.links.count(rows) if self.report else None)

    def _set_count(self, tab: int, count: int | None, total: int = 0) -> None:
        """Put a count into a tab's name, and any `total` of which the filter hides some."""
        rest = f" of {formats.fixed(total, 0)}" if total > (count or 0) else ""
        shown = "" if count is None else f" ({formats.fixed(count, 0)}{rest})"
        self.tabs.setTabText(tab, TABS[tab] + shown)
