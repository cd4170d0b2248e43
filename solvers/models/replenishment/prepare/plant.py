"""From checked tables to a Plant, with the checks that no single cell shows."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.common.frames import numbers, texts
from solvers.models.common.objectives import chosen_objectives
from solvers.models.common.requirements import horizon
from solvers.models.common.units import Units
from solvers.models.replenishment.learning.lead_times import with_receipts
from solvers.models.replenishment.prepare.calendar import read_calendar
from solvers.models.replenishment.prepare.current_plan import with_current_plan
from solvers.models.replenishment.prepare.demand import Demand, Explosion
from solvers.models.replenishment.prepare.fixed_rows import warn_of_terms_that_fixed_rows_break
from solvers.models.replenishment.prepare.intermediates import warn_of_intermediates
from solvers.models.replenishment.prepare.lots import read_lots
from solvers.models.replenishment.prepare.materials import read_materials
from solvers.models.replenishment.prepare.netting import within_reach
from solvers.models.replenishment.prepare.news import read_news
from solvers.models.replenishment.prepare.offers import check_repeats, read_offers
from solvers.models.replenishment.prepare.plausibility import warn_of_implausible_data
from solvers.models.replenishment.prepare.rolling import days_to_cost, rolling_plant
from solvers.models.replenishment.prepare.suppliers import ExchangeRates, read_suppliers
from solvers.models.replenishment.problem.plant import Plant, TermTables, Warehouses
from solvers.models.replenishment.problem.quantiles import Quantiles
from solvers.models.replenishment.schema.planning import is_rolling
from solvers.models.replenishment.terms.catalogue import TERMS

MOST_STOCK_CELLS = 10_000_000
"""Materials × warehouses × days."""


def prepare(book: Book, problems: Problems) -> Plant | None:
    """The workbook as a Plant, or None where it has errors, which go into `problems`."""
    found = Problems()
    plant = _read_plant(book, found)
    problems.extend(found)
    return None if found.has_errors else plant


def _read_plant(book: Book, problems: Problems) -> Plant | None:
    """Reads on after an error for as long as it can, so that all are reported together."""
    start = np.datetime64(book.setting("Start date"), "D")
    codes = book.table("Materials")["Material"].tolist()
    if not codes:
        problems.error(book.place("Materials"), "it has no rows. Enter at least one material.")
    units = Units(book, problems)
    warehouses = _read_warehouses(book, problems)
    rates = ExchangeRates(book, problems)
    offers, repeats = read_offers(book, codes, start, units, rates, problems)
    demand = Demand(book, codes, start, units, problems)
    days = horizon(book, demand.stated, len(codes), start, problems)
    if not codes or warehouses is None or days is None:
        return None
    if len(codes) * len(warehouses.name) * days > MOST_STOCK_CELLS:
        problems.error(
            book.setting_place("Days"),
            f"{len(codes):,} materials × {len(warehouses.name):,} warehouses × {days:,} days is "
            f"past the limit of {MOST_STOCK_CELLS:,}. Plan fewer days, or split the materials.",
        )
        return None

    materials = read_materials(book, problems)
    suppliers = read_suppliers(book, offers, rates, problems)

    def plant_for(days: int, problems: Problems) -> tuple[Plant, Explosion]:
        """The plant over so many days, with the tables of all its terms."""
        calendar = read_calendar(book, start, days, warehouses, offers, problems)
        lots = read_lots(book, start, materials, warehouses, calendar, units, problems)
        explosion = demand.explode(within_reach(lots, calendar))
        plant = Plant(
            start=start,
            days=days,
            currency=book.setting("Currency") or "",
            cost_tolerance=float(book.setting("Cost tolerance")),
            avoidable_shortage=bool(book.setting("Avoidable shortage")),
            frozen_days=int(book.setting("Frozen days")),
            materials=materials,
            warehouses=warehouses,
            suppliers=suppliers,
            offers=offers,
            calendar=calendar,
            lots=lots,
            needs=explosion.needs,
            requirement=explosion.needs.by_day(len(codes), days),
            lateness=Quantiles.normal(0, offers.lead_time_deviation),
            tables=TermTables(len(offers.material), len(warehouses.name), days),
        )
        for term in TERMS:
            term.read(book, plant, problems)
        return plant, explosion

    plant, explosion = plant_for(days, problems)
    for term in TERMS:
        term.check(book, plant, problems)
    check_repeats(book, plant, repeats, problems)
    plant = with_receipts(book, plant, problems)
    plant = with_current_plan(book, plant, units, problems)
    warn_of_terms_that_fixed_rows_break(book, plant, problems)
    listed = plant
    if is_rolling(book) and not problems.has_errors:
        whole = plant_for(days_to_cost(plant, MOST_STOCK_CELLS), Problems())[0]
        whole = replace(whole, offers=plant.offers, lateness=plant.lateness, record=plant.record)
        plant = rolling_plant(book, plant, whole, demand.is_made[: len(codes)], problems)
    for each in (plant, plant.listed):
        each.tables.can_order[plant.closed_lines.offer, plant.closed_lines.day] = False
    plant.tables.axes = plant.axes.deciding(
        chosen_objectives(book, plant.axes.objectives(), problems)
    )
    warn_of_implausible_data(book, plant, problems)
    warn_of_intermediates(book, listed, demand, explosion, problems)
    return plant if problems.has_errors else replace(plant, news=read_news(book, plant))


def _read_warehouses(book: Book, problems: Problems) -> Warehouses | None:
    """The warehouses with the main one first, or None where none is main."""
    sheet = book.table("Warehouses")
    is_main = (sheet["Role"] == "main").to_numpy(dtype=bool)
    mains = np.flatnonzero(is_main)
    if not len(mains):
        problems.error(
            book.place("Warehouses", 0 if len(sheet) else None, "Role"),
            "no warehouse is main. Give the role main to the one from which production draws.",
        )
        return None
    for row in mains[1:]:
        problems.error(
            book.place("Warehouses", int(row), "Role"),
            f"{sheet['Warehouse'][mains[0]]} is the main warehouse already. Make one of the two "
            "support.",
        )
    rows = np.argsort(~is_main, kind="stable")
    return Warehouses(
        texts(sheet["Warehouse"])[rows], rows, numbers(sheet["Distance"], np.nan)[rows]
    )
