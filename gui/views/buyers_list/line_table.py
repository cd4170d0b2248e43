"""The lines of purchase orders as a grid's content."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from gui import formats
from gui.state.order_list import ListedLine, OrderList
from gui.widgets.grid_model import GridColumn, GridData
from solvers.core.problems import Problem, Severity
from solvers.core.row_match import RowMatch
from solvers.core.schema import Kind

QUANTITY = "Quantity"
PRICING = "Pricing…"
LOCKED_NOTE = "This line is locked: a search keeps it."
UNPRICED_NOTE = "This quantity is still being priced."


def line_table(listed: OrderList, lines: Sequence[ListedLine], names_supplier: bool) -> GridData:
    """One row for each line. A column that would tell nothing in any order is left out."""
    every = [line for order in listed.orders for line in order.lines]
    now, columns = [each.now for each in lines], []

    def add(header: str, cells: Sequence[Any], kind: Kind | None = None, help: str = "") -> None:
        formatter = formats.cell_text if header == "Value" else formats.exact_text
        columns.append(GridColumn(header, np.array(cells, object), kind, help, formatter))

    if names_supplier and len({each.key.order_date for each in every}) > 1:
        add("Order date", [each.key.order_date for each in lines])
    if names_supplier:
        add("Supplier", [each.key.supplier for each in lines])
    add("Material", [each.material for each in now])
    if any(each.now.description for each in every):
        add("Description", [each.description for each in now])
    add(QUANTITY, [each.quantity for each in now], Kind.NUMBER, "It is rounded up to whole packs.")
    marks = {
        (row, len(columns) - 1): Problem(
            Severity.NOTE, LOCKED_NOTE if each.is_priced else UNPRICED_NOTE
        )
        for row, each in enumerate(lines)
        if each.is_changed or each.now.locked or not each.is_priced
    }
    if any(each.now.unit for each in every):
        add("Unit", [each.unit for each in now])
    add("Unit price", [each.unit_price for each in now], Kind.MONEY)
    if any(each.now.currency for each in every):
        add("Currency", [each.currency for each in now])
    values = [each.now.value if each.is_priced else PRICING for each in lines]
    add("Value", values, Kind.MONEY, "Quantity × Unit price.")
    add("Delivery date", [each.delivery_date for each in now])
    if len({each.key.warehouse for each in every}) > 1:
        add("Warehouse", [each.warehouse for each in now])
    add("Reason", [_reason(each) for each in lines])
    if any(breaks := [_next_break(listed, each) for each in lines]):
        add("Next price break", breaks, help="The unit price from a larger quantity on.")
    shared: dict[str, Any] = {} if names_supplier else {"Supplier": lines[0].key.supplier}
    if columns[0].header != "Order date":
        shared["Order date"] = lines[0].key.order_date
    return GridData(
        columns, problems=marks, stands_for=RowMatch(listed.purchasing.table, constants=shared)
    )


def _reason(line: ListedLine) -> str:
    if not line.is_changed:
        return line.now.reason
    if line.before is None:
        return "Added by you"
    was = formats.exact_text(line.before.quantity)
    return f"{'Changed' if line.now.quantity else 'Dropped'}, was {was}"


def _next_break(listed: OrderList, line: ListedLine) -> str:
    offer = listed.offer_of(line.key)
    if offer is None or (step := offer.next_break(listed.whole_quantity(line.key))) is None:
        return ""
    return f"{formats.exact_text(step[1], Kind.MONEY)} from {formats.exact_text(step[0])}"
