"""A strip that says something and offers one thing to do, without getting in the way."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QSizePolicy

from gui import formats
from gui.widgets import parts


class Notice(QFrame):
    changed = Signal()

    def __init__(self, closable: bool = False) -> None:
        super().__init__()
        self.setProperty("role", "notice")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.words = parts.Line()
        self.button = parts.button("", self._act, "link")
        self._action: Callable[[], object] | None = None
        self.row = layout = parts.row(self.words, self.button, None, margins=(12, 2, 4, 2))
        if closable:
            close = parts.button("", lambda: self.say(""), "link", "close")
            close.setAccessibleName("Dismiss")
            layout.addWidget(close)
        self.setLayout(layout)
        self.setMinimumHeight(self.button.sizeHint().height() + 6)
        self.hide()

    def say(self, text: str, offer: str = "", action: Callable[[], object] | None = None) -> None:
        """No text hides it."""
        self._action = action
        self.words.setText(text)
        self.button.setText(formats.caption(offer))
        self.button.setVisible(action is not None)
        self.setVisible(bool(text))
        self.changed.emit()

    def _act(self) -> None:
        if self._action is not None:
            self._action()
