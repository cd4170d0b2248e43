"""Ways to fill some of the locations. Objectives add up over locations, so parts can be joined."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.models.ideal_stock import risk
from solvers.models.ideal_stock.data import Site
from solvers.models.ideal_stock.search.levels import costs_of


@dataclass(frozen=True, eq=False)
class Part:
    materials: np.ndarray
    targets: np.ndarray
    """[way, material of this part]"""
    values: np.ndarray
    """[way, objective]"""

    def __len__(self) -> int:
        return len(self.values)

    def only(self, ways: np.ndarray) -> Part:
        return Part(self.materials, self.targets[ways], self.values[ways])

    def sums(self, other: Part) -> np.ndarray:
        """The values of each way here with each way of `other`."""
        return (self.values[:, None] + other.values).reshape(-1, self.values.shape[1])

    def joined(self, other: Part, pairs: np.ndarray) -> Part:
        """`pairs` are rows of `sums`."""
        ours, theirs = np.divmod(pairs, len(other))
        return Part(
            np.concatenate([self.materials, other.materials]),
            np.hstack([self.targets[ours], other.targets[theirs]]),
            self.values[ours] + other.values[theirs],
        )

    def in_order(self) -> Part:
        """For a part that covers every location: its ways are then plans."""
        order = self.materials.argsort()
        return Part(self.materials[order], self.targets[:, order], self.values)


def scored(site: Site, places: np.ndarray, materials: np.ndarray, targets: np.ndarray) -> Part:
    """`places` are locations in ascending order, and `materials` all that they keep."""
    ways, slots = len(targets), places.searchsorted(site.materials.location[materials])
    cells = np.arange(ways)[:, None] * len(places) + slots
    stock = np.bincount(cells.ravel(), targets.ravel(), ways * len(places))
    stock = stock.reshape(ways, len(places))
    three = risk.scores(site, risk.days_of_cover(site, targets, materials), materials).sum(axis=2)
    values = np.hstack([costs_of(site, stock, places).sum(axis=1), risk.as_objectives(site, three)])
    return Part(materials, targets, values)


def whole_plans(site: Site, targets: np.ndarray) -> Part:
    places, materials = np.arange(len(site.locations.name)), np.arange(targets.shape[1])
    return scored(site, places, materials, targets)
