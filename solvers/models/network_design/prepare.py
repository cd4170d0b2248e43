"""From the checked tables to arrays, with the checks that span cells."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.common.frames import numbers
from solvers.models.common.network import (
    UNUSABLE,
    Codes,
    Lanes,
    Sites,
    look_up,
    read_items,
    read_lanes,
    read_sites,
)
from solvers.models.common.network_columns import (
    CUSTOMER,
    DEPOT,
    MATERIAL_KIND,
    PLANT,
    PRODUCT_KIND,
    SUPPLIER,
)
from solvers.models.common.periods import from_rows, period_positions, winning_rows
from solvers.models.common.siting import checks
from solvers.models.common.siting.candidates import Candidates, read_candidates
from solvers.models.common.siting.plan import read_layout, totals
from solvers.models.common.siting.routes import fits_in_memory, read_routes
from solvers.models.network_design.data import Network, Production, Transport
from solvers.models.network_design.schema import CHOSEN_KINDS, LEGS


def prepare(book: Book, problems: Problems) -> Network | None:
    sites, items, periods = read_sites(book), read_items(book), int(book.setting("Periods"))
    if not fits_in_memory(book, len(sites), len(items), periods, problems):
        return None
    tables = _Tables(book, problems, sites, items, periods)
    recipes, production, transport = tables.recipes(), tables.production(), tables.transport()
    (capacity, holding_cost), stock, demand = tables.storage(), tables.stock(), tables.demand()
    candidates = tables.candidates(stock)
    current = read_layout(book, sites, items, "Item", tables.periods_of, problems)
    if problems.has_errors:
        return None
    may = ~candidates.forced_closed
    there = checks.reached(stock > 0, production.routes, transport.routes, may)
    unreached = demand.any(axis=2) & ~there
    checks.warn_of_unreached(book, sites, items, unreached, problems)
    tables.warn_of_unsold(recipes, transport, stock)
    most_open = {
        kind: book.setting(f"Most {kind}s") or np.inf
        for kind in CHOSEN_KINDS
        if (sites.are(kind) & may).any()
    }
    return Network(
        *(periods, sites, items, candidates, most_open, recipes, production, transport),
        *(tables.stores, stock, capacity, holding_cost, demand),
        lost_share=float(book.setting("Lost share")),
        coverage=float(book.setting("Minimum coverage")),
        clear_backorders=bool(book.setting("Clear backorders")),
        unreached=unreached,
        usual_demand=checks.usual(demand),
        tolerance=checks.tolerance(demand),
        current=current,
    )


@dataclass(frozen=True)
class _Tables:
    book: Book
    problems: Problems
    sites: Sites
    items: Codes
    periods: int

    @property
    def stores(self) -> np.ndarray:
        at_depots = np.outer(self.sites.are(DEPOT), self.items.are(PRODUCT_KIND))
        return self.sites.are(PLANT)[:, None] | at_depots

    @property
    def sends(self) -> np.ndarray:
        return self.sites.are(SUPPLIER)[:, None] == self.items.are(MATERIAL_KIND)

    def periods_of(self, table: str) -> np.ndarray:
        return period_positions(self.book, table, self.periods, self.problems)

    def recipes(self) -> np.ndarray:
        product = self._item("Recipes", "Product", PRODUCT_KIND)
        material = self._item("Recipes", "Material", MATERIAL_KIND)
        return self._added_up("Recipes", (len(self.items),) * 2, product, material)

    def production(self) -> Production:
        checks.check_order(self.book, "Production", "Minimum lot", "Maximum lot", self.problems)
        plant = self._site("Production", "Plant", PLANT)
        product = self._item("Production", "Product", PRODUCT_KIND)
        when, steps = [self.periods_of("Production")], np.arange(self.periods)
        routes = read_routes(plant, plant, product, when, steps, self.sends)
        table = self.book.table("Production")
        columns = ("Unit cost", "Setup cost", "Time", "Minimum lot", "Maximum lot")
        return Production(
            routes, *(from_rows(routes.row, numbers(table[name], np.inf), 0.0) for name in columns)
        )

    def transport(self) -> Transport:
        rows = read_lanes(self.book, "Rates", self.sites, LEGS, self.problems)
        origin = np.where(rows.leg >= 0, rows.origin, UNUSABLE)
        item = self._allowed_item("Rates", origin, self.sends, "ships")
        when, steps = [self.periods_of("Rates")], np.arange(self.periods)
        routes = read_routes(origin, rows.destination, item, when, steps, self.sends)
        pairs = routes.origin * len(self.sites) + routes.destination
        _, first, lane = np.unique(pairs, return_index=True, return_inverse=True)
        leg = rows.leg[routes.row[first].max(axis=1)]
        lanes = Lanes(routes.origin[first], routes.destination[first], leg)
        table = self.book.table("Rates")
        cost, time = (from_rows(routes.row, table[n].to_numpy(), 0) for n in ("Unit cost", "Time"))
        return Transport(routes, cost, time, lanes, lane, self._lane_capacity(lanes))

    def storage(self) -> tuple[np.ndarray, np.ndarray]:
        site = self._site("Storage", "Site", PLANT, DEPOT)
        item = self._allowed_item("Storage", site, self.stores, "stores")
        row, table = self._winners("Storage", site, item), self.book.table("Storage")
        row[~self.stores] = -1
        capacity = from_rows(row, numbers(table["Capacity"], np.inf), np.inf)
        return capacity, from_rows(row, table["Holding cost"].to_numpy(), 0.0)

    def stock(self) -> np.ndarray:
        site = self._site("Stock", "Site", PLANT, DEPOT)
        item = self._allowed_item("Stock", site, self.stores, "stores")
        return self._added_up("Stock", self.stores.shape, site, item)

    def demand(self) -> np.ndarray:
        customer = self._site("Demand", "Customer", CUSTOMER)
        row = self._winners("Demand", customer, self._item("Demand", "Product", PRODUCT_KIND))
        return from_rows(row, self.book.table("Demand")["Quantity"].to_numpy(), 0.0)

    def candidates(self, stock: np.ndarray) -> Candidates:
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
        sold = np.isin(np.arange(len(self.items)), transport.routes.item)
        for item in np.flatnonzero(recipes.any(axis=0) & ~sold & ~stock.any(axis=0)).tolist():
            self.problems.warn(
                self.book.place("Items", item, "Item"),
                f"no supplier ships {self.items.name[item]}, so the products that need it cannot "
                "be made. Add a row for it to Rates.",
                "Material with no supplier",
            )

    def _lane_capacity(self, lanes: Lanes) -> np.ndarray:
        rows = read_lanes(self.book, "Lanes", self.sites, LEGS, self.problems)
        lane = lanes.between(rows.origin, rows.destination)
        checks.warn_of_no_rate(self.book, self.sites, rows, lane < 0, self.problems)
        keys = [np.where(lane < 0, UNUSABLE, lane), self.periods_of("Lanes")]
        row = winning_rows((len(lanes), self.periods), keys)
        return from_rows(row, self.book.table("Lanes")["Capacity"].to_numpy(), np.inf)

    def _site(self, table: str, column: str, *kinds: str) -> np.ndarray:
        return look_up(self.book, table, column, self.sites, kinds, self.problems)

    def _item(self, table: str, column: str, *kinds: str) -> np.ndarray:
        return look_up(self.book, table, column, self.items, kinds, self.problems)

    def _allowed_item(self, table: str, site: np.ndarray, may: np.ndarray, verb: str) -> np.ndarray:
        item = self._item(table, "Item")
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

    def _winners(self, table: str, site: np.ndarray, item: np.ndarray) -> np.ndarray:
        shape = (len(self.sites), len(self.items), self.periods)
        return winning_rows(shape, [site, item, self.periods_of(table)])

    def _added_up(
        self, table: str, shape: tuple[int, ...], one: np.ndarray, other: np.ndarray
    ) -> np.ndarray:
        known = (one >= 0) & (other >= 0)
        quantity = self.book.table(table)["Quantity"].to_numpy()
        return totals(shape, quantity[known], one[known], other[known])
