"""orders.csv: one row for each order line, for the ERP system's import."""

from __future__ import annotations

import csv
import datetime
import io
from collections.abc import Sequence

import numpy as np

from solvers.core.order_format import (
    DATE_FORMATS,
    DECIMAL_MARKS,
    ENCODINGS,
    IMPORT_FILE,
    SEPARATORS,
    OrderFormat,
)
from solvers.core.problems import Refusal
from solvers.core.purchase_orders import OrderLine, PurchaseOrder
from solvers.core.wording import without_formula

Value = str | float | datetime.date


def order_csv(orders: Sequence[PurchaseOrder], form: OrderFormat) -> bytes:
    """The file's content. Refuses a text that the chosen encoding cannot hold."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=SEPARATORS[form.separator])
    writer.writerows([_cell(value, form) for value in row] for row in _rows(orders, form))
    try:
        return text.getvalue().encode(ENCODINGS[form.encoding])
    except UnicodeEncodeError as error:
        raise Refusal(
            f'{IMPORT_FILE} was not written, because {form.encoding} has no "'
            f"{error.object[error.start : error.end]}\". Set the order format's Encoding to UTF-8."
        ) from error


def guarded_texts(orders: Sequence[PurchaseOrder], form: OrderFormat) -> list[str]:
    """The texts that get an apostrophe in the file, which an ERP system may not expect."""
    texts = (value for row in _rows(orders, form) for value in row if isinstance(value, str))
    return [text for text in dict.fromkeys(texts) if _cell(text, form) != text]


def _rows(orders: Sequence[PurchaseOrder], form: OrderFormat) -> list[list[Value]]:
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


def _cell(value: Value, form: OrderFormat) -> str:
    if isinstance(value, str):
        return without_formula(value)
    if isinstance(value, datetime.date):
        return value.strftime(DATE_FORMATS[form.date_format])
    digits = np.format_float_positional(value, trim="-")
    return digits.replace(".", DECIMAL_MARKS[form.decimal_mark])
