"""A checked Network design workbook, as arrays."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from solvers.models.common.network import Codes, Lanes, Sites
from solvers.models.common.siting.candidates import Candidates
from solvers.models.common.siting.plan import Layout
from solvers.models.common.siting.routes import Routes


@dataclass(frozen=True, eq=False)
class Production:
    """Each array is [route, period], and 0 where the product cannot be made."""

    routes: Routes
    unit_cost: np.ndarray
    setup_cost: np.ndarray
    time: np.ndarray
    minimum_lot: np.ndarray
    maximum_lot: np.ndarray


@dataclass(frozen=True, eq=False)
class Transport:
    routes: Routes
    unit_cost: np.ndarray
    time: np.ndarray
    """[route, period]"""
    lanes: Lanes
    """Each pair of sites that a route joins."""
    lane: np.ndarray
    """[route]"""
    capacity: np.ndarray
    """[lane, period]"""


@dataclass(frozen=True, eq=False)
class Network:
    periods: int
    sites: Sites
    items: Codes
    candidates: Candidates
    most_open: Mapping[str, float]
    """For each kind of site that has a candidate which may open."""
    recipes: np.ndarray
    """[product, material], both as items."""
    production: Production
    transport: Transport
    stores: np.ndarray
    """[site, item]: True where it can be kept."""
    opening_stock: np.ndarray
    """[site, item]"""
    capacity: np.ndarray
    holding_cost: np.ndarray
    demand: np.ndarray
    """[site, item, period]"""
    lost_share: float
    coverage: float
    clear_backorders: bool
    unreached: np.ndarray
    """[site, item]: wanted, with no way there."""
    usual_demand: float
    tolerance: float
    """A quantity may miss a rule by this much."""
    current: Layout | None

    @property
    def must_clear(self) -> bool:
        """Where all that is unmet is lost, there is never a backorder to clear."""
        return self.clear_backorders and self.lost_share < 1
