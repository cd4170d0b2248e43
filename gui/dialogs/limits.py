"""Exact limits, typed."""

from __future__ import annotations

import math

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from gui import formats
from gui.dialogs.form_dialog import FormDialog
from gui.state.choice import Choice
from gui.widgets import parts
from solvers.core.objective import Limit, Objective
from solvers.core.problems import Refusal
from solvers.core.schema import Kind


class LimitsDialog(FormDialog):
    def __init__(self, parent: QWidget, choice: Choice, order: list[int], key: str = "") -> None:
        help = "Only plans inside every limit stay in colour. Leave a box empty for no limit."
        super().__init__(parent, "Limits", help, "Apply")
        self._choice = choice
        self.boxes: dict[Objective, tuple[QLineEdit, QLineEdit]] = {}
        grid = QGridLayout()
        grid.setHorizontalSpacing(12)
        for place, text in enumerate(("At least", "At most", "Plans found"), start=1):
            grid.addWidget(parts.label(text, "muted"), 0, place)
        for line, axis in enumerate(order, start=1):
            objective, values = choice.objectives[axis], choice.values[:, axis]
            limit = choice.limits.get(objective.key, Limit(objective.key))
            low, high = (
                _box(objective, "at least", limit.low),
                _box(objective, "at most", limit.high),
            )
            self.boxes[objective] = low, high
            ends = (values.min(), values.max()) if len(values) else ()
            span = " to ".join(formats.rounded(float(end), objective.kind) for end in ends)
            name = parts.label(formats.with_unit(objective))
            for place, widget in enumerate((name, low, high, parts.label(span, "muted"))):
                grid.addWidget(widget, line, place)
        self.body.addLayout(grid)
        for objective, (_, high) in self.boxes.items():
            if objective.key == key:
                high.setFocus()
                high.selectAll()

    def apply(self) -> None:
        limits = []
        for objective, (low, high) in self.boxes.items():
            ends = typed_value(objective, low, -math.inf), typed_value(objective, high, math.inf)
            if ends[0] > ends[1]:
                low.setFocus()
                raise Refusal(f"{objective.name}: At least is above At most. Swap or clear one.")
            limits.append(Limit(objective.key, *ends))
        self._choice.set_limits(*limits)


def _box(objective: Objective, end: str, value: float) -> QLineEdit:
    box = QLineEdit(alignment=Qt.AlignmentFlag.AlignRight)
    box.setAccessibleName(f"{objective.name} {end}")
    box.setText(value_text(objective, value))
    return box


def value_text(objective: Objective, value: float) -> str:
    if not math.isfinite(value):
        return ""
    return (
        formats.typed(value * 100) + "%" if objective.kind is Kind.SHARE else formats.typed(value)
    )


def typed_value(objective: Objective, box: QLineEdit, blank: float) -> float:
    """A share is typed as it is shown, in percent."""
    text, is_share = box.text().strip(), objective.kind is Kind.SHARE
    if not text:
        return blank
    if (value := formats.parse_number(text.removesuffix("%") if is_share else text)) is None:
        box.setFocus()
        example = formats.typed(1234.5)
        raise Refusal(f'{objective.name}: "{text}" is not a number. Enter one such as {example}.')
    return value / 100 if is_share else value
