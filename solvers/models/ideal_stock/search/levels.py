"""The targets that are worth setting: a material's minimum, and its requirements so far."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.models.ideal_stock import risk
from solvers.models.ideal_stock.data import TOLERANCE, UNMET_TOLERANCE, StorageSite

CAPACITY_SLACK = 1 + TOLERANCE / 2
"""A factor on capacity that the evaluator accepts, in whatever order it adds targets up."""


@dataclass(frozen=True, eq=False)
class TargetLevels:
    """One entry a level, by material and then by quantity."""

    site: StorageSite
    material: np.ndarray
    quantity: np.ndarray
    risks: np.ndarray
    """[level, risk objective]"""
    ceiling: np.ndarray
    """The largest target of each material, when all others are at their minimum."""
    members: list[np.ndarray]
    """The materials of each location."""
    saves_energy: np.ndarray
    """Marks the locations in which more stock can take less energy."""

    @property
    def location(self) -> np.ndarray:
        """[level]: the location of its material."""
        return self.site.materials.location[self.material]

    def rows_of(self, material: int) -> np.ndarray:
        """The indices of one material's levels."""
        return np.arange(*self.material.searchsorted([material, material + 1]))


def target_levels(site: StorageSite) -> TargetLevels:
    """Every target at which a material's risk changes, within its bounds and its location."""
    materials, locations = site.materials, site.locations
    minimum, spare = materials.minimum, site.spare_capacity()
    ceiling = np.minimum(materials.maximum, minimum + spare[materials.location])
    steps = np.column_stack([minimum, np.maximum(site.cumulative_need, minimum[:, None])])
    wanted = (np.diff(steps, prepend=-1.0) > 0) & (steps <= ceiling[:, None] + UNMET_TOLERANCE)
    material, column = np.nonzero(wanted)
    quantity = np.minimum(steps[material, column], ceiling[material])
    firsts = material.searchsorted(np.arange(1, len(minimum)))
    cover = [
        needed.searchsorted(held + UNMET_TOLERANCE, side="right")
        for needed, held in zip(site.cumulative_need, np.split(quantity, firsts), strict=True)
    ]
    risks = risk.as_objectives(site, risk.scores(site, np.concatenate(cover), material))
    members = [np.flatnonzero(materials.location == at) for at in range(len(spare))]
    # Starting the next freezer relieves the last one of its rise.
    relieved = (locations.freezer_energy > 0) & (
        locations.load_surcharge(1.0) - locations.load_surcharge(0.0) > 1
    )
    return TargetLevels(
        site, material, quantity, risks, ceiling, members, relieved | (locations.unit_energy < 0)
    )
