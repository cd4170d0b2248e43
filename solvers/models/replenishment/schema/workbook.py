"""The Replenishment workbook as a whole: its own columns, and those that the terms add."""

from __future__ import annotations

from dataclasses import replace

from solvers.core.schema import SETTINGS, Column, Schema, Skipping
from solvers.models.common.columns import PRODUCTION, REQUIREMENTS, UNITS
from solvers.models.common.objectives import OBJECTIVES
from solvers.models.replenishment.schema.daily_data import OPEN_ORDERS, ORDERS, STOCK, TRANSFERS
from solvers.models.replenishment.schema.erp_lists import erp_list
from solvers.models.replenishment.schema.master_data import (
    CLOSED_DAYS,
    MATERIAL_LEAD_TIME,
    MATERIAL_MINIMUM,
    MATERIALS,
    OFFERS,
    PRICE_UNIT,
    WAREHOUSES,
)
from solvers.models.replenishment.schema.needs import DATED_RECIPES, FORECAST
from solvers.models.replenishment.schema.past import RECEIPTS, USAGE
from solvers.models.replenishment.schema.planning import PLANNING_COLUMNS, PLANNING_SETTINGS
from solvers.models.replenishment.schema.settings import GENERAL_SETTINGS
from solvers.models.replenishment.schema.suppliers import EXCHANGE_RATES, SUPPLIER_TERMS
from solvers.models.replenishment.terms.catalogue import TERMS

RELEASED_ORDER = {
    SETTINGS: "Start date, Days, Working days, Truck capacity, Overflow allowance, Safety days, "
    "Safety stock factor, Frozen days, Avoidable shortage, Cost tolerance, Ship ahead of stock, "
    "Demand deviation, Unknown materials, Currency",
    "Materials": "Material, Description, Unit, Shortage penalty, Safety stock, Safety days, "
    "Space per unit, Release days, Store in, Transfer multiple",
    "Warehouses": "Warehouse, Role, Capacity, Holding cost, Overflow cost, Truck cost, "
    "Most trucks a day, Receives deliveries, Shortage factor, Distance",
    "Offers": "Material, Supplier, Batch size, Batch price, Lead time, Lead time deviation, Unit, "
    "Unit price, Price per, Rounding, Minimum quantity, Minimum batches, Maximum batches, "
    "Order cost, Valid from, Valid until, Approved",
}
"""Programs may fill a template by position, so these keep their places, and new ones go last."""
_MAY_BE_OWN = {
    "Materials": (
        "Units per pallet",
        "Shelf life",
        "Unit cost",
        "Holding cost",
        "Maximum stock",
        "Service level",
        "Demand deviation",
        "Lead time",
        "Minimum order quantity",
    ),
    "Offers": ("From quantity", "Currency", "Most per week"),
    "Recipes": ("Valid from", "Valid until"),
    "Closed days": ("Ships",),
    "Forecast": ("Period",),
    "Supplier terms": ("Name",),
}
"""Workbooks older than these columns may have their own by the same names."""

_LAST = {
    SETTINGS: (*PLANNING_SETTINGS, OBJECTIVES),
    "Materials": (*PLANNING_COLUMNS, MATERIAL_LEAD_TIME, MATERIAL_MINIMUM),
    "Offers": (PRICE_UNIT,),
}


def _with_terms(sheet: str, own: tuple[Column, ...]) -> tuple[Column, ...]:
    """All the columns of one sheet, in order."""
    added = (column for term in TERMS for column in term.columns.get(sheet, ()))
    place = {name: at for at, name in enumerate(RELEASED_ORDER.get(sheet, "").split(", "))}
    columns = (
        replace(column, may_be_own=column.name in _MAY_BE_OWN.get(sheet, ()))
        for column in (*own, *added, *_LAST.get(sheet, ()))
    )
    return tuple(sorted(columns, key=lambda column: place.get(column.name, len(place))))


_SHEETS = (
    *(replace(MATERIALS, is_item_master=True), WAREHOUSES, OFFERS, STOCK, OPEN_ORDERS),
    *(DATED_RECIPES, PRODUCTION, REQUIREMENTS, UNITS, CLOSED_DAYS),
    *(FORECAST, SUPPLIER_TERMS, EXCHANGE_RATES),
    *(sheet for term in TERMS for sheet in term.sheets),
    *(RECEIPTS, USAGE),
    *(ORDERS, TRANSFERS),
)
SCHEMA = Schema(
    "Replenishment",
    _with_terms(SETTINGS, GENERAL_SETTINGS),
    tuple(
        replace(sheet, columns=_with_terms(sheet.name, sheet.columns), erp=erp_list(sheet.name))
        for sheet in _SHEETS
    ),
    Skipping("Unknown materials", master="Materials"),
)
