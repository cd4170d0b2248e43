"""The dialog that says which orders will be written, and asks where."""

from __future__ import annotations

import datetime
from pathlib import Path

from PySide6.QtCore import QDate
from PySide6.QtWidgets import QDateEdit, QFormLayout, QLineEdit, QWidget

from gui import formats
from gui.dialogs import files
from gui.dialogs.forms import FormDialog
from gui.dialogs.order_format import OrderFormatDialog
from gui.widgets import ui
from io_excel.jobs.orders import PlanOrders
from solvers.core.problems import Refusal

HELP = (
    "This writes orders.csv for your ERP system, and a workbook and a PDF for each supplier. Any "
    "earlier orders in the folder move to its subfolder Earlier."
)


class OrdersDialog(FormDialog):
    def __init__(self, parent: QWidget, source: PlanOrders, title: str, folder: Path) -> None:
        super().__init__(parent, "Write today's orders", HELP, "Write")
        self._source = source
        first, last = source.purchasing.today, source.purchasing.last_day
        self.summary = ui.label(role="heading", wraps=True)
        self.cautions = ui.label(role="error", wraps=True)
        self.through_box = QDateEdit()
        self.through_box.setCalendarPopup(True)
        self.through_box.setDisplayFormat(formats.date_pattern())
        self.through_box.setDateRange(*(QDate(x.year, x.month, x.day) for x in (first, last)))
        self.through_box.setDate(self.through_box.minimumDate())
        self.through_box.dateChanged.connect(self._describe)
        self.folder_box = QLineEdit(str(folder))
        self.folder_box.setAccessibleName("Folder")
        form = QFormLayout()
        form.addRow("Plan", ui.label(title, wraps=True))
        form.addRow("Orders through", self.through_box)
        form.addRow("Folder", ui.row(self.folder_box, ui.button("Browse…", self._browse)))
        set_format = ui.button("Order format…", lambda: OrderFormatDialog(self).open(), "link")
        self.body.addLayout(
            ui.column(self.summary, self.cautions, 4, form, ui.row(set_format, None))
        )
        self.setMinimumWidth(600)
        self._describe()

    @property
    def through(self) -> datetime.date:
        return datetime.date(*self.through_box.date().getDate())

    @property
    def folder(self) -> Path:
        # Windows copies a path with quotes around it.
        return Path(self.folder_box.text().strip().strip('"'))

    def apply(self) -> None:
        """Refuse a folder whose place would depend on where the program was started."""
        if not self.folder.is_absolute():
            raise Refusal("Enter the folder's whole path, or choose it with Browse.")

    def _describe(self) -> None:
        self.summary.setText(self._source.summary(self.through))
        self.cautions.setText("\n\n".join(self._source.cautions(self.through)))
        self.cautions.setVisible(bool(self.cautions.text()))

    def _browse(self) -> None:
        if folder := files.ask_for_folder(self, self.folder, "Choose the folder for the orders"):
            self.folder_box.setText(str(folder))
