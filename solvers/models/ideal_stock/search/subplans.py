"""Plans for some of the locations. Objectives add up over locations, so these can be joined."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.models.ideal_stock import risk
from solvers.models.ideal_stock.data import StorageSite


@dataclass(frozen=True, eq=False)
class Subplans:
    materials: np.ndarray
    targets: np.ndarray
    """[plan, material of this part]"""
    values: np.ndarray
    """[plan, objective]"""

    def __len__(self) -> int:
        return len(self.values)

    def only(self, plans: np.ndarray) -> Subplans:
        """The plans that `plans` select."""
        return Subplans(self.materials, self.targets[plans], self.values[plans])

    def sums(self, other: Subplans) -> np.ndarray:
        """[pair, objective]: the values of each plan here with each plan of `other`."""
        return (self.values[:, None] + other.values).reshape(-1, self.values.shape[1])

    def joined(self, other: Subplans, pairs: np.ndarray) -> Subplans:
        """The plans over both sets of materials, for the `pairs`, which are rows of `sums`."""
        ours, theirs = np.divmod(pairs, len(other))
        return Subplans(
            np.concatenate([self.materials, other.materials]),
            np.hstack([self.targets[ours], other.targets[theirs]]),
            self.values[ours] + other.values[theirs],
        )

    def sorted_by_material(self) -> Subplans:
        """A copy with its columns in the site's order, so that complete rows are whole plans."""
        order = self.materials.argsort()
        return Subplans(self.materials[order], self.targets[:, order], self.values)


def score_subplans(
    site: StorageSite, places: np.ndarray, materials: np.ndarray, targets: np.ndarray
) -> Subplans:
    """Score `targets` [plan, material] for the ascending `places` and all their `materials`."""
    plans, slots = len(targets), places.searchsorted(site.materials.location[materials])
    cells = np.arange(plans)[:, None] * len(places) + slots
    stock = np.bincount(cells.ravel(), targets.ravel(), plans * len(places))
    stock = stock.reshape(plans, len(places))
    scores = risk.scores(site, risk.days_of_cover(site, targets, materials), materials).sum(axis=2)
    costs = site.locations.costs(stock, places).sum(axis=1)
    values = np.hstack([costs, risk.as_objectives(site, scores)])
    return Subplans(materials, targets, values)


def score_plans(site: StorageSite, targets: np.ndarray) -> Subplans:
    """Score whole plans, given as `targets` [plan, material]."""
    places, materials = np.arange(len(site.locations.name)), np.arange(targets.shape[1])
    return score_subplans(site, places, materials, targets)
