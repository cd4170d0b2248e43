"""A checked Scenario network workbook, as arrays. Quantities are per week."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.models.common.network import Lanes
from solvers.models.common.siting.data import SitingData
from solvers.models.common.siting.routes import RouteCosts
from solvers.models.scenario_network.tree import ScenarioTree


@dataclass(frozen=True, eq=False)
class RouteRates(RouteCosts):
    minimum_rate: np.ndarray
    maximum_rate: np.ndarray


@dataclass(frozen=True, eq=False)
class ScenarioData(SitingData):
    tree: ScenarioTree
    capacity: np.ndarray
    flexibility_weight: np.ndarray
    """Both [site], and 0 for a customer."""
    production: RouteRates
    transport: RouteRates
    lanes: Lanes
    lane: np.ndarray
    time: np.ndarray
    """Both [transport route]."""
    holding_cost: np.ndarray
    handling_cost: np.ndarray
    """Both [site, product, node]."""

    @property
    def step_columns(self) -> dict[str, np.ndarray]:
        """The columns that name each node in a sheet: Period, counted from 1, and Scenario."""
        return {"Period": self.tree.period + 1, "Scenario": self.tree.scenario}
