"""Every problem in one list, with repeats folded into one line. A click goes to the cell."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence, QResizeEvent
from PySide6.QtWidgets import (
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
)

from gui import formats
from gui.theme import LOOKS, theme
from gui.widgets.clipboard import copy_cells
from gui.widgets.grid_model import Index
from solvers.core.problem_groups import group_problems
from solvers.core.problems import Problem, Severity

MOST_LISTED = 300
_PLACE = Qt.ItemDataRole.UserRole


def tally(problems: Sequence[Problem]) -> str:
    counts = Counter(problem.severity for problem in problems)
    return ", ".join(formats.counted(counts[each], each) for each in Severity if counts[each])


class _Wrapping(QStyledItemDelegate):
    """The remedy is at the end of a message, so a long one wraps and is never cut."""

    def __init__(self, tree: QTreeWidget) -> None:
        super().__init__(tree)
        self._tree = tree

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        width = max(100, self._tree.viewport().width() - 2 * self._tree.indentation() - 40)
        box = self._tree.fontMetrics().boundingRect(
            0, 0, width, 0, Qt.TextFlag.TextWordWrap, index.data()
        )
        return QSize(width, box.height() + 10)


class ProblemList(QTreeWidget):
    place_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setHeaderHidden(True)
        self.setWordWrap(True)
        self.setAccessibleName("Problems")
        self.setItemDelegate(_Wrapping(self))
        self.setVerticalScrollMode(QTreeWidget.ScrollMode.ScrollPerPixel)
        self._problems: Sequence[Problem] = ()
        self.itemSelectionChanged.connect(self._go)
        self.itemClicked.connect(self._go)
        copy = QAction("Copy all problems", self)
        copy.setShortcut(QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        copy.triggered.connect(self.copy)
        self.addAction(copy)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def show_problems(self, problems: Sequence[Problem]) -> None:
        self._problems = problems
        self.clear()
        groups = group_problems(problems)
        for group in groups[:MOST_LISTED]:
            item = QTreeWidgetItem(self, [group.title])
            item.setIcon(0, theme.icon(*LOOKS[group.severity]))
            item.setData(0, _PLACE, group.problems[0].place)
            for problem in group.problems[:MOST_LISTED] if group.is_repeat else ():
                QTreeWidgetItem(item, [str(problem)]).setData(0, _PLACE, problem.place)
            _mention_rest(item, len(group.problems))
        _mention_rest(self.invisibleRootItem(), len(groups))
        self.setRootIsDecorated(any(group.is_repeat for group in groups))

    def copy(self) -> None:
        rows = [[each.severity.value, str(each.place), each.message] for each in self._problems]
        copy_cells([["Severity", "Place", "Problem"], *rows])

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.scheduleDelayedItemsLayout()

    def _go(self) -> None:
        for item in self.selectedItems():
            item.setExpanded(True)
            if place := item.data(0, _PLACE):
                self.place_chosen.emit(place)


def _mention_rest(parent: QTreeWidgetItem, count: int) -> None:
    if count > MOST_LISTED:
        rest = formats.fixed(count - MOST_LISTED, 0)
        QTreeWidgetItem(parent, [f"… and {rest} more. Right-click to copy them all."])
