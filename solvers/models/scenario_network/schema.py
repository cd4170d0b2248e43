"""The Scenario network workbook."""

from __future__ import annotations

from dataclasses import replace

from solvers.core.schema import Column, Kind, Schema, Table
from solvers.models.common import network_columns as network
from solvers.models.common.network_columns import CUSTOMER, DEPOT, PLANT, WAREHOUSE
from solvers.models.common.objectives import OBJECTIVES
from solvers.models.common.siting import columns as siting

KINDS = (PLANT, WAREHOUSE, DEPOT, CUSTOMER)
STORING_KINDS = KINDS[:-1]
LEGS = (
    *((PLANT, WAREHOUSE), (WAREHOUSE, DEPOT), (DEPOT, CUSTOMER)),
    *((PLANT, DEPOT), (PLANT, CUSTOMER), (WAREHOUSE, CUSTOMER)),
    *((kind, kind) for kind in STORING_KINDS),
)


def flexibility_setting(kind: str) -> str:
    """The name of the setting that weighs spare capacity at this `kind` of site."""
    return f"{kind.capitalize()} flexibility weight"


SETTINGS = (
    *(
        Column(
            flexibility_setting(kind),
            Kind.NUMBER,
            f"What a unit of spare capacity at {kind}s counts in volume flexibility.",
            default=1,
            minimum=0,
        )
        for kind in STORING_KINDS
    ),
    siting.MINIMUM_COVERAGE,
    OBJECTIVES,
    siting.SINGLE_SOURCING,
    siting.SERVICE_DISTANCE,
    siting.SERVICE_TIME,
)

_PERIOD = replace(network.PERIOD, maximum=network.MOST_PERIODS, aliases=("Stage",))
_SCENARIO = Column(
    "Scenario",
    Kind.CODE,
    "As in Scenarios.",
    required=True,
    refers_to=(("Scenarios", "Scenario"),),
    aliases=("Scenario name", "Case"),
)
_ANY_NODE = (
    replace(_PERIOD, required=False, blank_means="every period"),
    replace(_SCENARIO, required=False, blank_means="every scenario"),
)
_NODE_KEY = ("Period", "Scenario")
_PRODUCT = replace(
    network.PRODUCT, help="As in Production.", refers_to=(("Production", "Product"),)
)
_ANY_PRODUCT = replace(_PRODUCT, required=False, blank_means="every product")
_MINIMUM_RATE = Column(
    "Minimum rate", Kind.NUMBER, "The least per week.", default=0, minimum=0, aliases=("Min rate",)
)
_MAXIMUM_RATE = Column(
    "Maximum rate", Kind.NUMBER, "The most per week.", minimum=0, aliases=("Max rate",)
)

