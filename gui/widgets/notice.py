"""A strip that says something and offers one thing to do, without getting in the way."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from gui import formats
from gui.widgets import ui


class Notice(QFrame):
    changed = Signal()
    """Fires at every `show_text`, also where the text is the same or the notice stays hidden."""

    def __init__(self, closable: bool = False) -> None:
        super().__init__()
        self.setProperty("role", "notice")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.label = ui.ElidedLabel()
        self.button = ui.button("", lambda: self._action and self._action(), "link")
        self._action: Callable[[], object] | None = None
        self.other = ui.button("", lambda: self._other_action and self._other_action(), "link")
        self._other_action: Callable[[], object] | None = None
        self.row = layout = ui.row(self.label, self.button, self.other, None, margins=(12, 2, 4, 2))
        if closable:
            close = ui.button("", lambda: self.show_text(""), "link", "close")
            close.setAccessibleName("Dismiss")
            layout.addWidget(close)
        self.setLayout(layout)
        self.setMinimumHeight(self.button.sizeHint().height() + 6)
        self.hide()

    def show_text(
        self, text: str, button_text: str = "", action: Callable[[], object] | None = None
    ) -> None:
        """Show the text, with a button that calls `action`. An empty text hides the notice."""
        self._action = action
        self.other.hide()
        self.label.setText(text)
        self.button.setText(formats.button_text(button_text))
        self.button.setVisible(action is not None)
        self.setVisible(bool(text))
        self.changed.emit()

    def offer_also(self, button_text: str, action: Callable[[], object]) -> None:
        """Add a second button, until the next `show_text`."""
        self._other_action = action
        self.other.setText(formats.button_text(button_text))
        self.other.show()


class NoticeStack(QWidget):
    """A column of notices, which takes no room while all of them are hidden."""

    def __init__(self, *notices: Notice) -> None:
        super().__init__()
        self._notices = notices
        self.setLayout(ui.column(*notices))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        for notice in notices:
            notice.changed.connect(self._update_visibility)
        self._update_visibility()

    def _update_visibility(self) -> None:
        """Hide the stack while all its notices are hidden, and show it otherwise."""
        self.setVisible(not all(notice.isHidden() for notice in self._notices))
