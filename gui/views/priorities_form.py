"""A slider and a target for each objective. The recommendation follows them at once."""

from __future__ import annotations

import math

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QGridLayout, QLineEdit, QSlider, QWidget

from gui import formats
from gui.dialogs.forms import objective_box_text, parse_objective_box
from gui.state.axes import AxisLayout
from gui.state.choice import ChoiceState
from gui.widgets import ui
from solvers.core.objective import (
    Objective,
    Sense,
)
from solvers.core.problems import Refusal
from solvers.decision.priorities import MAX_PRIORITY, Priorities, shortfalls


class PriorityRow:
    """One objective's priority slider, target box and value in the recommended plan."""

    def __init__(self, objective: Objective) -> None:
        self.name, self.status = ui.ElidedLabel(objective.name), ui.label(role="muted")
        self.status.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setRange(-MAX_PRIORITY, MAX_PRIORITY)
        self.slider.setPageStep(1)
        self.slider.setAccessibleName(f"Priority of {objective.name}")
        self.slider.setToolTip(formats.tooltip(objective.help))
        self.target = QLineEdit(alignment=Qt.AlignmentFlag.AlignRight, placeholderText="Target")
        self.target.setAccessibleName(f"Target for {objective.name}")
        better = "less" if objective.sense is Sense.MIN else "more"
        self.target.setToolTip(f"Aim for this or {better}. Unlike a limit, it hides no plan")
        self.target.setFixedWidth(self.target.fontMetrics().horizontalAdvance("0" * 9) + 16)


class PrioritiesForm(QWidget):
    def __init__(self, choice: ChoiceState, axes: AxisLayout) -> None:
        super().__init__()
        self._choice, self._axes = choice, axes
        self.rows: dict[Objective, PriorityRow] = {}
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(2)
        self._grid.setHorizontalSpacing(ui.GAP)
        self._grid.setColumnStretch(0, 1)
        self.outcome = ui.ElidedLabel(role="heading")
        self.error = ui.label(role="error", wraps=True)
        self.error.hide()
        self.reset = ui.button("Reset", lambda: choice.set_priorities(Priorities()), "link")
        about = ui.label("Slide right for what matters more.", "muted")
        top = ui.row(self.outcome, None, self.reset, spacing=0)
        layout = ui.column(top, about, 4, self._grid, None, margins=(9, 0, 8, 0), spacing=1)
        self.setLayout(ui.column(ui.scrolled(layout), self.error))
        axes.changed.connect(self._build_objective_rows)
        choice.priorities_changed.connect(self._build_objective_rows)
        choice.priorities_changed.connect(self._show_priorities)
        choice.selection_changed.connect(self._show_recommendation)

    def _build_objective_rows(self) -> None:
        """Rebuild the sliders and target boxes, unless the objectives are those already shown."""
        objectives, priorities = self._choice.objectives, self._choice.priorities
        listed = [objectives[axis] for axis in self._axes.listed]
        # A priority on a hidden axis still steers, so it must stay in sight.
        steering = {*priorities.steps, *priorities.targets}
        ordered = listed + [o for o in objectives if o.key in steering and o not in listed]
        if ordered == list(self.rows):
            return
        ui.clear_layout(self._grid)
        self.rows = {objective: PriorityRow(objective) for objective in ordered}
        for place, row in enumerate(self.rows.values()):
            top = ui.row(row.name, None, row.status, margins=(0, 6, 0, 0))
            self._grid.addWidget(ui.card(top, role=""), 2 * place, 0, 1, 2)
            self._grid.addWidget(row.slider, 2 * place + 1, 0)
            self._grid.addWidget(row.target, 2 * place + 1, 1)
            row.slider.valueChanged.connect(self._apply_sliders)
            row.target.editingFinished.connect(self._apply_targets)
        self._show_priorities()

    def _apply_sliders(self) -> None:
        """Set the priorities from the sliders, keeping the targets."""
        steps = {each.key: row.slider.value() for each, row in self.rows.items()}
        steps = {key: step for key, step in steps.items() if step}
        self._choice.set_priorities(Priorities(steps, self._choice.priorities.targets))

    def _apply_targets(self) -> None:
        """Set the targets from their boxes, keeping the sliders, or show why one is refused."""
        try:
            typed = {
                e.key: parse_objective_box(e, row.target, math.nan) for e, row in self.rows.items()
            }
        except Refusal as refusal:
            self.error.setText(str(refusal))
            self.error.show()
            return
        self.error.hide()
        targets = {key: value for key, value in typed.items() if not math.isnan(value)}
        if targets != (now := self._choice.priorities).targets:
            self._choice.set_priorities(Priorities(now.steps, targets))

    def _show_priorities(self) -> None:
        """Set the sliders and target boxes from the priorities, and show the recommendation."""
        priorities = self._choice.priorities
        self.error.hide()
        for objective, row in self.rows.items():
            with QSignalBlocker(row.slider):
                row.slider.setValue(priorities.steps.get(objective.key, 0))
            target = priorities.targets.get(objective.key, math.inf)
            row.target.setText(objective_box_text(objective, target))
        self.reset.setEnabled(bool(priorities))
        self._show_recommendation()

    def _show_recommendation(self) -> None:
        """Name the recommended plan and show its values, marking those that are off target."""
        choice, best = self._choice, self._choice.recommended
        self.outcome.setText(f"Recommended: {best.title}" if best else "No plan to recommend")
        values = np.array(choice.values_of(best) if best else [np.nan] * len(choice.objectives))
        misses = shortfalls(choice.objectives, values, choice.priorities.targets)
        for objective, value, miss in zip(choice.objectives, values, misses, strict=True):
            if row := self.rows.get(objective):
                text = formats.amount(float(value), objective.kind)
                row.status.setText(f"{text}, off target" if miss else text)
                ui.set_role(row.status, "error" if miss else "muted")
