"""A grid under its title, with a search box."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QLineEdit, QWidget

from gui import formats
from gui.theme import theme
from gui.widgets import parts
from gui.widgets.grid import Grid
from gui.widgets.grid_model import Sheet
from gui.widgets.picker import Picker


class TablePane(QWidget):
    def __init__(self, grid: Grid | None = None) -> None:
        super().__init__()
        self.grid = Grid("Table") if grid is None else grid
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search this table")
        self.search.setFixedWidth(190)
        self.search.addAction(theme.icon("magnify"), QLineEdit.ActionPosition.LeadingPosition)
        self.search.textChanged.connect(self._filter_rows)
        self.picker = Picker()
        self.picker.activated.connect(self._filter_rows)
        self.count = parts.label(role="muted")
        self.heading = parts.Heading(self.count, self.picker, self.search)
        self._sheet, self._when_empty = Sheet(), ""
        self.setLayout(parts.column(self.heading, self.grid, margins=(1, 1, 1, 5), spacing=0))
        find = QShortcut(QKeySequence.StandardKey.Find, self)
        find.activated.connect(lambda: self.search.setFocus(Qt.FocusReason.ShortcutFocusReason))

    def show_table(self, name: str, help: str, sheet: Sheet, when_empty: str) -> None:
        is_new_table = name != self.heading.title.text()
        self._sheet, self._when_empty = sheet, when_empty
        self.heading.say(name, help)
        self.grid.setAccessibleName(name)
        if subjects := sheet.subjects():
            header = sheet.fields[0].header
            self.picker.offer(header, {None: f"Every {header.lower()}", **subjects})
        else:
            self.picker.offer("", {})
        if is_new_table:
            self.grid.show_sheet(Sheet())
            self.search.clear()
        self._filter_rows()

    def go_to(self, row: int | None, column: int | None) -> None:
        """Clear the search, and select a cell, or a whole row or column if the other is None."""
        self.search.clear()
        self.grid.go_to(row, column)

    def _filter_rows(self) -> None:
        sheet = self._sheet
        kept = np.ones(len(sheet), dtype=bool)
        if (picked := self.picker.value) is not None:
            kept &= sheet.fields[0].values == picked
        for word in self.search.text().casefold().split() if len(sheet) else ():
            kept &= np.any([field.holds(word) for field in sheet.fields], axis=0)
        self.grid.when_empty = "No row matches the search." if len(sheet) else self._when_empty
        self.grid.show_sheet(sheet, kept)
        self.count.setText(formats.part_of(int(kept.sum()), len(sheet), "row"))
