"""A made-up sauce factory that uses the plant rules. Every company in it is invented."""

from __future__ import annotations

from datetime import date

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.common.requirements import read_needs
from solvers.models.common.units import Units
from solvers.models.replenishment.example.materials import (
    MATERIALS,
    OUTSTORE,
    material_rows,
    warehouse_rows,
)
from solvers.models.replenishment.example.offers import TOMATO_PASTE, offer_rows
from solvers.models.replenishment.example.opening import DRUM, opening_rows
from solvers.models.replenishment.example.production import (
    production_rows,
    recipe_rows,
    requirement_rows,
)
from solvers.models.replenishment.example.receipts import receipt_rows
from solvers.models.replenishment.example.suppliers import DOLLAR, DOLLAR_RATE, USUAL, supplier_rows
from solvers.models.replenishment.schema.workbook import SCHEMA

START = date(2027, 4, 12)
WEEKS_PLANNED, WEEKS_KNOWN = 8, 12
HOLIDAYS = (date(2027, 5, 6), date(2027, 5, 17))
CLOSURES = (
    (date(2027, 4, 30), OUTSTORE),
    *((date(2027, 5, day), USUAL["glass"].supplier) for day in (3, 4, 5, 7)),
)
"""A stock count, and a week in which the glassworks relines its furnace."""


def example() -> Book:
    """The invented sauce factory, as a whole workbook."""
    settings = {
        "Start date": START,
        "Days": 7 * WEEKS_PLANNED,
        "Planning": "rolling",
        "Service level": 0.98,
        "Demand deviation": 0.1,
        "Working days": "Mon-Fri",
        "Truck capacity": 8.0,
        "Overflow allowance": 0.2,
        "Currency": "EUR",
        "Carrying rate": 0.2,
    }
    closed = [*((day, None) for day in HOLIDAYS), *CLOSURES]
    book = Book.from_rows(
        SCHEMA,
        settings,
        {
            "Materials": material_rows(),
            "Warehouses": warehouse_rows(),
            "Recipes": recipe_rows(),
            "Production": production_rows(START, WEEKS_KNOWN, HOLIDAYS),
            "Requirements": requirement_rows(START, WEEKS_KNOWN),
            "Units": [{"Material": TOMATO_PASTE, "Unit": "drum", "Quantity": DRUM}],
            "Closed days": [{"Date": day, "Site": site} for day, site in sorted(closed)],
            "Supplier terms": supplier_rows(),
            "Exchange rates": [{"Currency": DOLLAR, "Rate": DOLLAR_RATE}],
            "Receipts": receipt_rows(START),
        },
    )
    # Order sizes and stock are scaled to what production draws, as a real plant's would be.
    codes, problems = [material.code for material in MATERIALS], Problems()
    needs = read_needs(book, codes, np.datetime64(START), Units(book, problems), problems)
    requirement = needs.by_day(len(codes), 7 * WEEKS_PLANNED)
    stock, open_orders = opening_rows(START, requirement)
    offers = offer_rows(dict(zip(codes, requirement.mean(axis=1), strict=True)))
    return book.changed(tables={"Offers": offers, "Stock": stock, "Open orders": open_orders})
