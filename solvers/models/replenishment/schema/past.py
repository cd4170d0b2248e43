"""The tables of what happened before Start date, from which lateness and use are learned."""

from __future__ import annotations

from dataclasses import replace

from solvers.core.schema import Column, Kind, Table
from solvers.models.common.columns import MATERIAL
from solvers.models.replenishment.schema.daily_data import OPEN_ORDERS
from solvers.models.replenishment.schema.master_data import KNOWN_SUPPLIERS, SUPPLIER

_MATERIAL = replace(
    MATERIAL, help="The material. It need not be in Materials any more.", allows_unknown=True
)

RECEIPTS = Table(
    "Receipts",
    "Past deliveries. Under rolling, each blank Lead time deviation is learned from them.",
    (
        _MATERIAL,
        replace(SUPPLIER, help="Who delivered it.", refers_to=KNOWN_SUPPLIERS, allows_unknown=True),
        Column(
            "Order date",
            Kind.DATE,
            "When it was ordered.",
            required=True,
            aliases=("Ordered on", "Date ordered", "PO date", "Purchase order date"),
        ),
        Column(
            "Received date",
            Kind.DATE,
            "When it came.",
            required=True,
            blank_means="not yet, so the row is left out",
            aliases=("Received on", "Date received", "Receipt date", "Goods receipt date"),
        ),
        Column(
            "Due date",
            Kind.DATE,
            "When it was due, as first agreed.",
            blank_means="Order date + the offer's lead time",
            aliases=("Due", "Promised date", "Requested date"),
        ),
        replace(
            OPEN_ORDERS.column("Reference"),
            help="The purchase order's number. Rows that share it, and their Material and Order "
            "date, are parts of one delivery.",
        ),
        Column(
            "Quantity",
            Kind.NUMBER,
            "How much came, which weighs the parts of one delivery. A row below 0 is a return.",
            blank_means="equal parts",
            aliases=("Qty",),
        ),
    ),
    aliases=("Goods receipts", "Past receipts", "Receipt history", "Delivery history"),
    needs_headers=True,
    is_history=True,
)

USAGE = Table(
    "Usage",
    "What was planned and what was used on past days. Under rolling, each blank Demand deviation "
    "is learned from it. Rows of one day add up.",
    (
        Column("Date", Kind.DATE, "The day of use.", required=True, aliases=("Day",)),
        _MATERIAL,
        Column(
            "Planned",
            Kind.NUMBER,
            "The requirement that had been planned for that day.",
            required=True,
            blank_means="nothing",
            aliases=("Plan", "Planned use", "Planned usage", "Planned consumption"),
        ),
        Column(
            "Used",
            Kind.NUMBER,
            "What was really used, in the same unit.",
            required=True,
            blank_means="not known, or nothing if Planned has blanks too",
            aliases=("Actual", "Actual use", "Actual usage", "Actual consumption", "Consumed"),
        ),
    ),
    aliases=("Usage history", "Past usage", "Consumption history"),
    needs_headers=True,
    is_history=True,
)
