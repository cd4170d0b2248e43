"""A plan's purchase orders, for the buyer's list, the ERP import file and the documents."""

from __future__ import annotations

import datetime
import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal


@dataclass(frozen=True)
class OrderLine:
    """One row of the plan's Orders. A text that the workbook does not give is empty."""

    row: int
    """Its position in the report's table Orders, which is what an `Explainer` takes."""
    material: str
    description: str
    quantity: float
    unit: str
    """The material's own. The quantity, the batch size and the price are all in it."""
    batch_size: float
    unit_price: float
    """For one unit, at the price break that the line reaches."""
    currency: str
    """That of its offer."""
    value: float
    """Quantity × unit price. It may hold a fraction of a cent."""
    home_value: float
    delivery_date: datetime.date
    warehouse: str
    reason: str
    locked: bool = False
    reference: str = ""


@dataclass(frozen=True)
class PurchaseOrder:
    """All the lines to one supplier on one date. A term that the supplier lacks is None."""

    supplier: str
    name: str
    order_date: datetime.date
    currency: str
    """Of all the money below: that of its lines or, where those differ, of the supplier's terms."""
    lines: Sequence[OrderLine]
    goods_value: float
    home_value: float
    """The goods value in home money."""
    freight: float = 0.0
    """What this order pays, which is 0 where it earns free freight."""
    container_cost: float = 0.0
    minimum: float | None = None
    above_minimum: float | None = None
    """Negative where the order is too small."""
    free_freight_from: float | None = None
    short_of_free_freight: float | None = None
    containers: int | None = None
    container_fill: float | None = None
    """The share of those containers' space that it uses."""

    @property
    def totals(self) -> dict[str, float]:
        """The goods value to the cent, for each currency of its lines. Nothing is converted."""
        return {
            currency: to_the_cent(math.fsum(x.value for x in self.lines if x.currency == currency))
            for currency in dict.fromkeys(line.currency for line in self.lines)
        }


@dataclass(frozen=True)
class Purchasing:
    """Every purchase order of a plan, by date and then by supplier."""

    orders: tuple[PurchaseOrder, ...]
    today: datetime.date
    """The plan's first working day, which is after the Start date if that is a closed day."""
    act_through: datetime.date
    """The last day before the next planning run, and never before `today`."""
    last_day: datetime.date
    home_currency: str
    table: str = "Orders"
    """The plan table of which each line is a row."""

    def due(self, through: datetime.date | None = None) -> tuple[PurchaseOrder, ...]:
        """Today's purchase orders, or all from today through a later date."""
        last = through or self.today
        return tuple(each for each in self.orders if self.today <= each.order_date <= last)


def to_the_cent(money: float) -> float:
    """Round as an invoice does, half a cent upwards, whichever way the float's last digit fell."""
    return float(Decimal(f"{money:.8f}").quantize(Decimal("0.01"), ROUND_HALF_UP))
