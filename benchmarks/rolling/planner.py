"""Stockfront as the factory's planner: a workbook each week, and the recommended plan's orders."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.rolling.factory import (
    KNOWN_DAYS,
    REVIEW_DAYS,
    USE_DEVIATION,
    USUAL,
    Factory,
    Morning,
)
from io_excel.jobs.open import open_book
from io_excel.jobs.solve import solve
from solvers.core.book import Book
from solvers.core.options import RunOptions
from solvers.core.plan import Plan
from solvers.engines.pool import InlinePool
from solvers.models.replenishment.problem.axes import SERVICE
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.schema.workbook import SCHEMA

FIRST_DATE = np.datetime64("2027-01-04")
SOURCES = np.array(["Usual", "Quick"])
SUPPLIERS_A_SOURCE = 5


@dataclass
class Planner:
    options: RunOptions
    service_level: float | None = None
    """In place of the penalties."""
    stated: list[float] = field(default_factory=list)
    """The service level of each week's plan."""

    def __call__(self, factory: Factory, morning: Morning) -> np.ndarray:
        plant, plan = self.recommended(workbook(factory, morning, self.service_level))
        self.stated.append(plan.values[SERVICE])
        orders = plan.decisions.before(REVIEW_DAYS).orders
        is_quick = pd.Series(plant.offers.supplier).str.startswith("Quick").to_numpy(int)
        placed = np.zeros((len(factory.needs), 2, REVIEW_DAYS))
        cells = plant.material_of(orders), is_quick[orders.offer], orders.day
        np.add.at(placed, cells, plant.quantity(orders))
        return placed

    def recommended(self, book: Book) -> tuple[Plant, Plan]:
        opened = open_book(book, Path("Factory"))
        assert opened.model is not None
        plans = solve(opened, self.options, InlinePool()).plans
        return opened.data, plans[opened.model.default_pick(opened.data, plans) or 0]


def workbook(factory: Factory, morning: Morning, service_level: float | None = None) -> Book:
    """What the factory's ERP system knows that morning. Nothing in it is tuned."""
    start = FIRST_DATE + morning.today
    codes = np.array([f"M{number}" for number in range(len(factory.needs))])

    def sold(material: np.ndarray, source: np.ndarray) -> dict[str, np.ndarray]:
        supplier = np.char.add(SOURCES[source], (material % SUPPLIERS_A_SOURCE).astype(str))
        return {"Material": codes[material], "Supplier": supplier}

    needs = factory.needs[:, morning.today : morning.today + KNOWN_DAYS].copy()
    needs[:, 0] += np.maximum(-morning.stock, 0)
    needed, day = np.nonzero(needs)
    offered, (material, source, placed) = np.isfinite(factory.price), np.nonzero(morning.on_order)
    tables = {
        "Materials": {
            "Material": codes,
            "Unit cost": factory.price[:, USUAL],
            "Holding cost": factory.holding,
            "Shortage penalty": np.nan if service_level else factory.penalty,
        },
        "Warehouses": {"Warehouse": ["Factory"], "Role": ["main"]},
        "Offers": {
            **sold(*np.nonzero(offered)),
            "Batch size": factory.batch[offered],
            "Batch price": (factory.batch * factory.price)[offered],
            "Order cost": factory.fee[offered],
            "Lead time": factory.lead[offered],
            "Lead time deviation": factory.deviation[offered],
        },
        "Stock": {"Material": codes, "Warehouse": "Factory", "Quantity": morning.stock.clip(0)},
        "Open orders": {
            **sold(material, source),
            "Warehouse": "Factory",
            "Arrival date": FIRST_DATE + placed + factory.lead[material, source],
            "Quantity": morning.on_order[material, source, placed],
        },
        "Requirements": {
            "Date": start + day,
            "Material": codes[needed],
            "Quantity": needs[needed, day],
        },
    }
    settings = {
        "Start date": start.item(),
        "Days": 56,
        "Planning": "rolling",
        "Review days": REVIEW_DAYS,
        "Demand deviation": USE_DEVIATION,
        "Service level": service_level,
    }
    return Book.from_rows(SCHEMA, settings, {k: pd.DataFrame(v) for k, v in tables.items()})
