"""The selected plan: headline figures, what needs attention, then its tables and charts."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QMenu

from gui import formats, wording
from gui.menus import Menus
from gui.session import LazyPage, Page, Session
from gui.views.report_view import SUMMARY, TABLES, WORKING, ListedTable, ReportView
from gui.widgets import ui
from gui.widgets.grid_model import GridColumn, GridData, list_columns
from gui.widgets.side_list import SideItem
from gui.widgets.tiles import FigureTiles
from solvers.core.objective import Objective, display_order, summary_axes
from solvers.core.plan import OWN_PLAN, Plan
from solvers.core.report import Figure, Report

MAX_TILES = 7
BROKEN = "Broken rules"


class PlanPage(LazyPage):
    def __init__(self, session: Session, menus: Menus) -> None:
        choice = session.choice
        super().__init__(
            session,
            choice.selection_changed,
            choice.front_changed,
            session.reports.ready,
            choice.pins_changed,
        )
        self.report: Report | None = None
        self._plan: Plan | None = None
        self._headlines: list[Figure] = []
        self.title, self.status = ui.label(role="title"), ui.ElidedLabel(role="muted")
        self._alerts = ui.row(spacing=6)
        self._switch_menu = QMenu(self)
        self._switch_menu.aboutToShow.connect(self._fill_switch_menu)
        self._switch = ui.button("Switch plan", role="menu")
        self._switch.setMenu(self._switch_menu)
        self.export = ui.button_for(menus.export, "Export…", "primary", "tray-arrow-down")
        self.edit = ui.button_for(menus.edit_plan, "Edit", icon="pencil-outline")
        self.buyers_list = ui.button_for(menus.buyers_list, "Buyer's list", icon="cart-outline")
        tools = (self._alerts, 6, self._switch, self.buyers_list, self.edit, self.export)
        top = ui.row(4, self.title, 6, self.status, None, *tools)
        self.tiles, self.view = FigureTiles(), ReportView(session.links)
        self.setLayout(ui.column(top, self.tiles, self.view, spacing=ui.GAP))
        self.setFocusProxy(self.view.side)
        self.view.listed.connect(self._show_alerts)
        choice.reset.connect(self.view.side.forget_current)
        self.view.table.grid.activated.connect(self._go_to_broken_row)

    def refresh(self) -> None:
        """Show the selected plan's title, standing and gap, and its report if that has changed."""
        choice, report = self.session.choice, self.session.reports.selected_report()
        if (plan := choice.selected) is None:
            return
        self.title.setText(choice.title_of(plan))
        self.buyers_list.setVisible(self.session.is_available(Page.BUYERS_LIST))
        best, rank = choice.recommended, ""
        if best is not None:
            rank = "Recommended" if best is plan else f"{best.title} is recommended"
        proof = wording.describe_gap(choice.front, plan)
        self.status.setText("  ·  ".join(filter(None, (rank, proof))))
        if (plan, report) != (self._plan, self.report):
            self._plan, self.report = plan, report
            self._show_plan(plan, report)

    def forget(self) -> None:
        self._plan = self.report = None
        self.view.show_message(WORKING)

    def _show_plan(self, plan: Plan, report: Report | None) -> None:
        """Show the plan's tiles, alerts and report, or placeholders while `report` is None."""
        objectives = self.session.choice.model_objectives
        figures = [
            Figure(each.name, plan.values[axis], each.kind, each.unit, each.help)
            for axis in summary_axes(objectives)
            for each in [objectives[axis]]
        ]
        names = {figure.label for figure in figures}
        if report is not None:
            self._headlines = [e for e in report.figures if e.headline and e.label not in names]
        else:  # The tiles stay where they are, with no value.
            self._headlines = [replace(each, value=math.nan) for each in self._headlines]
        self.tiles.show_figures([*figures, *self._headlines][:MAX_TILES])
        opened, references = self.session.choice.opened, self.session.choice.references
        if report is None or opened is None or opened.model is None:
            self.view.show_message(WORKING)
            return
        first, last = _broken_rules_tables(plan), [_comparison_table(objectives, plan, references)]
        self.view.show_report(report, opened.model.schema, first, last)

    def _show_alerts(self) -> None:
        ui.clear_layout(self._alerts)
        for entry in self.view.alerts:
            text = f"{entry.name}: {formats.fixed(entry.count or 0, 0)}"
            show = partial(self.view.side.choose, entry.section, entry.name)
            self._alerts.addWidget(ui.button(text, show, "alert", "alert"))

    def _go_to_broken_row(self, index: QModelIndex) -> None:
        """Show on the Data page the input row behind a broken rule of the planner's own plan."""
        opened, plan, table = self.session.choice.opened, self._plan, self.view.table
        if not (opened and opened.book and plan and plan.name == OWN_PLAN):
            return
        if table.heading.title.text() == BROKEN:
            broken = plan.evaluation.broken_rules[table.grid.data_row_at(index)]
            if broken.table is not None:
                self.session.place_requested.emit(opened.book.place(broken.table, broken.row))

    def _fill_switch_menu(self) -> None:
        """Rebuild Switch plan with the recommended, edited, picked, pinned and reference plans."""
        choice = self.session.choice
        self._switch_menu.clear()
        if choice.recommended is not None:
            text = f"Recommended: {choice.recommended.title}"
            self._switch_menu.addAction(text, choice.follow_recommendation)
        pinned = (pin.plan for pin in choice.pins.values())
        others = (self.session.plan_editor.unselected_copy, choice.last_picked, *pinned)
        for plan in dict.fromkeys(filter(None, (*others, *choice.references))):
            text = formats.button_text(choice.title_of(plan))
            self._switch_menu.addAction(text, partial(choice.select, plan))


def _comparison_table(
    objectives: Sequence[Objective], plan: Plan, references: Sequence[Plan]
) -> ListedTable:
    """Tabulate the plan's objectives beside each reference plan's, with the differences."""
    axes = display_order(objectives)
    columns = list_columns(
        {"Objective": [formats.name_with_unit(objectives[axis]) for axis in axes]}
    )

    def add_column(header: str, values: Sequence[float], help: str = "") -> None:
        """Append a column of the objectives' values, in display order."""
        cells = [formats.NumberWithKind(values[axis], objectives[axis].kind) for axis in axes]
        columns.append(GridColumn(header, np.array(cells, object), help=help))

    add_column(plan.title, plan.values)
    for other in references:
        if other is not plan:
            add_column(formats.title_with_broken_rules(other), other.values)
            difference = np.subtract(plan.values, other.values).tolist()
            add_column("Difference", difference, f"{plan.title} less {other.title}")
    entry = SideItem(SUMMARY, "Comparison", "compare-horizontal", "This plan on every objective.")
    return ListedTable(entry, GridData(columns))


def _broken_rules_tables(plan: Plan) -> list[ListedTable]:
    """Return a table of the rules that the plan breaks, or no table where it breaks none."""
    broken = plan.evaluation.broken_rules
    columns = {
        "Rule": [each.rule for each in broken],
        "What is wrong": [each.message for each in broken],
    }
    help = "This plan cannot be carried out as it stands."
    if plan.name == OWN_PLAN:
        help += " Double-click a line to see its row."
    entry = SideItem(TABLES, BROKEN, "close-circle", help, len(broken), "error")
    return [ListedTable(entry, GridData(list_columns(columns)))] if broken else []
