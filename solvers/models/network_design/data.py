"""A checked Network design workbook, as arrays."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from solvers.models.common.network import Lanes
from solvers.models.common.network_columns import CUSTOMER, DEPOT, PLANT
from solvers.models.common.siting.data import SitePlan, SitingData
from solvers.models.common.siting.routes import RouteCosts


@dataclass(frozen=True, eq=False)
class Production(RouteCosts):
    setup_cost: np.ndarray
    time: np.ndarray
    minimum_lot: np.ndarray
    maximum_lot: np.ndarray


@dataclass(frozen=True, eq=False)
class Transport(RouteCosts):
    time: np.ndarray
    """[route, period]"""
    lanes: Lanes
    """Each pair of sites that a route joins."""
    lane: np.ndarray
    """[route]"""
    capacity: np.ndarray
    """[lane, period]"""


@dataclass(frozen=True, eq=False)
class Network(SitingData):
    periods: int
    most_open: Mapping[str, float]
    """For each kind of site that has a candidate which may open."""
    recipes: np.ndarray
    """[product, material], both as items."""
    production: Production = field(kw_only=True)
    transport: Transport = field(kw_only=True)
    stores: np.ndarray
    """[site, item]: True where it can be kept."""
    opening_stock: np.ndarray
    """[site, item]"""
    capacity: np.ndarray
    holding_cost: np.ndarray
    """Both [site, item, period]."""
    lost_share: float
    clear_backorders: bool

    @property
    def step_columns(self) -> dict[str, np.ndarray]:
        """The column that names each step in a sheet: Period, counted from 1."""
        return {"Period": np.arange(1, self.periods + 1)}

    @property
    def must_clear(self) -> bool:
        """Whether no backorder may be left. Where all that is unmet is lost, there never is one."""
        return self.clear_backorders and self.lost_share < 1

    def least_open(self, kind: str) -> int:
        """How many sites of a kind must be open: one, or no depot where a lane passes them by."""
        return 0 if kind == DEPOT and self._delivers_from_plants else 1

    @cached_property
    def _delivers_from_plants(self) -> bool:
        lanes, sites = self.transport.lanes, self.sites
        return bool((sites.are(PLANT)[lanes.origin] & sites.are(CUSTOMER)[lanes.destination]).any())


def without_idle_sites(network: Network, plan: SitePlan) -> SitePlan:
    """The plan with its unused sites closed, unless that costs more or leaves too few of a kind."""
    cost = network.candidates.net_cost
    needed = network.candidates.forced_open | (cost < 0)
    for sites in (plan.output.origin, plan.shipments.origin, plan.shipments.destination):
        needed[sites] = True
    for kind in network.most_open:
        own = np.flatnonzero(plan.open & network.sites.are(kind))
        if len(own) and network.least_open(kind) and not needed[own].any():
            needed[own[cost[own].argmin()]] = True
    return replace(plan, open=plan.open & needed)
