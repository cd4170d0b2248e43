"""The tables that seldom change: materials, warehouses, offers and the calendar."""

from __future__ import annotations

from dataclasses import replace

from solvers.core.schema import Column, Kind, Table
from solvers.models.common.columns import (
    DESCRIPTION,
    LEAD_TIME,
    LEAD_TIME_DEVIATION,
    LONGEST_WAIT,
    MATERIAL,
    MATERIAL_CODE,
    MOST_DAYS,
    OWN_UNIT,
    ROW_UNIT,
)

KNOWN_WAREHOUSES = (("Warehouses", "Warehouse"),)
KNOWN_SUPPLIERS = (("Offers", "Supplier"),)

WAREHOUSE = Column(
    "Warehouse",
    Kind.CODE,
    "The warehouse, as in Warehouses.",
    required=True,
    refers_to=KNOWN_WAREHOUSES,
    aliases=("Warehouse code", "Warehouse name", "Location", "Storage location", "Site", "WH"),
)
SUPPLIER = Column(
    "Supplier",
    Kind.CODE,
    "Who sells it.",
    required=True,
    aliases=("Vendor", "Supplier name", "Supplier code", "Vendor name", "Vendor code"),
)


def _cost(name: str, help: str, *aliases: str) -> Column:
    return Column(name, Kind.MONEY, help, default=0, assumed=True, minimum=0, aliases=aliases)


MATERIALS = Table(
    "Materials",
    "Everything that is bought and stocked, one row each.",
    (
        MATERIAL_CODE,
        DESCRIPTION,
        OWN_UNIT,
        Column(
            "Shortage penalty",
            Kind.MONEY,
            "What it costs to be one unit short for one day.",
            blank_means="10 × its lowest price per unit, or 1 if nobody offers it",
            assumed=True,
            minimum=0,
            aliases=("Shortage cost", "Stockout cost", "Stockout penalty", "Penalty"),
        ),
        Column(
            "Safety stock",
            Kind.NUMBER,
            "What should be on hand over all warehouses together.",
            default=0,
            minimum=0,
            aliases=("Buffer stock", "Minimum stock", "Min stock"),
        ),
        Column(
            "Safety days",
            Kind.WHOLE,
            "The safety stock also covers the requirements of this many following days.",
            blank_means="as in Settings",
            unit="days",
            minimum=0,
            maximum=MOST_DAYS,
        ),
        Column(
            "Space per unit",
            Kind.NUMBER,
            "The room that one unit takes, in the unit of warehouse and truck capacities.",
            default=1,
            minimum=0,
            aliases=("Space", "Volume per unit"),
        ),
        Column(
            "Release days",
            Kind.WHOLE,
            "Days from a delivery's arrival until quality releases it for use.",
            default=0,
            unit="days",
            minimum=0,
            maximum=LONGEST_WAIT,
            aliases=("Quarantine days", "QC days", "GR processing time"),
        ),
        Column(
            "Store in",
            Kind.CODE_LIST,
            "The warehouses that may receive its deliveries, separated by commas.",
            blank_means="any that receives deliveries",
            refers_to=KNOWN_WAREHOUSES,
        ),
        Column(
            "Transfer multiple",
            Kind.NUMBER,
            "A transfer is a multiple of this, or all that the warehouse has available.",
            blank_means="any quantity",
            minimum=0,
        ),
    ),
    required=True,
    key=("Material",),
    aliases=("Items", "Material master", "Item master", "Raw materials", "Parts", "Articles"),
)

WAREHOUSES = Table(
    "Warehouses",
    "The main warehouse, where production draws, and the support warehouses that truck to it.",
    (
        replace(
            WAREHOUSE,
            help="A name that is the warehouse's alone.",
            refers_to=(),
            aliases=(*WAREHOUSE.aliases, "Name"),
        ),
        Column(
            "Role",
            Kind.CHOICE,
            "Exactly one is main.",
            required=True,
            choices=("main", "support"),
            aliases=("Type", "Kind"),
        ),
        Column(
            "Capacity",
            Kind.NUMBER,
            "The space that it holds before it overflows.",
            blank_means="unlimited",
            assumed=True,
            minimum=0,
            aliases=("Storage capacity",),
        ),
        _cost("Holding cost", "For one unit of space and one day.", "Storage cost"),
        _cost("Overflow cost", "For one unit of space past Capacity and one day."),
        replace(
            _cost(
                "Truck cost", "For one trip to the main warehouse.", "Trip cost", "Cost per truck"
            ),
            applies_where=("Role", "support"),
        ),
        Column(
            "Most trucks a day",
            Kind.WHOLE,
            "How many trucks can leave it in a day.",
            blank_means="unlimited",
            minimum=0,
            aliases=("Max trucks per day", "Max trucks", "Maximum trucks per day"),
        ),
        Column(
            "Receives deliveries",
            Kind.YES_NO,
            "Whether suppliers deliver to it.",
            blank_means="yes for support; for main, yes only if it is the only warehouse",
        ),
        Column(
            "Shortage factor",
            Kind.NUMBER,
            "With Ship ahead of stock: the share of the shortage penalty for its negative stock.",
            default=1,
            minimum=0,
        ),
        Column(
            "Distance",
            Kind.NUMBER,
            "To the main warehouse. Only reported, as truck-kilometres.",
            unit="km",
            minimum=0,
        ),
    ),
    required=True,
    key=("Warehouse",),
    aliases=("Storage locations", "Stores", "Depots"),
)

