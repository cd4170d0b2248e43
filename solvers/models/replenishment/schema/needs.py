"""What Replenishment adds to the common tables of needs: dates of recipes, and the forecast."""

from __future__ import annotations

from dataclasses import replace

from solvers.core.schema import Column, Grid, Kind, Table
from solvers.models.common.columns import (
    MATERIAL,
    MATERIALS,
    PRODUCTS,
    QUANTITY,
    RECIPES,
    REQUIREMENTS,
    ROW_UNIT,
)

DATED_RECIPES = replace(
    RECIPES,
    columns=(
        *RECIPES.columns,
        Column("Valid from", Kind.DATE, "The first production date on which the line holds."),
        Column(
            "Valid until",
            Kind.DATE,
            "The last production date on which the line holds.",
            aliases=("Valid to",),
        ),
    ),
    parent_columns=(*RECIPES.parent_columns, "Recipe version", "Default recipe"),
)

FORECAST = Table(
    "Forecast",
    "The whole demand that is expected in a period. Production and Requirements are taken off it, "
    "and the rest is spread over the period's working days.",
    (
        replace(
            REQUIREMENTS.column("Date"),
            help="The day, or a day of the week or month. W09.2027 or Mar 2027 gives Period too.",
        ),
        replace(
            MATERIAL,
            help="A material, or a product as in Recipes.",
            refers_to=MATERIALS + PRODUCTS,
        ),
        replace(QUANTITY, help="How much, in the whole period."),
        Column(
            "Period",
            Kind.CHOICE,
            "What Quantity is for. A week runs from Monday to Sunday.",
            default="day",
            choices=("day", "week", "month"),
            choice_aliases={
                **dict.fromkeys(("d", "days", "daily"), "day"),
                **dict.fromkeys(("w", "wk", "weeks", "weekly"), "week"),
                **dict.fromkeys(("m", "months", "monthly"), "month"),
            },
            aliases=("Bucket", "Period type"),
        ),
        ROW_UNIT,
        replace(REQUIREMENTS.column("Done"), help="A row that is done is left out."),
    ),
    grid=Grid(across="Date", values="Quantity", period="Period"),
    needs_headers=True,
)
