"""From the checked tables to arrays, with the checks that span cells."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.common.frames import numbers
from solvers.models.common.network import UNUSABLE, Lanes, NetworkReader, from_rows, winning_rows
from solvers.models.common.network_columns import (
    DEPOT,
    MATERIAL_KIND,
    PLANT,
    PRODUCT_KIND,
    SUPPLIER,
)
from solvers.models.common.objectives import chosen_objectives
from solvers.models.common.siting import checks
from solvers.models.common.siting.data import Candidates, read_candidates, read_throughput
from solvers.models.common.siting.locks import with_locks
from solvers.models.common.siting.routes import fits_in_memory, read_routes
from solvers.models.common.siting.tables import read_plan
from solvers.models.common.siting.tariffs import (
    Tariffs,
    rate_or_tariff,
    read_tariffs,
    route_distances,
)
from solvers.models.common.unlimited import named, named_lanes, note_assumed, note_unlimited
from solvers.models.network_design.data import Network, Production, Transport
from solvers.models.network_design.evaluate import OBJECTIVES
from solvers.models.network_design.implied import with_implied
from solvers.models.network_design.schema import CHOSEN_KINDS, LEGS


def prepare(book: Book, problems: Problems) -> Network | None:
    """The workbook as arrays, with its errors and warnings in `problems`. None after an error."""
    book = with_implied(book, problems)
    reader = _DesignReader.open(book, problems, needs_places=not book.table("Tariffs").empty)
    sites, items, periods = reader.sites, reader.items, reader.periods
    tariffs, weight = read_tariffs(reader, LEGS), book.table("Items")["Weight"].to_numpy()
    if not fits_in_memory(reader, int((~tariffs.too_far).sum()), periods):
        return None
    recipes, production = reader.recipes(), reader.production()
    transport = reader.transport(tariffs, weight)
    (capacity, holding_cost), stock, demand = reader.storage(), reader.stock(), reader.demand()
    candidates, throughput = reader.candidates(stock), read_throughput(book, sites, problems)
    current = read_plan(reader, "Item", reader.period)
    objectives = chosen_objectives(book, OBJECTIVES, problems)
    if problems.has_errors:
        return None
    may = ~candidates.forced_closed
    there = checks.reachable(stock > 0, production.routes, transport.routes, may)
    most_open = {
        kind: book.setting(f"Most {kind}s") or np.inf
        for kind in CHOSEN_KINDS
        if (sites.are(kind) & may).any()
    }
    network = Network(
        *(periods, most_open, recipes, reader.stores, stock, capacity, holding_cost),
        production=production,
        transport=transport,
        throughput=throughput,
        too_far=tariffs.cuts_off(len(sites)),
        weight=weight,
        single_sourcing=bool(book.setting("Single sourcing")),
        service_distance=book.setting("Service distance") or np.nan,
        service_time=book.setting("Service time") or np.nan,
        sites=sites,
        items=items,
        candidates=candidates,
        demand=demand,
        lost_share=float(book.setting("Lost share")),
        coverage=float(book.setting("Minimum coverage")),
        clear_backorders=bool(book.setting("Clear backorders")),
        unreached=demand.any(axis=2) & ~there,
        usual_demand=checks.usual_demand(demand),
        tolerance=checks.tolerance(demand),
        current=current,
        objectives=objectives,
    )
    checks.warn_of_unreached(book, network, tariffs, problems)
    reader.warn_of_unsold(recipes, transport, stock)
    checks.note_unlimited_shipping(book, network, problems)
    _note_unlimited(network, problems)
    _warn_of_own_capacity(book, problems)
    return with_locks(book, network)


def _warn_of_own_capacity(book: Book, problems: Problems) -> None:
    """Warn of a column Capacity in Sites, which looks like a limit and is none."""
    own = {str(header).casefold() for header in book.extras.get("Sites", ())}
    if "capacity" in own and not book.has_column("Sites", "Throughput"):
        problems.warn(
            book.place("Sites"),
            "the column Capacity is not used. If it is the most that a site ships in a period, "
            "rename it Throughput. A limit on stock belongs in the sheet Storage.",
        )


def _note_unlimited(network: Network, problems: Problems) -> None:
    """Note each limit on making, storing, lanes and open sites that is left blank."""
    sites, making, lanes = network.sites, network.production, network.transport.lanes
    plants = sites.name[np.unique(making.routes.origin[np.isinf(making.maximum_lot).any(axis=1)])]
    note_unlimited(problems, "Production", "Maximum lot", "the output", named(plants, "plant"))
    roomy = sites.name[(np.isinf(network.capacity).any(axis=2) & network.stores).any(axis=1)]
    note_unlimited(problems, "Storage", "Capacity", "the stock", named(roomy, "site"))
    wide = np.isinf(network.transport.capacity).any(axis=1)
    note_unlimited(problems, "Lanes", "Capacity", "the load", named_lanes(sites, lanes, wide))
    for kind, most in network.most_open.items():
        if np.isinf(most) and (network.candidates.free & sites.are(kind)).any():
            message = f"Most {kind}s is not given, so the number of open {kind}s is unlimited."
            note_assumed(problems, "Settings", f"Most {kind}s", message)


class _DesignReader(NetworkReader):
    @property
    def stores(self) -> np.ndarray:
        """Marks the [site, item] that can be kept: anything at a plant, products at a depot."""
        at_depots = np.outer(self.sites.are(DEPOT), self.items.are(PRODUCT_KIND))
        return self.sites.are(PLANT)[:, None] | at_depots

    @property
    def sends(self) -> np.ndarray:
        """Marks the [site, item] that can be shipped: materials by suppliers, else products."""
        return self.sites.are(SUPPLIER)[:, None] == self.items.are(MATERIAL_KIND)

    def production(self) -> Production:
        """The sheet Production, as routes with their costs, times and lot sizes."""
        checks.check_min_max(self.book, "Production", "Minimum lot", "Maximum lot", self.problems)
        plant = self.site("Production", "Plant", PLANT)
        product = self.item("Production", "Product", PRODUCT_KIND)
        when, steps = [self.period("Production")], np.arange(self.periods)
        routes = read_routes(plant, plant, product, when, steps, self.sends)
        table = self.book.table("Production")
        columns = ("Unit cost", "Setup cost", "Time", "Minimum lot", "Maximum lot")
        values = (from_rows(routes.row, numbers(table[name], np.inf), 0.0) for name in columns)
        return Production(routes, *values, distance=np.zeros(len(routes)))

    def transport(self, tariffs: Tariffs, weight: np.ndarray) -> Transport:
        """The sheets Rates, Tariffs and Lanes, as routes with their costs, times and lanes."""
        rows = self.lanes("Rates", LEGS)
        origin = np.where(rows.leg >= 0, rows.origin, UNUSABLE)
        item = self._allowed_item("Rates", origin, self.sends, "ships")
        when, steps = [self.period("Rates")], np.arange(self.periods)
        routes = read_routes(
            origin, rows.destination, item, when, steps, self.sends, tariffs.lane_ends
        )
        (lanes, lane), table = routes.lanes(self.sites, LEGS), self.book.table("Rates")
        cost = tariffs.unit_costs(routes, table["Unit cost"].to_numpy(), weight)
        hours = tariffs.of_routes(tariffs.time, routes, 0.0)[:, None]
        time = rate_or_tariff(routes, table["Time"].to_numpy(), hours)
        capacity, distance = self._lane_capacity(lanes), route_distances(self, tariffs, routes)
        return Transport(routes, cost, time, lanes, lane, capacity, distance=distance)

    def storage(self) -> tuple[np.ndarray, np.ndarray]:
        """The capacity and the holding cost [site, item, period], from the sheet Storage."""
        site = self.site("Storage", "Site", PLANT, DEPOT)
        item = self._allowed_item("Storage", site, self.stores, "stores")
        row, table = self.rows_in_force("Storage", site, item), self.book.table("Storage")
        row[~self.stores] = -1
        capacity = from_rows(row, numbers(table["Capacity"], np.inf), np.inf)
        return capacity, from_rows(row, table["Holding cost"].to_numpy(), 0.0)

    def stock(self) -> np.ndarray:
        """The opening stock [site, item], from the sheet Stock."""
        site = self.site("Stock", "Site", PLANT, DEPOT)
        item = self._allowed_item("Stock", site, self.stores, "stores")
        stock = self.summed("Stock", self.stores.shape, site, item)
        is_negative = (self.book.table("Stock")["Quantity"] < 0) & (site >= 0) & (item >= 0)
        for row in np.flatnonzero(is_negative).tolist():
            is_short = stock[site[row], item[row]] < 0
            self.problems.warn(
                self.book.place("Stock", row, "Quantity"),
                "this stock is below 0, and is taken off the item's other rows at the site. "
                + ("What stays below 0 counts as 0. " if is_short else "")
                + "Look for a receipt that is not booked.",
                "Negative stock",
            )
        return stock.clip(0)

    def candidates(self, stock: np.ndarray) -> Candidates:
        """The sites to choose from. One with opening `stock` is forced open."""
        given = read_candidates(self.book, self.sites, self.sites.are(*CHOSEN_KINDS), self.problems)
        stocked = stock.any(axis=1)
        for site in np.flatnonzero(stocked & given.forced_closed).tolist():
            self.problems.error(
                self.book.place("Sites", site, "Status"),
                f"{self.sites.name[site]} is closed, but it has stock, and a site with stock is "
                "open. Clear its Status, or move its rows in Stock to another site.",
            )
        return replace(given, forced_open=given.forced_open | stocked)

    def warn_of_unsold(self, recipes: np.ndarray, transport: Transport, stock: np.ndarray) -> None:
        """Warn of each material that a recipe needs, but that no one ships or has in stock."""
        sold = np.isin(np.arange(len(self.items)), transport.routes.item)
        for item in np.flatnonzero(recipes.any(axis=0) & ~sold & ~stock.any(axis=0)).tolist():
            self.problems.warn(
                self.book.place("Items", item, "Item"),
                f"no supplier ships {self.items.name[item]}, so the products that need it cannot "
                "be made. Add a row for it to Rates.",
                "Material with no supplier",
            )

    def _lane_capacity(self, lanes: Lanes) -> np.ndarray:
        """[lane, period], from the sheet Lanes, and infinite where that has no row."""
        rows = self.lanes("Lanes", LEGS)
        lane = lanes.between(rows.origin, rows.destination)
        checks.warn_of_no_rate(self, rows, lane < 0)
        keys = [np.where(lane < 0, UNUSABLE, lane), self.period("Lanes")]
        row = winning_rows((len(lanes), self.periods), keys)
        return from_rows(row, self.book.table("Lanes")["Capacity"].to_numpy(), np.inf)

    def _allowed_item(self, table: str, site: np.ndarray, may: np.ndarray, verb: str) -> np.ndarray:
        """Each row's item, with an error where `may` [site, item] rules it out at its `site`."""
        item = self.item(table, "Item")
        known = np.flatnonzero((site >= 0) & (item >= 0))
        for row in known[~may[site[known], item[known]]].tolist():
            kind = self.items.kind[item[row]]
            self.problems.error(
                self.book.place(table, row, "Item"),
                f"{self.items.name[item[row]]} is a {kind}, and a {self.sites.kind[site[row]]} "
                f"{verb} no {kind}s. Enter another item, or delete the row.",
                "Wrong kind of Item",
            )
        return item
