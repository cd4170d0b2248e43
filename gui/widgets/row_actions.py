"""The ways from a list's row to its item's page, and to why the plan has it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QModelIndex, QObject, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QPushButton, QTableView

from gui import formats
from gui.state.row_links import RowLinks
from gui.theme import theme
from gui.widgets.grid_model import GridModel

NAMING_HEADERS = ("Description",)
"""Beside an item's code, the columns in which a double click always opens its page."""


class RowActions(QObject):
    """Each acts on the grid's current row, or with none on the first row that it suits."""

    def __init__(self, grid: QTableView, cells: GridModel) -> None:
        super().__init__(grid)
        self._grid, self._cells = grid, cells
        self.links: RowLinks | None = None
        self.is_editable: Callable[[QModelIndex], bool] = lambda _: False
        """Whether a double click on a cell starts typing in it, and so does nothing else."""
        self._plan_rows: list[list[int]] | None = None
        self.open_item = self._add_action("card-text-outline", "Ctrl+Return")
        self.open_item.triggered.connect(self._open_item)
        self.explain = self._add_action("help-circle-outline", "Shift+Return")
        self.explain.triggered.connect(self._explain)
        grid.activated.connect(self.activate)
        grid.selectionModel().currentChanged.connect(self._enable_actions)
        cells.modelReset.connect(self.refresh)

    def buttons(self) -> tuple[QPushButton, QPushButton]:
        """Make a button for the item's page and one for the question. Each shows when it suits."""
        return _RowButton(self.open_item, self._grid), _RowButton(self.explain, self._grid)

    def refresh(self) -> None:
        """Name and show the actions that suit the list as it is now."""
        content, links, self._plan_rows = self._cells.content, self.links, None
        has_rows = len(self._cells.rows) > 0
        if content.linked_column >= 0:
            self.open_item.setText(f"{content.columns[content.linked_column].header}'s page")
        self.open_item.setVisible(has_rows and content.linked_column >= 0)
        if explainer := links.explainer(content) if links and has_rows else None:
            self.explain.setText(formats.button_text(explainer.question))
        self.explain.setVisible(explainer is not None)
        self._enable_actions()

    def refresh_if_visible(self) -> None:
        """A hidden grid waits until it is shown, since a brush changes the plan at every move."""
        if self._grid.isVisible():
            self.refresh()

    def activate(self, index: QModelIndex) -> None:
        """On a double click or Enter, explain an order, but from an item's name open its page."""
        if not index.isValid() or self.is_editable(index):
            return
        content = self._cells.content
        is_name = content.headers[index.column()] in NAMING_HEADERS
        if not (is_name or index.column() == content.linked_column) and self._lines(index.row()):
            self._explain()
        else:
            self._open_item()

    def _add_action(self, icon: str, keys: str) -> QAction:
        action = QAction(theme.icon(icon), "", self._grid)
        action.setShortcuts([QKeySequence(keys), QKeySequence(keys.replace("Return", "Enter"))])
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.setVisible(False)
        self._grid.addAction(action)
        return action

    def _enable_actions(self) -> None:
        row = self._grid.currentIndex().row()
        self.open_item.setEnabled(row < 0 or bool(self._code(row)))
        self.explain.setEnabled(row < 0 or bool(self._lines(row)))

    def _rows_to_try(self) -> range:
        row = self._grid.currentIndex().row()
        return range(len(self._cells.rows)) if row < 0 else range(row, row + 1)

    def _code(self, view_row: int) -> str:
        """Return the code of the item that a row names, or "" if that has no page."""
        content, items = self._cells.content, self.links.items if self.links else None
        if items is None or content.linked_column < 0:
            return ""
        code = content.columns[content.linked_column].values[self._cells.rows[view_row]]
        return str(code) if items.positions([code])[0] >= 0 else ""

    def _lines(self, view_row: int) -> list[int]:
        """Return the plan's rows that a row stands for, if they can be explained."""
        if self.links is None or not self.explain.isVisible():
            return []
        if self._plan_rows is None:
            self._plan_rows = self.links.plan_rows(self._cells.content)
        return self._plan_rows[self._cells.rows[view_row]]

    def _open_item(self) -> None:
        if self.links and (code := next(filter(None, map(self._code, self._rows_to_try())), "")):
            self.links.item_requested.emit(code)

    def _explain(self) -> None:
        """Ask why the plan has the row. If that stands for several, a menu first asks for one."""
        links, row = self.links, next(filter(self._lines, self._rows_to_try()), None)
        explainer = links.explainer(self._cells.content) if links else None
        if links is None or links.shown is None or explainer is None or row is None:
            return
        if not self._grid.currentIndex().isValid():
            self._grid.selectRow(row)
        if len(lines := self._lines(row)) == 1:
            links.explanation_requested.emit(explainer, lines[0])
            return
        menu = QMenu(self._grid)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for line, title in zip(lines, links.line_titles(explainer.table, lines), strict=True):
            ask = partial(links.explanation_requested.emit, explainer, line)
            menu.addAction(formats.button_text(title), ask)
        cell = self._grid.visualRect(self._grid.currentIndex())
        menu.popup(self._grid.viewport().mapToGlobal(cell.bottomLeft()))


class _RowButton(QPushButton):
    """A button that has its action's text, and shows and is enabled with it."""

    def __init__(self, action: QAction, parent: QTableView) -> None:
        super().__init__(action.icon(), "", parent, autoDefault=False)
        self._action = action
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        self.setToolTip(f"Of the selected row ({keys})")
        self.clicked.connect(action.trigger)
        action.changed.connect(self._follow_action)
        self._follow_action()

    def _follow_action(self) -> None:
        self.setText(f" {self._action.text()}")
        self.setEnabled(self._action.isEnabled())
        self.setVisible(self._action.isVisible())
