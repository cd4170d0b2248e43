"""From the checked tables to arrays, with the checks that span cells."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.common.frames import numbers
from solvers.models.common.network import (
    UNUSABLE,
    Lanes,
    MasterData,
    NetworkReader,
    Sites,
    from_rows,
    look_up,
    read_lanes,
    read_sites,
    winning_rows,
)
from solvers.models.common.network_columns import CUSTOMER, PLANT, PRODUCT_KIND, WAREHOUSE
from solvers.models.common.objectives import chosen_objectives
from solvers.models.common.siting import checks
from solvers.models.common.siting.data import read_candidates, read_throughput
from solvers.models.common.siting.locks import with_locks
from solvers.models.common.siting.routes import Routes, fits_in_memory, read_routes, rows_by_step
from solvers.models.common.siting.tables import read_plan
from solvers.models.common.siting.tariffs import (
    Tariffs,
    rate_or_tariff,
    read_tariffs,
    route_distances,
)
from solvers.models.common.unlimited import named, named_lanes, note_assumed, note_unlimited
from solvers.models.scenario_network.data import RouteRates, ScenarioData
from solvers.models.scenario_network.evaluate import OBJECTIVES
from solvers.models.scenario_network.schema import LEGS, STORING_KINDS, flexibility_setting
from solvers.models.scenario_network.tree import ScenarioTree, read_tree


def prepare(book: Book, problems: Problems) -> ScenarioData | None:
    """The workbook as arrays, with its errors and warnings in `problems`. None after an error."""
    tree = read_tree(book, problems)
    sites = read_sites(book, problems, needs_places=not book.table("Tariffs").empty)
    names = np.array(book.table("Production")["Product"].unique(), dtype=object)
    products = MasterData(names, np.full(len(names), PRODUCT_KIND))
    candidates = read_candidates(book, sites, sites.are(WAREHOUSE), problems)
    capacity, throughput = (
        _read_capacity(book, sites, problems),
        read_throughput(book, sites, problems),
    )
    timed = read_lanes(book, "Lanes", sites, LEGS, problems)
    for table in ("Production", "Rates"):
        checks.check_min_max(book, table, "Minimum rate", "Maximum rate", problems)
    if tree is None:
        return None
    reader = _ScenarioReader(book, problems, sites, products, len(tree.nodes), tree)
    tariffs, weight = read_tariffs(reader, LEGS), reader.weights()
    if not fits_in_memory(reader, int((~tariffs.too_far).sum()), tree.nodes.size):
        return None
    production, transport = reader.production(), reader.transport(tariffs, weight)
    lanes, lane = transport.routes.lanes(sites, LEGS)
    time = reader.times(timed, tariffs, lanes)[lane]
    costs = ("Holding cost", "Handling cost")
    holding, handling = reader.values("Storage", "Site", STORING_KINDS, *costs)
    (demand,) = reader.values("Demand", "Customer", (CUSTOMER,), "Quantity")
    current = read_plan(reader, "Product", reader.nodes_of)
    objectives = chosen_objectives(book, OBJECTIVES, problems)
    if problems.has_errors:
        return None
    nowhere, may = np.zeros(demand.shape[:2], dtype=bool), ~candidates.forced_closed
    there = checks.reachable(nowhere, production.routes, transport.routes, may)
    weights = [sites.are(kind) * book.setting(flexibility_setting(kind)) for kind in STORING_KINDS]
    data = ScenarioData(
        tree=tree,
        sites=sites,
        items=products,
        candidates=candidates,
        capacity=capacity,
        flexibility_weight=np.sum(weights, axis=0, dtype=float),
        production=production,
        transport=transport,
        throughput=throughput,
        too_far=tariffs.cuts_off(len(sites)),
        weight=weight,
        single_sourcing=bool(book.setting("Single sourcing")),
        service_distance=book.setting("Service distance") or np.nan,
        service_time=book.setting("Service time") or np.nan,
        lanes=lanes,
        lane=lane,
        time=time,
        holding_cost=holding,
        handling_cost=handling,
        demand=demand,
        coverage=float(book.setting("Minimum coverage")),
        unreached=demand.any(axis=2) & ~there,
        usual_demand=checks.usual_demand(demand),
        tolerance=checks.tolerance(demand),
        current=current,
        objectives=objectives,
    )
    checks.warn_of_unreached(book, data, tariffs, problems)
    checks.note_unlimited_shipping(book, data, problems)
    wide = np.unique(lane[np.isinf(transport.maximum_rate).any(axis=1)])
    note_unlimited(problems, "Rates", "Maximum rate", "the load", named_lanes(sites, lanes, wide))
    return with_locks(book, data)


def _read_capacity(book: Book, sites: Sites, problems: Problems) -> np.ndarray:
    """Capacity [site], and 0 for customers and blanks. Warns where a customer has one."""
    given, stores = book.table("Sites")["Capacity"].to_numpy(), sites.are(*STORING_KINDS)
    if (blank := stores & np.isnan(given)).any():
        whom = named(sites.name[blank], "site")
        message = f"Sites gives no Capacity for {whom}, so goods pass through and none are kept."
        note_assumed(problems, "Sites", "Capacity", message)
    for site in np.flatnonzero(~stores & (given > 0)).tolist():
        problems.warn(
            book.place("Sites", site, "Capacity"),
            f"{sites.name[site]} is a customer, so its Capacity is not used. Clear the cell.",
            "Capacity that is not used",
        )
    return np.where(stores, np.nan_to_num(given), 0.0)


@dataclass(frozen=True)
class _ScenarioReader(NetworkReader):
    tree: ScenarioTree

    def nodes_of(self, table: str) -> np.ndarray:
        """Each row's node of the tree, from its Period and Scenario, or `UNUSABLE`."""
        period, name = self._node_keys(table)
        known = (period >= 0) & (name >= 0)
        return np.where(known, self.tree.nodes[period * known, name * known], UNUSABLE)

    def weights(self) -> np.ndarray:
        """[product], from the sheet Items, and 1 where that has no row."""
        row = winning_rows((len(self.items),), [self.item("Items", "Item")])
        return from_rows(row, self.book.table("Items")["Weight"].to_numpy(), 1.0)

    def production(self) -> RouteRates:
        """The sheet Production, as routes with their unit costs and limits on rates."""
        plant, rows = self.site("Production", "Plant", PLANT), self.book.table("Production")
        routes = self._routes("Production", plant, plant)
        names = ("Unit cost", "Minimum rate", "Maximum rate")
        values = (from_rows(routes.row, numbers(rows[name], np.inf), 0.0) for name in names)
        return RouteRates(routes, *values, distance=np.zeros(len(routes)))

    def transport(self, tariffs: Tariffs, weight: np.ndarray) -> RouteRates:
        """The sheets Rates and Tariffs, as routes with their unit costs and limits on rates."""
        rates, rows = self.lanes("Rates", LEGS), self.book.table("Rates")
        origin = np.where(rates.leg >= 0, rates.origin, UNUSABLE)
        routes = self._routes("Rates", origin, rates.destination, tariffs.lane_ends)
        return RouteRates(
            routes,
            tariffs.unit_costs(routes, rows["Unit cost"].to_numpy(), weight),
            rate_or_tariff(routes, rows["Minimum rate"].to_numpy(), 0.0),
            rate_or_tariff(routes, numbers(rows["Maximum rate"], np.inf), np.inf),
            distance=route_distances(self, tariffs, routes),
        )

    def times(self, timed: Lanes, tariffs: Tariffs, lanes: Lanes) -> np.ndarray:
        """[lane]: the Time of its row among the `timed` lanes, or else of its tariff, or 0."""
        row = timed.between(lanes.origin, lanes.destination)
        checks.warn_of_no_rate(self, timed, ~np.isin(np.arange(len(timed)), row))
        listed = from_rows(row, self.book.table("Lanes")["Time"].to_numpy(), 0.0)
        time = np.where(row >= 0, listed, tariffs.of_routes(tariffs.time, lanes, np.nan))
        if whom := named_lanes(self.sites, lanes, np.isnan(time)):
            message = f"Lanes has no row for {whom}, so goods take no time on the way."
            note_assumed(self.problems, "Lanes", "Time", message)
        return np.nan_to_num(time)

    def values(
        self, table: str, site: str, kinds: tuple[str, ...], *columns: str
    ) -> list[np.ndarray]:
        """An array [site, product, node] for each of the `columns`, and 0 where no row holds."""
        keys = [self.site(table, site, *kinds), self.item(table, "Product")]
        shape = len(self.sites), len(self.items)
        row = rows_by_step(shape, keys, self._node_keys(table), self.tree.nodes)
        return [from_rows(row, self.book.table(table)[name].to_numpy(), 0.0) for name in columns]

    def _routes(
        self,
        table: str,
        origin: np.ndarray,
        destination: np.ndarray,
        by_tariff: tuple[np.ndarray, np.ndarray] | None = None,
    ) -> Routes:
        """The routes that the rows of `table` allow, and those of the pairs `by_tariff`."""
        every = np.ones((len(self.sites), len(self.items)), dtype=bool)
        product, when = self.item(table, "Product"), self._node_keys(table)
        return read_routes(origin, destination, product, when, self.tree.nodes, every, by_tariff)

    def _node_keys(self, table: str) -> list[np.ndarray]:
        """Each row's period and scenario, as indices. A pair that is no node is an error."""
        nodes, names = self.tree.nodes, np.array(self.tree.names, dtype=object)
        period = self.period(table)
        name = look_up(self.book, table, "Scenario", MasterData(names, names), (), self.problems)
        both = np.flatnonzero((period >= 0) & (name >= 0))
        for row in both[nodes[period[both], name[both]] < 0].tolist():
            options = ", ".join(names[nodes[period[row]] >= 0])
            self.problems.error(
                self.book.place(table, row, "Scenario"),
                f"period {period[row] + 1} has no scenario {names[name[row]]}. Enter one of "
                f"{options}, or add it to Scenarios.",
                "Scenario that its period lacks",
            )
        return [period, name]
