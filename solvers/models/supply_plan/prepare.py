"""From the checked tables to arrays, with the checks that span rows and sheets."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import ASSUMED, Problems
from solvers.core.wording import amount, counted
from solvers.models.common.frames import numbers, positions
from solvers.models.common.network import Lanes, NetworkReader, from_rows, winning_rows
from solvers.models.common.network_columns import (
    MATERIAL_KIND,
    PLANT,
    PRODUCT_KIND,
    SUPPLIER,
    WAREHOUSE,
)
from solvers.models.common.objectives import chosen_objectives
from solvers.models.common.unlimited import named, note_unlimited
from solvers.models.supply_plan.data import (
    Expansions,
    Impacts,
    Modes,
    Plants,
    SiteItems,
    SupplyChain,
)
from solvers.models.supply_plan.evaluate import OBJECTIVES
from solvers.models.supply_plan.locks import read_locks
from solvers.models.supply_plan.plausibility import check_plausibility
from solvers.models.supply_plan.schema import LEGS
from solvers.models.supply_plan.tables import read_plan

BATCH_COLUMNS = ("Batches per period", "Batch size", "Batch cost")
MOST_CELLS = 2_000_000
"""A limit on memory: sites or lanes, times items and modes, times periods."""
SHORTEST_ROAD = 0.9
"""A Distance below this share of the great circle is not in km. Miles come to about 0.75."""


def prepare(book: Book, problems: Problems) -> SupplyChain | None:
    """The workbook as arrays, with its errors and warnings in `problems`. None after an error."""
    needs_places = bool(book.table("Lanes")["Distance"].isna().any())
    reader = NetworkReader.open(book, problems, needs_places)
    sites, items, periods = reader.sites, reader.items, reader.periods
    lanes, modes = reader.lanes("Lanes", LEGS), _read_modes(book)
    cells = max(len(sites), len(lanes)) * (len(items) + len(modes.name)) * periods
    if cells > MOST_CELLS:
        problems.error(
            book.setting_place("Periods"),
            f"the sites or lanes, times the items and modes, times the periods make {cells:,}, "
            f"past the limit of {MOST_CELLS:,}. Plan fewer periods, or group items or customers.",
        )
        return None
    chain = SupplyChain(
        sites,
        items,
        Plants(*(_column_of_kind(reader, "Sites", name, PLANT) for name in BATCH_COLUMNS)),
        _read_site_items(reader),
        reader.recipes(),
        lanes,
        _read_distances(reader, lanes),
        modes,
        book.setting("Count trips per") == "lane",
        reader.demand(),
        _column_of_kind(reader, "Items", "Unmet penalty", PRODUCT_KIND),
        _column_of_kind(reader, "Items", "Minimum coverage", PRODUCT_KIND),
        _read_impacts(reader, modes),
        _read_disruptions(reader),
        numbers(book.table("Sites")["Recovery cost"], 0),
        _read_expansions(reader),
        chosen_objectives(book, OBJECTIVES, problems),
    )
    current = read_plan(reader, chain)
    if problems.has_errors:
        return None
    check_plausibility(book, chain, problems)
    _note_unlimited(chain, problems)
    return replace(chain, current=current, locked=read_locks(book, current))


def _note_unlimited(chain: SupplyChain, problems: Problems) -> None:
    """Note what may be sold, made or stored without a Capacity."""
    sites, terms = chain.sites, chain.site_items
    for what, applies in (
        ("what is sold", terms.supplies & sites.are(SUPPLIER)[:, None]),
        ("the output within the batches", terms.supplies & sites.are(PLANT)[:, None]),
        ("the stock", terms.stores),
    ):
        site, item = np.nonzero(applies & np.isinf(terms.capacity))
        names = chain.items.name[item] + " at " + sites.name[site]
        note_unlimited(problems, "Site items", "Capacity", what, named(names, "item"))


def _column_of_kind(reader: NetworkReader, table: str, column: str, kind: str) -> np.ndarray:
    """A column that rows of `kind` must fill, as numbers. In other rows it is 0, and warns."""
    book, problems = reader.book, reader.problems
    codes = reader.sites if table == "Sites" else reader.items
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


def _read_distances(reader: NetworkReader, lanes: Lanes) -> np.ndarray:
    """Distance [lane], and where that is blank the great circle times Detour."""
    book, distance = reader.book, numbers(reader.book.table("Lanes")["Distance"], np.nan)
    blank = np.flatnonzero(np.isnan(distance) & (lanes.leg >= 0))
    if not len(blank):
        return distance
    ends = np.union1d(lanes.origin[blank], lanes.destination[blank])
    reader.require_places(ends, "its lanes need a Distance")
    straight, detour = np.full(len(lanes), np.nan), book.setting("Detour")
    usable = lanes.leg >= 0
    straight[usable] = reader.sites.km_between(lanes.origin[usable], lanes.destination[usable])
    if np.isnan(straight[blank]).any():
        return distance
    typed = np.flatnonzero((distance > 0) & (straight > 0))
    if len(short := typed[distance[typed] < SHORTEST_ROAD * straight[typed]]) > len(typed) / 2:
        reader.problems.warn(
            book.place("Lanes", int(short[0]), "Distance"),
            f"this Distance is {amount(distance[short[0]])}, but the sites are "
            f"{straight[short[0]]:,.0f} km apart. Blank distances are worked out in km, so enter "
            "the others in km too.",
        )
    reader.problems.note(
        book.place("Lanes", int(blank[0]), "Distance"),
        f"Distance is blank for {counted(len(blank), 'lane')}, so it is the great circle in km "
        f"times a Detour of {amount(detour)}.",
        ASSUMED,
    )
    distance[blank] = straight[blank] * detour
    return distance


def _read_modes(book: Book) -> Modes:
    """The sheet Modes as arrays of names, capacities and costs, with 0 for a blank."""
    table = book.table("Modes")
    rates = (numbers(table[name], 0) for name in ("Capacity", "Trip cost", "Distance cost"))
    return Modes(table["Mode"].to_numpy(object), *rates)


def _read_site_items(reader: NetworkReader) -> SiteItems:
    """The sheet Site items as arrays. Reports items and values that a site cannot use."""
    book, sites, items, problems = reader.book, reader.sites, reader.items, reader.problems
    name, table = "Site items", book.table("Site items")
    site = reader.site(name, "Site", SUPPLIER, PLANT, WAREHOUSE)
    item = reader.item(name, "Item")
    winner = winning_rows((len(sites), len(items)), (site, item))

    def pairs(for_materials: str, for_products: str) -> np.ndarray:
        """Marks the [site, item]: materials at one kind of site, and products at another."""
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
        """A column as [site, item] where it is `used`. Elsewhere it is 0, and a value warns."""
        values = from_rows(winner, numbers(table[column], 0), 0.0)
        for row in np.sort(winner[(supplies | stores) & ~used & (values > 0)]).tolist():
            problems.warn(
                book.place(name, row, column),
                f"{column} is not used, since {sites.name[site[row]]} does not {verb} "
                f"{items.name[item[row]]}. Clear it, or move it to a site that does.",
                f"Unused {column}",
            )
        return values * used

    return SiteItems(
        supplies,
        stores,
        from_rows(winner, numbers(table["Capacity"], np.inf), np.inf),
        amounts("Unit cost", supplies, "sell or make"),
        amounts("Holding cost", stores, "store"),
        amounts("Opening stock", stores, "store"),
    )


def _read_disruptions(reader: NetworkReader) -> np.ndarray:
    """[site, period]: the share of its capacity that is available, which is 1 with no row."""
    site = reader.site("Disruptions", "Site", SUPPLIER, PLANT, WAREHOUSE)
    winner = winning_rows((len(reader.sites), reader.periods), (site, reader.period("Disruptions")))
    return from_rows(winner, numbers(reader.book.table("Disruptions")["Available"], 1), 1.0)


def _read_impacts(reader: NetworkReader, modes: Modes) -> Impacts:
    """The weighted impacts of products and modes. Reports wrong sources, and modes below 0."""
    book, items, problems = reader.book, reader.items, reader.problems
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
        """[source, category]: each row's Amount times its weight, for `count` items or modes."""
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


def _read_expansions(reader: NetworkReader) -> Expansions:
    """The sheet Expansions as arrays. Reports a level that lacks the one below it."""
    book, sites, table = reader.book, reader.sites, reader.book.table("Expansions")
    site = reader.site("Expansions", "Site", PLANT, WAREHOUSE)
    level = numbers(table["Level"], 1) - 1
    listed = set(zip(site.tolist(), level.tolist(), strict=True))
    for row in np.flatnonzero((site >= 0) & (level > 0)).tolist():
        if (site[row], level[row] - 1) not in listed:
            reader.problems.error(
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
