"""The list at the left of a page, which chooses what the page shows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from gui import formats
from gui.theme import theme
from gui.widgets import ui
from gui.widgets.clipboard import copy_lines_as_text


@dataclass(frozen=True)
class SideItem:
    section: str
    name: str
    icon: str
    help: str = ""
    count: int | None = None
    colour_role: str = "muted"
    figure: str = ""
    """Shown in the place of a count."""


class SideList(QTreeWidget):
    chosen = Signal(object)
    """Fires with the `SideItem` that becomes current: by the user, `choose` or `set_items`."""

    def __init__(self, name: str) -> None:
        super().__init__(columnCount=2)
        self.setHeaderHidden(True)
        self.setIndentation(0)
        self.setAccessibleName(name)
        self.setProperty("role", "side")
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.card = ui.card(ui.column(self, margins=(5, 5, 3, 5)))
        self.card.setFixedWidth(self.fontMetrics().horizontalAdvance("x" * 25) + 72)
        copy_lines_as_text(self)
        self.current: SideItem | None = None
        self._items: list[SideItem | None] = []
        self.currentItemChanged.connect(self._emit_chosen)

    def set_items(self, items: Sequence[SideItem], first: SideItem | None = None) -> None:
        """Replace the items, and choose the current one again if it is there, or else `first`."""
        scrolled = self.verticalScrollBar().value()
        with QSignalBlocker(self):
            self.clear()
            self._items, section = [], ""
            for item in items:
                if item.section != section:
                    section = item.section
                    self._add_heading(section)
                self._add_item(item)
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)
        for wanted in filter(None, (self.current, first, *items[:1])):
            if self.choose(wanted.section, wanted.name):
                break

    def forget_current(self) -> None:
        """Forget the current item, so that the next `set_items` starts at its first."""
        self.current = None

    def choose(self, section: str, name: str) -> bool:
        """Make that item the current one. Return whether it exists."""
        for place, item in enumerate(self._items):
            if item is not None and (item.section, item.name) == (section, name):
                self.setCurrentIndex(self.model().index(place, 0))
                return True
        return False

    def _add_heading(self, text: str) -> None:
        """Append a section's heading: a row in small capitals that cannot be selected."""
        row = QTreeWidgetItem(self, [text.upper()])
        row.setFlags(Qt.ItemFlag.NoItemFlags)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.82)
        font.setBold(True)
        row.setFont(0, font)
        row.setTextAlignment(0, Qt.AlignmentFlag.AlignBottom)
        self._items.append(None)

    def _add_item(self, item: SideItem) -> None:
        """Append an item's row, with its icon, count and tooltip."""
        count = item.figure if item.count is None else formats.fixed(item.count, 0)
        row = QTreeWidgetItem(self, [item.name, count])
        row.setIcon(0, theme.icon(item.icon, item.colour_role))
        row.setToolTip(0, formats.tooltip(f"{item.name}\n{item.help}".strip()))
        row.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._items.append(item)

    def _emit_chosen(self, row: QTreeWidgetItem | None) -> None:
        """Make the row's item the current one and emit `chosen`, unless it is a heading."""
        if row is not None and (item := self._items[self.indexOfTopLevelItem(row)]):
            self.current = item
            self.chosen.emit(item)
