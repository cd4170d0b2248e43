"""The Ideal stock workbook."""

from __future__ import annotations

from dataclasses import replace

from solvers.core.schema import Column, Kind, Schema, Skipping, Table
from solvers.models.common.columns import (
    DESCRIPTION,
    LEAD_TIME,
    LEAD_TIME_DEVIATION,
    LONGEST_WAIT,
    MATERIAL,
    MATERIAL_CODE,
    MOST_DAYS,
    OWN_UNIT,
    PRODUCTION,
    QUANTITY,
    RECIPES,
    REQUIREMENTS,
    START_DATE,
    UNITS,
    UNKNOWN_MATERIALS,
)
from solvers.models.common.locks import LOCKED_COLUMN
from solvers.models.common.objectives import OBJECTIVES

COLD, WAREHOUSE, TANK = "cold", "warehouse", "tank"
STATES = ("late", "tight", "covered")
WEIGHTS = ("Late weight", "Tight weight", "Cover weight")
SUGGESTED = "Suggested safety stock"


def _risk_weight(name: str, default: float, help: str) -> Column:
    """A numeric setting from 0 up, whose default is listed among the assumptions when used."""
    return Column(name, Kind.NUMBER, help, default=default, assumed=True, minimum=0)


def _energy_rate(name: str, help: str, default: float = 0) -> Column:
    """An optional numeric column from 0 up, for one of a location's energy figures."""
    return Column(name, Kind.NUMBER, help, default=default, minimum=0)


SETTINGS = (
    START_DATE,
    Column(
        "Days",
        Kind.WHOLE,
        "How far ahead requirements count. Later ones are for rolling.",
        required=True,
        unit="days",
        minimum=1,
        maximum=MOST_DAYS,
        aliases=("Horizon", "Horizon days", "Planning horizon"),
    ),
    _risk_weight("Late weight", 100, "For each day by which stock runs out inside the lead time."),
    _risk_weight("Tight weight", 10, "For each day by which it runs out inside the deviation."),
    _risk_weight("Cover weight", 0.1, "For stock that runs out after both, but within Days."),
    Column(
        "Split risk",
        Kind.YES_NO,
        "With yes, late, tight and cover risk are three objectives, and the weights are not used.",
        default=False,
    ),
    UNKNOWN_MATERIALS,
    OBJECTIVES,
)

ENERGY_COLUMNS = {
    COLD: (
        Column(
            "Freezer capacity",
            Kind.NUMBER,
            "Cold: what one freezer holds.",
            blank_means="Capacity",
            positive=True,
        ),
        _energy_rate("Freezer energy", "Cold: what one running freezer uses a day."),
        _energy_rate("Energy rise", "Cold: the most that its load adds to the last freezer.", 0.4),
        Column(
            "Rise midpoint",
            Kind.NUMBER,
            "Cold: the fill of the last freezer at which half of the rise is reached.",
            default=0.7,
            positive=True,
        ),
        _energy_rate("Rise steepness", "Cold: how suddenly the rise comes.", 8),
    ),
    WAREHOUSE: (
        _energy_rate("Fixed energy", "Warehouse: used a day, whatever it holds."),
        _energy_rate("Handling energy", "Warehouse: used a day for each unit held."),
        _energy_rate("HVAC energy", "Warehouse: heating and cooling a day, when it is empty."),
        _energy_rate("HVAC saving", "Warehouse: what each unit held saves of that."),
    ),
    TANK: (_energy_rate("Full energy", "Tank: used a day when it is full."),),
}

_LOCATION = Column(
    "Location",
    Kind.CODE,
    "A name that is the location's alone.",
    required=True,
    aliases=("Storage location", "Location code", "Location name", "Storage", "Store"),
)
LOCATIONS = Table(
    "Locations",
    "The cold stores, warehouses and tanks. Each fills in the energy columns of its Kind.",
    (
        _LOCATION,
        Column(
            "Kind",
            Kind.CHOICE,
            "Decides how its energy follows its stock.",
            required=True,
            choices=(COLD, WAREHOUSE, TANK),
            choice_aliases=dict.fromkeys(("cold store", "cold storage", "freezer"), COLD),
            aliases=("Type", "Location type", "Storage type"),
        ),
        Column(
            "Capacity",
            Kind.NUMBER,
            "The most that its materials' targets may add up to.",
            required=True,
            positive=True,
        ),
        Column(
            "Holding cost",
            Kind.MONEY,
            "Of the whole location, when it is full.",
            required=True,
            minimum=0,
        ),
        *(column for columns in ENERGY_COLUMNS.values() for column in columns),
    ),
    required=True,
    key=("Location",),
    aliases=("Storage locations", "Storage"),
)
MATERIALS = Table(
    "Materials",
    "Everything that is stocked, one row each.",
    (
        MATERIAL_CODE,
        DESCRIPTION,
        OWN_UNIT,
        replace(
            _LOCATION,
            help="Where it is kept, as in Locations.",
            refers_to=(("Locations", "Location"),),
        ),
        LEAD_TIME,
        replace(LEAD_TIME_DEVIATION, maximum=LONGEST_WAIT),
        Column(
            "Current stock",
            Kind.NUMBER,
            "What is held today. It is scored and drawn beside the plans. Below 0, it counts as 0.",
            aliases=("Stock", "On hand", "Stock on hand", "Inventory"),
        ),
        Column(
            "Minimum",
            Kind.NUMBER,
            "The least target.",
            default=0,
            minimum=0,
            aliases=("Min", "Minimum stock", "Min stock"),
        ),
        Column(
            "Maximum",
            Kind.NUMBER,
            "The largest target.",
            blank_means="unlimited",
            minimum=0,
            aliases=("Max", "Maximum stock", "Max stock"),
        ),
    ),
    required=True,
    key=("Material",),
    aliases=("Items", "Material master", "Raw materials", "Parts"),
)
TARGETS = Table(
    "Stock targets",
    "How much of each material to hold on the start date.",
    (
        MATERIAL,
        replace(DESCRIPTION, help="As in Materials.", derived=True),
        replace(QUANTITY, help="The target.", aliases=(*QUANTITY.aliases, "Target")),
        Column("Days of cover", Kind.WHOLE, "The days that the target serves.", derived=True),
        Column("State", Kind.TEXT, "One of late, tight and covered.", derived=True),
        Column(
            SUGGESTED,
            Kind.NUMBER,
            "What is left of the target after the requirements of the lead time.",
            derived=True,
        ),
        LOCKED_COLUMN,
    ),
    key=("Material",),
    aliases=("Targets",),
    is_plan=True,
)

SCHEMA = Schema(
    "Ideal stock",
    SETTINGS,
    (LOCATIONS, MATERIALS, REQUIREMENTS, RECIPES, PRODUCTION, UNITS, TARGETS),
    Skipping("Unknown materials", master="Materials"),
)
