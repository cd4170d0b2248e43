"""orders.csv: one row for each order line, for the ERP system's import."""

from __future__ import annotations

from collections.abc import Sequence

from io_excel.writing.upload_csv import Value
from solvers.core.order_format import OrderFormat
from solvers.core.purchase_orders import OrderLine, PurchaseOrder


def order_rows(orders: Sequence[PurchaseOrder], form: OrderFormat) -> list[list[Value]]:
    """The header and the lines, in the chosen columns."""
    lines = [_fields(order, line) for order in orders for line in order.lines]
    headers: list[Value] = [header for _, header in form.columns]
    return [headers, *([line[field] for field, _ in form.columns] for line in lines)]


def _fields(order: PurchaseOrder, line: OrderLine) -> dict[str, Value]:
    return {
        "Supplier": order.supplier,
        "Material": line.material,
        "Quantity": line.quantity,
        "Unit": line.unit,
        "Unit price": line.unit_price,
        "Currency": line.currency,
        "Order date": order.order_date,
        "Delivery date": line.delivery_date,
        "Warehouse": line.warehouse,
    }
