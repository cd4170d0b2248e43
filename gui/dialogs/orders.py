"""The dialog that says which orders will be written, and asks where."""

from __future__ import annotations

import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import QDate
from PySide6.QtWidgets import QDateEdit, QFormLayout, QLineEdit, QWidget

from gui import formats
from gui.background import BackgroundTask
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
        self._source, self._checking = source, BackgroundTask(self)
        self.file_cautions: list[str] = []
        """Those about the folder and the import file that the dialog shows."""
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
        self.folder_box.textChanged.connect(self._describe)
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
        """Refuse a folder whose place would depend on where the program was started.

        A warning that is not on screen yet is shown first: an ERP system may take the file at once.
        """
        if not self.folder.is_absolute():
            raise Refusal("Enter the folder's whole path, or choose it with Browse.")
        found = self._source.file_cautions(self.folder, self.through)
        if set(found) - set(self.file_cautions):
            self._show_cautions(found)
            raise Refusal("Nothing is written yet. Read the warning above, and press Write again.")

    def _describe(self) -> None:
        self.summary.setText(self._source.summary(self.through))
        self._show_cautions([])
        # Should the folder be refused, Write meets the same fault and reports it.
        check = partial(self._source.file_cautions, self.folder, self.through)
        self._checking.run(check, self._show_cautions, lambda _: None)

    def _show_cautions(self, of_files: list[str]) -> None:
        self.file_cautions = of_files
        self.cautions.setText("\n\n".join([*self._source.cautions(self.through), *of_files]))
        self.cautions.setVisible(bool(self.cautions.text()))

    def _browse(self) -> None:
        if folder := files.ask_for_folder(self, self.folder, "Choose the folder for the orders"):
            self.folder_box.setText(str(folder))
