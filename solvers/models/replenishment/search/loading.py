"""Loads the compiled kernels, or compiles them the first time, before any run's clock starts."""

from __future__ import annotations

from datetime import date
from functools import cache

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.replenishment.prepare.plant import prepare
from solvers.models.replenishment.schema.workbook import SCHEMA
from solvers.models.replenishment.search.bound.columns import lower_bounds
from solvers.models.replenishment.search.improver import Aim, Improver


@cache
def load_kernels() -> None:
    tables = {
        "Materials": [{"Material": "Any"}],
        "Warehouses": [{"Warehouse": "Plant", "Role": "main"}],
    }
    book = Book.from_rows(SCHEMA, {"Start date": date(2000, 1, 1), "Days": 1}, tables)
    plant = prepare(book, Problems())
    assert plant is not None
    Improver(plant).start(None, Aim(), 0)
    next(lower_bounds(plant))
