"""A table to read, sort and copy, whose key columns stay in view."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QItemSelectionModel, QModelIndex, Qt
from PySide6.QtGui import QAction, QKeySequence, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView, QWidget

from gui.theme import theme
from gui.widgets.clipboard import copy_cells
from gui.widgets.grid_model import GridModel, Index, Sheet

WIDEST_COLUMN = 760
WIDEST_WHEN_CROWDED = 330
ROWS_MEASURED = 60


class _View(QTableView):
    def __init__(self, model: GridModel, parent: QWidget | None = None) -> None:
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

    def sort_like(self, column: int, order: Qt.SortOrder) -> None:
        self.horizontalHeader().setSortIndicator(column, order)

    def paintEvent(self, event: QPaintEvent) -> None:
        # Entered from Python, the painting takes the GIL once, and not once for each cell.
        super().paintEvent(event)


class _Keys(_View):
    """A second view of the same cells, laid over the key columns. It never scrolls sideways."""

    def __init__(self, grid: Grid) -> None:
        super().__init__(grid.cells, grid)
        self._grid = grid
        self.hide()
        self.setSelectionModel(grid.selectionModel())
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAutoScroll(False)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.horizontalHeader().sortIndicatorChanged.connect(grid.sort_like)
        grid.horizontalHeader().sortIndicatorChanged.connect(self.sort_like)
        grid.verticalScrollBar().valueChanged.connect(self.follow)
        grid.horizontalScrollBar().valueChanged.connect(self.follow)

    def follow(self) -> None:
        grid = self._grid
        widths = [grid.columnWidth(place) for place in range(grid.cells.sheet.key_columns)]
        area = grid.viewport().geometry()
        if grid.horizontalScrollBar().value() > 0 and 0 < sum(widths) < area.width() * 0.7:
            for place, width in enumerate(widths):
                self.setColumnWidth(place, width)
            self.setGeometry(area.left(), 0, sum(widths), area.bottom() + 1)
            self.show()
            self.verticalScrollBar().setValue(grid.verticalScrollBar().value())
        else:
            self.hide()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._grid.wheelEvent(event)


class Grid(_View):
    def __init__(self, name: str, cells: GridModel | None = None) -> None:
        self.cells = GridModel() if cells is None else cells
        self._keys: _Keys | None = None
        super().__init__(self.cells)
        self.cells.setParent(self)
        self.setAccessibleName(name)
        self.when_empty = ""
        self.fills_width = False
        self._kept = np.empty(0, dtype=bool)
        self._keys = _Keys(self)
        self.horizontalHeader().sortIndicatorChanged.connect(self._sort)
        copy = QAction(theme.icon("content-copy"), "Copy", self)
        copy.setShortcut(QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        copy.triggered.connect(self.copy)
        whole = QAction("Copy the whole table", self)
        whole.triggered.connect(self.copy_all)
        self.addActions([copy, whole])
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def show_sheet(self, sheet: Sheet, kept: np.ndarray | None = None) -> None:
        """A sheet with the headers of the last one keeps its order, widths and scroll position."""
        old = self.cells.sheet
        is_alike = [each.header for each in sheet.fields] == [each.header for each in old.fields]
        down, across = self.verticalScrollBar(), self.horizontalScrollBar()
        position = (down.value(), across.value()) if is_alike else (0, 0)
        if not is_alike:
            self.sort_like(sheet.sorted_by, Qt.SortOrder.AscendingOrder)
        self._kept = np.ones(len(sheet), dtype=bool) if kept is None else kept
        self._arrange(sheet)
        self.verticalHeader().setVisible(sheet.row_title is not None)
        if not (is_alike and len(old)):
            self.fit_columns()
        self.updateGeometries()
        down.setValue(position[0])
        across.setValue(position[1])

    def fit_columns(self) -> None:
        room, widths = self.width() - 16, self._widths(wraps=False)
        # Headers go on two lines rather than push a figure half out of view.
        if wraps := self.fills_width and sum(widths) > room:
            widths = self._widths(wraps=True)
        self.horizontalHeader().setMinimumHeight(wraps * (2 * self.fontMetrics().height() + 12))
        if sum(widths) > room:  # Long names give way, so that the figures are in view.
            widths[:-1] = [min(width, WIDEST_WHEN_CROWDED) for width in widths[:-1]]
        spare = max(0, room - sum(widths)) if self.fills_width else 0
        for place, width in enumerate(widths):
            self.setColumnWidth(place, width + spare // len(widths))

    def _widths(self, wraps: bool) -> list[int]:
        metrics, sheet = self.fontMetrics(), self.cells.sheet
        rows = np.unique(np.linspace(0, len(sheet) - 1, min(len(sheet), ROWS_MEASURED), dtype=int))
        widths, marked = [], {column for _, column in sheet.problems}
        for place, field in enumerate(sheet.fields):
            texts = {field.text(row) for row in rows}
            texts.update(field.header.rsplit(" ", 1 if wraps else 0))
            if len(sheet) and field.values.dtype.kind in "iuf":
                texts.add(field.text(int(np.nan_to_num(np.abs(field.values)).argmax())))
            widest = max(metrics.horizontalAdvance(text[:200]) for text in texts)
            widths.append(min(WIDEST_COLUMN, widest + (44 if place in marked else 20)))
        return widths

    def place_of(self, row: int) -> int | None:
        """Where that row of the sheet is on show."""
        places = np.flatnonzero(self.cells.rows == row)
        return int(places[0]) if len(places) else None

    def go_to(self, row: int | None, column: int | None) -> None:
        """Select that cell of the sheet, or else the whole row or column."""
        place = None if row is None else self.place_of(row)
        if place is None and column is None:
            return
        flags = QItemSelectionModel.SelectionFlag
        extent = flags.Columns if place is None else flags.Rows if column is None else flags.Select
        index = self.cells.index(place or 0, column or 0)
        self.selectionModel().setCurrentIndex(index, flags.ClearAndSelect | extent)
        self.scrollTo(index, QAbstractItemView.ScrollHint.PositionAtCenter)

    def copy(self) -> None:
        """Whole columns come with their headers."""
        rows: set[int] = set()
        columns: set[int] = set()
        selection = self.selectionModel().selection()
        for block in (selection.at(place) for place in range(selection.size())):
            rows.update(range(block.top(), block.bottom() + 1))
            columns.update(range(block.left(), block.right() + 1))
        if rows:
            self._copy(sorted(rows), sorted(columns), len(rows) == len(self.cells.rows) > 1)

    def copy_all(self) -> None:
        self._copy(list(range(len(self.cells.rows))), list(range(self.cells.columnCount())), True)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not len(self.cells.rows):
            with QPainter(self.viewport()) as painter:
                painter.setPen(theme.colours.muted)
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect(), flags, self.when_empty)

    def scrollTo(
        self, index: Index, hint: QTableView.ScrollHint = QTableView.ScrollHint.EnsureVisible
    ) -> None:
        super().scrollTo(index, hint)
        if self._keys and self._keys.isVisible() and index.column() >= self.cells.sheet.key_columns:
            covered = max(0, self._keys.width() - self.visualRect(index).left())
            self.horizontalScrollBar().setValue(self.horizontalScrollBar().value() - covered)

    def updateGeometries(self) -> None:
        super().updateGeometries()
        if self._keys is not None:
            self._keys.follow()

    def _sort(self) -> None:
        self._arrange(self.cells.sheet)

    def _arrange(self, sheet: Sheet) -> None:
        header = self.horizontalHeader()
        descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        self.cells.arrange(sheet, self._kept, header.sortIndicatorSection(), descending)

    def _copy(self, places: list[int], columns: list[int], headed: bool) -> None:
        fields = [self.cells.sheet.fields[column] for column in columns]
        rows = [[field.values[row] for field in fields] for row in self.cells.rows[places]]
        copy_cells([[field.header for field in fields], *rows] if headed else rows)

    def row_at(self, index: QModelIndex) -> int:
        return int(self.cells.rows[index.row()])
