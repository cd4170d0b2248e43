"""Columns and tables that the models which choose sites declare alike."""

from __future__ import annotations

from dataclasses import replace

from solvers.core.schema import Column, Kind, Table
from solvers.models.common.network_columns import FROM, PLANT_SITE, QUANTITY, SITE, TO

OPEN, CLOSED = "open", "closed"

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
OPEN_SITES = Table(
    "Open sites",
    "The sites that the plan opens.",
    (SITE, Column("Kind", Kind.TEXT, "The site's, as in Sites.", derived=True)),
    key=("Site",),
    aliases=("Opened sites",),
    is_plan=True,
)


def flow_tables(when: tuple[Column, ...], product: Column, item: Column, per: str) -> list[Table]:
    """The plan's tables Output and Shipments, whose quantities count `per` period or week."""
    quantity = replace(QUANTITY, help=f"How much, per {per}.")
    made, moved = (*when, PLANT_SITE, product, quantity), (*when, FROM, TO, item, quantity)
    return [
        Table("Output", "What the plan makes.", made, is_plan=True),
        Table("Shipments", "What the plan ships.", moved, is_plan=True),
    ]
