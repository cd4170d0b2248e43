"""Asks which offer to add to today's purchase orders, and how much of it."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from gui import formats
from gui.dialogs.forms import FormDialog
from gui.state.order_list import OrderList
from gui.widgets import ui
from gui.widgets.grid import DataGrid
from gui.widgets.grid_model import GridColumn, GridData, list_columns
from gui.widgets.table_pane import TablePane
from solvers.core.line_editing import LineChange, LineKey, LineOffer
from solvers.core.problems import Refusal
from solvers.core.schema import Kind


def parse_quantity(text: str, unit: str) -> float:
    """Read a quantity in the user's locale, with or without its unit. May raise `Refusal`."""
    quantity = formats.parse_number(text.strip().casefold().removesuffix(unit.casefold()))
    if quantity is None or quantity < 0:
        example = formats.number(1250.5)
        raise Refusal(
            f'"{text.strip()}" is not a quantity{f" in {unit}" * bool(unit)}. Enter 0 or more, '
            f"written like {example}."
        )
    return quantity


class AddLineDialog(FormDialog):
    def __init__(
        self, parent: QWidget, listed: OrderList, supplier: str, add: Callable[[LineChange], None]
    ) -> None:
        """The offers of `supplier` are listed first."""
        help = "Choose an offer. The line joins that supplier's purchase order of today."
        super().__init__(parent, "Add a line", help, "Add the line")
        self._listed, self._add = listed, add
        self._offers = sorted(listed.offers, key=lambda each: each.supplier != supplier)
        self.table, self.quantity, self.warehouse = TablePane(), QLineEdit(), QComboBox()
        self.quantity.setAccessibleName("Quantity")
        self.warehouse.setAccessibleName("Deliver to")
        self.warehouse.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._unit = ui.label(role="muted")
        amount = ui.label("Quantity"), self.quantity, self._unit
        self.body.addWidget(ui.card(ui.column(self.table)), 1)
        self.body.addLayout(ui.row(*amount, 14, ui.label("Deliver to"), self.warehouse, None))
        self.resize(900, 560)
        grid = self.table.grid
        grid.setSelectionBehavior(DataGrid.SelectionBehavior.SelectRows)
        grid.setSelectionMode(DataGrid.SelectionMode.SingleSelection)
        grid.selectionModel().currentChanged.connect(self._take_offer)
        grid.cells.modelReset.connect(lambda: grid.selectRow(0))
        self.table.show_table("Offers", "", self._content(), "No offer is in force today.")
        self.table.search.setFocus()

    def apply(self) -> None:
        if (offer := self._chosen()) is None:
            raise Refusal("Choose an offer in the list.")
        if not (quantity := parse_quantity(self.quantity.text(), offer.unit)):
            raise Refusal("Enter a quantity above 0.")
        day, warehouse = self._listed.purchasing.today, self.warehouse.currentText()
        key = LineKey(day, offer.supplier, offer.material, offer.batch_size, warehouse)
        if (line := self._listed.line(key)) and line.now.quantity:
            raise Refusal(
                f"The order has this line already, with {formats.exact_text(line.now.quantity)}. "
                "Type over its quantity in the list."
            )
        self._add(LineChange(key, quantity))

    def _content(self) -> GridData:
        offers = self._offers
        lists: dict[str, list[object]] = {
            "Material": [each.material for each in offers],
            "Description": [each.description for each in offers],
            "Supplier": [each.supplier for each in offers],
            "Name": [each.name for each in offers],
            "Pack": [each.batch_size for each in offers],
            "Minimum": [each.prices[0][0] for each in offers],
            "Unit": [each.unit for each in offers],
            "Currency": [each.currency for each in offers],
        }
        prices = np.array([each.prices[0][1] for each in offers])
        price = GridColumn("Unit price", prices, Kind.MONEY, formatter=formats.exact_text)
        return GridData([*list_columns({k: v for k, v in lists.items() if any(v)}), price])

    def _chosen(self) -> LineOffer | None:
        index = self.table.grid.currentIndex()
        return self._offers[self.table.grid.data_row_at(index)] if index.isValid() else None

    def _take_offer(self) -> None:
        """Propose the chosen offer's minimum, unless a quantity has been typed."""
        if (offer := self._chosen()) is not None:
            if not self.quantity.isModified():
                self.quantity.setText(formats.editable_text(offer.prices[0][0]))
            self._unit.setText(offer.unit)
            self.warehouse.clear()
            self.warehouse.addItems(offer.warehouses)
