"""The Replenishment workbook as a whole."""

from __future__ import annotations

from solvers.core.schema import Schema, Skipping
from solvers.models.common.columns import PRODUCTION, RECIPES, REQUIREMENTS, UNITS
from solvers.models.replenishment.schema.daily_data import OPEN_ORDERS, ORDERS, STOCK, TRANSFERS
from solvers.models.replenishment.schema.master_data import (
    CLOSED_DAYS,
    MATERIALS,
    OFFERS,
    WAREHOUSES,
)
from solvers.models.replenishment.schema.settings import SETTINGS

SCHEMA = Schema(
    "Replenishment",
    SETTINGS,
    (
        MATERIALS,
        WAREHOUSES,
        OFFERS,
        STOCK,
        OPEN_ORDERS,
        RECIPES,
        PRODUCTION,
        REQUIREMENTS,
        UNITS,
        CLOSED_DAYS,
        ORDERS,
        TRANSFERS,
    ),
    Skipping("Unknown materials", master="Materials"),
)
