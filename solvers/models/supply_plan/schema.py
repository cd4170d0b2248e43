"""The Supply plan workbook."""

from __future__ import annotations

from dataclasses import replace

from solvers.core.schema import Column, Kind, Schema, Table
from solvers.models.common import network_columns as shared
from solvers.models.common.locks import LOCKED_COLUMN
from solvers.models.common.network_columns import CUSTOMER, PLANT, SUPPLIER, WAREHOUSE
from solvers.models.common.objectives import OBJECTIVES

KINDS = (SUPPLIER, PLANT, WAREHOUSE, CUSTOMER)
LEGS = ((SUPPLIER, PLANT), (PLANT, WAREHOUSE), (WAREHOUSE, WAREHOUSE), (WAREHOUSE, CUSTOMER))


def _cost_column(name: str, help: str, *aliases: str, required: bool = False) -> Column:
    """A money column from 0 up, in which a blank is 0 unless it is required."""
    default = None if required else 0
    return Column(name, Kind.MONEY, help, required, default=default, minimum=0, aliases=aliases)


def _only_for(kind: str, column: Column) -> Column:
    """The column as one that only rows of `kind` must fill, which `prepare` checks."""
    return replace(column, default=None, blank_means=f"allowed only where it is not a {kind}")


_MODE = Column(
    "Mode",
    Kind.CODE,
    "As in Modes.",
    required=True,
    refers_to=(("Modes", "Mode"),),
    aliases=("Transport mode", "Vehicle"),
)
_LEVEL = Column(
    "Level", Kind.WHOLE, "1, 2 and so on. Each needs the one below it.", required=True, minimum=1
)
_GROWING_SITE = replace(shared.SITE, help="A plant or a warehouse.")

