"""Asks for the details of a ready-made what-if."""

from __future__ import annotations

from PySide6.QtWidgets import QWidget

from gui.dialogs.form_dialog import FormDialog
from gui.state.draft import Draft
from gui.widgets.parameter_form import ParameterForm
from solvers.decision.what_if import WhatIfTemplate


class ShortcutDialog(FormDialog):
    def __init__(self, parent: QWidget, shortcut: WhatIfTemplate, draft: Draft) -> None:
        super().__init__(parent, shortcut.title, shortcut.help, "Make the change")
        self._shortcut, self._draft = shortcut, draft
        self.form = ParameterForm()
        self.body.addWidget(self.form)
        self.form.ask_for(shortcut.parameters)

    def apply(self) -> None:
        defaults = {each.name: each.default for each in self._shortcut.parameters}
        if (book := self._draft.book) is not None:
            self._draft.make(self._shortcut.edit(book, defaults | self.form.values()))
