"""The selected plan: headline figures, what needs attention, then its tables and charts."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QMenu

from gui import formats, search_words
from gui.menus import Menus
from gui.session import Session
from gui.views import plan_summary
from gui.views.chart_pane import ChartPane
from gui.views.page import LazyPage
from gui.widgets import parts
from gui.widgets.grid_model import Sheet, fields_of
from gui.widgets.side_list import Entry, SideList
from gui.widgets.table_pane import TablePane
from gui.widgets.tiles import Tiles
from solvers.core.plan import OWN_PLAN, Plan
from solvers.core.report import ChartKind, Figure, Report

TABLES, CHARTS, SUMMARY = "Report", "Charts", "Summary"
COMPARISON = Entry(SUMMARY, "Comparison", "compare-horizontal", "This plan on every objective.")
FIGURES = Entry(SUMMARY, "All figures", "sigma", "The plan in numbers.")
BROKEN = "Broken rules"
MOST_TILES = 7


class PlanPage(LazyPage):
    def __init__(self, session: Session, menus: Menus) -> None:
        choice = session.choice
        super().__init__(
            session, choice.selection_changed, choice.front_changed, session.reports.ready
        )
        self.report: Report | None = None
        self._plan: Plan | None = None
        self.title, self.standing = parts.label(role="title"), parts.Line(role="muted")
        self._alerts = parts.row(spacing=6)
        self._others = QMenu(self)
        self._others.aboutToShow.connect(self._list_others)
        self._switch = parts.button("Switch plan", role="menu")
        self._switch.setMenu(self._others)
        self.export = parts.button_for(menus.export, "Export…", "primary", "tray-arrow-down")
        tools = (self._alerts, 6, self._switch, self.export)
        top = parts.row(4, self.title, 6, self.standing, None, *tools)
        self.tiles, self.side = Tiles(), SideList("Report")
        self.table, self.chart = TablePane(), ChartPane()
        self._panes = parts.stack(self.table, self.chart)
        body = parts.row(self.side.card, parts.card(parts.column(self._panes)), spacing=parts.GAP)
        self.setLayout(parts.column(top, self.tiles, body, spacing=parts.GAP))
        self.setFocusProxy(self.side)
        self.side.chosen.connect(self._show)
        self.table.grid.activated.connect(self._go_to_row)

    def refresh(self) -> None:
        choice, report = self.session.choice, self.session.reports.of_selected()
        if (plan := choice.selected) is None:
            return
        self.title.setText(plan.title)
        best = choice.recommended
        rank = (
            ""
            if best is None
            else "Recommended"
            if best is plan
            else f"{best.title} is recommended"
        )
        proof = search_words.proof(choice.front, plan)
        self.standing.setText("  ·  ".join(filter(None, (rank, proof))))
        if (plan, report) != (self._plan, self.report):
            self._plan, self.report = plan, report
            self._fill(plan, report)

    def _fill(self, plan: Plan, report: Report | None) -> None:
        objectives = self.session.choice.objectives
        totals = [axis for axis, each in enumerate(objectives) if each.derived]
        figures = [
            Figure(each.name, plan.values[axis], each.kind, each.unit, each.help)
            for axis in totals or range(len(objectives))
            for each in [objectives[axis]]
        ]
        figures += [each for each in (report.figures if report else ()) if each.headline]
        self.tiles.show_figures(figures[:MOST_TILES])
        parts.empty(self._alerts)
        self.side.setEnabled(report is not None)
        if report is None:
            # Another plan's rows must never stand under this plan's name.
            self.table.show_table(self.table.heading.title.text(), "", Sheet(), "Working it out…")
            self._panes.setCurrentWidget(self.table)
            return
        entries = list(_entries(plan, report))
        for entry in entries:
            if entry.ink != "muted":
                text = f"{entry.name}: {formats.fixed(entry.count or 0, 0)}"
                show = partial(self.side.choose, entry.section, entry.name)
                self._alerts.addWidget(parts.button(text, show, "alert", "alert"))
        self.side.fill(entries)
        if self.window().focusWidget() in (None, self._switch):
            self.side.setFocus()

    def _show(self, entry: Entry) -> None:
        if self.report is None or self._plan is None:
            return
        if entry.section == CHARTS:
            self.chart.show_chart(next(c for c in self.report.charts if c.title == entry.name))
            self._panes.setCurrentWidget(self.chart)
        else:
            sheet, when_empty = self._sheet(entry, self._plan, self.report)
            self.table.show_table(entry.name, entry.help, sheet, when_empty)
            self._panes.setCurrentWidget(self.table)

    def _sheet(self, entry: Entry, plan: Plan, report: Report) -> tuple[Sheet, str]:
        choice = self.session.choice
        if entry == COMPARISON:
            return plan_summary.comparison_sheet(choice.objectives, plan, choice.named), ""
        if entry == FIGURES:
            return plan_summary.figure_sheet(report.figures), "This plan has no other figures."
        if entry.name == BROKEN:
            return plan_summary.broken_rule_sheet(plan), ""
        table = report.table(entry.name)
        assert choice.opened is not None and choice.opened.model is not None
        declared = [each for each in choice.opened.model.schema.tables if each.name == table.name]
        columns = [column for each in declared for column in each.columns]
        kinds = {column.name: column.kind for column in columns} | dict(table.kinds)
        fields = fields_of(table.frame, kinds, {column.name: column.help for column in columns})
        return Sheet(fields, table.key_columns), table.when_empty

    def _go_to_row(self, index: QModelIndex) -> None:
        opened, plan, entry = self.session.choice.opened, self._plan, self.side.current
        if (
            opened
            and opened.book
            and plan
            and plan.name == OWN_PLAN
            and entry
            and entry.name == BROKEN
        ):
            broken = plan.evaluation.broken_rules[self.table.grid.row_at(index)]
            if broken.table is not None:
                self.session.place_wanted.emit(opened.book.place(broken.table, broken.row))

    def _list_others(self) -> None:
        choice = self.session.choice
        self._others.clear()
        if choice.recommended is not None:
            text = f"Recommended: {choice.recommended.title}"
            self._others.addAction(text, choice.follow_recommendation)
        for plan in dict.fromkeys(filter(None, (choice.last_picked, *choice.named))):
            self._others.addAction(formats.caption(plan.title), partial(choice.select, plan))


def _entries(plan: Plan, report: Report) -> Iterator[Entry]:
    if broken := plan.evaluation.broken_rules:
        help = "This plan cannot be carried out as it stands."
        if plan.name == OWN_PLAN:
            help += " Double-click a line to see its row."
        yield Entry(TABLES, BROKEN, "close-circle", help, len(broken), "error")
    for table in report.tables:
        count = len(table.frame)
        icon, ink = ("alert", "warning") if table.is_alert and count else ("table", "muted")
        yield Entry(TABLES, table.name, icon, table.help, count, ink)
    for chart in report.charts:
        yield Entry(
            CHARTS, chart.title, "chart-bar" if chart.kind is ChartKind.BARS else "chart-line"
        )
    yield from (COMPARISON, FIGURES)
