"""A drop-down list of one column's values, such as the materials, that can be typed into."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QComboBox, QCompleter


class ValuePicker(QComboBox):
    def __init__(self) -> None:
        super().__init__(editable=True, maxVisibleItems=18)
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setFixedWidth(260)
        if (completer := self.completer()) is not None:
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
        self.activated.connect(self._scroll_text_to_start)
        self._values: list[Any] = []
        self._picked: dict[str, str] = {}
        self.hide()

    @property
    def value(self) -> Any:
        """The picked value. None where there is nothing to pick from."""
        return self._values[self.currentIndex()] if self._values else None

    def set_choices(self, name: str, titles: Mapping[Any, str]) -> None:
        """List those values by their titles. The last pick under that `name` stays, if it can."""
        values = list(titles)
        if values == self._values:
            return
        if self._values:
            self._picked[self.accessibleName()] = self.itemText(self.currentIndex())
        before, self._values = self._picked.get(name, ""), values
        self.clear()
        self.addItems(list(titles.values()))
        self.setCurrentIndex(max(0, self.findText(before)))
        self.setAccessibleName(name)
        self.setVisible(bool(self._values))
        self._scroll_text_to_start()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        """Replace any half-typed text by the current entry, unless a pop-up took the focus."""
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            # Half a name left in the box would mislabel what is on show.
            self.setEditText(self.itemText(self.currentIndex()))
            self._scroll_text_to_start()

    def _scroll_text_to_start(self) -> None:
        if (box := self.lineEdit()) is not None:
            box.setCursorPosition(0)
