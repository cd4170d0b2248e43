"""A table to read, sort and copy, whose key columns stay in view."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QItemSelectionModel, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QShowEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView, QWidget

from gui.state.row_links import RowLinks
from gui.theme import theme
from gui.widgets import ui
from gui.widgets.clipboard import copy_cells
from gui.widgets.grid_model import GridData, GridModel, Index
from gui.widgets.row_actions import RowActions

MAX_COLUMN_WIDTH = 760
MAX_CROWDED_WIDTH = 330
MAX_FROZEN_SHARE = 0.7
ROWS_MEASURED = 60
"""A column's width comes from this many evenly spaced rows, since a table may be very long."""


class _CompactTableView(QTableView):
    def __init__(self, model: GridModel, parent: QWidget | None = None) -> None:
        """Set up a table with low rows, no row header, and a sort indicator that can be cleared."""
        super().__init__(parent, wordWrap=False, cornerButtonEnabled=False)
        self.setModel(model)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerItem)
        rows, columns = self.verticalHeader(), self.horizontalHeader()
        rows.hide()
        rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        rows.setDefaultSectionSize(self.fontMetrics().height() + 10)
        columns.setHighlightSections(False)
        columns.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        columns.setSortIndicatorShown(True)
        columns.setSortIndicatorClearable(True)

    def set_sort_indicator(self, column: int, order: Qt.SortOrder) -> None:
        self.horizontalHeader().setSortIndicator(column, order)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint just as Qt does. The override exists only to make that faster."""
        # Entered from Python, the painting takes the GIL once, and not once for each cell.
        super().paintEvent(event)


class _FrozenColumns(_CompactTableView):
    """A second view of the same cells, laid over the key columns. It never scrolls sideways."""

    def __init__(self, grid: DataGrid) -> None:
        super().__init__(grid.cells, grid)
        self._grid = grid
        self.hide()
        self.setSelectionModel(grid.selectionModel())
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAutoScroll(False)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.horizontalHeader().sortIndicatorChanged.connect(grid.set_sort_indicator)
        grid.horizontalHeader().sortIndicatorChanged.connect(self.set_sort_indicator)
        self.activated.connect(grid.activated)
        grid.verticalScrollBar().valueChanged.connect(self.sync_with_grid)
        grid.horizontalScrollBar().valueChanged.connect(self.sync_with_grid)

    def sync_with_grid(self) -> None:
        """Cover the grid's key columns while it is scrolled sideways, unless they are too wide."""
        grid = self._grid
        widths = [grid.columnWidth(place) for place in range(grid.cells.content.key_columns)]
        area = grid.viewport().geometry()
        is_scrolled = grid.horizontalScrollBar().value() > 0
        if is_scrolled and 0 < sum(widths) < area.width() * MAX_FROZEN_SHARE:
            for place, width in enumerate(widths):
                self.setColumnWidth(place, width)
            self.setGeometry(area.left(), 0, sum(widths), area.bottom() + 1)
            self.show()
            self.verticalScrollBar().setValue(grid.verticalScrollBar().value())
        else:
            self.hide()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Pass the wheel to the grid underneath, which scrolls both views."""
        self._grid.wheelEvent(event)


class DataGrid(_CompactTableView):
    """In the main window, a list that names items gets the planner's own columns, their filter and
    the way to an item's page. One that `stands_for` rows of the plan can ask why they are there."""

    def __init__(self, name: str, cells: GridModel | None = None) -> None:
        self.cells = GridModel() if cells is None else cells
        self._frozen: _FrozenColumns | None = None
        super().__init__(self.cells)
        self.cells.setParent(self)
        self.setAccessibleName(name)
        self.when_empty = ""
        self.fills_width = False
        self._kept = np.empty(0, dtype=bool)
        self.passes = np.empty(0, dtype=bool)
        """Marks the rows that the window's filter keeps."""
        self._given = self._completed = GridData()
        self.row_actions = RowActions(self, self.cells)
        self._frozen = _FrozenColumns(self)
        self.horizontalHeader().sortIndicatorChanged.connect(
            lambda: self._sort_and_filter(self.cells.content)
        )
        ui.add_context_action(self, "Copy", self.copy, "content-copy", copies=True)
        ui.add_context_action(self, "Copy the whole table", self.copy_all)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def set_content(self, content: GridData, kept: np.ndarray | None = None) -> None:
        """Show the rows that `kept` marks. With the same headers, order, widths and scroll stay."""
        old, content = self.cells.content, self.completed(content)
        is_alike = content.headers == old.headers
        down, across = self.verticalScrollBar(), self.horizontalScrollBar()
        position = (down.value(), across.value()) if is_alike else (0, 0)
        self._kept = np.ones(len(content), dtype=bool) if kept is None else kept
        if not is_alike:
            self.cells.set_content(content, self._kept, -1, False)  # The indicator sorts this.
            self.set_sort_indicator(content.sorted_by, Qt.SortOrder.AscendingOrder)
        self._sort_and_filter(content)
        self.verticalHeader().setVisible(content.row_title is not None)
        if not (is_alike and len(old)):
            self.fit_columns()
        self.updateGeometries()
        down.setValue(position[0])
        across.setValue(position[1])

    def completed(self, content: GridData) -> GridData:
        """Return the content as this grid shows it, with the planner's own columns."""
        links = self._find_links()
        if content is not self._given:
            self._given, self._completed = content, links.completed(content) if links else content
            self.passes = links.kept_rows(content) if links else np.ones(len(content), dtype=bool)
        return self._completed

    def showEvent(self, event: QShowEvent) -> None:
        """Catch up with the window's filter, if the grid was filled before it was in the window."""
        super().showEvent(event)
        if self.row_actions.links is None and self._find_links():
            self._apply_links()
        self.row_actions.refresh()

    def _find_links(self) -> RowLinks | None:
        """Return the window's `RowLinks`, and follow them from now on. A dialog has none."""
        direct = Qt.FindChildOption.FindDirectChildrenOnly
        if self.row_actions.links is None and (
            links := self.window().findChild(RowLinks, "", direct)
        ):
            self.row_actions.links = links
            links.changed.connect(self._apply_links)
            links.plan_changed.connect(self.row_actions.refresh_if_visible)
        return self.row_actions.links

    def _apply_links(self) -> None:
        """Show the same rows with the own columns and the filter that the window has now."""
        if self.cells.content.columns:
            self.set_content(replace(self.cells.content), self._kept)

    def fit_columns(self) -> None:
        """Size the columns to their content, narrowed or stretched to suit the grid's width."""
        room, widths = self.width() - 16, self._measure_columns(wraps=False)
        # Headers go on two lines rather than push a figure half out of view.
        if wraps := self.fills_width and sum(widths) > room:
            widths = self._measure_columns(wraps=True)
        self.horizontalHeader().setMinimumHeight(wraps * (2 * self.fontMetrics().height() + 12))
        given = [at for at, each in enumerate(self.cells.content.columns) if not each.is_added]
        if sum(widths[at] for at in given) > room:  # Long names give way to the figures.
            for at in given[:-1]:
                widths[at] = min(widths[at], MAX_CROWDED_WIDTH)
        spare = max(0, room - sum(widths)) if self.fills_width else 0
        for place, width in enumerate(widths):
            self.setColumnWidth(place, width + spare // len(widths))

    def _measure_columns(self, wraps: bool) -> list[int]:
        """Return the width in pixels that each column needs, with two-line headers if `wraps`."""
        metrics, content = self.fontMetrics(), self.cells.content
        rows = np.unique(
            np.linspace(0, len(content) - 1, min(len(content), ROWS_MEASURED), dtype=int)
        )
        widths, marked = [], {column for _, column in content.problems}
        for place, column in enumerate(content.columns):
            texts = {column.text(row) for row in (*rows, *column.extreme_rows)}
            texts.update(column.header.rsplit(" ", 1 if wraps else 0))
            widest = max(metrics.horizontalAdvance(text[:200]) for text in texts)
            widths.append(min(MAX_COLUMN_WIDTH, widest + (44 if place in marked else 20)))
        return widths

    def view_row_of(self, row: int) -> int | None:
        """Return where a data row is in the view, or None where it is filtered out."""
        view_rows = np.flatnonzero(self.cells.rows == row)
        return int(view_rows[0]) if len(view_rows) else None

    def go_to(self, row: int | None, column: int | None) -> None:
        """Select and show a cell of the data, or a whole row or column if the other is None."""
        if row is not None and row < len(self.passes) and not self.passes[row]:
            self.passes[row] = True  # A problem's cell must be seen, whatever the filter.
            self._sort_and_filter(self.cells.content)
        place = None if row is None else self.view_row_of(row)
        if place is None and column is None:
            return
        flags = QItemSelectionModel.SelectionFlag
        extent = flags.Columns if place is None else flags.Rows if column is None else flags.Select
        index = self.cells.index(place or 0, column or 0)
        self.selectionModel().setCurrentIndex(index, flags.ClearAndSelect | extent)
        self.scrollTo(index, QAbstractItemView.ScrollHint.PositionAtCenter)

    def copy(self) -> None:
        """Copy the selected cells, with their headers where whole columns are selected."""
        rows: set[int] = set()
        columns: set[int] = set()
        selection = self.selectionModel().selection()
        for block in (selection.at(place) for place in range(selection.size())):
            rows.update(range(block.top(), block.bottom() + 1))
            columns.update(range(block.left(), block.right() + 1))
        if rows:
            self._copy_block(sorted(rows), sorted(columns), len(rows) == len(self.cells.rows) > 1)

    def copy_all(self) -> None:
        """Copy the headers and every row that the filter keeps, as sorted, to the clipboard."""
        self._copy_block(
            list(range(len(self.cells.rows))), list(range(self.cells.columnCount())), True
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint the cells, or the text `when_empty` if there are no rows."""
        super().paintEvent(event)
        if not len(self.cells.rows):
            with QPainter(self.viewport()) as painter:
                painter.setPen(theme.colours.muted)
                text = "The filter hides every row." if self._kept.any() else self.when_empty
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect(), flags, text)

    def scrollTo(
        self, index: Index, hint: QTableView.ScrollHint = QTableView.ScrollHint.EnsureVisible
    ) -> None:
        """Scroll to a cell, and further if the frozen key columns would cover it."""
        super().scrollTo(index, hint)
        if (
            self._frozen
            and self._frozen.isVisible()
            and index.column() >= self.cells.content.key_columns
        ):
            covered = max(0, self._frozen.width() - self.visualRect(index).left())
            self.horizontalScrollBar().setValue(self.horizontalScrollBar().value() - covered)

    def updateGeometries(self) -> None:
        """Lay out the view, and keep the frozen key columns in line with it."""
        super().updateGeometries()
        if self._frozen is not None:
            self._frozen.sync_with_grid()

    def _sort_and_filter(self, content: GridData) -> None:
        """Show the rows of `content` that the filter keeps, sorted as the header indicates."""
        header = self.horizontalHeader()
        descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        kept = self._kept & self.passes
        self.cells.set_content(content, kept, header.sortIndicatorSection(), descending)

    def _copy_block(self, view_rows: list[int], indices: list[int], with_headers: bool) -> None:
        """Copy those rows of the view, in the columns with those `indices`, to the clipboard."""
        columns = [self.cells.content.columns[index] for index in indices]
        rows = [[column.values[row] for column in columns] for row in self.cells.rows[view_rows]]
        copy_cells([[column.header for column in columns], *rows] if with_headers else rows)

    def data_row_at(self, index: Index) -> int:
        """Return the data's row for an index of the sorted and filtered view."""
        return int(self.cells.rows[index.row()])
