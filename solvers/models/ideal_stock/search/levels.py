"""The targets that are worth setting: a material's minimum, and its requirements so far."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.models.ideal_stock import risk
from solvers.models.ideal_stock.data import NOISE, SHORT_BY, Site
from solvers.models.ideal_stock.energy import energy, holding_cost, rise

SAFELY = 1 + NOISE / 2
"""A capacity times this is kept, however the evaluator adds the targets up."""


@dataclass(frozen=True, eq=False)
class Levels:
    """One entry a level, by material and then by quantity."""

    site: Site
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
        return self.site.materials.location[self.material]

    def of(self, material: int) -> np.ndarray:
        return np.arange(*self.material.searchsorted([material, material + 1]))


def levels_of(site: Site) -> Levels:
    materials, locations = site.materials, site.locations
    minimum = materials.minimum
    spare = np.maximum(locations.capacity - site.stock(minimum), 0)
    ceiling = np.minimum(materials.maximum, minimum + spare[materials.location])
    steps = np.column_stack([minimum, np.maximum(site.required, minimum[:, None])])
    wanted = (np.diff(steps, prepend=-1.0) > 0) & (steps <= ceiling[:, None] + SHORT_BY)
    material, column = np.nonzero(wanted)
    quantity = np.minimum(steps[material, column], ceiling[material])
    firsts = material.searchsorted(np.arange(1, len(minimum)))
    cover = [
        needed.searchsorted(held + SHORT_BY, side="right")
        for needed, held in zip(site.required, np.split(quantity, firsts), strict=True)
    ]
    risks = risk.as_objectives(site, risk.scores(site, np.concatenate(cover), material))
    members = [np.flatnonzero(materials.location == at) for at in range(len(spare))]
    # Starting the next freezer relieves the last one of its rise.
    relieved = (locations.freezer_energy > 0) & (rise(locations, 1.0) - rise(locations, 0.0) > 1)
    return Levels(
        site, material, quantity, risks, ceiling, members, relieved | (locations.unit_energy < 0)
    )


def costs_of(site: Site, stock: np.ndarray, at: int | np.ndarray) -> np.ndarray:
    """[..., energy and holding cost] of `stock` in the locations `at`."""
    locations = site.locations
    return np.stack([energy(locations, stock, at), holding_cost(locations, stock, at)], axis=-1)
