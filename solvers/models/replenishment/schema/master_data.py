"""The tables that seldom change: materials, warehouses, offers and the calendar.

Their columns for costs and rules are declared by the terms.
"""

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
    takes_only_code=True,
)
SUPPLIER = Column(
    "Supplier",
    Kind.CODE,
    "Who sells it.",
    required=True,
    aliases=("Vendor", "Supplier name", "Supplier code", "Vendor name", "Vendor code"),
)
CURRENCY = Column(
    "Currency",
    Kind.TEXT,
    "The currency of this row's price and Order cost. Exchange rates converts it.",
    blank_means="the setting Currency",
    aliases=("Curr", "Ccy", "Currency code", "Währung", "Devise", "WAERS"),
)
WORKING_LEAD_TIME = "Lead time (working days)"
MATERIAL_LEAD_TIME = replace(
    LEAD_TIME,
    help="Calendar days from order to delivery, for its offers that have no lead time.",
    required=False,
    only_if_given=True,
)
MATERIAL_MINIMUM = Column(
    "Minimum order quantity",
    Kind.NUMBER,
    "The least that can be ordered, in the material's unit, for its offers that have no minimum.",
    minimum=0,
    aliases=("Minimum order qty", "Min order quantity", "Min order qty", "MOQ"),
    only_if_given=True,
)
PRICE_UNIT = Column(
    "Price unit of measure",
    Kind.TEXT,
    "The unit that Unit price is for, where a price by the kg goes with orders by the bag.",
    blank_means="the row's Unit",
    aliases=("Price UoM",),
    only_if_given=True,
)


def assumed_cost(name: str, help: str, *aliases: str) -> Column:
    """A column of money whose blank is 0, and is then listed among the assumptions."""
    return Column(name, Kind.MONEY, help, default=0, assumed=True, minimum=0, aliases=aliases)


MATERIALS = Table(
    "Materials",
    "Everything that is bought and stocked, one row each.",
    (
        MATERIAL_CODE,
        DESCRIPTION,
        OWN_UNIT,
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
            "Units per pallet",
            Kind.NUMBER,
            "Instead of Space per unit, where capacities are in pallets.",
            positive=True,
            aliases=("Pallet quantity", "Qty per pallet"),
        ),
        Column(
            "Shelf life",
            Kind.WHOLE,
            "A purchase can be used through its arrival day plus this many days. It also dates an "
            "open order that has no Expiry date.",
            blank_means="unlimited",
            unit="days",
            minimum=0,
            maximum=100_000,
            rough_units={
                **dict.fromkeys(("month", "mo", "mon", "mth", "monat", "monate"), 30),
                **dict.fromkeys(("year", "yr", "y", "jahr", "jahre"), 365),
            },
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
            takes_only_code=False,
            aliases=(*WAREHOUSE.aliases, "Name"),
        ),
        Column(
            "Role",
            Kind.CHOICE,
            "Exactly one is main, which is where production draws.",
            required=True,
            choices=("main", "support"),
            aliases=("Type", "Kind"),
        ),
        Column(
            "Distance",
            Kind.NUMBER,
            "The distance to the main warehouse. It is only reported, as truck-kilometres.",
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
    "Who sells what, in which batches and how fast. Each price break is one more row.",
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
        replace(
            LEAD_TIME,
            help="Calendar days from order to delivery, rounded up. Materials may give it instead.",
            unless=WORKING_LEAD_TIME,
            inherits_from="Materials",
        ),
        replace(
            LEAD_TIME_DEVIATION,
            help=f"{LEAD_TIME_DEVIATION.help} Under rolling, a blank is learned from any Receipts.",
        ),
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
        Column(
            "From quantity",
            Kind.NUMBER,
            "A price break: an order of at least this much pays this row's price for all of it. "
            "The other breaks are rows with the same material, supplier, batch size and validity.",
            minimum=0,
            aliases=("Scale quantity", "Break quantity", "From qty", "Scale qty"),
        ),
        CURRENCY,
        Column(
            WORKING_LEAD_TIME,
            Kind.NUMBER,
            "Instead of Lead time: counted on Working days, without the supplier's Closed days.",
            minimum=0,
            maximum=LONGEST_WAIT,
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
        Column(
            "Ships",
            Kind.YES_NO,
            "With no, a supplier also delivers nothing. What is due comes on its next open day.",
            default=True,
        ),
    ),
    aliases=("Holidays", "Closures"),
)
