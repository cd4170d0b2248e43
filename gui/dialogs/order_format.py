"""The dialog that sets how orders are written, for the window and the commands alike."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QPlainTextEdit,
    QStyledItemDelegate,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from gui.dialogs.forms import FormDialog
from gui.widgets import ui
from io_excel.jobs.order_format import load_order_format, save_order_format
from solvers.core.order_format import CHOICES, FIELDS, OrderFormat, choice_title
from solvers.core.problems import Refusal

HELP = (
    "Set orders.csv to suit your ERP system's import. Click a header to type another. The format "
    "is kept for every morning, and the command uses it too."
)


class OrderFormatDialog(FormDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "Order format", HELP, "Keep")
        self.columns = _ColumnList()
        self.choices = {name: QComboBox() for name in CHOICES}
        self.sender_box = QPlainTextEdit(tabChangesFocus=True)
        self.sender_box.setPlaceholderText("Your company and address, for the suppliers' documents")
        self.sender_box.setMaximumHeight(120)
        form = QFormLayout()
        for name, box in self.choices.items():
            box.addItems(list(CHOICES[name]))
            form.addRow(choice_title(name), box)
        form.addRow("Sender", self.sender_box)
        tools = ui.row(
            ui.button("Move up", lambda: self.columns.move_current(-1)),
            ui.button("Move down", lambda: self.columns.move_current(1)),
            None,
            ui.button("Defaults", self._show_defaults, "link"),
        )
        self.body.addLayout(ui.row((ui.column(self.columns, tools), 1), (form, 1), spacing=20))
        self.setMinimumWidth(720)
        try:
            self._show(load_order_format())
        except Refusal as refusal:
            self._show(OrderFormat())
            self.show_error(str(refusal))

    def apply(self) -> None:
        """Save the format, or raise `Refusal` if it cannot be used."""
        chosen = {name: box.currentText() for name, box in self.choices.items()}
        sender = self.sender_box.toPlainText().strip()
        save_order_format(OrderFormat(self.columns.ticked(), sender=sender, **chosen))

    def _show_defaults(self) -> None:
        self._show(OrderFormat(sender=self.sender_box.toPlainText()))

    def _show(self, form: OrderFormat) -> None:
        self.columns.show_columns(dict(form.columns))
        for name, box in self.choices.items():
            box.setCurrentText(getattr(form, name))
        self.sender_box.setPlainText(form.sender)


class _ColumnList(QTreeWidget):
    """Each column with a tick that keeps it, and a header that can be typed over."""

    def __init__(self) -> None:
        super().__init__()
        self.setRootIsDecorated(False)
        self.setHeaderLabels(["Column", "Header in the file"])
        self.setAccessibleName("Columns")
        self.setItemDelegateForColumn(0, _NoEditor(self))
        self.setEditTriggers(self.EditTrigger.AllEditTriggers)
        self.setMinimumHeight(250)
        self.setColumnWidth(0, 150)

    def show_columns(self, headers: dict[str, str]) -> None:
        """List these columns ticked and in their order, and then those that are left out."""
        self.clear()
        for field in dict.fromkeys([*headers, *FIELDS]):
            item = QTreeWidgetItem(self, [field, headers.get(field, field)])
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
            states = Qt.CheckState
            item.setCheckState(0, states.Checked if field in headers else states.Unchecked)

    def ticked(self) -> tuple[tuple[str, str], ...]:
        """Return the ticked columns in their order, each with its header."""
        items = filter(None, map(self.topLevelItem, range(self.topLevelItemCount())))
        kept = (item for item in items if item.checkState(0) is Qt.CheckState.Checked)
        return tuple((item.text(0), item.text(1).strip()) for item in kept)

    def move_current(self, step: int) -> None:
        """Move the selected column up or down, if there is room."""
        row = self.currentIndex().row()
        if row >= 0 and 0 <= row + step < self.topLevelItemCount():
            self.setCurrentIndex(self.model().index(row, 0))  # This keeps what is being typed.
            if item := self.takeTopLevelItem(row):
                self.insertTopLevelItem(row + step, item)
                self.setCurrentItem(item)


class _NoEditor(QStyledItemDelegate):
    def createEditor(self, *_: object) -> None:  # type: ignore[override]
        return None
