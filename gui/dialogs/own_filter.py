"""Chooses the values of the planner's own columns by which every list is filtered."""

from __future__ import annotations

from collections import Counter

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QWidget

from gui import formats
from gui.screen_fit import FittedDialog
from gui.state.row_links import BLANK, RowLinks
from gui.widgets import ui
from gui.widgets.clipboard import copy_lines_as_text
from gui.widgets.side_list import SideItem, SideList

_VALUE = Qt.ItemDataRole.UserRole
YOUR_COLUMNS = "Your columns"


class FilterDialog(FittedDialog):
    def __init__(self, parent: QWidget, links: RowLinks) -> None:
        super().__init__(parent)
        items = links.items
        assert items is not None
        self._links, self._thing = links, items.header.lower()
        self._chosen = {name: set(values) for name, values in links.chosen.items()}
        self._names = list(dict.fromkeys([*links.chosen, *items.listed, *items.own]))
        self.setWindowTitle("Filter the lists")
        self.columns, self.values = SideList(YOUR_COLUMNS), QListWidget()
        self.values.setUniformItemSizes(True)
        self.values.setAccessibleName("Values to show")
        self.values.setProperty("role", "ticks")
        copy_lines_as_text(self.values)
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the values")
        hint = f"Tick the values whose {self._thing}s you want to see. A column with no tick "
        hint += "hides nothing. The filter is remembered for this plant."
        ticks = ui.card(ui.column(self.values, margins=5))
        body = ui.row(self.columns.card, ui.column(self.search, ticks))
        apply = ui.button("Filter", self.accept)
        apply.setDefault(True)
        everything = ui.button("Show all", self._show_all)
        buttons = ui.row(everything, None, apply, ui.button("Cancel", self.reject))
        self.setLayout(ui.column(ui.label(hint, "muted", wraps=True), body, buttons, margins=18))
        self.resize(620, 460)
        self.columns.chosen.connect(self._list_values)
        self.values.itemChanged.connect(self._take_tick)
        self.search.textChanged.connect(self._hide_unsought)
        self.accepted.connect(lambda: links.set_filter(self._chosen))
        self.finished.connect(self.deleteLater)
        self._list_columns()

    def _list_columns(self) -> None:
        """List the own columns, each with its number of ticks."""
        counts = {name: len(self._chosen.get(name, ())) or None for name in self._names}
        self.columns.set_items(
            [
                SideItem(YOUR_COLUMNS, name, "filter" if count else "filter-outline", "", count)
                for name, count in counts.items()
            ]
        )

    def _list_values(self, column: SideItem) -> None:
        """List a column's values with their counts, and any ticked one that no item has today."""
        counts, ticked = Counter(self._links.texts(column.name)), self._chosen.get(column.name, ())
        self.values.clear()
        for value in sorted({*counts, *ticked}, key=formats.sort_key):
            count = formats.counted(counts[value], self._thing)
            row = QListWidgetItem(f"{value or BLANK}  ·  {count}")
            row.setData(_VALUE, value)
            row.setCheckState(Qt.CheckState.Checked if value in ticked else Qt.CheckState.Unchecked)
            self.values.addItem(row)
        self.search.clear()

    def _take_tick(self, row: QListWidgetItem) -> None:
        assert self.columns.current is not None
        ticked = self._chosen.setdefault(self.columns.current.name, set())
        is_ticked = row.checkState() == Qt.CheckState.Checked
        (ticked.add if is_ticked else ticked.discard)(row.data(_VALUE))
        self.columns.chosen.disconnect(self._list_values)
        self._list_columns()
        self.columns.chosen.connect(self._list_values)

    def _hide_unsought(self, text: str) -> None:
        for row in map(self.values.item, range(self.values.count())):
            row.setHidden(text.casefold() not in row.data(_VALUE).casefold())

    def _show_all(self) -> None:
        self._chosen = {}
        self.accept()
