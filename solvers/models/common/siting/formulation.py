"""The variables and rows that the MILPs of all models which choose sites share."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np

from solvers.engines.benders.problem import LocationProblem
from solvers.engines.expression import Expression
from solvers.engines.linear import LinearModel, power_of_two
from solvers.models.common.network_columns import CUSTOMER
from solvers.models.common.siting.axes import OPEN_SITES_AXIS
from solvers.models.common.siting.data import SitePlan, SitingData


class SitingFormulation(ABC):
    """A model's MILP, up to its sites, flows, Single sourcing and Throughput.

    An `elastic` one may miss rules on service. One that is `for_benders` is a relaxation: it leaves
    out the rows that tie flows to open sites, which Benders decomposition holds as bounds.
    """

    def __init__(self, data: SitingData, elastic: bool, for_benders: bool) -> None:
        self.data, self.model = data, LinearModel()
        self._unit = power_of_two(data.usual_demand)
        self._elastic, self._for_benders = elastic, for_benders
        self._in_full = data.coverage >= 1 and not elastic
        """Whether each customer gets exactly its demand."""
        self._is_assigned = data.single_sourcing and self._in_full
        """Whether a customer's source alone decides its flows, so that they need no variables."""
        self.last_mile = data.sites.are(CUSTOMER)[data.transport.routes.destination]
        """Marks the routes that end at a customer."""
        self._locked_flows = np.zeros(data.transport.routes.row.shape)
        """[route, step], and 0 where no row is locked. Bounds on flows must leave room for it."""
        if data.locks is not None:
            self._locked_flows = np.nan_to_num(data.locks.flows)

    @abstractmethod
    def decisions(self, values: np.ndarray) -> SitePlan:
        """The plan of a solution's column `values`."""

    def start_values(self, plan: SitePlan) -> list[tuple[Expression, np.ndarray]]:
        """The blocks of open sites and of customers' sources, each with its values in a plan."""
        blocks = [(self.open, self.data.candidates.working(plan.open) * 1.0)]
        if self.source is not None:
            sent = plan.shipments.to_array(self.data.transport.routes)[self.last_mile].sum(axis=1)
            used = np.bincount(self._pair, sent, len(self.source.constant)) > self.data.tolerance
            blocks.append((self.source, used * 1.0))
        return blocks

    def location_problem(self) -> LocationProblem:
        """The model with the site that each flow needs: its origin, or else its destination."""
        data, routes, flows = self.data, self.data.transport.routes, self.flows
        number = self._site_numbers
        route, step = np.divmod(flows.cell, flows.shape[1])
        start, end, is_last = routes.origin[route], routes.destination[route], self.last_mile[route]
        gate, sink = np.full((2, self.model.column_count), -1)
        gate[flows.column] = np.where(number[start] >= 0, number[start], number[end])
        # One variable carries all the flows from a customer's single source.
        apart = ~(is_last & self._is_assigned)
        place = (end, routes.item[route] * apart, step * apart)
        sink[flows.column] = np.ravel_multi_index(place, data.demand.shape)
        is_delivery = np.zeros(len(gate), dtype=bool)
        is_delivery[flows.column] = is_last
        kind = np.unique(data.sites.kind[self.open.cell], return_inverse=True)[1]
        return LocationProblem(self.model, self.open.column, kind, gate, sink, is_delivery)

    @property
    def _site_numbers(self) -> np.ndarray:
        """[site]: its place among the sites that are left to decide, or -1."""
        return np.where(self._undecided, np.cumsum(self._undecided) - 1, -1)

    def _add_open(self, surely: np.ndarray, possibly: np.ndarray) -> None:
        """A binary for each free candidate that is `possibly` [site] open, but not `surely`."""
        candidates = self.data.candidates
        least = np.where(candidates.free, surely, ~candidates.forced_closed)
        self._may_work = np.where(candidates.free, possibly, least)
        self.open = self.model.variables(
            len(least), least * 1.0, self._may_work * 1.0, integer=True
        )
        self._undecided = self.open.columns >= 0
        self.model.objective(OPEN_SITES_AXIS.key, self.open[candidates.are])

    def _site_costs(self) -> Expression:
        """The Fixed cost of the open sites, and the Closing cost of the others."""
        candidates = self.data.candidates
        return (candidates.fixed_cost * self.open + candidates.closing_cost * (1 - self.open)).sum()

    def _add_flow_variables(self, most: np.ndarray) -> None:
        """`flows` [route, step] up to `most`, and `shipped` [site, item, step] in Throughput."""
        data, routes = self.data, self.data.transport.routes
        self.most_moved = most = np.where(routes.within(self._may_work), most, 0.0)
        self._has_variables = ~(self.last_mile & self._is_assigned)[:, None]
        self.flows = self.model.variables(
            most.shape, upper=most * self._has_variables, unit=self._unit
        )
        self.source: Expression | None = None
        if self._is_assigned or (data.single_sourcing and not self._for_benders):
            self._add_sources(most)
        self.shipped = self.flows.spread(data.demand.shape, *routes.cells(routes.origin))
        limited = np.isfinite(data.throughput)
        if limited.any():
            handled = (self.shipped * data.weight[:, None]).sum(axis=1)
            room = np.where(limited, data.throughput, 0.0) * self.open
            self.model.require("throughput", handled <= room[:, None], limited[:, None])

    def _keep_locks(self, made: Expression) -> None:
        """Fix `made` and the flows, both [route, step], where a row is locked."""
        if (locks := self.data.locks) is not None:
            for amounts, locked in ((made, locks.made), (self.flows, locks.flows)):
                self.model.require("locked", amounts == np.nan_to_num(locked), ~np.isnan(locked))

    def _add_sources(self, most: np.ndarray) -> None:
        """Single sourcing: a binary `source` for each pair of a customer and a site that serves it.

        In full:    flow = demand × source,    Σ source = 1,    source ≤ open
        Otherwise:  flow ≤ most × source,      Σ source ≤ 1
        """
        data, model, routes = self.data, self.model, self.data.transport.routes
        last, sites = np.flatnonzero(self.last_mile), len(data.sites)
        pairs = routes.destination[last] * sites + routes.origin[last]
        pairs, self._pair = np.unique(pairs, return_inverse=True)
        customer, origin = np.divmod(pairs, sites)
        most, demand = most[last], data.demand[routes.destination[last], routes.item[last]]
        if not self._is_assigned:
            self.source = model.binaries(np.bincount(self._pair, most.sum(axis=1), len(pairs)) > 0)
            allowed = most * self.source[self._pair][:, None]
            model.require("moved from the source", self.flows[last] <= allowed, most > 0)
            model.require("one source", self.source.spread((sites,), customer) <= 1)
            return
        wanted = (data.demand > 0).sum(axis=(1, 2))
        served = ((demand > 0) & (most >= demand - data.tolerance)).sum(axis=1)
        able = np.bincount(self._pair, served, len(pairs)) == wanted[customer]
        self.source = model.binaries(able & (wanted[customer] > 0))
        model.require("one source", self.source.spread((sites,), customer) == 1, wanted > 0)
        if not self._for_benders:
            tied = able & self._undecided[origin]
            model.require("source where open", self.source <= self.open[origin], tied)
        delivered = demand * self.source[self._pair][:, None]
        steps = np.arange(most.shape[1])
        self.flows += delivered.spread(self.flows.shape, last[:, None], steps)

    def _add_enough_sites(self, room: np.ndarray | float = np.inf) -> None:
        """Rows on the sites alone: those that serve customers can together ship Minimum coverage.

        `room` is any other limit on what a site ships [site, item, step]. The other rows imply
        these, but a master problem sees no flows.
        """
        data, routes, last = self.data, self.data.transport.routes, self.last_mile
        reach = np.zeros(data.demand.shape)
        np.add.at(reach, (routes.origin[last], routes.item[last]), self.most_moved[last])
        least = data.coverage * data.demand.sum(axis=0)
        self._require_enough(np.minimum(reach, room), data.throughput[:, None], least)

    def _require_enough(self, reach: np.ndarray, throughput: np.ndarray, least: np.ndarray) -> None:
        """The open sites can supply `least` [item, step], item by item and by weight.

        Each has a `reach` [site, item, step] and a `throughput` [site, step].
        """
        data = self.data
        weight = np.minimum(data.weight @ reach, throughput)
        for most, needed in ((reach, least), (weight[:, None], (data.weight @ least)[None])):
            offered = (np.minimum(most, needed) * self.open[:, None, None]).sum(axis=0)
            self.model.require("enough sites", offered >= needed * (1 - 1e-9), needed > 0)
