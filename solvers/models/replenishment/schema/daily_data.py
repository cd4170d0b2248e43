"""The tables that change every morning: stock, open orders and the plan itself."""

from __future__ import annotations

from dataclasses import replace

from solvers.core.schema import Column, Kind, Table
from solvers.models.common.columns import DESCRIPTION, MATERIAL, QUANTITY, ROW_UNIT
from solvers.models.replenishment.schema.master_data import KNOWN_SUPPLIERS, SUPPLIER, WAREHOUSE

_LOT = Column(
    "Lot",
    Kind.TEXT,
    "The lot's number, for the reports.",
    aliases=("Lot number", "Lot no", "Batch number", "Batch no"),
)
_EXPIRY = Column(
    "Expiry date",
    Kind.DATE,
    "The last day on which it can be used. What is left then is written off.",
    blank_means="never",
    aliases=("Expiry", "Expiration date", "Expires", "Best before", "Use by"),
)
_REFERENCE = Column(
    "Reference",
    Kind.TEXT,
    "The purchase order's number.",
    aliases=("PO", "PO number", "PO no", "Purchase order", "Order number", "Order no", "Ref"),
)
_LOCKED = Column(
    "Locked", Kind.YES_NO, "A row marked yes is in every new plan, unchanged.", default=False
)
_DESCRIPTION = replace(DESCRIPTION, derived=True)

STOCK = Table(
    "Stock",
    "What is on hand before the first day. Rows add up.",
    (
        MATERIAL,
        WAREHOUSE,
        replace(
            QUANTITY,
            help="How much is on hand. What stays below 0 is a backlog on the first day.",
            minimum=None,
            aliases=(*QUANTITY.aliases, "On hand", "On hand qty", "Qty on hand", "Stock"),
        ),
        ROW_UNIT,
        _LOT,
        Column(
            "Status",
            Kind.CHOICE,
            "Blocked stock takes space and is never used. Stock in quarantine is released after "
            "the material's Release days.",
            default="available",
            choices=("available", "blocked", "quarantine"),
            choice_aliases={
                **dict.fromkeys(("unrestricted", "released", "unrestricted use"), "available"),
                **dict.fromkeys(("free", "frei", "frei verwendbar"), "available"),
                **dict.fromkeys(("quarantined", "quality inspection"), "quarantine"),
                **dict.fromkeys(("inspection", "in inspection", "Qualitätsprüfung"), "quarantine"),
                **dict.fromkeys(("rejected", "gesperrt"), "blocked"),
            },
            aliases=("Stock status", "Stock type"),
        ),
        Column(
            "Available from",
            Kind.DATE,
            "The first day on which it can be used.",
            blank_means="as its Status says",
            aliases=("Release date",),
        ),
        _EXPIRY,
    ),
    aliases=("Inventory", "On hand", "Stock on hand", "Opening stock", "Current stock"),
)

OPEN_ORDERS = Table(
    "Open orders",
    "Orders that are placed and still to come. Their price is not among a plan's costs. Rows add "
    "up.",
    (
        MATERIAL,
        WAREHOUSE,
        Column(
            "Arrival date",
            Kind.DATE,
            "When it is due. An overdue order arrives on the first day, or under rolling perhaps "
            "later.",
            required=True,
            aliases=("Arrival", "Delivery date", "Due date", "Expected date", "ETA", "Date"),
        ),
        replace(
            QUANTITY,
            help="How much was ordered.",
            aliases=(*QUANTITY.aliases, "Order quantity", "Order qty", "Ordered"),
        ),
        Column(
            "Received",
            Kind.NUMBER,
            "The part of Quantity that has come already.",
            default=0,
            minimum=0,
            aliases=("Received quantity", "Received qty", "Qty received", "Delivered"),
        ),
        ROW_UNIT,
        replace(SUPPLIER, required=False, refers_to=KNOWN_SUPPLIERS, allows_unknown=True),
        _REFERENCE,
        _EXPIRY,
    ),
    aliases=("Open POs", "Open purchase orders", "Purchase orders", "Order book", "On order"),
    parent_columns=("Reference", "Supplier"),
)

ORDERS = Table(
    "Orders",
    "The plan's orders. Leave it empty, or enter your own plan to have it scored.",
    (
        Column(
            "Order date", Kind.DATE, "The day to place the order.", required=True, aliases=("Date",)
        ),
        MATERIAL,
        replace(_DESCRIPTION, aliases=tuple(a for a in DESCRIPTION.aliases if a != "Name")),
        replace(SUPPLIER, refers_to=KNOWN_SUPPLIERS),
        Column(
            "Batch size",
            Kind.NUMBER,
            "Which of the supplier's offers it is.",
            blank_means="the supplier's only one",
            positive=True,
        ),
        replace(WAREHOUSE, help="Where it is delivered."),
        Column("Batches", Kind.WHOLE, "How many batches.", required=True, minimum=0),
        Column("Quantity", Kind.NUMBER, "Batches × Batch size.", derived=True, aliases=("Qty",)),
        ROW_UNIT,
        Column(
            "Cost",
            Kind.MONEY,
            "Its goods value in home money, with any Order cost of the offer.",
            derived=True,
        ),
        Column("Arrival date", Kind.DATE, "The day on which it is delivered.", derived=True),
        Column(
            "Need date", Kind.DATE, "The first day that would be short without it.", derived=True
        ),
        Column(
            "Slack",
            Kind.WHOLE,
            "Days from its release to the need date.",
            unit="days",
            derived=True,
        ),
        _LOCKED,
        replace(_REFERENCE, help="The purchase order's number, once it is placed."),
        Column("Name", Kind.TEXT, "The supplier's Name in Supplier terms.", derived=True),
        Column(
            "Unit price",
            Kind.NUMBER,
            "For one unit, in the offer's currency, at the price break that its line reaches.",
            derived=True,
        ),
        Column("Currency", Kind.TEXT, "The currency of Unit price and Goods value.", derived=True),
        Column("Goods value", Kind.MONEY, "Quantity × Unit price.", derived=True),
        Column(
            "Reason",
            Kind.TEXT,
            "Why it is there: a need, the buffer, a price break, or filling a purchase order.",
            derived=True,
        ),
    ),
    aliases=("Planned orders", "Order plan"),
    is_plan=True,
)

TRANSFERS = Table(
    "Transfers",
    "The plan's trips from support warehouses to the main one.",
    (
        Column(
            "Date",
            Kind.DATE,
            "The day on which it is trucked and arrives.",
            required=True,
            aliases=("Transfer date", "Day"),
        ),
        replace(
            WAREHOUSE,
            name="From",
            help="The support warehouse.",
            aliases=("From warehouse", "Source", "Warehouse"),
            takes_only_code=False,
        ),
        MATERIAL,
        _DESCRIPTION,
        QUANTITY,
        ROW_UNIT,
        _LOCKED,
    ),
    aliases=("Planned transfers", "Stock transfers"),
    is_plan=True,
)
