"""The checked workbook as arrays."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from solvers.core.objective import Objective
from solvers.models.common.network import Lanes, MasterData, Sites
from solvers.models.supply_plan.operations import Operations


@dataclass(frozen=True, eq=False)
class Plants:
    """Batch data, as arrays [site], and 0 for a site that is not a plant."""

    most_batches: np.ndarray
    batch_size: np.ndarray
    batch_cost: np.ndarray


@dataclass(frozen=True, eq=False)
class SiteItems:
    """What each site may do with each item and at what cost, as arrays [site, item]."""

    supplies: np.ndarray
    """A supplier sells it, or a plant makes it."""
    stores: np.ndarray
    capacity: np.ndarray
    unit_cost: np.ndarray
    holding_cost: np.ndarray
    opening_stock: np.ndarray


@dataclass(frozen=True, eq=False)
class Modes:
    name: np.ndarray
    capacity: np.ndarray
    trip_cost: np.ndarray
    distance_cost: np.ndarray


@dataclass(frozen=True, eq=False)
class Impacts:
    """Environmental impacts, already multiplied by the weight of their category."""

    category: np.ndarray
    of_making: np.ndarray
    """[item, category], for each unit."""
    of_moving: np.ndarray
    """[mode, category], for each unit and unit of distance."""


@dataclass(frozen=True, eq=False)
class Expansions:
    """The levels of extra capacity on offer, as arrays [site, level], with levels from 0."""

    offered: np.ndarray
    extra: np.ndarray
    cost: np.ndarray


@dataclass(frozen=True, eq=False)
class SupplyChain:
    sites: Sites
    items: MasterData
    plants: Plants
    site_items: SiteItems
    recipe: np.ndarray
    """[product's item, material's item]"""
    lanes: Lanes
    distance: np.ndarray
    """[lane]"""
    modes: Modes
    trips_per_lane: bool
    demand: np.ndarray
    """[site, item, period]"""
    unmet_penalty: np.ndarray
    coverage: np.ndarray
    """[item]"""
    impacts: Impacts
    available: np.ndarray
    """[site, period]"""
    recovery_cost: np.ndarray
    """[site]"""
    expansions: Expansions
    objectives: tuple[Objective, ...]
    current: Operations | None = None
    """The plan that the workbook holds."""
    locked: Operations = field(default_factory=Operations.idle)
    """Its rows that every new plan keeps."""
    first_period: int = 1
    """The planner's number for period 0, which is later in a window of a rolling horizon."""

    @property
    def periods(self) -> int:
        return self.demand.shape[2]

    def after_disruptions(self, capacity: np.ndarray) -> np.ndarray:
        """[site, item, period]: what is left of `capacity` [site, item]. 0% of unlimited is 0."""
        share = self.available[:, None]
        return np.where(share > 0, capacity[..., None], 0.0) * share

    def with_coverage(self, share: float | np.ndarray) -> SupplyChain:
        """A copy with this minimum coverage: one share for all items, or an array [item]."""
        return replace(self, coverage=np.zeros(len(self.items)) + share)

    def without_expansions(self) -> SupplyChain:
        """A copy in which no expansion is offered, or locked."""
        none = Expansions(*[self.expansions.offered[:, :0]] * 3)
        locked = replace(self.locked, levels=Operations.idle().levels)
        return replace(self, expansions=none, locked=locked)

    def window(self, first: int, count: int, opening_stock: np.ndarray) -> SupplyChain:
        """A copy of only `count` periods from `first`, which starts with `opening_stock`."""
        return replace(
            self,
            site_items=replace(self.site_items, opening_stock=opening_stock),
            demand=self.demand[..., first : first + count],
            available=self.available[:, first : first + count],
            current=None,
            locked=Operations(*(rows.window(first, count) for rows in self.locked.sheets)),
            first_period=self.first_period + first,
        )