OFFERS = Table(
    "Offers",
    "Who sells what, in which batches and how fast. Enter a price break as another batch size.",
    (
        MATERIAL,
        SUPPLIER,
        Column(
            "Batch size",
            Kind.NUMBER,
            "The quantity in one batch. Only whole batches are ordered.",
            required=True,
            unless="Unit price",
            positive=True,
            aliases=("Lot size", "Pack size", "Batch quantity", "Batch qty"),
        ),
        Column(
            "Batch price",
            Kind.MONEY,
            "The price of one batch.",
            required=True,
            unless="Unit price",
            minimum=0,
            aliases=("Price per batch", "Batch cost", "Lot price", "Pack price"),
        ),
        replace(LEAD_TIME, help="Calendar days from order to delivery, rounded up."),
        LEAD_TIME_DEVIATION,
        ROW_UNIT,
        Column(
            "Unit price",
            Kind.MONEY,
            "Instead of Batch price: the price of Price per units.",
            minimum=0,
            aliases=("Price per unit", "Unit cost"),
        ),
        Column(
            "Price per",
            Kind.NUMBER,
            "The quantity that Unit price is for.",
            default=1,
            positive=True,
            aliases=("Price unit",),
        ),
        Column(
            "Rounding",
            Kind.NUMBER,
            "With Unit price: orders are multiples of this quantity.",
            blank_means="1",
            positive=True,
            aliases=("Rounding value", "Order multiple"),
        ),
        Column(
            "Minimum quantity",
            Kind.NUMBER,
            "The least that can be ordered, rounded up to whole batches.",
            minimum=0,
            aliases=("MOQ", "Minimum order quantity", "Min qty", "Min order qty"),
        ),
        Column(
            "Minimum batches",
            Kind.WHOLE,
            "An order on one date, over all warehouses, is nothing or at least this.",
            minimum=0,
            aliases=("Min batches",),
        ),
        Column(
            "Maximum batches",
            Kind.WHOLE,
            "The most that can be ordered on one date, over all warehouses.",
            blank_means="unlimited",
            minimum=0,
            aliases=("Max batches",),
        ),
        Column(
            "Order cost",
            Kind.MONEY,
            "Paid once for each date on which this offer is ordered.",
            default=0,
            minimum=0,
            aliases=("Ordering cost", "Fixed order cost", "Cost per order"),
        ),
        Column("Valid from", Kind.DATE, "The first order date on which the offer holds."),
        Column(
            "Valid until",
            Kind.DATE,
            "The last order date on which the offer holds.",
            aliases=("Valid to",),
        ),
        Column(
            "Approved",
            Kind.YES_NO,
            "An offer that is not approved is not used.",
            default=True,
            aliases=("Qualified",),
        ),
    ),
    aliases=("Supplier offers", "Price list", "Prices", "Info records", "Suppliers", "Vendors"),
    unclear_headers={
        "Price": ("Batch price", "Unit price"),
        "Net price": ("Batch price", "Unit price"),
        "Cost": ("Batch price", "Unit price"),
        "Batch": ("Batch size",),
    },
)

CLOSED_DAYS = Table(
    "Closed days",
    "Holidays. A closed warehouse has no deliveries or trucks; a closed supplier takes no orders.",
    (
        Column("Date", Kind.DATE, "The closed day.", required=True, aliases=("Day",)),
        Column(
            "Site",
            Kind.CODE,
            "A warehouse or a supplier.",
            blank_means="all",
            refers_to=KNOWN_WAREHOUSES + KNOWN_SUPPLIERS,
        ),
    ),
    aliases=("Holidays", "Closures"),
)
