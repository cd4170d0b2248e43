"""The plans inside the limits as a sortable table, which shares the charts' selection."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from PySide6.QtCore import QItemSelectionModel, QLocale, QTimer
from PySide6.QtGui import QResizeEvent

from gui import formats
from gui.state.axes import AxisLayout
from gui.state.choice import ChoiceState
from gui.widgets.grid import DataGrid
from gui.widgets.grid_model import GridColumn, GridData
from solvers.core.plan import Plan
from solvers.core.schema import Kind

DEBOUNCE_MS = 300
"""How long a brush must rest before the table is refilled. At every move it would be unreadable."""
MAX_SHARE_DECIMALS = 4
COARSE_STEP = 20
"""The step between an axis's ticks from which its column drops decimals, as they tell nothing."""


class PlanTable(DataGrid):
    def __init__(self, choice: ChoiceState, axes: AxisLayout) -> None:
        super().__init__("Plans")
        self._choice, self._axes = choice, axes
        self._plans: list[Plan] = []
        self._highlighted: Plan | None = None
        self._is_highlighting = False
        self.setSelectionBehavior(DataGrid.SelectionBehavior.SelectRows)
        self.setSelectionMode(DataGrid.SelectionMode.SingleSelection)
        self.fills_width = True
        self._debounce = QTimer(self, interval=DEBOUNCE_MS, singleShot=True)
        self._debounce.timeout.connect(self._refill)
        axes.changed.connect(self._schedule_refill)
        choice.limits_changed.connect(self._schedule_refill)
        choice.selection_changed.connect(self._follow_selection)
        self.horizontalHeader().sortIndicatorChanged.connect(self._highlight_selected_row)
        self.selectionModel().selectionChanged.connect(self._select_plan_of_row)

    def plan_at(self, view_row: int) -> Plan:
        """Return the plan in that row of the table as it is sorted now."""
        return self._plans[self.cells.rows[view_row]]

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Fit the columns again whenever the width changes."""
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.fit_columns()

    def _schedule_refill(self) -> None:
        """Refill the table now or, during a brush, once the brush has rested for `DEBOUNCE_MS`."""
        if self._choice.is_brushing:
            self._debounce.start()
        else:
            self._refill()

    def _refill(self) -> None:
        """List the plans inside the limits on the shown axes, keeping the scroll and selection."""
        self._debounce.stop()
        choice, bar = self._choice, self.verticalScrollBar()
        top = self.plan_at(bar.value()) if 0 < bar.value() < len(self.cells.rows) else None
        had_plans = bool(self._plans)
        self._plans, values = choice.plans_inside(), choice.values[choice.inside]
        numbers = np.array([plan.number for plan in self._plans], int)
        columns = [GridColumn("Plan", numbers, formatter=lambda number, _: str(number))]
        for axis in self._axes.shown:
            each = choice.objectives[axis]
            help = f"{formats.name_with_unit(each)}\n{each.help}"
            show = _column_formatter(
                each.kind, choice.values[:, axis], self._axes.scales[axis].step
            )
            columns.append(GridColumn(each.name, values[:, axis], each.kind, help, show))
        self.when_empty = "No plan is inside the limits." if choice.plans else "No plans yet."
        self.set_content(GridData(columns, key_columns=1, sorted_by=1))
        if not had_plans:
            self.fit_columns()
        # Rows come and go above the one that the planner is reading.
        if (view_row := self._view_row_of(top)) is not None:
            bar.setValue(view_row)
        self._highlight_selected_row()

    def _view_row_of(self, plan: Plan | None) -> int | None:
        """Return the plan's row in the table as it is sorted now, or None if it is not listed."""
        return self.view_row_of(self._plans.index(plan)) if plan in self._plans else None

    def _follow_selection(self) -> None:
        """Highlight a newly selected plan, and scroll to it if the planner picked it."""
        choice = self._choice
        is_new = choice.selected is not self._highlighted
        if not choice.is_brushing:
            self._highlight_selected_row()
            if is_new and choice.is_picked and self.selectionModel().hasSelection():
                self.scrollTo(self.currentIndex())

    def _highlight_selected_row(self) -> None:
        """Select the selected plan's row, or none, without scrolling or counting it as a pick."""
        self._highlighted, self._is_highlighting = self._choice.selected, True
        if (view_row := self._view_row_of(self._highlighted)) is None:
            self.clearSelection()
        else:
            flags = QItemSelectionModel.SelectionFlag
            self.setAutoScroll(False)
            self.selectionModel().setCurrentIndex(
                self.cells.index(view_row, 0), flags.ClearAndSelect | flags.Rows
            )
            self.setAutoScroll(True)
        self._is_highlighting = False

    def _select_plan_of_row(self) -> None:
        """Pick the plan of the selected row, unless the table itself is only highlighting it."""
        if not self._is_highlighting and (rows := self.selectionModel().selectedRows()):
            self._choice.select(self.plan_at(rows[0].row()))


def _column_formatter(kind: Kind, values: np.ndarray, step: float) -> Callable[[Any, Any], str]:
    """Return one way of rounding for a whole column, so that its digits line up."""
    if kind is Kind.SHARE:
        decimals = int(np.clip(1 - np.floor(np.log10(100 * step)), 1, MAX_SHARE_DECIMALS))
        sign = QLocale().percent()
        return lambda value, _: formats.fixed(100 * value, decimals) + sign * math.isfinite(value)
    if step >= COARSE_STEP or not (values[np.isfinite(values)] % 1).any():
        return lambda value, _: formats.fixed(float(value), 0)
    return formats.cell_text
