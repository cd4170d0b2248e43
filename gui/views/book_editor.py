"""An edited book's tables to type in, with rows to add and delete, and undo."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QPushButton, QWidget

from gui import formats
from gui.state.edited_book import EditedBook
from gui.views.book_tables import EditableTable
from gui.widgets import ui
from gui.widgets.edit_grid import EditGrid
from gui.widgets.side_list import SideItem, SideList
from gui.widgets.table_pane import TablePane
from solvers.core.edits import Cell, Edit
from solvers.core.problems import Place, Problem, Refusal
from solvers.core.schema import LOCKED, SETTINGS

HINT = "Type in a cell to change it."
TABLES = "Tables"


class BookEditor(QWidget):
    """Shows the plan's tables if `of_plan`, or else the data and the settings."""

    def __init__(
        self, edited: EditedBook, of_plan: bool, hints: Mapping[str, str] | None = None
    ) -> None:
        """`hints` says what to do in some tables, which are listed first."""
        super().__init__()
        self._hints = hints or {}
        self._hidden: Collection[str] = ()
        self._edited, self._of_plan = edited, of_plan
        self._problems: Sequence[Problem] = ()
        self._shown: EditableTable | None = None
        self.grid = EditGrid(lambda *spot: self._shown.editor_spec(*spot) if self._shown else None)
        self.side, self.table = SideList("Tables"), TablePane(self.grid)
        self.undo = ui.button("Undo", edited.undo, "link", "undo")
        self.redo = ui.button("Redo", edited.redo, "link", "redo")
        self.add = ui.button("Add a row", self._add_row, "link", "plus")
        self.add.setToolTip("It starts as a copy of the selected row")
        self.delete = ui.button("Delete rows", self._delete_rows, "link", "trash-can-outline")
        self.lock = ui.button("Lock", partial(self._set_locked, True), "link", "lock-outline")
        self.unlock = ui.button(
            "Unlock", partial(self._set_locked, False), "link", "lock-open-outline"
        )
        self.error = ui.label(role="error", wraps=True)
        self.error.setContentsMargins(14, 0, 14, 6)
        tools = (self.undo, self.redo, 10, self.add, self.delete, self.lock, self.unlock, None)
        bar = ui.row(*tools, margins=(8, 0, 8, 4), spacing=2)
        card = ui.card(ui.column(self.table, self.error, bar, spacing=0))
        self.setLayout(ui.row(self.side.card, card, spacing=ui.GAP))
        self.setFocusProxy(self.grid)
        QShortcut(QKeySequence.StandardKey.Undo, self).activated.connect(edited.undo)
        QShortcut(QKeySequence.StandardKey.Redo, self).activated.connect(edited.redo)
        self.side.chosen.connect(self._show_table)
        self.grid.selectionModel().selectionChanged.connect(self._update_buttons)
        self.grid.text_entered.connect(self._enter_text)
        self.commit_cell_before(self.undo, self.redo, self.add, self.delete, self.lock, self.unlock)
        edited.changed.connect(self._fill_side_list)

    def showEvent(self, event: QShowEvent) -> None:
        """Catch up with the edited book, which is not followed while the editor is hidden."""
        self._fill_side_list()

    def commit_cell_before(self, *buttons: QPushButton) -> None:
        """Make those buttons take the focus, which enters a half-typed cell before they act."""
        for button in buttons:
            button.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
            button.clicked.connect(lambda: self.grid.setFocus())

    def hide_tables(self, names: Collection[str]) -> None:
        """Leave those tables out of the list, and bring back any others."""
        self._hidden = names
        self._fill_side_list()

    def mark_problems(self, problems: Sequence[Problem]) -> None:
        """Keep the problems, and mark their cells if the grid shows the book as it is now."""
        if list(problems) != list(self._problems):
            self._problems = problems
            if self._shown is not None and self._shown.book is self._edited.book:
                self.grid.set_marks(self._shown.cell_marks(self._edited.edits, problems))

    def go_to(self, place: Place) -> None:
        """Show the table that `place` names, and select its cell."""
        if self.side.choose(TABLES, place.table or "") and self._shown is not None:
            self.table.go_to(*self._shown.grid_position(place.row, place.column))

    def _fill_side_list(self) -> None:
        """List the book's tables again if visible, and drop problems that are of an older book."""
        if self._shown is not None and self._shown.book is not self._edited.book:
            self._problems = ()
        if (book := self._edited.book) is None or not self.isVisible():
            if self._shown is not None and not self._edited.holds(self._shown.book):
                self._shown = None  # It would keep the old data in memory.
                self.table.show_message()
            return
        tables = [each for each in book.schema.tables if each.is_plan == self._of_plan]
        ranks = {name: rank for rank, name in enumerate(self._hints)}
        tables.sort(key=lambda each: ranks.get(each.name, len(ranks)))
        entries = [
            SideItem(TABLES, each.name, "table", each.help, len(book.frames.get(each.name, ())))
            for each in tables
            if each.name not in self._hidden
        ]
        settings = [] if self._of_plan else [SideItem(TABLES, SETTINGS, "cog-outline")]
        self.side.set_items([*settings, *entries])

    def _show_table(self, entry: SideItem) -> None:
        """Show that table of the edited book, keeping the current cell if it was already shown."""
        if (book := self._edited.book) is None:
            return
        grid, is_same = self.grid, self._shown is not None and self._shown.name == entry.name
        at = grid.currentIndex()
        row, column = grid.cell_at(at) if is_same and at.isValid() else (None, 0)
        self._shown = EditableTable(book, entry.name)
        sheet = self._shown.grid_content(self._edited.edits, self._problems)
        hint = self._hints.get(entry.name) or HINT
        self.table.show_table(entry.name, hint, sheet, "No rows. Add one below.")
        for place in range(0 if is_same else len(sheet.columns)):  # Room for a mark and an editor.
            grid.setColumnWidth(place, grid.columnWidth(place) + 22)
        if row is not None and (kept := grid.view_row_of(min(row, len(sheet) - 1))) is not None:
            grid.setCurrentIndex(grid.cells.index(kept, column))
        self.error.hide()
        self._update_buttons()

    def _update_buttons(self) -> None:
        """Enable the row, lock, Undo and Redo buttons to suit the table, selection and history."""
        shown, has_rows = self._shown, self.grid.selectionModel().hasSelection()
        is_table = shown is not None and shown.name != SETTINGS
        can_lock = shown is not None and any(each.name == LOCKED for each in shown.columns)
        self.add.setEnabled(is_table)
        self.delete.setEnabled(is_table and has_rows)
        for button in (self.lock, self.unlock):
            button.setVisible(can_lock)
            button.setEnabled(has_rows)
        for button, edits in ((self.undo, self._edited.edits), (self.redo, self._edited.undone)):
            update_history_button(button, edits[-1].title if edits else "")

    def _enter_text(self, cells: list[tuple[int, int]], text: str) -> None:
        """Enter text in those (row, column) cells as one edit, or show why it is refused."""
        try:
            if self._shown is not None and (edit := self._shown.make_text_edit(cells, text)):
                # Later, since the grid must close its editor before it is filled again.
                QTimer.singleShot(0, self, partial(self._edited.apply, edit))
        except Refusal as refusal:
            self.error.setText(f"The cell was not changed. {refusal}")
            self.error.show()

    def _add_row(self) -> None:
        """Append a copy of the first selected row, or else a blank row, and go to it."""
        if (shown := self._shown) is not None:
            self._edited.apply(shown.make_append_edit(next(iter(self.grid.selected_rows()), None)))
            self.table.go_to(len(shown.frame), 0)

    def _delete_rows(self) -> None:
        """Delete the selected rows, as one edit."""
        if self._shown is not None and (rows := self.grid.selected_rows()):
            self._edited.apply(self._shown.make_delete_edit(rows))

    def _set_locked(self, is_locked: bool) -> None:
        """Lock or unlock the selected rows, as one edit."""
        if self._shown is not None and (rows := self.grid.selected_rows()):
            name, done = self._shown.name, "locked" if is_locked else "unlocked"
            cells = tuple(Cell(name, row, LOCKED, is_locked) for row in rows)
            self._edited.apply(Edit(f"{formats.counted(len(rows), 'row')} of {name} {done}", cells))


def update_history_button(button: QPushButton, title: str) -> None:
    """Enable an Undo or Redo button if it has an edit's title, which becomes its tooltip."""
    button.setEnabled(bool(title))
    button.setToolTip(formats.tooltip(title))
