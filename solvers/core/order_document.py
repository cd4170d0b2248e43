"""What a supplier reads of a purchase order. Its workbook and its PDF both show just this."""

from __future__ import annotations

import datetime
from dataclasses import dataclass
from typing import NamedTuple

from solvers.core.purchase_orders import OrderLine, PurchaseOrder
from solvers.core.wording import day_name

TITLE = "Purchase order"
WRAP_AT = 32
"""A text with more letters runs on in the next line."""
ALIGNED_DECIMALS = 4
"""A column shares its decimals up to so many. A number that needs more has them alone."""
MOST_DECIMALS = 20


class Number(NamedTuple):
    value: float
    decimals: int


Cell = str | datetime.date | Number


@dataclass(frozen=True)
class OrderDocument:
    order_date: datetime.date
    facts: tuple[tuple[str, str], ...]
    """The labels and texts above the lines. A text may have several lines."""
    columns: dict[str, list[Cell]]
    totals: tuple[tuple[str, Number], ...]


def order_document(order: PurchaseOrder, sender: str) -> OrderDocument:
    """The document of one purchase order. It leaves out what is blank, and all of our reasons."""
    lines, totals = order.lines, order.totals
    facts = {
        "From": sender,
        "To": order.name,
        "Supplier code" if order.name else "To": order.supplier,
        "Order date": day_name(order.order_date),
        "Currency": next(iter(totals)) if len(totals) == 1 else "",
    }
    columns: dict[str, list[Cell]] = {
        "Line": [Number(number + 1, 0) for number in range(len(lines))],
        "Material": [line.material for line in lines],
        "Description": [line.description for line in lines],
        "Quantity": [Number(line.quantity, _decimals(line.quantity, 0, 0)) for line in lines],
        "Unit": [line.unit for line in lines],
        "Unit price": _aligned([_price(line) for line in lines]),
        "Currency": [line.currency if len(totals) > 1 else "" for line in lines],
        # Values that were each rounded to the cent would not add up to the goods value.
        "Value": _aligned([Number(x.value, _decimals(x.value, 2, 5e-5)) for x in lines]),
        "Delivery date": [line.delivery_date for line in lines],
        "Deliver to": [line.warehouse for line in lines],
        "Reference": [line.reference for line in lines],
    }
    return OrderDocument(
        order.order_date,
        tuple((label, text) for label, text in facts.items() if text),
        {header: cells for header, cells in columns.items() if any(cells)},
        tuple(
            (f"Goods value in {currency}" if currency else "Goods value", Number(total, 2))
            for currency, total in totals.items()
        ),
    )


def _price(line: OrderLine) -> Number:
    """The unit price with enough decimals that multiplying it gives the line's value."""
    error = min(1e-6 * line.unit_price, 5e-5 / line.quantity)
    return Number(line.unit_price, _decimals(line.unit_price, 2, error))


def _decimals(value: float, least: int, error: float) -> int:
    """The fewest decimals, from `least` on, that show the value to within `error`."""
    enough = (n for n in range(least, MOST_DECIMALS) if abs(round(value, n) - value) <= error)
    return next(enough, MOST_DECIMALS)


def _aligned(numbers: list[Number]) -> list[Cell]:
    shared = max((n.decimals for n in numbers if n.decimals <= ALIGNED_DECIMALS), default=0)
    if shared == 3:  # Where a point marks thousands, 3.590 would be misread.
        shared = 4
    return [Number(each.value, max(each.decimals, shared)) for each in numbers]
