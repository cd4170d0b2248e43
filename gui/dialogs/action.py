"""Asks for the parameters of one of a model's actions."""

from __future__ import annotations

import datetime
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QWidget

from gui.dialogs.form_dialog import FormDialog
from gui.widgets import parts
from gui.widgets.parameter_form import ParameterForm
from solvers.core.model import Action
from solvers.core.plan import Plan
from solvers.core.problems import Refusal

if TYPE_CHECKING:
    from solvers.core.book import Book


class ActionDialog(FormDialog):
    def __init__(self, parent: QWidget, action: Action, book: Book, plan: Plan) -> None:
        super().__init__(parent, action.title, action.help, "Save the new workbook…")
        self._action = action
        self.values: dict[str, Any] = {}
        self.form = ParameterForm()
        self.body.addWidget(parts.label(f"It starts from {plan.title}.", wraps=True))
        self.body.addWidget(self.form)
        dates = [value for value in book.settings.values() if isinstance(value, datetime.date)]
        self.form.ask_for(action.parameters, min(dates) + datetime.timedelta(1) if dates else None)

    def apply(self) -> None:
        self.values = self.form.values()
        for parameter in self._action.parameters:
            if parameter.required and parameter.name not in self.values:
                raise Refusal(f"Enter {parameter.name}. {parameter.help}")
