"""The list at the left of a page, which chooses what the page shows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from gui import formats
from gui.theme import theme
from gui.widgets import parts


@dataclass(frozen=True)
class Entry:
    section: str
    name: str
    icon: str
    help: str = ""
    count: int | None = None
    ink: str = "muted"


class SideList(QTreeWidget):
    chosen = Signal(object)
    """Fires with the `Entry` that becomes current: by the user, by `choose`, and after a `fill`."""

    def __init__(self, name: str) -> None:
        super().__init__(columnCount=2)
        self.setHeaderHidden(True)
        self.setIndentation(0)
        self.setAccessibleName(name)
        self.setProperty("role", "side")
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.card = parts.card(parts.column(self, margins=(5, 5, 3, 5)))
        self.card.setFixedWidth(self.fontMetrics().horizontalAdvance("x" * 25) + 72)
        self.current: Entry | None = None
        self._rows: list[Entry | None] = []
        self.currentItemChanged.connect(self._emit_chosen)

    def fill(self, entries: Sequence[Entry], first: Entry | None = None) -> None:
        """Replace the entries. The current one stays if it is still there, or else `first` is."""
        scrolled = self.verticalScrollBar().value()
        with QSignalBlocker(self):
            self.clear()
            self._rows, section = [], ""
            for entry in entries:
                if entry.section != section:
                    section = entry.section
                    self._add_heading(section)
                self._add_item(entry)
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)
        for wanted in filter(None, (self.current, first, *entries[:1])):
            if self.choose(wanted.section, wanted.name):
                break

    def start_over(self) -> None:
        """Forget the current entry, so that the next `fill` starts at its first."""
        self.current = None

    def choose(self, section: str, name: str) -> bool:
        """Make that entry the current one. Return whether it exists."""
        for place, entry in enumerate(self._rows):
            if entry is not None and (entry.section, entry.name) == (section, name):
                self.setCurrentIndex(self.model().index(place, 0))
                return True
        return False

    def _add_heading(self, text: str) -> None:
        item = QTreeWidgetItem(self, [text.upper()])
        item.setFlags(Qt.ItemFlag.NoItemFlags)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.82)
        font.setBold(True)
        item.setFont(0, font)
        item.setTextAlignment(0, Qt.AlignmentFlag.AlignBottom)
        self._rows.append(None)

    def _add_item(self, entry: Entry) -> None:
        count = "" if entry.count is None else formats.fixed(entry.count, 0)
        item = QTreeWidgetItem(self, [entry.name, count])
        item.setIcon(0, theme.icon(entry.icon, entry.ink))
        item.setToolTip(0, formats.tooltip(f"{entry.name}\n{entry.help}".strip()))
        item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._rows.append(entry)

    def _emit_chosen(self, item: QTreeWidgetItem | None) -> None:
        if item is not None and (entry := self._rows[self.indexOfTopLevelItem(item)]):
            self.current = entry
            self.chosen.emit(entry)
