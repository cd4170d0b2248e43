"""The data and the plans of the models that choose sites, as arrays."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solvers.core.book import Book
from solvers.core.objective import Objective
from solvers.core.problems import Problems
from solvers.models.common.frames import numbers, scatter_sum
from solvers.models.common.network import MasterData, Sites
from solvers.models.common.network_columns import CUSTOMER
from solvers.models.common.siting.columns import CLOSED, OPEN
from solvers.models.common.siting.routes import RouteCosts, Routes

SPARE_DIGITS = 4
"""The decimals that quantities keep beyond the tolerance."""
AS_WELL_SERVED = 1e-6
"""Plans within this share of the largest value of service count as serving equally well."""


@dataclass(frozen=True, eq=False)
class Candidates:
    """The sites that a plan may open, as arrays [site]. The others always work, at no cost."""

    are: np.ndarray
    fixed_cost: np.ndarray
    forced_open: np.ndarray
    forced_closed: np.ndarray
    current: np.ndarray
    """Open today."""
    closing_cost: np.ndarray
    """Paid by a plan that does not open the site. It is 0 for all but the current ones."""

    @property
    def free(self) -> np.ndarray:
        """Marks the candidates that the search may open or close."""
        return self.are & ~self.forced_open & ~self.forced_closed

    @property
    def net_cost(self) -> np.ndarray:
        """What opening the site costs more than closing it. It may be below 0."""
        return self.fixed_cost - self.closing_cost

    def working(self, opened: np.ndarray) -> np.ndarray:
        """Marks the sites that operate: the `opened` ones, and all that are no candidates."""
        return opened | ~self.are


def read_candidates(book: Book, sites: Sites, are: np.ndarray, problems: Problems) -> Candidates:
    """The fixed cost and Status of the sites marked in `are`. Warns where other sites have one."""
    table = book.table("Sites")
    cost, status = numbers(table["Fixed cost"], 0.0), table["Status"].to_numpy(object)
    current, closing = table["Current"].to_numpy(bool) & are, numbers(table["Closing cost"], 0.0)
    filled = {"Fixed cost": cost > 0, "Status": status == CLOSED, "Closing cost": closing > 0}
    for column, given in filled.items():
        for site in np.flatnonzero(given & ~are).tolist():
            problems.warn(
                book.place("Sites", site, column),
                f"{sites.name[site]} is a {sites.kind[site]}, which no plan opens or closes, so "
                f"its {column} is not used. Clear the cell.",
                f"{column} that is not used",
            )
    for site in np.flatnonzero(are & ~current & (closing > 0)).tolist():
        problems.warn(
            book.place("Sites", site, "Closing cost"),
            f"{sites.name[site]} is not open today, so its Closing cost is not used. Enter yes "
            "under Current, or clear the cell.",
            "Closing cost that is not used",
        )
    forced = are & (status == OPEN), are & (status == CLOSED)
    return Candidates(are, cost * are, *forced, current, closing * current)


def read_throughput(book: Book, sites: Sites, problems: Problems) -> np.ndarray:
    """Throughput [site], and infinite where it is blank. Warns where a customer has one."""
    given, ships = numbers(book.table("Sites")["Throughput"], np.inf), ~sites.are(CUSTOMER)
    for site in np.flatnonzero(~ships & np.isfinite(given) & (given > 0)).tolist():
        problems.warn(
            book.place("Sites", site, "Throughput"),
            f"{sites.name[site]} is a customer, which ships nothing, so its Throughput is not "
            "used. Clear the cell.",
            "Throughput that is not used",
        )
    return np.where(ships, given, np.inf)


@dataclass(frozen=True, eq=False)
class FlowRows:
    """Rows of Shipments, or of Output, whose origin and destination are both the plant."""

    step: np.ndarray
    origin: np.ndarray
    destination: np.ndarray
    item: np.ndarray
    quantity: np.ndarray
    row: np.ndarray | None = None
    """Each one's position in its sheet, where the planner typed it."""

    @classmethod
    def from_array(cls, routes: Routes, amounts: np.ndarray, tolerance: float) -> FlowRows:
        """The rows for `amounts` [route, step], sorted, and without the noise of arithmetic."""
        decimals = SPARE_DIGITS - round(np.log10(tolerance))
        step, route = np.nonzero(tolerance / 100 < amounts.T)
        keys = (step, routes.origin[route], routes.destination[route], routes.item[route])
        order = np.lexsort(keys[::-1])
        quantity = np.round(amounts[route, step], decimals)
        when, origin, destination, item = (key[order].astype(np.int32) for key in keys)
        return cls(when, origin, destination, item, quantity[order])

    def route_indices(self, routes: Routes) -> np.ndarray:
        """Each row's index in `routes`, or -1 where it has no route in its step."""
        found = routes.find(self.origin, self.destination, self.item)
        known = np.flatnonzero(found >= 0)
        found[known[routes.row[found[known], self.step[known]] < 0]] = -1
        return found

    def to_array(self, routes: Routes) -> np.ndarray:
        """The quantities as [route, step]. A row with no route is left out."""
        found = self.route_indices(routes)
        known = found >= 0
        return scatter_sum(routes.row.shape, self.quantity[known], found[known], self.step[known])

    def total_at(self, end: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
        """[site, item, step]: the quantities added up at `end`, the origins or the destinations."""
        return scatter_sum(shape, self.quantity, end, self.item, self.step)


@dataclass(frozen=True, eq=False)
class SitePlan:
    open: np.ndarray
    """[site]: True for those in the sheet Open sites."""
    output: FlowRows
    shipments: FlowRows
    needs_flows: bool = False
    """The planner gave only its sites, which stand for themselves with their best flows."""


@dataclass(frozen=True, eq=False)
class LockedQuantities:
    """What the locked rows make and ship, as [route, step]. NaN is left to the search."""

    made: np.ndarray
    flows: np.ndarray


@dataclass(frozen=True, eq=False, kw_only=True)
class SitingData(ABC):
    """The data that all models which choose sites have. A step is a period, or a tree's node."""

    sites: Sites
    items: MasterData
    candidates: Candidates
    production: RouteCosts
    transport: RouteCosts
    throughput: np.ndarray
    """[site]: the most weight that it ships in a period or week. Infinite where it is blank."""
    weight: np.ndarray
    """[item]"""
    single_sourcing: bool
    service_distance: float
    service_time: float
    """Both are only reported on, and are NaN where blank."""
    demand: np.ndarray
    """[site, item, step]"""
    coverage: float
    unreached: np.ndarray
    """[site, item]: wanted, with no way there."""
    too_far: np.ndarray
    """[site]: Longest distance has left out a lane to it."""
    usual_demand: float
    tolerance: float
    """A quantity may miss a rule by this much."""
    current: SitePlan | None
    objectives: tuple[Objective, ...]
    locked_rows: SitePlan | None = None
    locks: LockedQuantities | None = None
    """None where no row of Output or Shipments is locked."""

    @property
    @abstractmethod
    def step_columns(self) -> dict[str, np.ndarray]:
        """For each column that names a step in a sheet, its values [step]."""

    def plan(self, opened: np.ndarray, made: np.ndarray, flows: np.ndarray) -> SitePlan:
        """The plan with the `opened` [site] candidates, and these quantities [route, step]."""
        output = FlowRows.from_array(self.production.routes, made, self.tolerance)
        shipments = FlowRows.from_array(self.transport.routes, flows, self.tolerance)
        return SitePlan(opened & self.candidates.are, output, shipments)

    @cached_property
    def step_names(self) -> list[str]:
        """Each step's name in a sentence, such as "period 2" or "period 2, High"."""
        steps = zip(*self.step_columns.values(), strict=True)
        return [f"period {', '.join(map(str, step))}" for step in steps]


def cheapest_of_best_served(plans: Sequence[tuple[float, float]]) -> int:
    """The index of the cheapest plan among those that serve best. Each is (cost, shortfall)."""
    cost, unserved = np.array(plans).T
    best = unserved <= unserved.min() + AS_WELL_SERVED * np.abs(unserved).max()
    return int(np.lexsort([unserved, np.where(best, cost, np.inf)])[0])
