"""Every problem in one list, with repeats folded into one line. A click goes to the cell."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
)

from gui import formats
from gui.theme import SEVERITY_STYLES, theme
from gui.widgets import ui
from gui.widgets.clipboard import copy_cells
from gui.widgets.grid_model import Index
from solvers.core.problem_groups import group_problems
from solvers.core.problems import Problem, Severity

MAX_LISTED = 300
_PLACE = Qt.ItemDataRole.UserRole


def count_by_severity(problems: Sequence[Problem]) -> str:
    """Count problems by severity, as "2 errors, 1 warning"."""
    counts = Counter(problem.severity for problem in problems)
    return ", ".join(formats.counted(counts[each], each) for each in Severity if counts[each])


class _WrappingDelegate(QStyledItemDelegate):
    """Wraps a long message rather than cut it, since the remedy is at its end."""

    def __init__(self, tree: QTreeWidget) -> None:
        super().__init__(tree)
        self._tree = tree

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        """Return the size of the message when it is wrapped to the list's width."""
        width = max(100, self._tree.viewport().width() - 2 * self._tree.indentation() - 40)
        box = self._tree.fontMetrics().boundingRect(
            0, 0, width, 0, Qt.TextFlag.TextWordWrap, index.data()
        )
        return QSize(width, box.height() + 10)


class ProblemList(QTreeWidget):
    place_chosen = Signal(object)
    """Fires with a `Place` when its line is selected, and when it is clicked: often twice."""
    place_activated = Signal(object)
    """Fires with a `Place` at a double click or Enter on its line."""

    def __init__(self) -> None:
        super().__init__()
        self.setHeaderHidden(True)
        self.setWordWrap(True)
        self.setAccessibleName("Problems")
        self.setItemDelegate(_WrappingDelegate(self))
        self.setVerticalScrollMode(QTreeWidget.ScrollMode.ScrollPerPixel)
        self._problems: Sequence[Problem] = ()
        self.itemSelectionChanged.connect(self._expand_and_emit_place)
        self.itemClicked.connect(self._expand_and_emit_place)
        self.itemActivated.connect(self._emit_activated_place)
        ui.add_context_action(self, "Copy all problems", self.copy_all, copies=True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def show_problems(self, problems: Sequence[Problem]) -> None:
        """List the problems with repeats folded into one line, up to `MAX_LISTED` at each level."""
        self._problems = problems
        self.clear()
        groups = group_problems(problems)
        for group in groups[:MAX_LISTED]:
            item = QTreeWidgetItem(self, [group.title])
            item.setIcon(0, theme.icon(*SEVERITY_STYLES[group.severity]))
            item.setData(0, _PLACE, group.problems[0].place)
            for problem in group.problems[:MAX_LISTED] if group.is_repeat else ():
                QTreeWidgetItem(item, [str(problem)]).setData(0, _PLACE, problem.place)
            _add_overflow_line(item, len(group.problems))
        _add_overflow_line(self.invisibleRootItem(), len(groups))
        self.setRootIsDecorated(any(group.is_repeat for group in groups))

    def needed_height(self) -> int:
        """Return the height at which no line that is unfolded needs scrolling."""
        self.doItemsLayout()
        return self.viewportSizeHint().height()

    def copy_all(self) -> None:
        """Copy every problem to the clipboard as a table, even those that are not listed."""
        rows = [[each.severity.value, str(each.place), each.message] for each in self._problems]
        copy_cells([["Severity", "Place", "Problem"], *rows])

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Lay out the lines again, since they wrap to the new width."""
        super().resizeEvent(event)
        self.scheduleDelayedItemsLayout()

    def _emit_activated_place(self, item: QTreeWidgetItem) -> None:
        if place := item.data(0, _PLACE):
            self.place_activated.emit(place)

    def _expand_and_emit_place(self) -> None:
        """Unfold the selected line, and emit `place_chosen` with the place of its problem."""
        for item in self.selectedItems():
            item.setExpanded(True)
            if place := item.data(0, _PLACE):
                self.place_chosen.emit(place)


def _add_overflow_line(parent: QTreeWidgetItem, count: int) -> None:
    """Add a last line that counts the entries beyond `MAX_LISTED`, if there are any."""
    if count > MAX_LISTED:
        rest = formats.fixed(count - MAX_LISTED, 0)
        QTreeWidgetItem(parent, [f"… and {rest} more. Right-click to copy them all."])