PERIODS = Table(
    "Periods",
    "The periods, numbered 1, 2, 3 and so on.",
    (
        _PERIOD,
        Column(
            "Weeks",
            Kind.NUMBER,
            "How long it lasts.",
            required=True,
            positive=True,
            aliases=("Duration", "Length"),
        ),
    ),
    required=True,
    key=("Period",),
)
SCENARIOS = Table(
    "Scenarios",
    "The ways that things may go. Each row is a node of a tree.",
    (
        _PERIOD,
        replace(_SCENARIO, help="A name that is its own within the period.", refers_to=()),
        Column(
            "Probability",
            Kind.SHARE,
            "That of reaching it. A period's add up to 100%, and those that follow one scenario "
            "add up to its own.",
            required=True,
            minimum=0,
            maximum=1,
            aliases=("Likelihood", "Chance", "Prob"),
        ),
        replace(
            _SCENARIO,
            name="Follows",
            help="The scenario of the period before that leads to it.",
            required=False,
            blank_means="the one of the same name, or the only one",
            aliases=("Parent", "Parent scenario", "Previous scenario"),
        ),
    ),
    required=True,
    key=_NODE_KEY,
    aliases=("Scenario tree", "Tree"),
)
SITES = Table(
    "Sites",
    "The warehouses to choose from, and the plants, depots and customers, which are always open.",
    (
        network.SITE_CODE,
        network.site_kind(*KINDS),
        Column(
            "Capacity",
            Kind.NUMBER,
            "The closing stock that it can hold, of all products together.",
            blank_means="none, so goods only pass through",
            minimum=0,
            aliases=("Storage capacity",),
        ),
        replace(siting.FIXED_COST, help="What it costs to open a warehouse, once."),
        replace(
            siting.STATUS,
            help="Forces a warehouse open or closed in every plan.",
            applies_where=("Kind", WAREHOUSE),
        ),
        *network.POSITION,
        replace(siting.THROUGHPUT, help=siting.THROUGHPUT.help.replace("period", "week")),
        siting.CURRENT,
        siting.CLOSING_COST,
    ),
    required=True,
    key=("Site",),
    aliases=("Locations", "Facilities"),
)
PRODUCTION = Table(
    "Production",
    "What each plant can make. A product is made only where a row allows it.",
    (
        network.PLANT_SITE,
        replace(_PRODUCT, help="A code or name that is the product's alone.", refers_to=()),
        *_ANY_NODE,
        replace(siting.UNIT_COST, help="For each unit made."),
        _MINIMUM_RATE,
        replace(_MAXIMUM_RATE, required=True),
    ),
    required=True,
    key=("Plant", "Product", *_NODE_KEY),
)
STORAGE = Table(
    "Storage",
    "What it costs to handle and hold products. With no row, both are free.",
    (
        replace(network.SITE, help="A plant, a warehouse or a depot."),
        _ANY_PRODUCT,
        *_ANY_NODE,
        replace(siting.HOLDING_COST, help="For each unit and week."),
        Column(
            "Handling cost",
            Kind.MONEY,
            "For each unit that comes in. At a plant, that is each unit made.",
            default=0,
            minimum=0,
        ),
    ),
    key=("Site", "Product", *_NODE_KEY),
)
LANES = Table(
    "Lanes",
    "The time on each lane. A lane with no row here has the time of its tariff, or none.",
    (network.FROM, network.TO, replace(siting.TIME, required=True, default=None)),
    key=("From", "To"),
)
RATES = Table(
    "Rates",
    "Freight lane by lane. A product moves only where a row here or in Tariffs allows it. A closed "
    "warehouse's lanes carry nothing, whatever their Minimum rate.",
    (
        network.FROM,
        network.TO,
        _ANY_PRODUCT,
        *_ANY_NODE,
        replace(siting.UNIT_COST, help="For each unit moved."),
        _MINIMUM_RATE,
        replace(_MAXIMUM_RATE, blank_means="unlimited"),
    ),
    key=("From", "To", "Product", *_NODE_KEY),
    aliases=("Freight rates", "Transport rates"),
)
ITEMS = Table(
    "Items",
    "What the products weigh. A product needs no row here.",
    (replace(_PRODUCT, name="Item", aliases=("Product", *network.ITEM.aliases)), siting.WEIGHT),
    key=("Item",),
    aliases=("Products",),
    needs_headers=True,
)
DEMAND = replace(
    network.DEMAND,
    columns=(
        network.CUSTOMER_SITE,
        _PRODUCT,
        *_ANY_NODE,
        replace(network.DEMAND.column("Quantity"), help="How much, per week."),
    ),
    key=("Customer", "Product", *_NODE_KEY),
)

SCHEMA = Schema(
    "Scenario network",
    SETTINGS,
    (
        *(
            PERIODS,
            SCENARIOS,
            SITES,
            PRODUCTION,
            STORAGE,
            LANES,
            RATES,
            DEMAND,
            siting.TARIFFS,
            ITEMS,
        ),
        replace(siting.OPEN_SITES, help="The warehouses that the plan opens."),
        *siting.flow_tables((_PERIOD, _SCENARIO), _PRODUCT, _PRODUCT, "week"),
    ),
)
