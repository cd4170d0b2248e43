"""A site's stores, materials and requirements as arrays. A plan is one target a material."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solvers.models.common.needs import Needs

SHORT_BY = 1e-6
"""A requirement must exceed the stock by more than this to count as unmet."""
NOISE = 1e-9
"""The share by which a sum may pass a capacity, through rounding alone."""


@dataclass(frozen=True, eq=False)
class Locations:
    """Every kind's energy is a fixed part, a part for each unit, and a part for its freezers."""

    name: np.ndarray
    kind: np.ndarray
    capacity: np.ndarray
    holding_cost: np.ndarray
    fixed_energy: np.ndarray
    unit_energy: np.ndarray
    """Below 0 in a warehouse whose stock saves more than its handling takes."""
    freezer_capacity: np.ndarray
    freezer_energy: np.ndarray
    rise: np.ndarray
    midpoint: np.ndarray
    steepness: np.ndarray


@dataclass(frozen=True, eq=False)
class Materials:
    code: np.ndarray
    description: np.ndarray
    unit: np.ndarray
    location: np.ndarray
    lead_time: np.ndarray
    deviation: np.ndarray
    minimum: np.ndarray
    maximum: np.ndarray


@dataclass(frozen=True, eq=False)
class Site:
    start: np.datetime64
    days: int
    weights: np.ndarray
    """Of late, tight and cover risk."""
    split_risk: bool
    locations: Locations
    materials: Materials
    needs: Needs
    first_day: int = 0
    """The day of `needs` on which the horizon starts."""
    current_stock: np.ndarray | None = None
    own_targets: np.ndarray | None = None
    own_rows: np.ndarray | None = None
    """Each material's row of Stock targets, or -1."""

    @cached_property
    def required(self) -> np.ndarray:
        """[material, day], added up from the first day."""
        daily = self.needs.by_day(len(self.materials.code), self.days, self.first_day)
        return np.cumsum(daily, axis=1).round(9)

    def stock(self, targets: np.ndarray) -> np.ndarray:
        """The sum of each location's targets."""
        return np.bincount(self.materials.location, targets, len(self.locations.name))

    def later(self, days: int) -> Site:
        """The same problem with a later start date."""
        return replace(self, start=self.start + days, first_day=self.first_day + days)
