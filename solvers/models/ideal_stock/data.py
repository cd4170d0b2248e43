"""A site's stores, materials and requirements as arrays. A plan is one target a material."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solvers.core.objective import Objective
from solvers.models.common.needs import Needs

UNMET_TOLERANCE = 1e-6
"""A requirement must exceed the stock by more than this to count as unmet."""
TOLERANCE = 1e-9
"""The share by which a sum may pass a capacity, through rounding alone."""
MAX_EXPONENT = 700  # keeps exp() finite
Index = int | slice | np.ndarray
ALL = slice(None)


@dataclass(frozen=True, eq=False)
class Locations:
    """Storage locations, as arrays [location]. Energy is fixed, per unit and per freezer."""

    name: np.ndarray
    kind: np.ndarray
    capacity: np.ndarray
    full_holding_cost: np.ndarray
    fixed_energy: np.ndarray
    unit_energy: np.ndarray
    """Below 0 in a warehouse whose stock saves more than its handling takes."""
    freezer_capacity: np.ndarray
    freezer_energy: np.ndarray
    rise: np.ndarray
    midpoint: np.ndarray
    steepness: np.ndarray

    def running_freezers(self, stock: np.ndarray, at: Index = ALL) -> np.ndarray:
        """How many freezers `stock` takes. One that is exactly full does not start the next."""
        return np.ceil(stock / self.freezer_capacity[at] * (1 - TOLERANCE))

    def load_surcharge(self, fill: np.ndarray | float, at: Index = ALL) -> np.ndarray:
        """The last freezer's extra energy, in freezers: a logistic curve of its `fill`."""
        exponent = self.steepness[at] * (1 - fill / self.midpoint[at])
        return self.rise[at] / (1 + np.exp(np.minimum(exponent, MAX_EXPONENT)))

    def energy(self, stock: np.ndarray, at: Index = ALL) -> np.ndarray:
        """The energy a day that the locations `at` use with `stock`, which broadcasts to them."""
        running = self.running_freezers(stock, at)
        last_fill = stock / self.freezer_capacity[at] - (running - 1)
        cooling = np.where(running > 0, running + self.load_surcharge(last_fill, at), 0.0)
        steady = self.fixed_energy[at] + self.unit_energy[at] * stock
        return steady + self.freezer_energy[at] * cooling

    def holding_cost(self, stock: np.ndarray, at: Index = ALL) -> np.ndarray:
        """The holding cost of `stock` in the locations `at`, in proportion to how full they are."""
        return self.full_holding_cost[at] * stock / self.capacity[at]

    def costs(self, stock: np.ndarray, at: Index) -> np.ndarray:
        """[..., 2]: the energy and the holding cost of `stock` in the locations `at`."""
        return np.stack([self.energy(stock, at), self.holding_cost(stock, at)], axis=-1)


@dataclass(frozen=True, eq=False)
class StoredMaterials:
    code: np.ndarray
    description: np.ndarray
    unit: np.ndarray
    location: np.ndarray
    lead_time: np.ndarray
    deviation: np.ndarray
    minimum: np.ndarray
    maximum: np.ndarray


@dataclass(frozen=True, eq=False)
class StorageSite:
    start: np.datetime64
    days: int
    weights: np.ndarray
    """The weights of late, tight and cover risk."""
    split_risk: bool
    locations: Locations
    materials: StoredMaterials
    needs: Needs
    objectives: tuple[Objective, ...]
    first_day: int = 0
    """The day of `needs` on which the horizon starts."""
    current_stock: np.ndarray | None = None
    own_targets: np.ndarray | None = None
    own_rows: np.ndarray | None = None
    """Each material's row of Stock targets, or -1."""
    locked: np.ndarray | None = None
    """Marks the materials whose own target is locked. Inside their bounds, it replaces both."""

    @cached_property
    def cumulative_need(self) -> np.ndarray:
        """[material, day]: the requirements from the first day up to and including this one."""
        daily = self.needs.by_day(len(self.materials.code), self.days, self.first_day)
        return np.cumsum(daily, axis=1).round(9)

    def stock(self, targets: np.ndarray) -> np.ndarray:
        """[location]: the sum of the `targets` [material] that each location keeps."""
        return np.bincount(self.materials.location, targets, len(self.locations.name))

    def spare_capacity(self) -> np.ndarray:
        """[location]: the room that the materials' minimums leave, and never below 0."""
        return np.maximum(self.locations.capacity - self.stock(self.materials.minimum), 0)

    def shifted(self, days: int) -> StorageSite:
        """The same problem with a later start date."""
        return replace(self, start=self.start + days, first_day=self.first_day + days)
