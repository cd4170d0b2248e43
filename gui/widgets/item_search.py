"""A box that opens an item's page from a part of its code or its description."""

from __future__ import annotations

from PySide6.QtCore import QStringListModel
from PySide6.QtWidgets import QCompleter, QLineEdit, QToolTip

from gui import formats
from gui.state.row_links import RowLinks
from gui.theme import theme


class ItemSearch(QLineEdit):
    def __init__(self, links: RowLinks) -> None:
        super().__init__()
        self._links = links
        self._codes: dict[str, str] = {}
        """By title, the items that hold every typed word, the likeliest first."""
        self.setFixedWidth(320)
        self.addAction(theme.icon("magnify"), QLineEdit.ActionPosition.LeadingPosition)
        self._found = QStringListModel(self)
        self._completer = QCompleter(self._found, self, maxVisibleItems=14)
        self._completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self._completer.setWidget(self)
        self._completer.activated.connect(self._open)
        self.textEdited.connect(self._offer_matches)
        self.returnPressed.connect(self._open_likeliest)
        links.changed.connect(self._name_the_box)

    def _name_the_box(self) -> None:
        thing = self._links.items.header.lower() if self._links.items else ""
        self.setPlaceholderText(f"Go to a {thing} by code or name (Ctrl+G)")
        self.setAccessibleName(f"Go to a {thing}")

    def _offer_matches(self, text: str) -> None:
        items, found = self._links.items, []
        if items is not None and text.strip():
            found = items.search(text)
            self._codes = dict(zip(items.titles(found), items.codes[found], strict=True))
        self._codes = self._codes if found else {}
        self._found.setStringList(list(self._codes))
        self._completer.complete()

    def _open_likeliest(self) -> None:
        """Open the entry that is marked in the list, or else the first."""
        popup = self._completer.popup()
        marked = popup.currentIndex().data() if popup and popup.isVisible() else None
        if self._codes:
            self._open(marked or next(iter(self._codes)))
        elif self.text().strip():
            words = formats.tooltip(f'No code or description holds "{self.text().strip()}".')
            QToolTip.showText(self.mapToGlobal(self.rect().bottomLeft()), words, self)

    def _open(self, title: str) -> None:
        if (code := self._codes.get(title)) is not None:
            self.clear()
            self._offer_matches("")
            self._links.item_requested.emit(code)
