"""What the dialogs share: a heading, a body, a line for what is wrong, and the buttons."""

from __future__ import annotations

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from gui import formats
from gui.widgets import parts
from solvers.core.problems import Refusal


class FormDialog(QDialog):
    def __init__(self, parent: QWidget, title: str, help: str, confirm: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(480)
        self.body = parts.column(spacing=parts.GAP)
        self.fault = parts.label(role="error", wraps=True)
        self.fault.hide()
        self.buttons = QDialogButtonBox()
        self.confirm = self.buttons.addButton(
            formats.caption(confirm), QDialogButtonBox.ButtonRole.AcceptRole
        )
        self.buttons.addButton(parts.button("Cancel"), QDialogButtonBox.ButtonRole.RejectRole)
        self.buttons.accepted.connect(self._try)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(self.deleteLater)
        top = parts.label(title, "title", wraps=True), parts.label(help, "muted", wraps=True)
        layout = parts.column(*top, 4, margins=18)
        layout.addLayout(self.body, 1)
        layout.addWidget(self.fault)
        layout.addSpacing(6)
        self.setLayout(layout)
        self._layout = layout

    def open(self) -> None:
        # Added last, so that Tab reaches the buttons after the fields.
        self._layout.addWidget(self.buttons)
        self.confirm.setDefault(True)
        super().open()

    def apply(self) -> None:
        """Act on what was entered. A `Refusal` keeps the dialog open, with its message."""

    def complain(self, text: str) -> None:
        self.fault.setText(text)
        self.fault.setVisible(bool(text))

    def _try(self) -> None:
        try:
            self.apply()
        except Refusal as refusal:
            self.complain(str(refusal))
        else:
            self.accept()
