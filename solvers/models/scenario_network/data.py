"""A checked Scenario network workbook, as arrays. Quantities are per week."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.models.common.network import Codes, Lanes, Sites
from solvers.models.common.siting.candidates import Candidates
from solvers.models.common.siting.plan import Layout
from solvers.models.common.siting.routes import Routes
from solvers.models.scenario_network.tree import Tree


@dataclass(frozen=True, eq=False)
class Terms:
    """For making, or for moving. Each array is [route, node], and 0 where it is not allowed."""

    routes: Routes
    unit_cost: np.ndarray
    minimum_rate: np.ndarray
    maximum_rate: np.ndarray


@dataclass(frozen=True, eq=False)
class Outlook:
    tree: Tree
    sites: Sites
    products: Codes
    candidates: Candidates
    capacity: np.ndarray
    flexibility_weight: np.ndarray
    """Both [site], and 0 for a customer."""
    production: Terms
    transport: Terms
    lanes: Lanes
    lane: np.ndarray
    time: np.ndarray
    """Both [transport route]."""
    holding_cost: np.ndarray
    handling_cost: np.ndarray
    demand: np.ndarray
    """[site, product, node]"""
    coverage: float
    unreached: np.ndarray
    """[site, product]: wanted, with no way there."""
    usual_demand: float
    tolerance: float
    """A quantity may miss a rule by this much."""
    current: Layout | None
