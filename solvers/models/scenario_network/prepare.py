"""From the checked tables to arrays, with the checks that span cells."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.common.frames import numbers
from solvers.models.common.network import (
    BLANK,
    UNUSABLE,
    Codes,
    Lanes,
    Sites,
    look_up,
    read_lanes,
    read_sites,
)
from solvers.models.common.network_columns import CUSTOMER, PLANT, PRODUCT_KIND, WAREHOUSE
from solvers.models.common.periods import from_rows, period_positions
from solvers.models.common.siting import checks
from solvers.models.common.siting.candidates import read_candidates
from solvers.models.common.siting.plan import read_layout
from solvers.models.common.siting.routes import by_step, fits_in_memory, read_routes
from solvers.models.scenario_network.data import Outlook, Terms
from solvers.models.scenario_network.schema import LEGS, STORING_KINDS, flexibility_weight
from solvers.models.scenario_network.tree import Tree, read_tree


def prepare(book: Book, problems: Problems) -> Outlook | None:
    tree, sites = read_tree(book, problems), read_sites(book)
    names = np.array(book.table("Production")["Product"].unique(), dtype=object)
    products = Codes(names, np.full(len(names), PRODUCT_KIND))
    candidates = read_candidates(book, sites, sites.are(WAREHOUSE), problems)
    capacity = _capacity(book, sites, problems)
    lanes = read_lanes(book, "Lanes", sites, LEGS, problems)
    for table in ("Production", "Rates"):
        checks.check_order(book, table, "Minimum rate", "Maximum rate", problems)
    if tree is None or not fits_in_memory(book, len(sites), len(names), tree.nodes.size, problems):
        return None
    tables = _Tables(book, problems, tree, sites, products)
    plant = tables.site("Production", "Plant", PLANT)
    production, transport = tables.terms("Production", plant, plant), tables.transport(lanes)
    holding, handling = tables.values(
        "Storage", "Site", STORING_KINDS, "Holding cost", "Handling cost"
    )
    (demand,) = tables.values("Demand", "Customer", (CUSTOMER,), "Quantity")
    current = read_layout(book, sites, products, "Product", tables.nodes_of, problems)
    if problems.has_errors:
        return None
    nowhere, may = np.zeros(demand.shape[:2], dtype=bool), ~candidates.forced_closed
    unreached = demand.any(axis=2) & ~checks.reached(
        nowhere, production.routes, transport.routes, may
    )
    checks.warn_of_unreached(book, sites, products, unreached, problems)
    weights = [sites.are(kind) * book.setting(flexibility_weight(kind)) for kind in STORING_KINDS]
    lane = lanes.between(transport.routes.origin, transport.routes.destination)
    return Outlook(
        tree=tree,
        sites=sites,
        products=products,
        candidates=candidates,
        capacity=capacity,
        flexibility_weight=np.sum(weights, axis=0, dtype=float),
        production=production,
        transport=transport,
        lanes=lanes,
        lane=lane,
        time=book.table("Lanes")["Time"].to_numpy()[lane],
        holding_cost=holding,
        handling_cost=handling,
        demand=demand,
        coverage=float(book.setting("Minimum coverage")),
        unreached=unreached,
        usual_demand=checks.usual(demand),
        tolerance=checks.tolerance(demand),
        current=current,
    )


def _capacity(book: Book, sites: Sites, problems: Problems) -> np.ndarray:
    given, stores = book.table("Sites")["Capacity"].to_numpy(), sites.are(*STORING_KINDS)
    for site in np.flatnonzero(stores & np.isnan(given)).tolist():
        problems.error(
            book.place("Sites", site, "Capacity"),
            f"{sites.name[site]} is a {sites.kind[site]} with no Capacity. Enter the stock that "
            "it can hold.",
            "Missing Capacity",
        )
    for site in np.flatnonzero(~stores & (given > 0)).tolist():
        problems.warn(
            book.place("Sites", site, "Capacity"),
            f"{sites.name[site]} is a customer, so its Capacity is not used. Clear the cell.",
            "Capacity that is not used",
        )
    return np.where(stores, given, 0.0)


@dataclass(frozen=True)
class _Tables:
    book: Book
    problems: Problems
    tree: Tree
    sites: Sites
    products: Codes

    def site(self, table: str, column: str, *kinds: str) -> np.ndarray:
        return look_up(self.book, table, column, self.sites, kinds, self.problems)

    def nodes_of(self, table: str) -> np.ndarray:
        period, name = self._when(table)
        known = (period >= 0) & (name >= 0)
        return np.where(known, self.tree.nodes[period * known, name * known], UNUSABLE)

    def terms(self, table: str, origin: np.ndarray, destination: np.ndarray) -> Terms:
        every = np.ones((len(self.sites), len(self.products)), dtype=bool)
        product, when = self._product(table), self._when(table)
        routes = read_routes(origin, destination, product, when, self.tree.nodes, every)
        rows, names = self.book.table(table), ("Unit cost", "Minimum rate", "Maximum rate")
        return Terms(routes, *(from_rows(routes.row, numbers(rows[n], np.inf), 0.0) for n in names))

    def transport(self, lanes: Lanes) -> Terms:
        rates = read_lanes(self.book, "Rates", self.sites, LEGS, self.problems)
        lane = lanes.between(rates.origin, rates.destination)
        for row in np.flatnonzero((lane < 0) & (rates.leg >= 0)).tolist():
            start, end = self.sites.name[[rates.origin[row], rates.destination[row]]]
            self.problems.warn(
                self.book.place("Rates", row, "To"),
                f"Lanes has no lane from {start} to {end}, so this rate is not used. Add the "
                "lane, or delete this row.",
                "Rate with no lane",
            )
        unpriced = ~np.isin(np.arange(len(lanes)), lane)
        checks.warn_of_no_rate(self.book, self.sites, lanes, unpriced, self.problems)
        usable = (lane >= 0) & (rates.leg >= 0)
        return self.terms("Rates", np.where(usable, rates.origin, UNUSABLE), rates.destination)

    def values(
        self, table: str, site: str, kinds: tuple[str, ...], *columns: str
    ) -> list[np.ndarray]:
        """[site, product, node] for each column."""
        keys = [self.site(table, site, *kinds), self._product(table)]
        shape = len(self.sites), len(self.products)
        row = by_step(shape, keys, self._when(table), self.tree.nodes)
        return [from_rows(row, self.book.table(table)[name].to_numpy(), 0.0) for name in columns]

    def _product(self, table: str) -> np.ndarray:
        return look_up(self.book, table, "Product", self.products, (), self.problems)

    def _when(self, table: str) -> list[np.ndarray]:
        nodes, names = self.tree.nodes, np.array(self.tree.names, dtype=object)
        period = period_positions(self.book, table, len(nodes), self.problems)
        name = look_up(self.book, table, "Scenario", Codes(names, names), (), self.problems)
        both = np.flatnonzero((period > BLANK) & (name > BLANK))
        for row in both[nodes[period[both], name[both]] < 0].tolist():
            options = ", ".join(names[nodes[period[row]] >= 0])
            self.problems.error(
                self.book.place(table, row, "Scenario"),
                f"period {period[row] + 1} has no scenario {names[name[row]]}. Enter one of "
                f"{options}, or add it to Scenarios.",
                "Scenario that its period lacks",
            )
        return [period, name]
