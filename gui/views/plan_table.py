"""The plans inside the limits as a sortable table, which shares the charts' selection."""

from __future__ import annotations

from typing import Any

import numpy as np
from PySide6.QtCore import QItemSelectionModel, QTimer
from PySide6.QtGui import QResizeEvent

from gui import formats
from gui.state.axes import Axes
from gui.state.choice import Choice
from gui.widgets.grid import Grid
from gui.widgets.grid_model import Field, Sheet
from solvers.core.plan import Plan
from solvers.core.schema import Kind

SETTLE_MS = 300
"""A table that is refilled at every move of a brush is unreadable, and slows the brush."""


class PlanTable(Grid):
    def __init__(self, choice: Choice, axes: Axes) -> None:
        super().__init__("Plans")
        self._choice, self._axes = choice, axes
        self._plans: list[Plan] = []
        self._marked: Plan | None = None
        self._is_filling = False
        self.setSelectionBehavior(Grid.SelectionBehavior.SelectRows)
        self.setSelectionMode(Grid.SelectionMode.SingleSelection)
        self.fills_width = True
        self._later = QTimer(self, interval=SETTLE_MS, singleShot=True)
        self._later.timeout.connect(self._fill)
        axes.changed.connect(self._fill_soon)
        choice.limits_changed.connect(self._fill_soon)
        choice.selection_changed.connect(self._follow)
        self.horizontalHeader().sortIndicatorChanged.connect(self._mark)
        self.selectionModel().selectionChanged.connect(self._pick)

    def plan_at(self, place: int) -> Plan:
        return self._plans[self.cells.rows[place]]

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.fit_columns()

    def _fill_soon(self) -> None:
        if self._choice.is_brushing:
            self._later.start()
        else:
            self._fill()

    def _fill(self) -> None:
        self._later.stop()
        choice, bar = self._choice, self.verticalScrollBar()
        top = self.plan_at(bar.value()) if 0 < bar.value() < len(self.cells.rows) else None
        had_plans = bool(self._plans)
        self._plans, values = choice.plans_inside(), choice.values[choice.inside]
        fields = [Field("Plan", np.array([plan.number for plan in self._plans], int), show=_number)]
        for axis in self._axes.shown:
            each = choice.objectives[axis]
            help = f"{formats.with_unit(each)}\n{each.help}"
            # One way of rounding for the whole column, so that its digits line up.
            is_coarse = self._axes.scales[axis].step >= 20 or not (choice.values[:, axis] % 1).any()
            show = _whole if is_coarse and each.kind is not Kind.SHARE else formats.shown
            fields.append(Field(each.name, values[:, axis], each.kind, help, show))
        self.when_empty = "No plan is inside the limits." if choice.plans else "No plans yet."
        self.show_sheet(Sheet(fields, key_columns=1, sorted_by=1))
        if not had_plans:
            self.fit_columns()
        # Rows come and go above the one that the planner is reading.
        if (place := self._place(top)) is not None:
            bar.setValue(place)
        self._mark()

    def _place(self, plan: Plan | None) -> int | None:
        return self.place_of(self._plans.index(plan)) if plan in self._plans else None

    def _follow(self) -> None:
        choice = self._choice
        is_new = choice.selected is not self._marked
        if not choice.is_brushing:
            self._mark()
            if is_new and choice.is_picked and self.selectionModel().hasSelection():
                self.scrollTo(self.currentIndex())

    def _mark(self) -> None:
        self._marked, self._is_filling = self._choice.selected, True
        if (place := self._place(self._marked)) is None:
            self.clearSelection()
        else:
            flags = QItemSelectionModel.SelectionFlag
            self.setAutoScroll(False)
            self.selectionModel().setCurrentIndex(
                self.cells.index(place, 0), flags.ClearAndSelect | flags.Rows
            )
            self.setAutoScroll(True)
        self._is_filling = False

    def _pick(self) -> None:
        if not self._is_filling and (rows := self.selectionModel().selectedRows()):
            self._choice.select(self.plan_at(rows[0].row()))


def _whole(value: Any, _: object) -> str:
    return formats.fixed(float(value), 0)


def _number(value: Any, _: object) -> str:
    return str(value)
