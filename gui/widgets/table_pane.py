"""A grid under its title, with a search box."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QLineEdit, QWidget

from gui import formats
from gui.theme import theme
from gui.widgets import ui
from gui.widgets.grid import DataGrid
from gui.widgets.grid_model import GridData
from gui.widgets.picker import ValuePicker

NO_MATCH = "No row matches the search."


class TablePane(QWidget):
    def __init__(self, grid: DataGrid | None = None) -> None:
        super().__init__()
        self.grid = DataGrid("Table") if grid is None else grid
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search this table")
        self.search.setFixedWidth(190)
        self.search.addAction(theme.icon("magnify"), QLineEdit.ActionPosition.LeadingPosition)
        self.search.textChanged.connect(self._filter_rows)
        self.picker = ValuePicker()
        self.picker_allowed = True
        self.picker.activated.connect(self._filter_rows)
        self.count = ui.label(role="muted")
        self.item_button, self.why = self.grid.row_actions.buttons()
        self.heading = ui.PaneHeader(
            self.item_button, self.why, self.count, self.picker, self.search
        )
        self.grid.cells.modelReset.connect(self._count_rows)
        self._content, self._when_empty = GridData(), ""
        self.unfold = ui.button("", self._filter_rows, "link")
        self.unfold.setCheckable(True)
        self.unfold.hide()
        below = ui.row(self.unfold, None, margins=(6, 0, 0, 0))
        self.setLayout(ui.column(self.heading, self.grid, below, margins=(1, 1, 1, 5), spacing=0))
        find = QShortcut(QKeySequence.StandardKey.Find, self)
        find.activated.connect(lambda: self.search.setFocus(Qt.FocusReason.ShortcutFocusReason))

    def show_table(self, name: str, help: str, content: GridData, when_empty: str) -> None:
        """Show a table under its title, with a picker if it has groups. A new one clears Search."""
        is_new_table = name != self.heading.title.text()
        self._content, self._when_empty = content, when_empty
        self.heading.set_text(name, help)
        self.grid.setAccessibleName(name)
        if self.picker_allowed and (subjects := content.group_titles()):
            header = content.columns[0].header
            self.picker.set_choices(header, {None: f"Every {header.lower()}", **subjects})
        else:
            self.picker.set_choices("", {})
        if is_new_table:
            self.grid.set_content(GridData())
            self.unfold.setChecked(False)
            self.search.clear()
        self._filter_rows()

    def show_message(self, message: str = "") -> None:
        """Drop the rows, and show a message in their place. The title and Search stay."""
        self.show_table(self.heading.title.text(), "", GridData(), message)

    def go_to(self, row: int | None, column: int | None) -> None:
        """Clear the search, and select a cell, or a whole row or column if the other is None."""
        self.search.clear()
        self.grid.go_to(row, column)

    def _unfolded_rows(self) -> np.ndarray:
        """Mark the rows that are not folded away. A search looks in all."""
        rows, folded = len(self._content), 0 if self.search.text() else self._content.folded
        return np.arange(rows) < rows - folded * (not self.unfold.isChecked())

    def _filter_rows(self) -> None:
        """Show the rows of the picked group that hold every searched word, and count them."""
        content = self.grid.completed(self._content)
        kept = self._unfolded_rows()
        if (picked := self.picker.value) is not None:
            kept &= content.columns[0].values == picked
        for word in self.search.text().casefold().split() if len(content) else ():
            kept &= np.any([column.contains(word) for column in content.searched_columns], axis=0)
        self.grid.when_empty = NO_MATCH if len(content) > content.folded else self._when_empty
        self.grid.set_content(self._content, kept)

    def _count_rows(self) -> None:
        """Count the rows on show, and on the button those that are folded away."""
        cells = self.grid.cells
        first_folded = len(cells.content) - (0 if self.search.text() else cells.content.folded)
        folded = int(self.grid.passes[first_folded:].sum())
        verb = "Fold away" if self.unfold.isChecked() else "Show"
        self.unfold.setText(f"{verb} {formats.counted(folded, 'row')} too small to act on")
        self.unfold.setVisible(folded > 0)
        self.count.setText(formats.count_of_total(len(cells.rows), len(cells.content), "row"))
