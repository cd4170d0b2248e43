"""The Network design workbook."""

from __future__ import annotations

from dataclasses import replace

from solvers.core.schema import Column, Kind, Schema, Table
from solvers.models.common import network_columns as network
from solvers.models.common.network_columns import CUSTOMER, DEPOT, PLANT, SUPPLIER
from solvers.models.common.objectives import OBJECTIVES
from solvers.models.common.siting import columns as siting

KINDS = (SUPPLIER, PLANT, DEPOT, CUSTOMER)
CHOSEN_KINDS = KINDS[:-1]
LEGS = (
    *((SUPPLIER, PLANT), (PLANT, DEPOT), (DEPOT, CUSTOMER)),
    *((PLANT, CUSTOMER), (PLANT, PLANT), (DEPOT, DEPOT)),
)


def _limit_column(name: str, help: str, *aliases: str) -> Column:
    """An optional numeric column from 0 up, in which a blank means unlimited."""
    return Column(name, Kind.NUMBER, help, blank_means="unlimited", minimum=0, aliases=aliases)


SETTINGS = (
    replace(network.PERIODS, required=False, blank_means="the last period in Demand, or 1"),
    Column(
        "Lost share",
        Kind.SHARE,
        "The share of unmet demand that is lost in each period. The rest waits as a backorder.",
        default=0,
        minimum=0,
        maximum=1,
        aliases=("Lost sales share",),
    ),
    *(
        Column(
            f"Most {kind}s",
            Kind.WHOLE,
            f"How many {kind}s a plan may open.",
            blank_means="no limit",
            minimum=1,
            aliases=(f"Maximum {kind}s", f"Max {kind}s"),
        )
        for kind in CHOSEN_KINDS
    ),
    siting.MINIMUM_COVERAGE,
    Column(
        "Clear backorders",
        Kind.YES_NO,
        "With yes, no backorder may be left after the last period.",
        default=False,
    ),
    OBJECTIVES,
    siting.SINGLE_SOURCING,
    siting.SERVICE_DISTANCE,
    siting.SERVICE_TIME,
)

SITES = Table(
    "Sites",
    "The suppliers, plants and depots to choose from, and the customers.",
    (
        network.SITE_CODE,
        network.site_kind(*KINDS),
        siting.FIXED_COST,
        siting.STATUS,
        *network.POSITION,
        siting.THROUGHPUT,
        siting.CURRENT,
        siting.CLOSING_COST,
    ),
    required=True,
    key=("Site",),
    aliases=("Locations", "Facilities"),
)
ITEMS = Table(
    "Items",
    "The materials and the products. With no rows, the products are those in Demand.",
    (network.ITEM_CODE, network.ITEM_KIND, siting.WEIGHT),
    key=("Item",),
)
PRODUCTION = Table(
    "Production",
    "What each plant can make. A product is made only where a row allows it. With no rows, every "
    "plant makes every product, at no cost.",
    (
        network.PLANT_SITE,
        network.PRODUCT,
        network.ANY_PERIOD,
        replace(siting.UNIT_COST, help="For each unit made, without its materials."),
        Column(
            "Setup cost",
            Kind.MONEY,
            "For each period in which any is made.",
            default=0,
            minimum=0,
            aliases=("Changeover cost",),
        ),
        replace(siting.TIME, help="How long a unit takes to make.", aliases=("Production time",)),
        Column(
            "Minimum lot",
            Kind.NUMBER,
            "In a period, the plant makes none or at least this much.",
            default=0,
            minimum=0,
            aliases=("Min lot", "Minimum lot size"),
        ),
        _limit_column("Maximum lot", "The most in one period.", "Max lot", "Maximum lot size"),
    ),
    key=("Plant", "Product", "Period"),
)
STORAGE = Table(
    "Storage",
    "Room and holding costs at plants and depots. With no row, storage is free and unlimited.",
    (
        replace(network.SITE, help="A plant or a depot."),
        replace(network.ITEM, required=False, blank_means="every item"),
        network.ANY_PERIOD,
        _limit_column(
            "Capacity",
            "For each item: its opening stock, plus all that is received or made in the period.",
            "Storage capacity",
        ),
        siting.HOLDING_COST,
    ),
    key=("Site", "Item", "Period"),
)
STOCK = Table(
    "Stock",
    "What is on hand before the first period. A site with stock is open in every plan.",
    (
        replace(network.SITE, help="A plant or a depot."),
        network.ITEM,
        replace(network.QUANTITY, minimum=None),
    ),
    aliases=("Opening stock", "Initial stock", "Inventory"),
)
RATES = Table(
    "Rates",
    "Freight lane by lane. Materials move from suppliers to plants, and products from plants and "
    "depots to depots and customers, or between plants, where a row here or in Tariffs allows it.",
    (
        network.FROM,
        network.TO,
        replace(network.ITEM, required=False, blank_means="every item of that leg"),
        network.ANY_PERIOD,
        replace(siting.UNIT_COST, help="For each unit moved. From a supplier, add its price."),
        siting.TIME,
    ),
    key=("From", "To", "Item", "Period"),
    aliases=("Freight rates", "Transport rates"),
)
LANES = Table(
    "Lanes",
    "Limits on what moves between two sites. A lane with no row is unlimited.",
    (
        network.FROM,
        network.TO,
        network.ANY_PERIOD,
        Column(
            "Capacity",
            Kind.NUMBER,
            "For all items together, in one period.",
            required=True,
            minimum=0,
            aliases=("Lane capacity",),
        ),
    ),
    key=("From", "To", "Period"),
    aliases=("Lane capacities",),
)

SCHEMA = Schema(
    "Network design",
    SETTINGS,
    (
        *(SITES, ITEMS, network.RECIPES, PRODUCTION, STORAGE, STOCK, RATES, LANES, network.DEMAND),
        siting.TARIFFS,
        siting.OPEN_SITES,
        *siting.flow_tables((network.PERIOD,), network.PRODUCT, network.ITEM, "period"),
    ),
)
