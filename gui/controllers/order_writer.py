"""Writes today's orders of the plan on screen: the ERP import file and the suppliers' documents."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication, QWidget

from gui.background import BackgroundTask
from gui.controllers.exporter import FOLDER, Exporter, WriteJob
from gui.controllers.pending_edits import PendingEdits
from gui.controllers.plan_today import PlanTodayController
from gui.dialogs import messages
from gui.dialogs.order_format import OrderFormatDialog
from gui.dialogs.orders import OrdersDialog
from gui.pdf.order_pdf import order_pdf
from gui.preferences import Preferences
from gui.state.choice import ChoiceState
from io_excel.jobs.orders import PlanOrders, WrittenOrders, plan_orders, write_orders

REMEMBERED = "order_folders"
"""The preference that holds the folder for orders, by the folder of the workbook."""
NOT_TODAYS = (
    "Today's data could not be used, so this plan rests on the data of the last plan. Its orders "
    "may have been placed already."
)


class OrderWriter(QObject):
    def __init__(
        self,
        window: QWidget,
        preferences: Preferences,
        choice: ChoiceState,
        exporter: Exporter,
        plan_today: PlanTodayController,
        pending: PendingEdits,
    ) -> None:
        super().__init__(window)
        self._window, self._preferences, self._pending = window, preferences, pending
        self._choice, self._exporter, self._plan_today = choice, exporter, plan_today
        self.preparing = BackgroundTask(self)
        choice.reset.connect(self.preparing.cancel)

    @property
    def is_available(self) -> bool:
        """Whether a plan is selected, of a model that has purchase orders."""
        model = self._choice.model
        return bool(model and model.purchasing and self._choice.selected)

    def write_orders(self) -> None:
        """Ask where, and write the selected plan's orders."""
        opened, plan = self._choice.opened, self._choice.selected
        if opened is None or plan is None or self._pending.hold_back(self.write_orders):
            return
        ask = partial(self._ask, self._choice.title_of(plan))
        self.preparing.run(
            partial(plan_orders, opened, plan),
            self._pending.unless_edited(ask, self.write_orders),
            partial(messages.show_error, self._window, "No orders were written."),
        )

    def set_format(self) -> None:
        """Open the dialog for the import file's format."""
        OrderFormatDialog(self._window).open()

    def _ask(self, title: str, source: PlanOrders) -> None:
        if self._plan_today.shows_last_plan:
            source = replace(source, doubts=(NOT_TODAYS, *source.doubts))
        folders = self._preferences.get(REMEMBERED, dict[str, str]())
        folder = folders.get(_plant_key(source), self._preferences.folder() / "Purchase orders")
        dialog = OrdersDialog(self._window, source, title, Path(folder))
        dialog.accepted.connect(lambda: self._write(source, dialog))
        dialog.open()

    def _write(self, source: PlanOrders, dialog: OrdersDialog) -> None:
        folder, through = dialog.folder, dialog.through
        pdf = partial(order_pdf, QApplication.font())
        job = WriteJob(
            "Choose the folder for the orders",
            "",
            partial(write_orders, source, through=through, pdf=pdf),
            path=folder,
            suffix=FOLDER,
            summary=source.summary(through),
            done=partial(self._finish, source, dialog.file_cautions),
        )
        self._exporter.write(job)

    def _finish(self, source: PlanOrders, told: list[str], written: WrittenOrders) -> None:
        """Remember the folder for tomorrow, and show any warning that the dialog has not `told`."""
        folders = self._preferences.get(REMEMBERED, dict[str, str]())
        self._preferences.set(
            REMEMBERED, folders | {_plant_key(source): str(written.files[0].parent)}
        )
        if untold := [each for each in written.cautions if each not in told]:
            headline = "The orders were written. Read this before you send them."
            messages.inform(self._window, headline, "\n\n".join(untold))


def _plant_key(source: PlanOrders) -> str:
    return str(source.opened.path.absolute().parent)
