"""A plan's name and the planner's note on it."""

from __future__ import annotations

from PySide6.QtWidgets import QFormLayout, QLineEdit, QPlainTextEdit, QWidget

from gui.dialogs.form_dialog import FormDialog
from gui.state.choice import Choice
from solvers.core.plan import Plan
from solvers.decision.shortlist import Pin

MOST_LETTERS = 40


class PinDialog(FormDialog):
    def __init__(self, parent: QWidget, choice: Choice, plan: Plan) -> None:
        help = "This also pins the plan. Both go into the saved run and the PDF."
        super().__init__(parent, f"Name and note for {plan.title}", help, "Keep")
        self._choice, self._plan = choice, plan
        pin = choice.pin_of(plan) or Pin(plan)
        self.name = QLineEdit(pin.label, maxLength=MOST_LETTERS)
        self.name.setPlaceholderText("Such as Lean stock")
        self.note = QPlainTextEdit(pin.note, tabChangesFocus=True)
        self.note.setPlaceholderText("Why this plan, and who agreed to it")
        form = QFormLayout()
        form.addRow("Name", self.name)
        form.addRow("Note", self.note)
        self.body.addLayout(form)

    def apply(self) -> None:
        self._choice.pin(Pin(self._plan, self.name.text().strip(), self.note.toPlainText().strip()))
