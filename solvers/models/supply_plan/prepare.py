"""From the checked tables to a `Chain`, with the checks that span rows and sheets."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.common.frames import numbers, positions
from solvers.models.common.network import Codes, Sites, look_up, read_items, read_lanes, read_sites
from solvers.models.common.network_columns import (
    CUSTOMER,
    MATERIAL_KIND,
    PLANT,
    PRODUCT_KIND,
    SUPPLIER,
    WAREHOUSE,
)
from solvers.models.common.periods import from_rows, period_positions, winning_rows
from solvers.models.supply_plan.data import Chain, Expansions, Impacts, Modes, Plants, Terms
from solvers.models.supply_plan.doubts import warn_of_doubts
from solvers.models.supply_plan.schema import LEGS
from solvers.models.supply_plan.tables import read_plan

MOST_CELLS = 2_000_000
"""Of sites or lanes, times items and modes, times periods."""


def prepare(book: Book, problems: Problems) -> Chain | None:
    sites, items, periods = read_sites(book), read_items(book), book.setting("Periods")
    lanes, modes = read_lanes(book, "Lanes", sites, LEGS, problems), _modes(book)
    cells = max(len(sites), len(lanes)) * (len(items) + len(modes.name)) * periods
    if cells > MOST_CELLS:
        problems.error(
            book.setting_place("Periods"),
            f"the sites or lanes, times the items and modes, times the periods make {cells:,}, "
            f"past the limit of {MOST_CELLS:,}. Plan fewer periods, or group items or customers.",
        )
        return None
    chain = Chain(
        sites,
        items,
        _plants(book, sites, problems),
        _terms(book, sites, items, problems),
        _recipe(book, items, problems),
        lanes,
        numbers(book.table("Lanes")["Distance"], 0),
        modes,
        book.setting("Count trips per") == "lane",
        _demand(book, sites, items, periods, problems),
        _own(book, "Items", "Unmet penalty", items, PRODUCT_KIND, problems),
        _own(book, "Items", "Minimum coverage", items, PRODUCT_KIND, problems),
        _impacts(book, items, modes, problems),
        _available(book, sites, periods, problems),
        numbers(book.table("Sites")["Recovery cost"], 0),
        _expansions(book, sites, problems),
    )
    current = read_plan(book, chain, problems)
    if problems.has_errors:
        return None
    warn_of_doubts(book, chain, problems)
    return replace(chain, current=current)


def _own(
    book: Book, table: str, column: str, codes: Codes, kind: str, problems: Problems
) -> np.ndarray:
    """A column that the rows of one kind must fill, and that means nothing in the others."""
    values, concerned = numbers(book.table(table)[column], np.nan), codes.are(kind)
    for row in np.flatnonzero(concerned & np.isnan(values)).tolist():
        problems.error(
            book.place(table, row, column),
            f"{column} is missing for {codes.name[row]}. Enter it: every {kind} needs one.",
            f"Missing {column}",
        )
    for row in np.flatnonzero(~concerned & (values > 0)).tolist():
        problems.warn(
            book.place(table, row, column),
            f"{column} is not used, since {codes.name[row]} is not a {kind}. Clear it, or "
            "change the Kind.",
            f"Unused {column}",
        )
    return np.where(concerned, np.nan_to_num(values), 0.0)


def _plants(book: Book, sites: Sites, problems: Problems) -> Plants:
    columns = ("Batches per period", "Batch size", "Batch cost")
    return Plants(*(_own(book, "Sites", column, sites, PLANT, problems) for column in columns))


def _modes(book: Book) -> Modes:
    table = book.table("Modes")
    rates = (numbers(table[name], 0) for name in ("Capacity", "Trip cost", "Distance cost"))
    return Modes(table["Mode"].to_numpy(object), *rates)


def _terms(book: Book, sites: Sites, items: Codes, problems: Problems) -> Terms:
    name, table = "Site items", book.table("Site items")
    site = look_up(book, name, "Site", sites, (SUPPLIER, PLANT, WAREHOUSE), problems)
    item = look_up(book, name, "Item", items, (), problems)
    winner = winning_rows((len(sites), len(items)), (site, item))

    def pairs(for_materials: str, for_products: str) -> np.ndarray:
        materials = np.outer(sites.are(for_materials), items.are(MATERIAL_KIND))
        return materials | np.outer(sites.are(for_products), items.are(PRODUCT_KIND))

    supplies, stores = pairs(SUPPLIER, PLANT) & (winner >= 0), pairs(PLANT, WAREHOUSE)
    for row in np.sort(winner[(winner >= 0) & ~supplies & ~stores]).tolist():
        problems.error(
            book.place(name, row, "Item"),
            f"{items.name[item[row]]} is a {items.kind[item[row]]}, but suppliers sell only "
            "materials and warehouses store only products. Delete the row, or change a Kind.",
            "Item that the site cannot have",
        )

    def amounts(column: str, used: np.ndarray, verb: str) -> np.ndarray:
        values = from_rows(winner, numbers(table[column], 0), 0.0)
        for row in np.sort(winner[(supplies | stores) & ~used & (values > 0)]).tolist():
            problems.warn(
                book.place(name, row, column),
                f"{column} is not used, since {sites.name[site[row]]} does not {verb} "
                f"{items.name[item[row]]}. Clear it, or move it to a site that does.",
                f"Unused {column}",
            )
        return values * used

    return Terms(
        supplies,
        stores,
        from_rows(winner, numbers(table["Capacity"], np.inf), np.inf),
        amounts("Unit cost", supplies, "sell or make"),
        amounts("Holding cost", stores, "store"),
        amounts("Opening stock", stores, "store"),
    )


def _recipe(book: Book, items: Codes, problems: Problems) -> np.ndarray:
    product = look_up(book, "Recipes", "Product", items, (PRODUCT_KIND,), problems)
    material = look_up(book, "Recipes", "Material", items, (MATERIAL_KIND,), problems)
    recipe, usable = np.zeros((len(items), len(items))), (product >= 0) & (material >= 0)
    quantity = numbers(book.table("Recipes")["Quantity"], 0)
    np.add.at(recipe, (product[usable], material[usable]), quantity[usable])
    return recipe


def _demand(book: Book, sites: Sites, items: Codes, periods: int, problems: Problems) -> np.ndarray:
    keys = (
        look_up(book, "Demand", "Customer", sites, (CUSTOMER,), problems),
        look_up(book, "Demand", "Product", items, (PRODUCT_KIND,), problems),
        period_positions(book, "Demand", periods, problems),
    )
    winner = winning_rows((len(sites), len(items), periods), keys)
    return from_rows(winner, numbers(book.table("Demand")["Quantity"], 0), 0.0)


def _available(book: Book, sites: Sites, periods: int, problems: Problems) -> np.ndarray:
    keys = (
        look_up(book, "Disruptions", "Site", sites, (SUPPLIER, PLANT, WAREHOUSE), problems),
        period_positions(book, "Disruptions", periods, problems),
    )
    winner = winning_rows((len(sites), periods), keys)
    return from_rows(winner, numbers(book.table("Disruptions")["Available"], 1), 1.0)


def _impacts(book: Book, items: Codes, modes: Modes, problems: Problems) -> Impacts:
    categories, table = book.table("Impact categories"), book.table("Impacts")
    category = positions(table["Category"], categories["Category"].tolist())
    item, mode = (positions(table["Source"], each.name.tolist()) for each in (items, modes))
    for row in np.flatnonzero(item >= 0).tolist():
        fault = ""
        if mode[row] >= 0:
            fault = "is both an item and a mode. Rename one of them"
        elif items.kind[item[row]] != PRODUCT_KIND:
            fault = "is a material. Add its impact to the products that are made from it"
        if fault:
            message = f"{items.name[item[row]]} {fault}."
            problems.error(book.place("Impacts", row, "Source"), message, "Wrong kind of Source")

    def weighted(source: np.ndarray, count: int) -> np.ndarray:
        amounts, usable = np.zeros((count, len(categories))), (source >= 0) & (category >= 0)
        amounts[source[usable], category[usable]] = numbers(table["Amount"], 0)[usable]
        return amounts * numbers(categories["Weight"], 0)

    of_moving = weighted(mode, len(modes.name))
    for index in np.flatnonzero(of_moving.sum(axis=1) < 0).tolist():
        problems.error(
            book.place("Impacts", int(np.argmax(mode == index)), "Amount"),
            f"the weighted impacts of {modes.name[index]} add up to less than 0, so driving in "
            "circles would count as a gain. Raise an Amount.",
        )
    return Impacts(categories["Category"].to_numpy(object), weighted(item, len(items)), of_moving)


def _expansions(book: Book, sites: Sites, problems: Problems) -> Expansions:
    table = book.table("Expansions")
    site = look_up(book, "Expansions", "Site", sites, (PLANT, WAREHOUSE), problems)
    level = numbers(table["Level"], 1) - 1
    listed = set(zip(site.tolist(), level.tolist(), strict=True))
    for row in np.flatnonzero((site >= 0) & (level > 0)).tolist():
        if (site[row], level[row] - 1) not in listed:
            problems.error(
                book.place("Expansions", row, "Level"),
                f"{sites.name[site[row]]} has a level {level[row] + 1:.0f} but no level "
                f"{level[row]:.0f}. Number its levels 1, 2 and so on.",
                "Missing level",
            )
    # A level past the number of rows has just been reported.
    level = np.minimum(level, len(table) - 1).astype(np.int64)
    winner = winning_rows((len(sites), level.max(initial=-1) + 1), (site, level))
    extra, cost = (from_rows(winner, numbers(table[c], 0), 0.0) for c in ("Extra capacity", "Cost"))
    return Expansions(winner >= 0, extra, cost)
