"""A grid whose cells can be typed in. It changes nothing itself, and only tells what was typed."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QAbstractItemModel, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QComboBox,
    QCompleter,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from gui.widgets.grid import DataGrid
from gui.widgets.grid_model import GridModel, Index
from solvers.core.problems import Problem

EditorSpec = tuple[str, Sequence[str], bool]
"""A cell's text to edit, the values to offer, and whether only those will do."""


class _EditableGridModel(GridModel):
    def flags(self, index: Index) -> Qt.ItemFlag:
        """Mark every cell as editable. The delegate decides whether an editor really opens."""
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable


class _CellDelegate(QStyledItemDelegate):
    def __init__(self, grid: EditGrid) -> None:
        super().__init__(grid)
        self._grid = grid

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> Any:
        """Make a filled drop-down, or a text box with completion. None for a read-only cell."""
        if (editor_spec := self._grid.editor_spec(*self._grid.cell_at(index))) is None:
            return None
        text, offered, is_choice = editor_spec
        editor: QComboBox | QLineEdit
        if is_choice:
            editor = box = QComboBox(parent)
            box.addItems(["", *offered])
            box.setCurrentText(text)
            box.activated.connect(lambda: self.commit_and_close(box))
        else:
            editor = QLineEdit(text, parent)
            completer = QCompleter(list(offered), editor)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            editor.setCompleter(completer)
        editor.setStyleSheet("border-radius: 0; padding: 0 3px;")
        editor.setProperty("before", text)
        return editor

    def updateEditorGeometry(
        self, editor: QWidget, option: QStyleOptionViewItem, index: Index
    ) -> None:
        """Lay the editor over its cell, and widen a drop-down to fit its choices."""
        box = self._grid.visualRect(index)
        if isinstance(editor, QComboBox):
            box.setWidth(max(box.width(), editor.sizeHint().width()))
        editor.setGeometry(box)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """Do nothing: `createEditor` has filled it."""

    def setModelData(self, editor: Any, model: QAbstractItemModel, index: Index) -> None:
        """Emit the grid's `text_entered` if the text has changed. The model is left alone."""
        text = editor.currentText() if isinstance(editor, QComboBox) else editor.text()
        if text != editor.property("before"):
            editor.setProperty("before", text)
            self._grid.text_entered.emit([self._grid.cell_at(index)], text)

    def commit_and_close(self, editor: QWidget) -> None:
        self.commitData.emit(editor)
        self.closeEditor.emit(editor)


class EditGrid(DataGrid):
    text_entered = Signal(object, str)
    """Fires with the (row, column) cells and their text, after a changed entry or Delete."""

    def __init__(self, editor_spec: Callable[[int, int], EditorSpec | None]) -> None:
        super().__init__("Table", _EditableGridModel())
        self._editor_spec = editor_spec
        self._delegate = _CellDelegate(self)
        self.setItemDelegate(self._delegate)
        self.row_actions.is_editable = lambda at: self.editor_spec(*self.cell_at(at)) is not None

    def editor_spec(self, row: int, column: int) -> EditorSpec | None:
        """Describe the editor for a cell of the data. None for one that cannot be edited."""
        is_added = self.cells.content.columns[column].is_added
        return None if is_added else self._editor_spec(row, column)

    def cell_at(self, index: Index) -> tuple[int, int]:
        """Return the (row, column) of the data for an index of the sorted and filtered view."""
        return self.data_row_at(index), index.column()

    def selected_rows(self) -> list[int]:
        """Return the data's rows, ascending, in which any cell is selected."""
        return sorted({self.data_row_at(index) for index in self.selectedIndexes()})

    def enter_open_cell(self) -> bool:
        """Enter what is being typed, as Return does. Returns whether a cell was open."""
        editor = self.indexWidget(self.currentIndex())
        if editor is None or self.state() != DataGrid.State.EditingState:
            return False
        self._delegate.commit_and_close(editor)
        return True

    def set_marks(self, marks: Mapping[tuple[int, int], Problem]) -> None:
        """Mark the cells that have problems, without a refill, which would close an open editor."""
        before = self.cells.content
        self.cells.content = replace(before, problems=marks)
        for (row, column), _ in marks.items() ^ before.problems.items():
            if (place := self.view_row_of(row)) is not None:
                self.viewport().update(self.visualRect(self.cells.index(place, column)))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Outside an editor, Delete asks to blank the selected cells, and Enter starts editing."""
        is_idle = self.state() != DataGrid.State.EditingState
        if event.key() == Qt.Key.Key_Delete and is_idle:
            columns, cells = self.cells.content.columns, map(self.cell_at, self.selectedIndexes())
            self.text_entered.emit([cell for cell in cells if not columns[cell[1]].is_added], "")
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and is_idle:
            self.edit(self.currentIndex())
            self.row_actions.activate(self.currentIndex())
        else:
            super().keyPressEvent(event)