SETTINGS = (
    shared.PERIODS,
    Column(
        "Count trips per",
        Kind.CHOICE,
        "With leg, all lanes between the same two kinds of site share their trips. With lane, "
        "each has its own.",
        default="leg",
        choices=("leg", "lane"),
    ),
    OBJECTIVES,
    replace(shared.DETOUR, only_if_given=True),
)
SITES = Table(
    "Sites",
    "The suppliers, plants, warehouses and customers.",
    (
        shared.SITE_CODE,
        shared.site_kind(*KINDS),
        _only_for(
            PLANT,
            Column(
                "Batches per period",
                Kind.WHOLE,
                "How many batches a plant can run, of all products together.",
                minimum=0,
            ),
        ),
        _only_for(PLANT, Column("Batch size", Kind.NUMBER, "The most in one batch.", minimum=0)),
        _only_for(PLANT, _cost_column("Batch cost", "For each batch, full or not.", "Setup cost")),
        _cost_column("Recovery cost", "For each period in which the site is disrupted."),
        *shared.POSITION,
    ),
    required=True,
    key=("Site",),
    aliases=("Locations", "Facilities", "Nodes"),
)
ITEMS = Table(
    "Items",
    "The materials and products.",
    (
        shared.ITEM_CODE,
        shared.ITEM_KIND,
        _only_for(
            "product",
            _cost_column(
                "Unmet penalty", "For each unit of demand that is not met.", "Shortage penalty"
            ),
        ),
        Column(
            "Minimum coverage",
            Kind.SHARE,
            "The share of its demand that every customer must get in every period.",
            default=0,
            minimum=0,
            maximum=1,
            aliases=("Min coverage",),
        ),
    ),
    required=True,
    key=("Item",),
)
SITE_ITEMS = Table(
    "Site items",
    "What each supplier sells and each plant makes, and the terms on which items are stored. "
    "Plants may store any material, and warehouses any product.",
    (
        shared.SITE,
        shared.ITEM,
        Column(
            "Capacity",
            Kind.NUMBER,
            "The most that is sold or made in a period, or else the most in stock.",
            blank_means="unlimited",
            minimum=0,
        ),
        _cost_column("Unit cost", "For each unit bought or made.", "Price", "Unit price"),
        _cost_column("Holding cost", "For each unit in stock at the end of a period."),
        Column(
            "Opening stock",
            Kind.NUMBER,
            "On hand before the first period.",
            default=0,
            minimum=0,
            aliases=("Initial stock", "On hand"),
        ),
    ),
    required=True,
    key=("Site", "Item"),
)
LANES = Table(
    "Lanes",
    "Supplier to plant, plant to warehouse, warehouse to warehouse, and warehouse to customer. A "
    "lane runs one way.",
    (
        shared.FROM,
        shared.TO,
        Column(
            "Distance",
            Kind.NUMBER,
            "In any one unit, which must be km if some are blank.",
            blank_means="the great circle between the two sites in km, times Detour",
            minimum=0,
        ),
    ),
    required=True,
    key=("From", "To"),
    aliases=("Routes", "Distances"),
)
MODES = Table(
    "Modes",
    "The means of transport. Each can serve every lane.",
    (
        replace(_MODE, help="A name that is the mode's alone.", refers_to=()),
        Column("Capacity", Kind.NUMBER, "The most on one trip.", required=True, positive=True),
        _cost_column("Trip cost", "For each trip, full or not.", "Cost per trip", required=True),
        _cost_column(
            "Distance cost", "For each unit moved over one unit of distance.", required=True
        ),
    ),
    required=True,
    key=("Mode",),
    aliases=("Transport modes", "Vehicles"),
)
_CATEGORY = Column("Category", Kind.CODE, "Such as climate or water.", required=True)
IMPACT_CATEGORIES = Table(
    "Impact categories",
    "The kinds of harm to the environment, as many as you measure.",
    (
        _CATEGORY,
        Column(
            "Weight",
            Kind.NUMBER,
            "What one unit of it counts in the total: its normalisation factor.",
            required=True,
            aliases=("Normalisation factor", "Normalization factor"),
        ),
    ),
    key=("Category",),
)
IMPACTS = Table(
    "Impacts",
    "What making and moving do to the environment.",
    (
        Column(
            "Source",
            Kind.CODE,
            "A product or a mode.",
            required=True,
            refers_to=(("Items", "Item"), ("Modes", "Mode")),
        ),
        replace(
            _CATEGORY,
            help="As in Impact categories.",
            refers_to=(("Impact categories", "Category"),),
        ),
        Column(
            "Amount",
            Kind.NUMBER,
            "For each unit made, or each unit moved over one unit of distance. Below 0 is a "
            "credit.",
            required=True,
        ),
    ),
    key=("Source", "Category"),
)
DISRUPTIONS = Table(
    "Disruptions",
    "The periods in which a site is down, wholly or in part.",
    (
        shared.SITE,
        shared.PERIOD,
        Column(
            "Available",
            Kind.SHARE,
            "The share of its capacity that is left.",
            required=True,
            minimum=0,
            maximum=1,
            aliases=("Availability",),
        ),
    ),
    key=("Site", "Period"),
    aliases=("Outages",),
)
EXPANSIONS = Table(
    "Expansions",
    "Capacity that can be hired, period by period, at a site that is not disrupted.",
    (
        _GROWING_SITE,
        _LEVEL,
        Column(
            "Extra capacity",
            Kind.NUMBER,
            "Added to the Capacity of each product. A plant's batches also grow by it, together.",
            required=True,
            minimum=0,
        ),
        _cost_column("Cost", "For each period in which the level is in use.", required=True),
    ),
    key=("Site", "Level"),
)
BATCHES = Table(
    "Batches",
    "What the plants make. Leave it empty, or enter your own plan to have it scored.",
    (
        shared.PERIOD,
        shared.PLANT_SITE,
        shared.PRODUCT,
        Column("Batches", Kind.WHOLE, "How many are run.", required=True, minimum=0),
        replace(shared.QUANTITY, help="What they yield together."),
        LOCKED_COLUMN,
    ),
    is_plan=True,
)
SHIPMENTS = Table(
    "Shipments",
    "What the plan buys, moves and delivers.",
    (
        *(shared.PERIOD, shared.FROM, shared.TO, _MODE, shared.ITEM, shared.QUANTITY),
        Column("Kind", Kind.TEXT, "The item's, as in Items.", derived=True),
        LOCKED_COLUMN,
    ),
    is_plan=True,
)
EXPANSIONS_USED = Table(
    "Expansions used",
    "A row for each level that the plan hires in a period.",
    (shared.PERIOD, _GROWING_SITE, _LEVEL, LOCKED_COLUMN),
    key=("Period", "Site", "Level"),
    is_plan=True,
)

SCHEMA = Schema(
    "Supply plan",
    SETTINGS,
    (
        *(SITES, ITEMS, SITE_ITEMS, replace(shared.RECIPES, required=True), LANES, MODES),
        *(shared.DEMAND, IMPACT_CATEGORIES, IMPACTS, DISRUPTIONS, EXPANSIONS),
        *(BATCHES, SHIPMENTS, EXPANSIONS_USED),
    ),
)
