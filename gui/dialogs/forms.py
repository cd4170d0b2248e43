"""The dialogs that ask for a few values: limits, a pin's note, an action's parameters."""

from __future__ import annotations

import datetime
import math
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from gui import formats
from gui.screen_fit import FittedDialog
from gui.state.choice import ChoiceState
from gui.state.edited_book import EditedBook
from gui.widgets import ui
from gui.widgets.parameter_form import ParameterForm
from solvers.core.model import Action
from solvers.core.objective import Limit, Objective
from solvers.core.plan import Plan
from solvers.core.problems import Refusal
from solvers.core.schema import Kind
from solvers.decision.shortlist import Pin
from solvers.decision.what_if import WhatIfTemplate

if TYPE_CHECKING:
    from solvers.core.book import Book

MAX_NAME_LENGTH = 40


class FormDialog(FittedDialog):
    """A heading, a body, a line for what is wrong, and buttons. A subclass defines `apply`."""

    def __init__(self, parent: QWidget, title: str, help: str, confirm: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(480)
        self.body = ui.column(spacing=ui.GAP)
        self.error = ui.label(role="error", wraps=True)
        self.error.hide()
        self.buttons = QDialogButtonBox()
        roles = QDialogButtonBox.ButtonRole
        self.confirm = self.buttons.addButton(formats.button_text(confirm), roles.AcceptRole)
        self.buttons.addButton(ui.button("Cancel"), roles.RejectRole)
        self.buttons.accepted.connect(self._apply_and_accept)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(self.deleteLater)
        top = ui.label(title, "title", wraps=True), ui.label(help, "muted", wraps=True)
        self._layout = ui.column(*top, 4, (self.body, 1), self.error, 6, margins=18)
        self.setLayout(self._layout)

    def open(self) -> None:
        """Add the buttons below the fields, and show the dialog without waiting for it."""
        # Added last, so that Tab reaches the buttons after the fields.
        self._layout.addWidget(self.buttons)
        self.confirm.setDefault(True)
        super().open()

    def apply(self) -> None:
        """Act on what was entered. A `Refusal` keeps the dialog open, with its message."""

    def show_error(self, text: str) -> None:
        """Show the text in the dialog's error line. An empty text hides the line."""
        self.error.setText(text)
        self.error.setVisible(bool(text))

    def _apply_and_accept(self) -> None:
        """Call `apply` and close the dialog or, on a `Refusal`, stay open and show its message."""
        try:
            self.apply()
        except Refusal as refusal:
            self.show_error(str(refusal))
        else:
            self.accept()


class ActionDialog(FormDialog):
    """Asks for the parameters of one of a model's actions, and leaves them in `values`."""

    def __init__(self, parent: QWidget, action: Action, book: Book, plan: Plan) -> None:
        """Build the action's form, whose dates start on the day after the settings' earliest."""
        super().__init__(parent, action.title, action.help, "Save the new workbook…")
        self._action = action
        self.values: dict[str, Any] = {}
        self.form = ParameterForm()
        self.body.addWidget(ui.label(f"It starts from {plan.title}.", wraps=True))
        self.body.addWidget(self.form)
        dates = [value for value in book.settings.values() if isinstance(value, datetime.date)]
        next_day = min(dates) + datetime.timedelta(1) if dates else None
        self.form.set_columns(action.parameters, next_day)

    def apply(self) -> None:
        """Keep what was entered in `values`, or raise `Refusal` if a required one is blank."""
        self.values = self.form.values()
        for parameter in self._action.parameters:
            if parameter.required and parameter.name not in self.values:
                raise Refusal(f"Enter {parameter.name}. {parameter.help}")


class ShortcutDialog(FormDialog):
    """Asks for the details of a ready-made what-if, and makes its edit."""

    def __init__(self, parent: QWidget, shortcut: WhatIfTemplate, edited: EditedBook) -> None:
        super().__init__(parent, shortcut.title, shortcut.help, "Make the change")
        self._shortcut, self._edited = shortcut, edited
        self.form = ParameterForm()
        self.body.addWidget(self.form)
        self.form.set_columns(shortcut.parameters)

    def apply(self) -> None:
        """Apply the what-if's edit to the edited book, with defaults for what was left blank."""
        defaults = {each.name: each.default for each in self._shortcut.parameters}
        if (book := self._edited.book) is not None:
            self._edited.apply(self._shortcut.edit(book, defaults | self.form.values()))


class PinDialog(FormDialog):
    def __init__(self, parent: QWidget, choice: ChoiceState, plan: Plan) -> None:
        help = "This also pins the plan. Both go into the saved run and the PDF."
        super().__init__(parent, f"Name and note for {plan.title}", help, "Keep")
        self._choice, self._plan = choice, plan
        pin = choice.pin_of(plan) or Pin(plan)
        self.name = QLineEdit(pin.label, maxLength=MAX_NAME_LENGTH)
        self.name.setPlaceholderText("Such as Lean stock")
        self.note = QPlainTextEdit(pin.note, tabChangesFocus=True)
        self.note.setPlaceholderText("Why this plan, and who agreed to it")
        form = QFormLayout()
        form.addRow("Name", self.name)
        form.addRow("Note", self.note)
        self.body.addLayout(form)

    def apply(self) -> None:
        """Pin the plan with the name and the note that were typed."""
        self._choice.pin(Pin(self._plan, self.name.text().strip(), self.note.toPlainText().strip()))


class LimitsDialog(FormDialog):
    def __init__(
        self, parent: QWidget, choice: ChoiceState, order: list[int], key: str = ""
    ) -> None:
        """Build a row of limit boxes for each axis in `order`, with the focus on that of `key`."""
        help = "Only plans inside every limit stay in colour. Leave a box empty for no limit."
        super().__init__(parent, "Limits", help, "Apply")
        self._choice = choice
        self.boxes: dict[Objective, tuple[QLineEdit, QLineEdit]] = {}
        grid = QGridLayout()
        grid.setHorizontalSpacing(12)
        for place, text in enumerate(("At least", "At most", "Plans found"), start=1):
            grid.addWidget(ui.label(text, "muted"), 0, place)
        for line, axis in enumerate(order, start=1):
            objective = choice.objectives[axis]
            limit = choice.limits.get(objective.key, Limit(objective.key))
            low = _make_limit_box(objective, "at least", limit.low)
            high = _make_limit_box(objective, "at most", limit.high)
            self.boxes[objective] = low, high
            span = " to ".join(formats.short_text(end, objective.kind) for end in choice.span(axis))
            name = ui.label(formats.name_with_unit(objective))
            for place, widget in enumerate((name, low, high, ui.label(span, "muted"))):
                grid.addWidget(widget, line, place)
        self.body.addLayout(grid)
        for objective, (_, high) in self.boxes.items():
            if objective.key == key:
                high.setFocus()
                high.selectAll()

    def apply(self) -> None:
        """Set every limit as typed, or raise `Refusal` for a bad number or a crossed range."""
        limits = []
        for objective, (low, high) in self.boxes.items():
            least = parse_objective_box(objective, low, -math.inf)
            most = parse_objective_box(objective, high, math.inf)
            if least > most:
                low.setFocus()
                raise Refusal(f"{objective.name}: At least is above At most. Swap or clear one.")
            limits.append(Limit(objective.key, least, most))
        self._choice.set_limits(*limits)


def _make_limit_box(objective: Objective, end: str, value: float) -> QLineEdit:
    """Make the edit box for one end of a limit, filled with `value`."""
    box = QLineEdit(alignment=Qt.AlignmentFlag.AlignRight)
    box.setAccessibleName(f"{objective.name} {end}")
    box.setText(objective_box_text(objective, value))
    return box


def objective_box_text(objective: Objective, value: float) -> str:
    """Format a limit or a target for its edit box: a share in percent, and infinity as blank."""
    if not math.isfinite(value):
        return ""
    is_share = objective.kind is Kind.SHARE
    return formats.editable_text(value * 100) + "%" if is_share else formats.editable_text(value)


def parse_objective_box(objective: Objective, box: QLineEdit, blank: float) -> float:
    """Parse an edit box, a share in percent. Empty gives `blank`; nonsense raises `Refusal`."""
    text, is_share = box.text().strip(), objective.kind is Kind.SHARE
    if not text:
        return blank
    if (value := formats.parse_number(text.removesuffix("%") if is_share else text)) is None:
        box.setFocus()
        example = formats.editable_text(1234.5)
        raise Refusal(f'{objective.name}: "{text}" is not a number. Enter one such as {example}.')
    if is_share and value > 100:
        box.setFocus()
        raise Refusal(f'{objective.name}: "{text}" is more than 100%. Enter a lower share.')
    return value / 100 if is_share else value
