"""From checked tables to a Plant, with the checks that no single cell shows."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.common.requirements import horizon, read_needs
from solvers.models.common.units import Units
from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.prepare.calendar import read_calendar
from solvers.models.replenishment.prepare.current_plan import with_current_plan
from solvers.models.replenishment.prepare.doubts import raise_doubts
from solvers.models.replenishment.prepare.lots import read_lots
from solvers.models.replenishment.prepare.materials import read_materials, safety_stock
from solvers.models.replenishment.prepare.offers import read_offers
from solvers.models.replenishment.prepare.warehouses import read_warehouses, space_limit

MOST_STOCK_CELLS = 10_000_000
"""Materials × warehouses × days."""


def prepare(book: Book, problems: Problems) -> Plant | None:
    found = Problems()
    plant = _prepare(book, found)
    problems.extend(found)
    return None if found.has_errors else plant


def _prepare(book: Book, problems: Problems) -> Plant | None:
    start = np.datetime64(book.setting("Start date"), "D")
    codes = book.table("Materials")["Material"].tolist()
    if not codes:
        problems.error(book.place("Materials"), "it has no rows. Enter at least one material.")
    units = Units(book, problems)
    warehouses = read_warehouses(book, problems)
    offers = read_offers(book, codes, start, units, problems)
    needs = read_needs(book, codes, start, units, problems)
    days = horizon(book, needs, len(codes), start, problems)
    if not codes or warehouses is None or days is None:
        return None
    if len(codes) * len(warehouses.name) * days > MOST_STOCK_CELLS:
        problems.error(
            book.setting_place("Days"),
            f"{len(codes):,} materials × {len(warehouses.name):,} warehouses × {days:,} days is "
            f"past the limit of {MOST_STOCK_CELLS:,}. Plan fewer days, or split the materials.",
        )
        return None

    materials = read_materials(book, warehouses, offers, problems)
    calendar = read_calendar(book, start, days, warehouses, offers, problems)
    requirement = needs.by_day(len(codes), days)
    plant = Plant(
        start=start,
        days=days,
        currency=book.setting("Currency") or "",
        truck_capacity=float(book.setting("Truck capacity") or np.inf),
        overflow_allowance=float(book.setting("Overflow allowance")),
        ship_ahead=bool(book.setting("Ship ahead of stock")),
        safety_factor=float(book.setting("Safety stock factor")),
        cost_tolerance=float(book.setting("Cost tolerance")),
        avoidable_shortage=bool(book.setting("Avoidable shortage")),
        frozen_days=int(book.setting("Frozen days")),
        materials=materials,
        warehouses=warehouses,
        offers=offers,
        calendar=calendar,
        lots=read_lots(book, start, materials, warehouses, calendar, units, problems),
        needs=needs,
        requirement=requirement,
        safety_stock=safety_stock(book, requirement),
        space_limit=np.full((len(warehouses.name), days), np.inf),
        current=None,
        locked_orders=frozenset(),
        locked_transfers=frozenset(),
    )
    plant = replace(plant, space_limit=space_limit(book, plant, problems))
    plant = with_current_plan(book, plant, units, problems)
    raise_doubts(book, plant, problems)
    return plant
