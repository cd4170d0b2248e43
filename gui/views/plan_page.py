"""The selected plan: headline figures, what needs attention, then its tables and charts."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QMenu

from gui import formats, search_words
from gui.menus import Menus
from gui.session import Session
from gui.views import plan_summary
from gui.views.page import LazyPage
from gui.views.report_view import ReportView
from gui.views.why_button import WhyButton
from gui.widgets import parts
from gui.widgets.tiles import Tiles
from solvers.core.plan import OWN_PLAN, Plan
from solvers.core.report import Figure, Report

MOST_TILES = 7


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
        self.title, self.standing = parts.label(role="title"), parts.Line(role="muted")
        self._alerts = parts.row(spacing=6)
        self._others = QMenu(self)
        self._others.aboutToShow.connect(self._list_others)
        self._switch = parts.button("Switch plan", role="menu")
        self._switch.setMenu(self._others)
        self.export = parts.button_for(menus.export, "Export…", "primary", "tray-arrow-down")
        self.edit = parts.button_for(menus.tools.edit_plan, "Edit", icon="pencil-outline")
        tools = (self._alerts, 6, self._switch, self.edit, self.export)
        top = parts.row(4, self.title, 6, self.standing, None, *tools)
        self.tiles, self.view = Tiles(), ReportView()
        self.setLayout(parts.column(top, self.tiles, self.view, spacing=parts.GAP))
        self.why = WhyButton(session, self.view.table)
        self.setFocusProxy(self.view.side)
        choice.reset.connect(self.view.side.start_over)
        self.view.table.grid.activated.connect(self._go_to_row)

    def refresh(self) -> None:
        choice, report = self.session.choice, self.session.reports.of_selected()
        if (plan := choice.selected) is None:
            return
        self.title.setText(choice.title(plan))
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
        objectives = self.session.choice.model_objectives
        totals = [axis for axis, each in enumerate(objectives) if each.derived]
        figures = [
            Figure(each.name, plan.values[axis], each.kind, each.unit, each.help)
            for axis in totals or range(len(objectives))
            for each in [objectives[axis]]
        ]
        if report is not None:
            self._headlines = [each for each in report.figures if each.headline]
        else:  # The tiles stay where they are, with no value.
            self._headlines = [replace(each, value=math.nan) for each in self._headlines]
        self.tiles.show_figures([*figures, *self._headlines][:MOST_TILES])
        parts.empty(self._alerts)
        opened, named = self.session.choice.opened, self.session.choice.named
        if report is None or opened is None or opened.model is None:
            self.view.show_words("Working it out…")
            return
        comparison = plan_summary.comparison(objectives, plan, named)
        self.view.show_report(
            report, opened.model.schema, plan_summary.broken_rules(plan), [comparison]
        )
        for entry in self.view.alerts:
            text = f"{entry.name}: {formats.fixed(entry.count or 0, 0)}"
            show = partial(self.view.side.choose, entry.section, entry.name)
            self._alerts.addWidget(parts.button(text, show, "alert", "alert"))

    def _go_to_row(self, index: QModelIndex) -> None:
        opened, plan, table = self.session.choice.opened, self._plan, self.view.table
        if not (opened and opened.book and plan and plan.name == OWN_PLAN):
            return
        if table.heading.title.text() == plan_summary.BROKEN:
            broken = plan.evaluation.broken_rules[table.grid.row_at(index)]
            if broken.table is not None:
                self.session.place_wanted.emit(opened.book.place(broken.table, broken.row))

    def _list_others(self) -> None:
        choice = self.session.choice
        self._others.clear()
        if choice.recommended is not None:
            text = f"Recommended: {choice.recommended.title}"
            self._others.addAction(text, choice.follow_recommendation)
        pinned = (pin.plan for pin in choice.pins.values())
        for plan in dict.fromkeys(filter(None, (choice.last_picked, *pinned, *choice.named))):
            self._others.addAction(
                formats.caption(choice.title(plan)), partial(choice.select, plan)
            )
