"""Columns and tables that the models which choose sites declare alike."""

from __future__ import annotations

from dataclasses import replace

from solvers.core.schema import Column, Kind, Table
from solvers.models.common.locks import LOCKED_COLUMN
from solvers.models.common.network_columns import DETOUR, FROM, PLANT_SITE, QUANTITY, SITE, TO

OPEN, CLOSED = "open", "closed"
WITH_FLOWS, WITHOUT_FLOWS = "flows", "no-flows"
"""What an export records of its plan, to tell one that moves nothing from one that was cleared."""

MINIMUM_COVERAGE = Column(
    "Minimum coverage",
    Kind.SHARE,
    "The share of each demand that every plan must deliver on time. At 0 the cheapest plan "
    "serves nobody.",
    default=0,
    suggested=0.8,
    minimum=0,
    maximum=1,
    aliases=("Min coverage", "Coverage", "Minimum service level"),
)
FIXED_COST = Column(
    "Fixed cost",
    Kind.MONEY,
    "What it costs to have the site open, once for the whole plan.",
    default=0,
    minimum=0,
    aliases=("Opening cost", "Fixed costs", "Establishment cost"),
)
STATUS = Column(
    "Status",
    Kind.CHOICE,
    "Forces the site open or closed in every plan.",
    blank_means="the search decides",
    choices=(OPEN, CLOSED),
    choice_aliases={"opened": OPEN, "existing": OPEN, "close": CLOSED, "shut": CLOSED},
    aliases=("Forced", "Open or closed"),
)
UNIT_COST = Column(
    "Unit cost",
    Kind.MONEY,
    "For each unit.",
    required=True,
    minimum=0,
    aliases=("Cost per unit", "Cost", "Variable cost"),
)
TIME = Column(
    "Time",
    Kind.NUMBER,
    "How long a unit is on its way, in one unit of time throughout.",
    default=0,
    minimum=0,
    aliases=("Transit time", "Transport time", "Lead time"),
)
HOLDING_COST = Column(
    "Holding cost",
    Kind.MONEY,
    "For each unit in stock at the end of a period.",
    default=0,
    minimum=0,
    aliases=("Storage cost", "Inventory cost"),
)
THROUGHPUT = Column(
    "Throughput",
    Kind.NUMBER,
    "The most that it ships in a period, of all items together, each by its Weight.",
    blank_means="unlimited",
    minimum=0,
    aliases=("Maximum throughput", "Max throughput", "Throughput capacity"),
    may_be_own=True,
    only_if_given=True,
)
CURRENT = Column(
    "Current",
    Kind.YES_NO,
    "With yes, it is open today. Today's network is the baseline for every plan's saving.",
    default=False,
    aliases=("Open today", "Current site"),
    may_be_own=True,
    only_if_given=True,
)
CLOSING_COST = Column(
    "Closing cost",
    Kind.MONEY,
    "What a plan pays, once, if the site is open today and the plan closes it.",
    default=0,
    minimum=0,
    aliases=("Closure cost",),
    may_be_own=True,
    only_if_given=True,
)
WEIGHT = Column(
    "Weight",
    Kind.NUMBER,
    "What one unit counts for in Throughput and Tariffs, such as its tonnes or its pallets.",
    default=1,
    minimum=0,
    aliases=("Unit weight",),
    may_be_own=True,
    only_if_given=True,
)
SINGLE_SOURCING = Column(
    "Single sourcing",
    Kind.YES_NO,
    "With yes, each customer gets everything from one site, in every period.",
    default=False,
    aliases=("Single source", "Single sourced"),
    only_if_given=True,
)
SERVICE_DISTANCE = Column(
    "Service distance",
    Kind.NUMBER,
    "The report gives the share of demand that is delivered from within this distance.",
    unit="km",
    positive=True,
    aliases=("Service radius",),
    only_if_given=True,
)
SERVICE_TIME = Column(
    "Service time",
    Kind.NUMBER,
    "The report gives the share of demand that is delivered within this time, in the unit of Time.",
    positive=True,
    only_if_given=True,
)
TARIFFS = Table(
    "Tariffs",
    "Freight by distance. Every pair of sites that a row covers gets a lane. A row that names a "
    "site wins over one for its kind, and a row of Rates wins over both.",
    (
        replace(FROM, help="A site, or a kind of site such as plant.", allows_unknown=True),
        replace(TO, help="A site, or a kind of site such as customer.", allows_unknown=True),
        Column(
            "Cost per km",
            Kind.MONEY,
            "For each km that a unit of Weight 1 is moved. A cost per mile is converted.",
            required=True,
            minimum=0,
            aliases=(
                "Rate per km",
                "Cost/km",
                "Rate/km",
                "Per km",
                "Cost per kilometre",
                "Cost per kilometer",
                "Cost per mile",
                "Rate per mile",
                "Cost/mile",
                "Rate/mile",
            ),
        ),
        replace(
            UNIT_COST,
            help="For each unit of Weight 1, however far it goes.",
            required=False,
            default=0,
            aliases=("Cost per unit",),
        ),
        replace(DETOUR, assumed=True),
        Column(
            "Speed",
            Kind.NUMBER,
            "A lane's Time is its distance divided by this, in hours.",
            blank_means="no time on the way",
            unit="km/h",
            positive=True,
            aliases=("Average speed",),
        ),
        Column(
            "Longest distance",
            Kind.NUMBER,
            "Pairs that are further apart, with the detour, get no lane.",
            blank_means="unlimited",
            unit="km",
            minimum=0,
            aliases=("Maximum distance", "Max distance"),
        ),
    ),
    key=("From", "To"),
    aliases=("Freight tariffs",),
    needs_headers=True,
)
OPEN_SITES = Table(
    "Open sites",
    "The sites that the plan opens.",
    (SITE, Column("Kind", Kind.TEXT, "The site's, as in Sites.", derived=True), LOCKED_COLUMN),
    key=("Site",),
    aliases=("Opened sites",),
    is_plan=True,
)


def flow_tables(when: tuple[Column, ...], product: Column, item: Column, per: str) -> list[Table]:
    """The plan's tables Output and Shipments, whose quantities count `per` period or week."""
    quantity = replace(QUANTITY, help=f"How much, per {per}.")
    made, moved = (*when, PLANT_SITE, product, quantity), (*when, FROM, TO, item, quantity)
    return [
        Table("Output", "What the plan makes.", (*made, LOCKED_COLUMN), is_plan=True),
        Table("Shipments", "What the plan ships.", (*moved, LOCKED_COLUMN), is_plan=True),
    ]
